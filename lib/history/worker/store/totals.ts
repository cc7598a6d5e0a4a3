import { CLASS, FIRST_LOSS } from "../../classes";
import { gapsIn, type Range } from "../../time";
import { noteChange } from "./changes";
import { startAt } from "./meta";
import { SPAN_CLASS } from "./schema";
import type { Database } from "./sqlite";
import { SUM, Tally } from "./tally";

/**
 * Tallies that are worked out ahead, coarsest first. A part is what lies between two edges of a shift or a day, and
 * hours are cut at those too. Whatever they do not cover is read from the rows, so they only save time.
 */
export const LEVELS = ["part_total", "hour_total"] as const;
export type Level = (typeof LEVELS)[number];

interface SpanSum {
  product: number;
  class: number;
  reason: number | null;
  ms: number;
  stops: number;
  shortStops: number;
  failures: number;
}

const opens = (after: string): string => `span.start >= ?1 AND span.start = stop.start + ${after}`;

const SPAN_SUMS = `
SELECT span.product, ${SPAN_CLASS} AS class,
  CASE WHEN stop.start IS NOT NULL THEN coalesce(stop.reason, stop.cause, 0) END AS reason,
  sum(min(span.start + span.length, ?2) - max(span.start, ?1)) AS ms,
  total(${opens("lost_after")}) AS stops,
  total(${opens("lost_after")} AND stop.short) AS shortStops,
  total(${opens("CASE WHEN stop.class IS NULL THEN failed_after ELSE lost_after END")}) AS failures
FROM span LEFT JOIN stop ON stop.start = span.stop
WHERE span.start >= ${startAt("span")} AND span.start < ?2 AND span.start + span.length > ?1
GROUP BY 1, 2, 3`;

const COUNT_SUMS = `
SELECT product, total(processed) AS processed, total(defective) AS defective, total(timed * processed) AS timed
FROM count WHERE start >= ? AND start < ? GROUP BY product`;

/** Sums what the rows hold for a range, without the tallies that were worked out ahead. */
export function tallyRows(database: Database, { from, to }: Range, tally = new Tally()): Tally {
  for (const sum of database.all<SpanSum>(SPAN_SUMS, from, to)) {
    tally.add(sum.product, sum.class, sum.ms);
    if (sum.reason === null || sum.class < FIRST_LOSS) continue;
    tally.addStops(sum.product, sum.reason, sum.stops, sum.ms);
    if (sum.class === CLASS.shortStop) tally.add(sum.product, SUM.shortStops, sum.shortStops);
    if (sum.class === CLASS.ownStop) tally.add(sum.product, SUM.failures, sum.failures);
  }
  type CountSum = Record<"product" | "processed" | "defective" | "timed", number>;
  for (const sum of database.all<CountSum>(COUNT_SUMS, from, to))
    for (const name of ["processed", "defective", "timed"] as const)
      tally.add(sum.product, SUM[name], sum[name]);
  return tally;
}

export function tallyOf(
  database: Database,
  range: Range,
  levels: readonly Level[] = LEVELS,
  tally = new Tally(),
): Tally {
  const [level, ...finer] = levels;
  if (!level) return tallyRows(database, range, tally);
  const blocks = database.all<Range & { tally: string }>(
    `SELECT start AS "from", finish AS "to", tally FROM ${level} WHERE start >= ?1 AND start < ?2 AND finish <= ?2
     ORDER BY start`,
    range.from,
    range.to,
  );
  for (const block of blocks) tally.addStored(block.tally);
  for (const gap of gapsIn(range, blocks)) tallyOf(database, gap, finer, tally);
  return tally;
}

/** Works out the tally of a stretch that is over. */
export function seal(database: Database, level: Level, range: Range): void {
  if (range.from >= range.to) return;
  const tally = tallyOf(database, range, LEVELS.slice(LEVELS.indexOf(level) + 1));
  database.run(`INSERT OR REPLACE INTO ${level} VALUES (?, ?, ?)`, range.from, range.to, tally.toStored());
  if (level === "hour_total") noteChange(database, "hour", "start = ?", range.from);
}

/** Call after a change to a stop that lies in this range. */
export function reseal(database: Database, { from, to }: Range): void {
  for (const level of LEVELS.toReversed()) {
    const sql = `SELECT start AS "from", finish AS "to" FROM ${level}
      WHERE start >= ${startAt(level)} AND start < ?2 AND finish > ?1`;
    for (const block of database.all<Range>(sql, from, to)) seal(database, level, block);
  }
}
