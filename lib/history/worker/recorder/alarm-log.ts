import type { AlarmChange } from "../../recording/events";
import { MINUTE } from "../../time";
import { noteChange } from "../store/changes";
import type { Names } from "../store/names";
import type { Database } from "../store/sqlite";

/** Keeps one row for each time that an alarm comes on. Its text and value are those that it was raised with. */
export function logAlarm(database: Database, names: Names, alarm: AlarmChange, time: number): void {
  const { serial } = alarm;
  let start = database.value<number>("SELECT start FROM alarm WHERE serial = ? AND length IS NULL", serial);
  if (start !== undefined && !alarm.active)
    database.run(
      "UPDATE alarm SET length = max(0, ?1 - start) WHERE start = ?2 AND serial = ?3",
      time,
      start,
      serial,
    );
  else if (start === undefined && alarm.active) {
    start = time;
    database.run(
      "INSERT OR REPLACE INTO alarm VALUES (?, ?, NULL, 0, NULL, ?, ?, ?, ?, ?)",
      time,
      serial,
      names.reasonId(alarm.id, alarm.message),
      Number.isFinite(alarm.value) ? alarm.value : 0,
      alarm.category,
      alarm.reaction === "none" ? null : alarm.reaction,
      Number(alarm.test),
    );
  }
  if (alarm.acknowledged) start = acknowledge(database, alarm, start, time);
  if (start !== undefined) noteChange(database, "alarm", "start = ? AND serial = ?", start, serial);
}

/** It may have gone off before. Gives its start. */
function acknowledge(
  database: Database,
  alarm: AlarmChange,
  on: number | undefined,
  time: number,
): number | undefined {
  const { serial } = alarm;
  const start =
    on ??
    database.value<number>(
      `SELECT start FROM alarm WHERE start >= ? AND serial = ?
       AND (SELECT code FROM reason WHERE id = alarm.reason) = ? ORDER BY start LIMIT 1`,
      Math.min(alarm.timeEvent, time) - MINUTE,
      serial,
      alarm.id,
    );
  database.run(
    `UPDATE alarm SET acknowledged_after = max(0, ?1 - start)
     WHERE start = ?2 AND serial = ?3 AND acknowledged_after IS NULL`,
    time,
    start ?? null,
    serial,
  );
  return start;
}

/** Nobody saw these go off. */
export function cutAlarms(database: Database, time: number): void {
  noteChange(database, "alarm", "length IS NULL");
  database.run("UPDATE alarm SET length = max(0, ? - start), cut = 1 WHERE length IS NULL", time);
}
