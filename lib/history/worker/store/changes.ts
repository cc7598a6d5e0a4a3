// The tables `change` and `opening`. A record has one row in `change`, which takes a new number whenever it changes.
import { randomUUID } from "node:crypto";
import { RECORD_KINDS, type RecordKind } from "../../outbox";
import { readMeta } from "./meta";
import type { Database, Value } from "./sqlite";

/** Each deploy opens the file anew. A cursor that is older than these has all records sent again. */
const MAX_OPENINGS = 1000;

/** Each kind's table, and what of a row goes into `start` and `serial` of its change. */
const SOURCES: Readonly<Record<RecordKind, { table: string; start: string; serial: string }>> = {
  shift: { table: "shift", start: "start", serial: "0" },
  hour: { table: "hour_total", start: "start", serial: "0" },
  stop: { table: "stop", start: "start", serial: "0" },
  alarm: { table: "alarm", start: "start", serial: "serial" },
  job: { table: "job", start: "born", serial: "id" },
};

/** SQL for the columns of `change`, for each row of a kind. */
export function keysOf(kind: RecordKind): string {
  const { table, start, serial } = SOURCES[kind];
  return `SELECT ${RECORD_KINDS.indexOf(kind)} AS kind, ${start} AS start, ${serial} AS serial FROM ${table}`;
}

/** Call for the rows that `condition` picks, in the transaction that changes them. */
export function noteChange(
  database: Database,
  kind: RecordKind,
  condition: string,
  ...values: Value[]
): void {
  database.run(
    `INSERT OR REPLACE INTO change (kind, start, serial) ${keysOf(kind)} WHERE ${condition}`,
    ...values,
  );
}

/** Call once the records before `cut` are deleted. Those that reach past it are still there. */
export function pruneChanges(database: Database, cut: number): void {
  RECORD_KINDS.forEach((kind, code) => {
    const { table, start, serial } = SOURCES[kind];
    database.run(
      `DELETE FROM change WHERE kind = ? AND start < ?
       AND NOT EXISTS (SELECT 1 FROM ${table} WHERE ${start} = change.start AND ${serial} = change.serial)`,
      ...[code, cut],
    );
  });
}

export const lastChange = (database: Database): number =>
  database.value<number>("SELECT seq FROM sqlite_sequence WHERE name = 'change'") ?? 0;

/** Call before the first change after the file was opened. It may have been copied or put back while it was shut. */
export function noteOpening(database: Database): void {
  const { time = 0 } = readMeta<{ time: number }>(database, "recorder") ?? {};
  const sql = "INSERT INTO opening (name, last_change, time) VALUES (?, ?, ?)";
  database.run(sql, randomUUID(), lastChange(database), time);
  database.run(`DELETE FROM opening WHERE id <= (SELECT max(id) FROM opening) - ${MAX_OPENINGS}`);
}
