// What the history answers. Instants are milliseconds since 1970, and durations are seconds.
import type { JobFacts } from "../packml/production/job";
import type { TimeClass } from "./classes";
import type { StopReason } from "./settings";
import type { EarlierZone, Period, Range, Shift } from "./time";

export interface Reason {
  id: number;
  reason: string;
}

export interface StopTotal extends Reason {
  /** A stop counts in the period in which it first lost time. */
  count: number;
  time: number;
}

/** A ratio that has no basis is null. */
export interface Row extends Period {
  /** Of a shift: the day on which it starts. */
  date?: string;
  plannedTime: number;
  runTime: number;
  noDataTime: number;
  processed: number;
  defective: number;
  good: number;
  /** What the design speed gives in the planned time. */
  target: number;
  availability: number | null;
  performance: number | null;
  quality: number | null;
  oee: number | null;
  /** These sum to the period. */
  times: Record<TimeClass | "future", number>;
  shortStops: number;
  failures: number;
  mtbf: number | null;
  mttr: number | null;
  /** Longest first. */
  stops: StopTotal[];
  /** The stops for which neither the machine nor an operator gave a reason. */
  unexplained: { count: number; time: number };
  hint?: string;
}

/** Its `from` takes in the changeover before it. Its counts are those from `started` on. */
export interface JobRow extends Row, Pick<JobFacts, "job" | "product" | "lot" | "quantity"> {
  /** Tells it from other jobs of its name. */
  run: number;
  started: number;
  /** The scheduled time from `from` until it first produced. */
  changeoverTime: number;
  isOngoing: boolean;
}

export type JobReport = JobRow & Pick<JobFacts, "values" | "changes" | "changesLeftOut">;

export interface Report {
  timeZone: string;
  total: Row;
  /** By shift: all the time between the shifts. */
  outside?: Row;
  rows: Row[];
}

export interface Stop extends Range {
  /** The operator's reason if there is one, or else the machine's. */
  reason: Reason | null;
  /** The machine's own first cause. */
  cause: Reason | null;
  isReasonGiven: boolean;
  comment: string;
  /** The planned time that it lost. In a list, only that inside the list's range. */
  time: number;
  /** The class of most of that time. */
  class: TimeClass;
  isShort: boolean;
  isOngoing: boolean;
  /** What an undo would take back. */
  lastEdit?: { id: number; isSplit: boolean };
}

export interface AlarmEntry {
  /** With `raised`, tells this occurrence from every other. */
  serial: number;
  raised: number;
  cleared: number | null;
  acknowledged: number | null;
  /** True if it was still on when the recording ended, which is then the time in `cleared`. */
  isCut: boolean;
  id: number;
  message: string;
  value: number;
  category: number;
  reaction: string;
  test: boolean;
}

/** Newest first. */
export interface Listing<Entry> extends Range {
  timeZone: string;
  hasMore: boolean;
  rows: Entry[];
}

/** The state is its number. */
export type Segment = [from: number, to: number, state: number];

/** One shift, or any other range, in detail. The rows are its hours. */
export interface ShiftView extends Report {
  now: number;
  shift: Shift;
  /** An instant in the shift before, and one in the shift after if that has begun. */
  previous: number | null;
  next: number | null;
  timeline: Segment[];
}

export interface Overview {
  timeZone: string;
  /** Oldest first. */
  earlierZones: readonly EarlierZone[];
  now: number;
  reasons: readonly StopReason[];
  /** Until when the records are made up, as the demo's are. */
  simulatedUntil: number | null;
}

interface Numbered {
  /** Never changes. Later records have greater ids. */
  id: number;
  /** Equal to the id at first, and greater each time that the record is sent with a correction. */
  revision: number;
}

export type OnwardRecord = Numbered &
  (
    | ({ kind: "shift" } & Row)
    | ({ kind: "job" } & JobReport)
    | (Range &
        Pick<Stop, "time" | "class" | "isShort" | "comment" | "cause"> & {
          kind: "stop";
          reasonId: number | null;
          reason: string | null;
          /** The split that made this stop was undone. */
          isWithdrawn?: true;
        })
  );

export interface Replay {
  hasMore: boolean;
  rows: OnwardRecord[];
}

/** What a table of periods shows. The board has the same of many machines. */
export type RowFigures = Pick<
  Row,
  | "name"
  | "plannedTime"
  | "runTime"
  | "good"
  | "target"
  | "availability"
  | "performance"
  | "quality"
  | "oee"
  | "hint"
> & { noDataTime?: number };
