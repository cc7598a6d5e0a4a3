import { withoutAbsent } from "../packml/input";
import { toSetting } from "../packml/properties";
import { nextId, type DraftRow } from "../alarm-table/row";
import type { ImportedAlarms } from "./import";
import { flatRow } from "./languages";

export interface Merged {
  rows: DraftRow[];
  added: number;
  updated: number;
  /** The table's rows that the list has too, and what each becomes. */
  matches: { old: DraftRow; now: DraftRow }[];
}

/** The one way to write the place that a text names. It may throw. */
export type Spelling = (text: string) => string;

/** Lets X01A, x1a and a tag for it be one bit. */
export function bitKey(address: unknown, spell?: Spelling): string {
  const text = typeof address === "string" ? address.trim() : "";
  try {
    return spell ? spell(text) : text;
  } catch {
    return text;
  }
}

/** One word has many rows: one for each comparison, and one for each fault code. A row with no address has only its ID. */
export function rowKey({ id, address, when, limit }: DraftRow, spell?: Spelling): string {
  const code = when === "=" ? (toSetting(limit) ?? limit) : "";
  return address ? JSON.stringify([bitKey(address, spell), when || "", code]) : String(toSetting(id));
}

/**
 * A row whose address is in the table takes the fields that the list has, and keeps the others: a list of texts
 * must not take a reaction away. Rows that are still empty go. The rows are flat, as the dialog has them.
 */
export function mergeAlarms(
  table: readonly DraftRow[],
  { alarms, fields }: Pick<ImportedAlarms, "alarms" | "fields">,
  spell?: Spelling,
): Merged {
  const rows = table.filter(({ address, message }) => Boolean(address) || Boolean(message));
  const unmatched = new Map<string, number[]>();
  for (const [index, row] of rows.entries()) {
    for (const key of new Set([rowKey(row, spell), rowKey({ id: row.id })]))
      unmatched.set(key, [...(unmatched.get(key) ?? []), index]);
  }
  const kept = rows.length;
  let id = nextId(rows);
  const matches: Merged["matches"] = [];
  for (const alarm of alarms.map((one) => flatRow({ ...one }))) {
    const index = unmatched.get(rowKey(alarm, spell))?.shift();
    const given = Object.fromEntries(
      fields.flatMap((field) => (field === "address" ? [] : [[field, alarm[field]]])),
    );
    const old = rows[index ?? -1];
    if (index === undefined || !old) rows.push(fields.includes("id") ? alarm : { ...alarm, id: id++ });
    else matches.push({ old, now: (rows[index] = withoutAbsent({ ...old, ...given })) });
  }
  return { rows, added: rows.length - kept, updated: matches.length, matches };
}
