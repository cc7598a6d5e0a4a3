import type { VNode } from "preact";
import type { LineMachine, LineView, PanelInfo } from "../../protocol";
import type { Live } from "../connection";
import { Icon } from "../drawing/icon";
import { MachineTile, tileOf, type TileProps } from "../drawing/machine-tile";
import { toneOf } from "../../tone";
import { formatNumber } from "../format";
import type { ScreenProps } from "../frame/controls";
import { t, tMessage, tName, tState } from "../language";
import { addressOfPanel } from "../network/url";

function remarkOf(
  { isStoppingOthers, waits }: LineMachine,
  { doubt, remark }: Partial<TileProps>,
): string | undefined {
  if (isStoppingOthers) return t("Stops the line");
  return waits && !doubt ? t(waits === "starved" ? "Starved" : "Blocked") : remark;
}

/** What a cell of the strip, or a tile, shows of one machine. */
interface Entry {
  tile: TileProps;
  isThis?: boolean;
  isCulprit: boolean;
}

function entriesOf({ machines, causesElsewhere }: LineView, panel: PanelInfo): Entry[] {
  const own = machines.map((machine): Entry => {
    const { name, path, isThis, isStoppingOthers } = machine;
    const tile = tileOf(machine);
    const href = isThis ? undefined : addressOfPanel(path, panel.path);
    return {
      isThis,
      isCulprit: isStoppingOthers,
      tile: { ...tile, name, href, remark: remarkOf(machine, tile) },
    };
  });
  // Of a machine on another gateway, the line passes on only a word and a reason.
  const elsewhere = causesElsewhere.map(({ machine, state, reason }): Entry => {
    const doubt = tState(tMessage(state));
    const remark = t("Stops the line");
    return {
      isCulprit: true,
      tile: {
        name: machine,
        state: "Stopped",
        stateName: "",
        doubt,
        remark,
        reason: reason && tMessage(reason),
      },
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
