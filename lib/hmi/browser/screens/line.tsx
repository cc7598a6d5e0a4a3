import type { VNode } from "preact";
import type { LineMachine, LineView, PanelInfo } from "../../protocol";
import { alarmWords } from "../alarm-words";
import type { Live } from "../connection";
import { Icon } from "../drawing/icon";
import { MachineTile, type TileProps } from "../drawing/machine-tile";
import { toneOf } from "../../tone";
import { formatNumber } from "../format";
import type { ScreenProps } from "../frame/controls";
import { t, tMessage, tMode, tName, tState } from "../language";
import { ownPath } from "../network/url";

/** A proxy may have put something in front of both paths. If it has changed this one, the other is unknown. */
function addressOf({ path }: LineMachine, panel: PanelInfo): string | undefined {
  const own = panel.path.replace(/\/$/, "");
  if (path === null || !ownPath().endsWith(own)) return undefined;
  return `${ownPath().slice(0, ownPath().length - own.length)}${path}/${location.search}`;
}

const doubtOf = ({ stale, linkLost }: LineMachine): string | undefined =>
  stale || linkLost ? t("PLC link lost") : undefined;

const whyOf = (machine: LineMachine): string | undefined =>
  machine.down?.why && !doubtOf(machine) ? alarmWords(machine.down.why).message : undefined;

/** The mode Producing goes unsaid: beside Held it reads as if the machine produced. */
function remarkOf(machine: LineMachine): string | undefined {
  const { isStoppingOthers, waits, mode } = machine;
  if (isStoppingOthers) return t("Stops the line");
  if (doubtOf(machine)) return undefined;
  if (waits) return t(waits === "starved" ? "Starved" : "Blocked");
  return mode === "Producing" ? undefined : tMode(mode);
}

/** What a cell of the strip, or a tile, shows of one machine. */
interface Entry {
  tile: TileProps;
  isThis?: boolean;
  isCulprit: boolean;
}

function entriesOf({ machines, causesElsewhere }: LineView, panel: PanelInfo): Entry[] {
  const own = machines.map((machine): Entry => {
    const { name, state, stateName, down, job, count, target, isThis } = machine;
    const doubt = doubtOf(machine);
    return {
      isThis,
      isCulprit: machine.isStoppingOthers,
      tile: {
        ...{ name, state, stateName, doubt, target },
        seconds: doubt ? null : down?.seconds,
        remark: remarkOf(machine),
        reason: whyOf(machine),
        job: job ?? undefined,
        good: count,
        href: isThis ? undefined : addressOf(machine, panel),
      },
    };
  });
  // Of a machine on another gateway, the line passes on only a word and a reason.
  const elsewhere = causesElsewhere.map(({ machine, state, reason }): Entry => {
    const doubt = tState(tMessage(state));
    const remark = t("Stops the line");
    return {
      isCulprit: true,
      tile: { name: machine, state: "Stopped", stateName: "", doubt, remark, reason },
    };
  });
  return [...own, ...elsewhere];
}

/** The Machine screen has room for two lines of each machine. */
function Cell({ tile, isCulprit }: Entry): VNode {
  const { name, state, stateName, doubt, remark, reason, good, href } = tile;
  const Box = href ? "a" : "div";
  return (
    <Box class={doubt ? "unknown" : `pml-${toneOf(state)}`} href={href}>
      <strong class="name">{tName(name)}</strong>
      {typeof good === "number" && (
        <span class="count">
          <span class="word">{t("Good")} </span>
          {formatNumber(good, 0)}
        </span>
      )}
      <span class="condition">{doubt ?? tState(stateName)}</span>
      <span class="remark">
        {isCulprit && <Icon name="warning" />}
        <span class="word">{remark ?? reason}</span>
      </span>
    </Box>
  );
}

/** The machines in the order in which product flows. A touch opens another's panel. */
function Line({ live: { line, panel }, isStrip }: { live: Live; isStrip?: boolean }): VNode | null {
  if (!line) return null;
  const isCrowded = line.machines.length > (isStrip ? 4 : 3);
  const kind = `${isStrip ? "line-strip" : "line-tiles"} ${isCrowded ? "crowded" : ""}`;
  return (
    <ol class={`line-machines ${kind}`} aria-label={t("Machines of the line")}>
      {entriesOf(line, panel).map((entry) => (
        <li
          key={entry.tile.name}
          class={entry.isCulprit ? "culprit" : ""}
          aria-current={entry.isThis || undefined}
          data-machine={entry.tile.name}
        >
          {isStrip ? <Cell {...entry} /> : <MachineTile {...entry.tile} />}
        </li>
      ))}
    </ol>
  );
}

export const LineStrip = ({ live }: { live: Live }): VNode => <Line live={live} isStrip />;

export const LineScreen = ({ live }: ScreenProps): VNode => <Line live={live} />;
