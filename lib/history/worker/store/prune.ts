import { FIRST_LOSS } from "../../classes";
import { pruneChanges } from "./changes";
import { pruneEvidence } from "./evidence";
import { startAt } from "./meta";
import { SPAN_CLASS } from "./schema";
import type { Database } from "./sqlite";

/** So that a much smaller `keepDays` is carried out in steps, between which records are written. */
const MAX_PARTS_AT_ONCE = 40;

/** An alarm whose text holds a reading makes a new text each time. */
const MANY_TEXTS = 20_000;

/** Reads every stop and alarm, so it is done only where it is needed. */
function pruneTexts(database: Database): void {
  if ((database.value<number>("SELECT count(*) FROM reason") ?? 0) < MANY_TEXTS) return;
  database.run(
    `DELETE FROM reason WHERE id NOT IN (SELECT reason FROM alarm
       UNION SELECT cause FROM stop WHERE cause IS NOT NULL UNION SELECT reason FROM stop WHERE reason IS NOT NULL
       UNION SELECT reason FROM stop_edit WHERE reason IS NOT NULL)`,
  );
}

/** A stop or a job that reaches past the cut may be sent again, and must not have shrunk then. */
function noteLosses(database: Database, cut: number): void {
  database.run(
    `UPDATE stop SET pruned_lost = pruned_lost + (SELECT total(span.length) FROM span
       WHERE span.start >= stop.start AND span.start < ?1 AND ${SPAN_CLASS} >= ${FIRST_LOSS})
     WHERE start = ${startAt("stop")} AND start + length > ?1`,
    cut,
  );
  database.run(
    `UPDATE job SET (pruned_processed, pruned_defective) = (
       SELECT pruned_processed + total(processed), pruned_defective + total(defective) FROM count
       WHERE count.start >= job.began AND count.start < ?1)
     WHERE began < ?1 AND (finish IS NULL OR finish > ?1)`,
    cut,
  );
}

/**
 * Deletes the parts of days that ended `keepMs` before `now`, and after which that much time has been recorded. A clock
 * can say anything, but recorded time has really passed. Returns whether more is due. The pages are used again.
 */
export function prune(database: Database, now: number, keepMs: number, unsealedMs: number): boolean {
  const old = database.all<{ start: number; finish: number }>(
    `SELECT start, finish FROM part_total WHERE start < ?1 AND finish <= ?1 ORDER BY start LIMIT ${MAX_PARTS_AT_ONCE}`,
    now - keepMs,
  );
  if (old.length === 0) return false;
  let recorded = unsealedMs + (database.value<number>("SELECT total(finish - start) FROM part_total") ?? 0);
  const due = old.filter(({ start, finish }) => (recorded -= finish - start) >= keepMs);
  const cut = due.at(-1)?.finish;
  if (cut === undefined) return false;
  noteLosses(database, cut);
  for (const table of ["span", "count", "hour_total", "part_total"])
    database.run(`DELETE FROM ${table} WHERE start < ?`, cut);
  for (const table of ["stop", "alarm"])
    database.run(`DELETE FROM ${table} WHERE start < ?1 AND start + length <= ?1`, cut);
  database.run("DELETE FROM shift WHERE start < ?1 AND finish <= ?1", cut);
  for (const table of ["product_change", "calendar"])
    database.run(`DELETE FROM ${table} WHERE start < ${startAt(table)}`, cut);
  database.run("DELETE FROM job WHERE finish <= ?", cut);
  database.run("DELETE FROM withdrawn_stop WHERE start < ?", cut);
  database.run("DELETE FROM stop_edit WHERE stop < ? AND stop NOT IN (SELECT start FROM stop)", cut);
  pruneChanges(database, cut);
  pruneEvidence(database, cut);
  pruneTexts(database);
  return due.length === MAX_PARTS_AT_ONCE;
}
