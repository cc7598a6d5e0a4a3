import type { JobFacts } from "../../../packml/production/job";
import { CLASS } from "../../classes";
import { noteChange } from "../store/changes";
import { startAt } from "../store/meta";
import type { Database } from "../store/sqlite";
import type { Issuer } from "./issuer";
import type { RecorderState } from "./state";

interface Recording {
  readonly database: Database;
  readonly issuer: Issuer;
  readonly state: RecorderState;
}

/** Where one job's counts end and the next one's begin. A count of this very millisecond came before. */
function takeEdge({ database, state }: Recording): number {
  const time = Math.max(state.time, state.changedAt);
  const hasCount = database.value("SELECT 1 FROM count WHERE start = ?", time) !== undefined;
  return (state.changedAt = hasCount ? time + 1 : time);
}

/** A changeover begins when the job before it ends, or later if the machine has since produced with no job. */
function changeoverStart(database: Database, edge: number): number {
  const since =
    database.value<number>("SELECT max(finish) FROM job WHERE finish <= ?", edge) ??
    database.value<number>("SELECT min(start) FROM span") ??
    edge;
  const produced = database.value<number>(
    `SELECT start + length FROM span WHERE start >= ${startAt("span")} AND start < ?2 AND class = ${CLASS.production}
     ORDER BY start DESC LIMIT 1`,
    since,
    edge,
  );
  return Math.min(edge, Math.max(since, produced ?? 0));
}

/** Notes which job runs from now on. The spans must have been saved. */
export function logJob(recording: Recording, job: JobFacts | null): void {
  const { database, issuer } = recording;
  const last = database.first<{ id: number; key: string; finish: number | null }>(
    "SELECT id, key, finish FROM job ORDER BY id DESC LIMIT 1",
  );
  if (last?.finish === null && last.key !== job?.key) {
    // A clock may have been set back meanwhile.
    const sql = "UPDATE job SET finish = ?1, start = min(start, ?1), began = min(began, ?1) WHERE id = ?2";
    database.run(sql, takeEdge(recording), last.id);
    issuer.issueJob(last.id);
  }
  if (!job) return;
  const { key, product, lot, quantity, values, changes, changesLeftOut } = job;
  const facts = JSON.stringify({ values, changes, changesLeftOut });
  // It also opens a job again whose end the jobs' file never got, or whose node was disabled for a while.
  if (last?.key === key) {
    database.run("UPDATE job SET facts = ?, finish = NULL WHERE id = ?", facts, last.id);
    return;
  }
  const edge = takeEdge(recording);
  noteChange(database, "job", "finish > ?1 AND start <= ?1", edge);
  database.run("UPDATE job SET finish = ?1, began = min(began, ?1) WHERE finish > ?1 AND start <= ?1", edge);
  database.run(
    "INSERT INTO job (key, start, began, born, name, product, lot, quantity, facts) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
    ...[key, changeoverStart(database, edge), edge, edge, job.job, product, lot, quantity, facts],
  );
}
