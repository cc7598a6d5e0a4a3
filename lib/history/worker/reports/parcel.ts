import { CLASS, TIME_CLASSES } from "../../classes";
import {
  LOSS_COLUMNS,
  RECORD_KINDS,
  type Bench,
  type Cursor,
  type Parcel,
  type ParcelOrder,
  type RecordKind,
} from "../../outbox";
import { SECOND } from "../../time";
import type { RecorderState } from "../recorder/state";
import { lastChange } from "../store/changes";
import { readMeta, startAt } from "../store/meta";
import { Names } from "../store/names";
import { countsOfJob } from "../store/schema";
import type { Database } from "../store/sqlite";
import { SUM } from "../store/tally";
import { tallyOf } from "../store/totals";
import { sumsOf } from "./row";

/** A count is filed up to a millisecond after the time that is recorded. */
const COUNT_LEAD_MS = 2;

interface Key {
  kind: number;
  start: number;
  serial: number;
}

interface Source {
  readonly database: Database;
  readonly names: Names;
  readonly state?: RecorderState;
}

type Row = Readonly<Record<string, unknown>> & { start_ms: number; end_ms: number | null };

/** With `from`, only the rest of that hour. */
function hourAt({ database, names, state }: Source, start: number, from = start): Row | undefined {
  const sealed = database.value<number>("SELECT finish FROM hour_total WHERE start = ?", start);
  const finish = sealed ?? (state?.hourStart === start ? state.time : start);
  if (finish <= start) return undefined;
  const next = Math.min(
    database.value<number>("SELECT min(start) FROM hour_total WHERE start > ?", start) ?? Infinity,
    state && state.hourStart > start ? state.hourStart : Infinity,
  );
  const to = Math.max(finish, Math.min(finish + COUNT_LEAD_MS, next));
  const { sums, idealMs, ratedMs, target } = sumsOf(names, tallyOf(database, { from, to }));
  const seconds = (first: number, until = first + 1): number =>
    sums.slice(first, until).reduce((sum, ms) => sum + ms, 0) / SECOND;
  const losses = Object.entries(LOSS_COLUMNS) as [keyof typeof LOSS_COLUMNS, string][];
  return {
    start_ms: from,
    end_ms: finish,
    shift_ms: database.value(
      `SELECT start FROM shift WHERE start = ${startAt("shift")} AND finish > ?1`,
      start,
    ),
    recorded_seconds: seconds(0, TIME_CLASSES.length),
    planned_seconds: seconds(CLASS.production, TIME_CLASSES.length),
    run_seconds: seconds(CLASS.production),
    rated_seconds: ratedMs / SECOND,
    ideal_seconds: idealMs / SECOND,
    processed: sums[SUM.processed] ?? 0,
    defective: sums[SUM.defective] ?? 0,
    target,
    failures: sums[SUM.failures] ?? 0,
    short_stops: sums[SUM.shortStops] ?? 0,
    ...Object.fromEntries(losses.map(([name, column]) => [column, seconds(CLASS[name])])),
  };
}

const STOP = `
SELECT start_ms, end_ms, coalesce(whole, start) AS whole_ms, id, lost_seconds + pruned_lost / 1000.0 AS lost_seconds,
  reason_id, stops.reason, cause_id, stops.cause, stops.short, stops.comment,
  coalesce(stop.reason, stop.comment) IS NOT NULL AS has_remarks,
  NOT EXISTS (SELECT 1 FROM stop AS part WHERE part.whole = coalesce(stop.whole, stop.start) AND part.start > ?1) AS is_last
FROM stops JOIN stop ON stop.start = start_ms WHERE start_ms = ?1`;

const ALARM = `
SELECT start AS start_ms, serial, start + length AS end_ms, start + acknowledged_after AS acknowledged_ms, cut,
  code AS id, text AS message, value, category, coalesce(reaction, 'none') AS reaction, test
FROM alarm LEFT JOIN reason ON reason.id = alarm.reason WHERE start = ? AND serial = ?`;

const JOB = `
SELECT born AS born_ms, job.id AS serial, start AS start_ms, finish AS end_ms, began AS started_ms, record AS id,
  name AS job, product, lot, quantity,
  pruned_processed + ${countsOfJob("processed")} AS processed,
  pruned_defective + ${countsOfJob("defective")} AS defective
FROM job WHERE job.id = ?`;

const SHIFT =
  "SELECT start AS start_ms, finish AS end_ms, record AS id, name, date FROM shift WHERE start = ?";

/** Nothing for a part of a stop that has been joined again. */
const READERS: Readonly<Record<RecordKind, (source: Source, key: Key) => Row | undefined>> = {
  shift: ({ database }, { start }) => database.first(SHIFT, start),
  hour: (source, { start }) => hourAt(source, start),
  stop: ({ database }, { start }) => database.first(STOP, start),
  alarm: ({ database }, { start, serial }) => database.first(ALARM, start, serial),
  job: ({ database }, { serial }) => database.first(JOB, serial),
};

/** These change with every write, so they get no number until they are over. */
function underWay({ database, state }: Source): Key[] {
  const job = database.first<Key>("SELECT born AS start, id AS serial FROM job WHERE finish IS NULL");
  const starts = { shift: state?.shift, hour: state?.hourStart, stop: state?.stop?.start, job: job?.start };
  return Object.entries(starts).flatMap(([name, start]) => {
    const [kind, serial] = [
      RECORD_KINDS.indexOf(name as RecordKind),
      name === "job" ? (job?.serial ?? 0) : 0,
    ];
    return typeof start === "number" ? [{ kind, start, serial }] : [];
  });
}

/** A shift is only a frame, so one that goes on past that time is sent. */
function isSince(kind: RecordKind, row: Row, time: number): boolean {
  if (kind === "shift") return (row.end_ms ?? 0) > time;
  return ((row.born_ms as number | undefined) ?? row.start_ms) >= time;
}

/** Nothing for a record that ended on the bench. Times are summed, so an hour or a stop that went on keeps only its rest. */
function offBench(source: Source, kind: RecordKind, row: Row, bench: Bench): Row | undefined {
  const { benchFrom, benchUntil: from } = bench;
  const to = row.end_ms ?? Infinity;
  // A shift that began earlier still frames the hours before the bench.
  const isBefore = row.start_ms < benchFrom && (to <= benchFrom || kind === "shift");
  if (from <= benchFrom || isBefore || row.start_ms >= from) return row;
  if (to <= from) return undefined;
  if (kind === "hour") return hourAt(source, row.start_ms, from);
  if (kind !== "stop") return row;
  const { sums } = sumsOf(source.names, tallyOf(source.database, { from, to }));
  const lostMs = sums.slice(CLASS.production + 1, TIME_CLASSES.length).reduce((sum, ms) => sum + ms, 0);
  return { ...row, start_ms: from, lost_seconds: lostMs / SECOND };
}

interface Standing extends Pick<Parcel, "isHeir" | "past" | "sharedUntil"> {
  /** The newest that is of this file. */
  readonly own?: Cursor;
  readonly opening: string;
  readonly after: number;
  readonly settled: number;
}

function standingOf(database: Database, cursors: readonly Cursor[]): Standing {
  const openings = database.all<{ name: string; last: number; time: number }>(
    "SELECT name, last_change AS last, time FROM opening ORDER BY id",
  );
  const now = { last: lastChange(database), time: Infinity };
  const ends = new Map(openings.map(({ name }, index) => [name, openings[index + 1] ?? now]));
  let [isHeir, after, settled, sharedUntil] = [false, 0, 0, 0];
  for (const cursor of cursors) {
    const end = ends.get(cursor.opening);
    if (!end) continue;
    const isOwnPast = cursor.newest <= end.last && cursor.until <= end.time;
    isHeir ||= isOwnPast && cursor === cursors[0];
    settled = Math.max(settled, Math.min(cursor.settled, end.last));
    sharedUntil = Math.max(sharedUntil, Math.min(cursor.until, end.time));
    // Another copy may have given one of our records a later number, and have died before it sent that.
    after = Math.max(after, isOwnPast ? cursor.sent : settled);
  }
  const own = cursors.find(({ opening }) => ends.has(opening));
  const past = own ? [] : [...ends].slice(0, -1).map(([opening, { time }]) => ({ opening, until: time }));
  return { isHeir, past, sharedUntil, own, opening: openings.at(-1)?.name ?? "", after, settled };
}

/** The changed records that the cursors do not cover. */
export function parcelOf(database: Database, order: ParcelOrder): Parcel {
  const { cursors, limit } = order;
  const state = readMeta<RecorderState>(database, "recorder");
  const source = { database, names: new Names(database), state };
  const { own: former, opening, after, settled, ...standing } = standingOf(database, cursors);
  const since = former?.since ?? order.since ?? 0;
  const { benchFrom = 0, benchUntil = 0 } = order.bench ?? former ?? {};
  const bench = { benchFrom, benchUntil };
  const sql = "SELECT * FROM change WHERE number > ? ORDER BY number LIMIT ?";
  const changes = database.all<Key & { number: number }>(sql, after, limit + 1);
  const hasMore = changes.splice(limit).length > 0;
  const newest = lastChange(database);
  const sent = hasMore ? (changes.at(-1)?.number ?? after) : newest;
  const keys = hasMore ? changes : [...changes, ...underWay(source)];
  // The demo's records must not pass for real ones.
  const ownFrom = Math.max(since, readMeta<number>(database, "simulatedUntil") ?? 0);
  const records: Parcel["records"] = {};
  RECORD_KINDS.forEach((kind, code) => {
    const own = new Map(
      keys.filter((key) => key.kind === code).map((key) => [`${key.start} ${key.serial}`, key]),
    );
    const rows = [...own.values()]
      .flatMap((key) => READERS[kind](source, key) ?? [])
      .filter((row) => isSince(kind, row, ownFrom))
      .flatMap((row) => offBench(source, kind, row, bench) ?? []);
    if (rows.length > 0) records[kind] = JSON.stringify(rows);
  });
  const cursor = {
    opening,
    sent,
    settled: hasMore ? settled : sent,
    newest,
    until: state?.time ?? 0,
    since,
    ...bench,
  };
  return { ...standing, origin: readMeta<number>(database, "origin") ?? 0, cursor, hasMore, records };
}
