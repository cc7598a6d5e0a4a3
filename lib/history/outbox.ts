// The history as a queue. Each change of a record has a number, and whoever takes the records keeps how far it got.

/** A kind is stored as its place in this list, so add only at the end. */
export const RECORD_KINDS = ["shift", "hour", "stop", "alarm", "job"] as const;
export type RecordKind = (typeof RECORD_KINDS)[number];

/** The losses that an hour has a column for, by their class. */
export const LOSS_COLUMNS = {
  setup: "setup_seconds",
  starved: "starved_seconds",
  blocked: "blocked_seconds",
  waiting: "waiting_seconds",
  ownStop: "own_stop_seconds",
  idle: "idle_seconds",
  shortStop: "short_stop_seconds",
} as const;

/**
 * How far the records of one opening of the file were taken. A copy of the file counts on from the same number, but
 * its openings have other names. So a file can tell which cursors are of its own past.
 */
export interface Cursor {
  readonly opening: string;
  /** The last change that was taken. */
  readonly sent: number;
  /** The last after which none waited. */
  readonly settled: number;
  /** The last change that the file had then, and up to when it was written. */
  readonly newest: number;
  readonly until: number;
  /** Records that began earlier are another machine's, whose file this is a copy of. */
  readonly since: number;
  /** Between these times another gateway ran the machine, so what this file has of them is left out. */
  readonly benchFrom: number;
  readonly benchUntil: number;
}

export type Bench = Pick<Cursor, "benchFrom" | "benchUntil">;

export interface ParcelOrder {
  /** The newest comes first. */
  readonly cursors: readonly Cursor[];
  /** How many changed records to give at most. */
  readonly limit: number;
  /** For the cursor, while none of those given is of this file. */
  readonly since?: number;
  /** For the cursor, when this file takes the place over. */
  readonly bench?: Bench;
}

export interface Parcel {
  /** Whether this file goes on from the newest cursor. A restored, a blank or a copied one does not. */
  readonly isHeir: boolean;
  /** While no cursor is of this file: its earlier openings, each with the time up to which it recorded. */
  readonly past: readonly { readonly opening: string; readonly until: number }[];
  /** Up to when the cursors are of this file's own past. */
  readonly sharedUntil: number;
  /** The same in all copies of a history. */
  readonly origin: number;
  /** To keep with the records. */
  readonly cursor: Cursor;
  readonly hasMore: boolean;
  /** Each a JSON list of rows, which the machine's thread need not parse. The last parcel has those under way too. */
  readonly records: Partial<Record<RecordKind, string>>;
}
