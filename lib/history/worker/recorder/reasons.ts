import type { StopReason } from "../../settings";
import type { Range } from "../../time";
import { noteChange } from "../store/changes";
import { readMeta, writeMeta } from "../store/meta";
import type { Names } from "../store/names";
import type { Database } from "../store/sqlite";
import type { Issuer } from "./issuer";

interface Books {
  readonly database: Database;
  readonly names: Names;
  readonly issuer: Issuer;
  readonly settings: { readonly reasons: readonly StopReason[] };
}

function reword({ database, names, issuer }: Books, id: number, old: string, name: string): void {
  const [from, to] = [old, name].map((text) =>
    database.value<number>("SELECT id FROM reason WHERE code = ? AND text = ?", id, text),
  );
  if (from === undefined) return;
  if (to === undefined) {
    names.reword(from, name);
    noteChange(database, "stop", "? IN (reason, cause)", from);
    noteChange(database, "alarm", "reason = ?", from);
    return;
  }
  // Stops from before format 2 may have both wordings.
  const stops = database.all<Range>(
    `SELECT start AS "from", start + length AS "to" FROM stop WHERE reason = ?`,
    from,
  );
  for (const table of ["stop", "stop_edit"])
    database.run(`UPDATE ${table} SET reason = ? WHERE reason = ?`, to, from);
  for (const stop of stops) {
    issuer.issueStop(stop.from);
    issuer.correct(stop);
  }
}

/**
 * A reason that keeps its ID from one deploy to the next is the same reason, so its past stops take its new words.
 * An ID that comes back after it was gone is another reason.
 */
export function followRewordings(books: Books): void {
  const { database, settings } = books;
  const before = readMeta<Record<number, string>>(database, "reasons") ?? {};
  const now = Object.fromEntries(settings.reasons.map(({ id, name }) => [id, name]));
  if (JSON.stringify(before) === JSON.stringify(now)) return;
  for (const { id, name } of settings.reasons) {
    const old = before[id];
    if (old !== undefined && old !== name) reword(books, id, old, name);
  }
  writeMeta(database, "reasons", now);
}
