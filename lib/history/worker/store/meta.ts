import type { Database } from "./sqlite";

type Key = "recorder" | "reasons" | "simulatedUntil" | "origin";

export function readMeta<T>(database: Database, key: Key): T | undefined {
  const text = database.value<string>("SELECT value FROM meta WHERE key = ?", key);
  return text === undefined ? undefined : (JSON.parse(text) as T);
}

export function writeMeta(database: Database, key: Key, value: unknown): void {
  database.run("INSERT OR REPLACE INTO meta VALUES (?, ?)", key, JSON.stringify(value));
}

/** SQL for the start of the last row that begins by `time`. Rows never overlap, so no earlier one reaches that far. */
export const startAt = (table: string, time = "?1"): string =>
  `coalesce((SELECT max(start) FROM ${table} WHERE start <= ${time}), 0)`;
