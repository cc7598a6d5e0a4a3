import { END_OF_TIME, type Range } from "../../time";
import { noteChange } from "../store/changes";
import { startAt } from "../store/meta";
import type { Database } from "../store/sqlite";
import { reseal } from "../store/totals";
import type { RecorderState } from "./state";

/** Numbers the records that go onward. */
export class Issuer {
  constructor(
    private readonly database: Database,
    private readonly state: RecorderState,
  ) {}

  /** A stop with no reason, such as the wait after a start, is issued once an operator has said something of it. */
  issueStop(start: number): void {
    this.issue("stop", start, "AND coalesce(cause, reason, comment, record) IS NOT NULL");
  }

  /** For a part that is about to be joined to the one before it. */
  withdrawStop(start: number): void {
    this.database.run(
      "INSERT INTO withdrawn_stop SELECT ?, record, start FROM stop WHERE start = ? AND record IS NOT NULL",
      this.nextNumber(),
      start,
    );
  }

  issueShift(start: number): void {
    this.issue("shift", start, "");
  }

  issueJob(id: number): void {
    const sql = "UPDATE job SET record = coalesce(record, ?1), revision = ?1 WHERE id = ?2";
    this.database.run(sql, this.nextNumber(), id);
    noteChange(this.database, "job", "id = ?", id);
  }

  /** Call when the past of a stop has changed: the tallies, finished shifts and jobs that it lies in change too. */
  correct(range: Range): void {
    // A job, unlike a shift, can end in the hour that has no tally yet.
    const to = range.to === this.state.hourStart ? END_OF_TIME : range.to;
    const sql = "SELECT id FROM job WHERE finish > ? AND start < ? ORDER BY finish";
    for (const { id } of this.database.all<{ id: number }>(sql, range.from, to)) this.issueJob(id);
    if (range.from >= range.to) return;
    reseal(this.database, range);
    const shifts = this.database.all<{ start: number }>(
      `SELECT start FROM shift
       WHERE start >= ${startAt("shift")} AND start < ?2 AND finish > ?1 AND record IS NOT NULL ORDER BY start`,
      range.from,
      range.to,
    );
    for (const { start } of shifts) this.issueShift(start);
  }

  private issue(table: "stop" | "shift", start: number, condition: string): void {
    this.database.run(
      `UPDATE ${table} SET record = coalesce(record, ?1), revision = ?1 WHERE start = ?2 ${condition}`,
      this.nextNumber(),
      start,
    );
    noteChange(this.database, table, "start = ?", start);
  }

  /** Numbers follow the time, so a new file, or one from a backup, gives none out again. */
  private nextNumber(): number {
    const { state } = this;
    return (state.lastRecord = Math.max(state.lastRecord + 1, state.time));
  }
}
