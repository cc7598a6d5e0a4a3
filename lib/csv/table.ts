import { keyword, matchColumns, type ColumnIndexes, type Headings } from "./headings";
import { DELIMITERS, lineCells, readRows, splitLines } from "./read";

export const MAX_FILE_BYTES = 16 * 1024 * 1024;
export const HEADER_WITHIN = 100;
const LONGEST_HEADER = 10_000;

/** The first lines of a file, as one delimiter splits them. */
export interface Preview {
  delimiter: string;
  rows: string[][];
}

export interface Row {
  /** Counts from 1, as a spreadsheet does. */
  row: number;
  cells: string[];
  /** Where `cells` begin in the file's row, if lists stand side by side. */
  firstColumn?: number;
}

/** What became of one entry of a list. `row` counts as a spreadsheet does, and only an import has it. */
export interface Remark {
  row?: number;
  name: string;
  reason: string;
}

export interface Table<Field extends string> {
  delimiter: string;
  /** Absent where no row is a header. `rows` then begins at the top, and `columns` is empty. */
  header?: Row;
  columns: ColumnIndexes<Field>;
  rows: Row[];
}

interface TableOptions<Field extends string> {
  headings: Headings<Field>;
  /** Whether a row with these columns is the header, and not a title above it. */
  isHeader: (columns: ColumnIndexes<Field>, cells: string[]) => boolean;
  /** What of a heading says what its column holds. */
  gistOf?: (heading: string) => string;
  /** More lines than this are refused before any is parsed. */
  maxLines: number;
}

/** The semicolon of an OPC UA node id, such as ns=3;s=Jam, is no sign of a delimiter. */
const isRestOfNodeId = (cell: string, before = ""): boolean =>
  /^[isgb]=/.test(cell) && /\bnsu?=/.test(before);

/** One for each delimiter. The one that splits the most lines comes first. */
export function previewsOf(lines: readonly string[]): Preview[] {
  const top = lines.slice(0, HEADER_WITHIN).map((line) => line.slice(0, LONGEST_HEADER));
  const splits = ({ rows }: Preview): number =>
    rows.filter((cells) => cells.filter((cell, at) => !isRestOfNodeId(cell, cells[at - 1])).length > 1)
      .length;
  return DELIMITERS.map((delimiter) => ({
    delimiter,
    rows: top.map((line) => lineCells(line, delimiter)),
  })).sort((a, b) => splits(b) - splits(a));
}

/** The rows that are not empty, from line `first` on, and before line `end`. */
export function rowsFrom(lines: readonly string[], first: number, delimiter: string, end?: number): Row[] {
  return readRows(lines, first, delimiter, end)
    .map((cells, index) => ({ row: first + index + 1, cells }))
    .filter(({ cells }) => cells.some(Boolean));
}

/** The headings of one list, and the column at which each list begins. */
export interface Lists {
  cells: string[];
  starts: number[];
}

/** A sheet that is made for printing repeats its columns side by side, under the same headings. */
export function listsIn(header: readonly string[]): Lists {
  const words = header.map(keyword);
  const first = words.find(Boolean);
  const starts = words.flatMap((word, column) => (word === first ? [column] : []));
  const blocks = starts.map((start, at) => {
    const block = header.slice(start, starts[at + 1]);
    return block.slice(0, block.findLastIndex(Boolean) + 1);
  });
  const [cells = [], ...others] = blocks;
  const isSame = (block: string[]): boolean => block.map(keyword).join() === cells.map(keyword).join();
  const isRepeated = cells.length > 1 && others.length > 0 && others.every(isSame);
  return isRepeated && !header.slice(0, starts[0]).some(Boolean)
    ? { cells, starts }
    : { cells: [...header], starts: [0] };
}

/** Puts lists that stand side by side below one another. */
export function stacked(rows: Row[], starts: readonly number[]): Row[] {
  if (starts.length < 2) return rows;
  return starts
    .flatMap((firstColumn, at) =>
      rows.map(({ row, cells }) => ({ row, cells: cells.slice(firstColumn, starts[at + 1]), firstColumn })),
    )
    .filter(({ cells }) => cells.some(Boolean));
}

export function headingTwice(row: number, heading: string): Error {
  return new Error(
    `Row ${row} has the heading "${heading}" twice. If two lists stand side by side, give both the same headings. If not, rename one.`,
  );
}

/** Finds the delimiter and the header of a file or of pasted cells, below any titles, and reads the rows. */
export function readTable<Field extends string>(
  text: string,
  { headings, isHeader, gistOf = String, maxLines }: TableOptions<Field>,
): Table<Field> {
  const lines = splitLines(text, maxLines);
  const previews = previewsOf(lines);
  for (const { delimiter, rows } of previews) {
    for (const [index, all] of rows.entries()) {
      const { cells, starts } = listsIn(all);
      const { columns, repeated } = matchColumns(cells.map(gistOf), headings);
      if (!isHeader(columns, cells)) continue;
      const row = index + 1;
      // Headings that only share their gist are two columns to choose from.
      const isTwice = cells.filter((cell) => keyword(cell) === keyword(repeated ?? "")).length > 1;
      if (repeated && isTwice) throw headingTwice(row, repeated);
      const below = stacked(rowsFrom(lines, row, delimiter), starts);
      return { delimiter, header: { row, cells }, columns, rows: below };
    }
  }
  const delimiter = previews[0]?.delimiter ?? ",";
  return { delimiter, columns: {}, rows: rowsFrom(lines, 0, delimiter) };
}
