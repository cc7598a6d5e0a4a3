import type { VNode } from "preact";
import type { State } from "../../../packml/model/states";
import { settledState } from "../../../packml/model/transitions";
import type { Glance } from "../../protocol";
import { toneOf } from "../../tone";
import { alarmWords } from "../alarm-words";
import { formatNumber, formatPercent } from "../format";
import { t, tMode, tName, tState } from "../language";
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
  /** In font sizes. A compact tile that is high enough gives its reason two lines. */
  height?: number;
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

/** A name that is cut can still be read. A figure or a state that is cut cannot. */
const MIN_SCALE = { name: 0.7, fact: 0.45 };
const TALL = 6.8;
/** A wrong design speed can give any OEE. */
const MAX_OEE = 9.99;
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

let ruler: { pen: CanvasRenderingContext2D | null; family: string } | undefined;

/** In font sizes. Each TV has its own fonts, so an estimate would not do. The page draws all digits equally wide. */
function widthOf(text: string, weight = 400): number {
  ruler ??= {
    pen: document.createElement("canvas").getContext("2d"),
    family: getComputedStyle(document.body).fontFamily,
  };
  if (!ruler.pen) return 0;
  ruler.pen.font = `${weight} 100px ${ruler.family}`;
  return ruler.pen.measureText(text.replace(/\d/g, "0")).width / 100;
}

const shrunk = (width: number, room: number, least: number): { fontSize: string } => ({
  fontSize: `${Math.max(least, Math.min(1, (0.97 * room) / width)).toFixed(2)}em`,
});

/** As in the style sheet, in the tile's font sizes. `edge` is all that lies beside a line of text. */
const SIZES = {
  full: { edge: 1.45, name: 1.25, state: 1.25, figures: 1, strong: 1.25 },
  compact: { edge: 1.1, name: 1.1, state: 1, figures: 0.85, strong: 1.1 },
};

/** It fills its parent, and all its sizes follow the parent's font size. */
export function MachineTile(props: TileProps): VNode {
  const { name, state, stateName, doubt, seconds, reason, remark, job, good, target, oee, href } = props;
  const { isCompact, width = Infinity, height = 0 } = props;
  const size = SIZES[isCompact ? "compact" : "full"];
  const room = width - size.edge;
  const [head, tail] = tName(name).split(TAIL);
  const condition = doubt ?? tState(stateName);
  const time = typeof seconds === "number" ? lengthOf(seconds) : "";
  const [count, ofTarget] = [formatNumber(good ?? 0, 0), target ? ` / ${formatNumber(target, 0)}` : ""];
  const percent = oee && oee > MAX_OEE ? `>${formatPercent(MAX_OEE, 0)}` : formatPercent(oee ?? null, 0);
  const figureWidth = (label: string, figure: string): number =>
    0.7 * widthOf(label) + size.strong * widthOf(figure, 700);
  const countWidth = figureWidth(target ? "" : `${t("Good")} `, count) + widthOf(ofTarget);
  const oeeWidth = oee === undefined ? 0 : 0.3 + figureWidth(`${t("OEE")} `, percent);
  const stateRoom = room / size.state - 1.2 - (time ? 0.9 * (0.3 + widthOf(time, 700)) : 0);
  // One that hangs in Starting is down, and must not look as if it ran.
  const tone = toneOf(state) === "run" && state !== "Execute" ? "rest" : toneOf(state);
  const Box = href ? "a" : "div";
  const why = [remark, reason].filter(Boolean).join(" · ");
  return (
    <Box
      class={`machine-tile ${doubt ? "in-doubt" : `pml-${tone}`} ${isCompact ? "compact" : ""} ${height >= TALL ? "tall" : ""}`}
      href={href}
      title={[tName(name), why, job].filter(Boolean).join("\n")}
    >
      <strong class="tile-name">
        <span style={shrunk(widthOf(tName(name), 700), room / size.name, MIN_SCALE.name)}>
          <span>{head}</span>
          {tail}
        </span>
      </strong>
      <span class="tile-state">
        <Icon name={doubt ? "unknown" : (SIGNS[settledState(state)] ?? "stop")} />
        <span class="tile-condition" style={shrunk(widthOf(condition), stateRoom, MIN_SCALE.fact)}>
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
          <span class="tile-count" style={shrunk(countWidth, room / size.figures - oeeWidth, MIN_SCALE.fact)}>
            {!target && <small>{t("Good")} </small>}
            <strong>{count}</strong>
            {ofTarget}
          </span>
        )}
        {oee !== undefined && (
          <span class="tile-oee">
            <small>{t("OEE")} </small>
            <strong>{percent}</strong>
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
