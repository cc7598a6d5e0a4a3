import { keyword, previewsOf, rowsFrom, stacked, type Row } from "../../csv";
import { asHeader, type Asker, type Header } from "./header";
import { COLUMNS, type Cells } from "./layout";
import { mxTagTables } from "./mxopc";
import { withoutHeader } from "./no-header";
import { TEXT_HEADINGS } from "../../csv/vocabulary";

/** A row by field, and what keeps it from being read so. */
export interface Entry {
  row: number;
  cells: Cells;
  problem?: string;
}

/** In `Zones,D230,4` the count has strayed into the next cell for want of quotes. It must not get lost. */
function withinHeader(row: string[], { format, cells, columns, delimiter }: Header): string[] {
  const next = (columns.address ?? 0) + 1;
  const strayCount = format === "plain" && delimiter === "," && /^\d+$/.test(row[next] ?? "");
  const [extra, ...more] = row.slice(cells.length).filter(Boolean);
  if (strayCount && next === cells.length && more.length === 0) {
    return [...row.slice(0, next - 1), row.slice(next - 1, next + 1).join(",")];
  }
  if (extra) {
    throw new Error(
      `"${extra}" is in a column with no heading. Add one, or quote the cell that it is part of.`,
    );
  }
  if (strayCount && !Object.values(columns).includes(next)) {
    throw new Error(
      "The number after the address may be its count. Quote the two together, or move that column.",
    );
  }
  return row;
}

export function byField(row: readonly string[], { columns }: Header): Cells {
  const cells = {} as Cells;
  for (const field of COLUMNS) cells[field] = row[columns[field] ?? row.length] ?? "";
  return cells;
}

function entriesOf(rows: Row[], header: Header): Entry[] {
  const texts = header.cells.flatMap((cell, column) =>
    header.format === "comments" && TEXT_HEADINGS.includes(keyword(cell)) ? [column] : [],
  );
  return stacked(rows, header.starts ?? []).map(({ row, cells: given }) => {
    try {
      const cells = byField(withinHeader(given, header), header);
      cells.name ||= texts.map((column) => given[column]).find(Boolean) ?? "";
      return { row, cells, problem: header.refusal };
    } catch (error) {
      return { row, cells: byField(given, header), problem: (error as Error).message };
    }
  });
}

function headerAmong(lines: readonly string[], asker: Asker): Header | undefined {
  for (const preview of previewsOf(lines)) {
    for (const row of preview.rows.keys()) {
      const header = asHeader(preview, row, asker);
      if (header) return header;
    }
  }
  return undefined;
}

/** Finds the kind of file, its delimiter and its header, and gives the rows below that. */
export function readEntries(lines: readonly string[], asker: Asker): { header: Header; entries: Entry[] } {
  const tables = mxTagTables(lines).map(({ header: first, end }) => {
    const header = headerAmong(lines.slice(first, first + 1), asker);
    if (!header)
      throw new Error(
        `Row ${first + 1} has lost the heading "Name" or "AddressAsString". Export the file again.`,
      );
    return { header, entries: entriesOf(rowsFrom(lines, first + 1, header.delimiter, end), header) };
  });
  if (tables[0]) return { header: tables[0].header, entries: tables.flatMap(({ entries }) => entries) };
  const header = headerAmong(lines, asker) ?? withoutHeader(previewsOf(lines), asker);
  return { header, entries: entriesOf(rowsFrom(lines, header.row + 1, header.delimiter), header) };
}
