import type { VNode } from "preact";
import type { State } from "../../../packml/model/states";
import { settledState } from "../../../packml/model/transitions";
import type { Glance } from "../../protocol";
import { toneOf } from "../../tone";
import { alarmWords } from "../alarm-words";
import { formatNumber, formatPercent } from "../format";
import { t, tMode, tName, tState } from "../language";
import { widthOf } from "./fit-text";
import { Icon, type IconName } from "./icon";
import "./machine-tile.css";

/** A machine at a glance, on the board and in the line view. What is absent is left out. */
export interface TileProps {
  name: string;
  state: State;
  stateName: string;
  /** Why the state is not known, in the page's language. It stands in place of the state, and the tile is grey. */
  doubt?: string;
  /** For how long it has been down, or in doubt. */
  seconds?: number | null;
  /** Why it is down, in the page's language. */
  reason?: string;
  /** In the page's language, such as the mode or "Stops the line". */
  remark?: string;
  job?: string;
  good?: number | null;
  target?: number | null;
  /** From 0 to 1. Null is drawn as a dash. */
  oee?: number | null;
  /** Its panel. */
  href?: string;
  /** Four lines, for where there are many. */
  isCompact?: boolean;
  /** In font sizes. With it, a long text is drawn smaller before it is cut. */
  width?: number;
}

/** The mode Producing goes unsaid: beside Held it reads as if the machine produced. */
export function tileOf(glance: Glance): Omit<TileProps, "name"> {
  const { state, stateName, mode, stale, linkLost, down, job, count, target } = glance;
  const facts = { state, stateName, target, good: count, job: job ?? undefined };
  if (stale || linkLost) return { ...facts, doubt: t("PLC link lost") };
  return {
    ...facts,
    seconds: down?.seconds,
    reason: down?.why ? alarmWords(down.why).message : undefined,
    remark: mode === "Producing" ? undefined : tMode(mode),
  };
}

/** Each colour has its own shapes, and the state is always written too. */
const SIGNS: Partial<Record<State, IconName>> = {
  Execute: "runs",
  Held: "holds",
  Suspended: "waiting",
  Aborted: "abort",
  Complete: "done",
};

const MIN_SCALE = 0.7;
/** A number or a letter at the end of a name is never cut: it tells "Labeller 11" from "Labeller 12". */
const TAIL = /( \S{1,4}|\d\S{0,3})$/u;

/** In whole units, which are short enough to leave room for the state. */
function lengthOf(seconds: number): string {
  const whole = (unit: number): number => Math.floor(seconds / unit);
  if (seconds < 60) return t("{count} s", { count: whole(1) });
  if (seconds < 2 * 3600) return t("{count} min", { count: whole(60) });
  return seconds < 2 * 86_400
    ? t("{count} h", { count: whole(3600) })
    : t("{count} d", { count: whole(86_400) });
}

/** For a text that has `room`, in its own font sizes. */
const shrunk = (text: string, room: number): { fontSize: string } => ({
  fontSize: `${Math.max(MIN_SCALE, Math.min(1, room / widthOf(text))).toFixed(2)}em`,
});

/** It fills its parent, and all its sizes follow the parent's font size. */
export function MachineTile(props: TileProps): VNode {
  const { name, state, stateName, doubt, seconds, reason, remark, job, good, target, oee, href } = props;
  const { isCompact, width = Infinity } = props;
  const room = (width - 1.2) / (isCompact ? 1.05 : 1.25);
  const [head, tail] = tName(name).split(TAIL);
  const condition = doubt ?? tState(stateName);
  const time = typeof seconds === "number" ? lengthOf(seconds) : "";
  const counts = [good, target || null].flatMap((count) =>
    typeof count === "number" ? formatNumber(count, 0) : [],
  );
  const Box = href ? "a" : "div";
  const why = [remark, reason].filter(Boolean).join(" · ");
  return (
    <Box
      class={`machine-tile ${doubt ? "in-doubt" : `pml-${toneOf(state)}`} ${isCompact ? "compact" : ""}`}
      href={href}
      title={[tName(name), why, job].filter(Boolean).join("\n")}
    >
      <strong class="tile-name">
        <span style={shrunk(tName(name), room)}>
          <span>{head}</span>
          {tail}
        </span>
      </strong>
      <span class="tile-state">
        <Icon name={doubt ? "unknown" : (SIGNS[settledState(state)] ?? "stop")} />
        <span class="tile-condition" style={shrunk(condition, room - 1.6 - widthOf(time))}>
          {condition}
        </span>
        {time && <span class="tile-time">{time}</span>}
      </span>
      <span class="tile-notes">
        {why && <span class="tile-reason">{why}</span>}
        {job && <span class="tile-job">{isCompact && why ? job : t("Job {name}", { name: job })}</span>}
      </span>
      <span class="tile-figures">
        {typeof good === "number" && (
          <span
            class="tile-count"
            style={shrunk(counts.join(" / "), room * 1.2 - (oee === undefined ? 0 : 3.6))}
          >
            {!target && <small>{t("Good")} </small>}
            <strong>{counts[0]}</strong>
            {counts[1] && ` / ${counts[1]}`}
          </span>
        )}
        {oee !== undefined && (
          <span class="tile-oee">
            <small>{t("OEE")} </small>
            <strong>{formatPercent(oee, 0)}</strong>
          </span>
        )}
      </span>
      <span class="tile-progress">
        {typeof good === "number" && target ? (
          <span style={{ width: `${Math.min(1, good / target) * 100}%` }} />
        ) : null}
      </span>
    </Box>
  );
}
