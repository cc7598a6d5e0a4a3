// What a gateway tells the plant of one unit. Pages import this file too.
import type { Glance } from "../../hmi/protocol";

/** A member may be added within a version. The version goes up only if an older board would misread the summary. */
export const SUMMARY_VERSION = 1;
export const MAX_SUMMARY_BYTES = 16_384;

export const HEARTBEAT_MS = 4000;
/** Two heartbeats may be lost. */
export const SILENT_AFTER_MS = 13_000;

/** Times in seconds, and counts. Each can be summed over machines. */
export interface Totals {
  plannedTime: number;
  runTime: number;
  /** What the processed units take at design speed. Null if no design speed is known. */
  idealTime: number | null;
  processed: number;
  good: number;
}

export interface ShiftTotals extends Totals {
  /** Null for a unit with no history: its totals run from the last reset of its times. */
  name: string | null;
  /** It has ended, and the next has not begun. */
  isOver: boolean;
}

/** It has durations and no time of day, so a gateway's clock may be wrong. */
export interface Summary extends Glance {
  version: typeof SUMMARY_VERSION;
  place: string;
  /** The computer's name, for people. Two gateways may have the same. */
  gateway: string;
  /** Random, and the same until Node-RED restarts. Two live runs in one place are two gateways, and one run in a new place is a rename. */
  run: string;
  /** Milliseconds since the run began. It is greater in each summary. */
  uptime: number;
  /** Null while the history has not answered. */
  shift: ShiftTotals | null;
  /** An http or https URL. */
  panel: string | null;
}

/** A summary, and when it came by the receiver's own monotonic clock. */
export interface Receipt {
  readonly summary: Pick<Summary, "run" | "uptime">;
  readonly at: number;
}

/** Summaries that a broker has queued come closer together than this. */
const BURST_MS = 100;

/**
 * Whether `next` proves that its gateway is alive: it is a later one of the same run, and was not held up on its way.
 * One summary alone proves nothing. A broker may have kept it for days, and a bridge or MQTT 5 can hide or set its
 * retain flag. A gateway sends two within a second when it starts.
 */
export function provesLife(last: Receipt | undefined, next: Receipt): boolean {
  if (last?.summary.run !== next.summary.run) return false;
  const [ran, waited] = [next.summary.uptime - last.summary.uptime, next.at - last.at];
  // `last` may have been kept too, so a long gap needs one more heartbeat.
  return ran > 0 && ran < SILENT_AFTER_MS && waited >= BURST_MS && waited - ran < HEARTBEAT_MS / 2;
}

/** The OEE of one machine or of many, from the sums. Machines with no design speed are left out. */
export function oeeOf(all: readonly Totals[]): number | null {
  let [productive, planned] = [0, 0];
  for (const { plannedTime, idealTime, processed, good } of all) {
    if (idealTime === null) continue;
    planned += plannedTime;
    if (processed > 0) productive += (idealTime * Math.max(0, good)) / processed;
  }
  return planned > 0 ? productive / planned : null;
}
