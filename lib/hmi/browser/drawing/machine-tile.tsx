import type { VNode } from "preact";
import type { Said } from "../../../packml/messages/say";
import type { State } from "../../../packml/model/states";
import { settledState } from "../../../packml/model/transitions";
import { toneOf } from "../../tone";
import { formatDuration, formatNumber, formatPercent } from "../format";
import { t, tMessage, tName, tState } from "../language";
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
  /** Why it is down, in English, and as a code. */
  reason?: string;
  said?: Said;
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
}

/** Each colour has its own shapes, and the state is always written too. */
const SIGNS: Partial<Record<State, IconName>> = {
  Execute: "runs",
  Held: "holds",
  Suspended: "waiting",
  Aborted: "abort",
  Complete: "done",
};

/** It fills its parent, and all its sizes follow the parent's font size. */
export function MachineTile(props: TileProps): VNode {
  const { name, state, stateName, doubt, seconds, reason, said, remark, job, good, target, oee, href } =
    props;
  const Box = href ? "a" : "div";
  const why = [remark, reason && tMessage(reason, said)].filter(Boolean).join(" · ");
  return (
    <Box
      class={`machine-tile ${doubt ? "in-doubt" : `pml-${toneOf(state)}`} ${props.isCompact ? "compact" : ""}`}
      href={href}
      title={[tName(name), why, job].filter(Boolean).join("\n")}
    >
      <strong class="tile-name">{tName(name)}</strong>
      <span class="tile-state">
        <Icon name={doubt ? "unknown" : (SIGNS[settledState(state)] ?? "stop")} />
        <span class="tile-condition">{doubt ?? tState(stateName)}</span>
        {typeof seconds === "number" && <span class="tile-time">{formatDuration(Math.floor(seconds))}</span>}
      </span>
      <span class="tile-notes">
        {why && <span class="tile-reason">{why}</span>}
        {job && <span class="tile-job">{t("Job {name}", { name: job })}</span>}
      </span>
      <span class="tile-figures">
        {typeof good === "number" && (
          <span class="tile-count">
            <strong>{formatNumber(good, 0)}</strong>
            {target ? ` / ${formatNumber(target, 0)}` : ""}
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
