import { DELIMITERS, rowsFrom, type Row } from "../../csv";
import { quote } from "../../packml/input";
import type { ListedModule, ModuleTree } from "./module-tree";

const MARKER = /^(?:[-*+–]\s+|[・•◦▪]\s*|\d+(?:(?:\.\d+)+\.?|[.)])\s+)(?=\S)/;
const WORD_ADDRESS = /^((D|R|ZR|W|HR|IR)\d+$|nsu?=|\/)/i;

/** Puts each name below the nearest one above it that is less indented. */
export class Indents {
  private readonly open: { indent: number; module: ListedModule }[] = [];

  constructor(private readonly tree: ModuleTree) {}

  add(row: number, text: string): ListedModule {
    const blanks = /^\s*/.exec(text)?.[0] ?? "";
    const marker = MARKER.exec(text.trim())?.[0] ?? "";
    // A bullet is a level below a plain name, and 1.2 a level below 1.
    const levels = marker ? (marker.match(/\d+/g)?.length ?? 1) : 0;
    const indent = blanks.replaceAll("\t", "    ").replaceAll("\u3000", "  ").length + levels / 10;
    let closed: number | undefined;
    while ((this.open.at(-1)?.indent ?? -1) >= indent) closed = this.open.pop()?.indent;
    if (closed !== undefined && closed !== indent)
      this.tree.refuse(row, "Its indent matches no row above it. Line it up with one.");
    const module = this.tree.add(row, text.trim().slice(marker.length), this.open.at(-1)?.module);
    this.open.push({ indent, module });
    return module;
  }
}

/** Each row is a path. An empty cell at its start stands for the cell above, as in merged cells. */
function readPaths(rows: readonly Row[], tree: ModuleTree): void {
  const margin = Math.min(...rows.map(({ cells }) => cells.findIndex(Boolean)));
  let path: ListedModule[] = [];
  for (const { row, cells } of rows) {
    const first = cells.findIndex(Boolean);
    const names = cells.slice(first, cells.findLastIndex(Boolean) + 1);
    const stranger = names.find((name) => WORD_ADDRESS.test(name) || !/\p{L}/u.test(name));
    if (stranger !== undefined || first - margin > path.length) {
      const cause = stranger ? `${quote(stranger)} is no name.` : "A cell is empty.";
      tree.refuse(
        row,
        `${cause} Give the sheet a header, such as Equipment module, Control module, Address.`,
      );
      continue;
    }
    path = path.slice(0, first - margin);
    for (const [index, name] of names.entries()) {
      const known = index < names.length - 1 ? tree.find(name, path.at(-1)) : undefined;
      path.push(known ?? tree.add(row, name, path.at(-1)));
    }
  }
}

/** A comma may be part of a name, so it separates cells only if every line has one. */
function delimiterOf(lines: readonly string[]): string | undefined {
  const filled = lines.filter((line) => line.trim());
  if (filled.some((line) => line.trim().includes("\t"))) return "\t";
  const separates = (delimiter: string): boolean => filled.every((line) => line.includes(delimiter));
  return filled.length > 1 ? DELIMITERS.filter((one) => one !== "\t").find(separates) : undefined;
}

/** Reads a list that has no header: indented names, or cells. */
export function readOutline(lines: readonly string[], tree: ModuleTree): void {
  const delimiter = delimiterOf(lines);
  if (delimiter) readPaths(rowsFrom(lines, 0, delimiter), tree);
  else readIndented(lines, tree);
}

function readIndented(lines: readonly string[], tree: ModuleTree): void {
  const indents = new Indents(tree);
  for (const [index, line] of lines.entries()) {
    // A spreadsheet quotes a cell that begins with a space.
    const text = line.trimEnd().replace(/^(\s*)"(.*)"$/, "$1$2");
    if (text.trim()) indents.add(index + 1, text);
  }
}
