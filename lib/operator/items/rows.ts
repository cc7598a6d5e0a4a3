// The rows of a `packml-panel-table`, as the runtime and the dialog both read them.
import { isRecord, quote } from "../../packml/input";
import { isBlank, lenientReader, listProperty, textProperty } from "../../packml/properties";
import type { Addressing, Point } from "../../plc/port";
import { MAX_NAME_LENGTH, textField } from "../fields";
import { assertFits, isOperable, itemSettingsOf, type ItemKind, type ItemSettings } from "./settings";

export const MAX_ROWS = 2000;
/** These are always read, and sent to every viewer. */
export const MAX_HOME_ROWS = 24;
/** These are always read too. */
export const MAX_EVIDENCE_ROWS = 100;
export const MAX_GROUPS = 100;

export type Resolver = Pick<Addressing, "resolve" | "resolveForWrite">;

export interface Row {
  /** Its `id` is the row's own. */
  readonly settings: ItemSettings;
  /** Absent for a wired row. */
  readonly bound?: { readonly name: string; readonly address: Point };
}

export interface RowProblem {
  /** The member to mend. */
  readonly key: string;
  readonly problem: string;
}

export function pointFor(kind: ItemKind, text: string, resolver: Resolver): Point {
  const point = isOperable(kind) ? resolver.resolveForWrite(text) : resolver.resolve(text);
  return assertFits(kind, point);
}

/** The first member that is bad by itself, or with the kind and the lower limit. */
function culpritIn(cells: Record<string, unknown>): string {
  const isBad = (some: Record<string, unknown>): boolean =>
    !lenientReader().read(() => itemSettingsOf("", some));
  const { kind, min } = cells;
  return (
    ["kind", "min", ...Object.keys(cells)].find((key) =>
      isBad(key === "kind" ? { kind } : { kind, min, [key]: cells[key] }),
    ) ?? "name"
  );
}

/** Each row, or what is wrong with it. A bad row costs only itself. Throws if this is no list, or too long a one. */
export function readRows(items: unknown, resolver: Resolver | undefined): (Row | RowProblem)[] {
  const list = listProperty("items", items);
  if (list.length > MAX_ROWS)
    throw new Error(`A panel table takes ${MAX_ROWS} rows, not ${list.length}. Move some to a second table`);
  const places = new Map<string, number>();
  const groups = new Set<string>();
  let homeRows = 0;
  let evidenceRows = 0;

  return list.map((cells, index) => {
    let key: string | undefined = "id";
    try {
      if (!isRecord(cells)) throw new Error(`A row must be an object, not ${quote(cells)}`);
      const id = textField("ID", cells.id);
      if (!id) throw new Error("Fill in ID.");
      if (places.has(id)) throw new Error(`Row ${places.get(id)} has the same ID. Change one.`);
      places.set(id, index + 1);

      key = undefined;
      const settings = itemSettingsOf(
        id,
        isBlank(cells.name) ? { ...cells, name: shortened(cells.address) } : cells,
      );

      key = "address";
      const name = textProperty("address", cells.address);
      if (name && !resolver)
        throw new Error("Choose the connection that this address is on, or remove the address.");
      const bound = name && resolver ? { name, address: pointFor(settings.kind, name, resolver) } : undefined;
      if (resolver && !bound)
        throw new Error("Give an address or a tag's name. Put wired rows in a table with no connection.");

      key = "group";
      if (!groups.has(settings.group) && groups.size >= MAX_GROUPS)
        throw new Error(`A table takes ${MAX_GROUPS} groups. Join some.`);
      groups.add(settings.group);

      key = "home";
      if (settings.home && ++homeRows > MAX_HOME_ROWS)
        throw new Error(`Home takes ${MAX_HOME_ROWS} rows of a table. Take some off it.`);

      key = "evidence";
      if (settings.evidence && ++evidenceRows > MAX_EVIDENCE_ROWS)
        throw new Error(`A table takes ${MAX_EVIDENCE_ROWS} rows as evidence. Untick some.`);
      return { settings, bound };
    } catch (thrown) {
      return { key: key ?? culpritIn(cells as Record<string, unknown>), problem: (thrown as Error).message };
    }
  });
}

/** A row with no name is called by its address. */
const shortened = (address: unknown): string =>
  typeof address === "string" ? address.slice(0, MAX_NAME_LENGTH) : "";

/** The first problem, and how many more rows have one. */
export function describeProblems(rows: readonly (Row | RowProblem)[]): string | undefined {
  const bad = rows.flatMap((row, index) => ("problem" in row ? [`Row ${index + 1}: ${row.problem}`] : []));
  return bad.length > 1 ? `${bad[0]} (${bad.length} rows are not valid)` : bad[0];
}
