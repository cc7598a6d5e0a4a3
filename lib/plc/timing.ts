import type { Clock } from "../packml/clock";

export type Timers = Pick<Clock, "monotonic" | "after">;

/** How many reads may wait for a connection, and how many writes. */
export const QUEUE_LIMIT = 2000;

/** A PLC answers at the end of its scan. Estimates take this for one. */
export const NOMINAL_SCAN_MS = 10;
/** Until the first attempt to connect again. */
export const FIRST_RETRY_MS = 50;
/** To open a port again, and for a late timer. */
export const REOPEN_MS = 50;

const LONGEST_RETRY_MS = 1000;

/** The wait before another attempt. It doubles with each failure, up to a second, so a PLC that is back is soon found. */
export function backOff(firstMs: number, failuresBefore: number): number {
  return Math.min(firstMs * 2 ** failuresBefore, LONGEST_RETRY_MS);
}
