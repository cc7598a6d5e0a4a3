import { headingTwice, keyword, listsIn, matchColumns, type ColumnIndexes, type Preview } from "../../csv";
import type { SeriesName } from "../series";
import { addressIn } from "./address-cell";
import { comments } from "./comments";
import { gxworks2 } from "./gxworks2";
import { kepware } from "./kepware";
import type { Column, Reader, TagFile } from "./layout";
import { mxopc } from "./mxopc";
import { plain } from "./plain";
import type { FileKind } from "./types";
import { DEVICE_HEADINGS } from "../../csv/vocabulary";

/** In the order in which they are tried. */
export const READERS: Record<FileKind, Reader> = { mxopc, gxworks2, kepware, plain, comments };

export interface Header {
  format: FileKind;
  delimiter: string;
  /** The index of the header's row, or -1 where the file has none. */
  row: number;
  /** Cells past these have no heading. */
  cells: readonly string[];
  columns: ColumnIndexes<Column>;
  /** The column at which each list begins, where several stand side by side. */
  starts?: readonly number[];
  /** Why it is not sure which column has the addresses. */
  doubt?: string;
  /** Why no row can be taken until the user has said. */
  refusal?: string;
}

export type Asker = Pick<TagFile, "series" | "ask">;

function share(rows: readonly string[][], column: number, series: SeriesName): number {
  const filled = rows.flatMap((cells) => cells[column] || []);
  return filled.filter((cell) => addressIn(cell, series)).length / (filled.length || 1);
}

/** "Device" and "Address" may both head the PLC's addresses, or one the motors' names or Modbus numbers. */
function withAddressColumn(header: Header, below: readonly string[][], { series, ask }: Asker): Header {
  const { cells, columns } = header;
  const rivals = cells.flatMap((cell, column) =>
    plain.columns.address?.includes(keyword(cell)) && share(below, column, series) > 0.5 ? [column] : [],
  );
  const best = rivals.find((column) => column === columns.address) ?? rivals[0] ?? columns.address;
  const answers = rivals.map((column) => ({ value: String(column + 1), text: `"${cells[column] ?? ""}"` }));
  const isOpen = rivals.length > 1;
  const answer = isOpen
    ? ask({
        key: "addressColumn",
        text: "The PLC's addresses are under",
        answers,
        assumed: String((best ?? 0) + 1),
      })
    : undefined;
  const address = answer ? Number(answer) - 1 : best;
  const doubt = `Its address was taken from "${cells[address ?? 0] ?? ""}", but another column has addresses too.`;
  const name = columns.name === address ? columns.address : columns.name;
  return { ...header, columns: { ...columns, name, address }, doubt: isOpen && !answer ? doubt : undefined };
}

/** The kind of file that has this row for its header, if any has. */
export function asHeader({ rows, delimiter }: Preview, row: number, asker: Asker): Header | undefined {
  const all = rows[row] ?? [];
  if (all.length < 2) return undefined;
  const { cells, starts } = listsIn(all.slice(0, all.findLastIndex(Boolean) + 1));
  const headings = cells.map(keyword);
  // Beside an "Address", "Device" is the name of a motor or a sensor.
  const designated: Reader = { ...comments, columns: { ...plain.columns, name: DEVICE_HEADINGS } };
  for (const [format, reader] of [...Object.entries(READERS), ["comments", designated]] as [
    FileKind,
    Reader,
  ][]) {
    if (!reader.columns.address?.some((word) => headings.includes(word))) continue;
    const { columns, repeated } = matchColumns(cells, reader.columns);
    const { name, address, type } = columns;
    if (name === undefined || address === undefined) continue;
    const below = rows.slice(row + 1).map((next) => next.slice(starts[0]));
    if (!reader.claims(headings, type === undefined ? [] : ["", ...below.map((next) => next[type] ?? "")]))
      continue;
    if (repeated) throw headingTwice(row + 1, repeated);
    const header = { format, delimiter, row, cells, columns, starts };
    return format === "plain" || format === "comments" ? withAddressColumn(header, below, asker) : header;
  }
  return undefined;
}
