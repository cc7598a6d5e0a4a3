import { keyword, yesOrNo } from "../../../../lib/csv";
import { toDecimal } from "../../../../lib/packml/properties";
import { quote, toBoolean } from "../../../../lib/packml/input";

/** A row as a flow holds it. Members that no column shows are kept. */
export type Cells = Readonly<Record<string, unknown>>;
/** What is wrong with a row, by the key of the column. */
export type Problems = Partial<Record<string, string>>;

export interface Column {
  /** The member of the row. */
  readonly key: string;
  readonly heading: string;
  /** Shown when the pointer rests on the heading. */
  readonly meaning?: string;
  /** In pixels. A column that `grows` takes that many shares of the spare width too. */
  readonly width: number;
  readonly grows?: number;
  /** It is wider while the dialog's connection has long addresses. */
  readonly isAddress?: boolean;
  /** Text, if absent. A `list` is texts with commas between them. */
  readonly type?: "number" | "tick" | "choice" | "list";
  /** What a `choice` offers, or a `list` may hold: each value with its caption. */
  readonly choices?: readonly (readonly [value: string, caption: string])[];
  readonly placeholder?: string;
  /** What a new row has here, and what an emptied cell saves. If absent, the row leaves the member out. */
  readonly blank?: unknown;
  /** Each new row gets the next free number, from this one on. */
  readonly firstNumber?: number;
  /** Every row needs one of its own. An imported row updates the row that has the same. */
  readonly isKey?: boolean;
  /** Other headings that people give this column, as `keyword`s. */
  readonly aliases?: readonly string[];
  /** Whether a row uses this column. The cell is greyed if not, unless it holds something. */
  applies?(row: Cells): boolean;
  /** Replaces the type's own way from a cell's text to what is saved. */
  read?(text: string): unknown;
  /** What Fill puts below a cell with this text. If absent, Fill copies the cell. */
  after?(text: string): string;
  /** Called when a cell's field first gets the cursor, to offer names. */
  prepare?(input: JQuery): void;
}

export const isBlank = (value: unknown): boolean => value === undefined || value === null || value === "";

/** Choices that are their own captions. */
export const plainChoices = (values: readonly string[]): [string, string][] =>
  values.map((value) => [value, value]);

export function shownText(value: unknown): string {
  if (Array.isArray(value)) return value.map(shownText).join(", ");
  return typeof value === "string" ? value : isBlank(value) ? "" : JSON.stringify(value);
}

/** A line for each cell in which two rows differ. */
export function changedCells(
  columns: readonly Pick<Column, "key" | "heading">[],
  row: string,
  old: Cells,
  now: Cells,
): string[] {
  return columns.flatMap(({ key, heading }) => {
    const [from, to] = [shownText(old[key]), shownText(now[key])];
    return from === to ? [] : [`${row}, ${heading}: ${quote(from)} becomes ${quote(to)}`];
  });
}

/** The value of the choice that this names, by value or by caption. */
export function choiceOf({ choices = [] }: Column, text: string): string | undefined {
  const wanted = text.toLowerCase();
  return choices.find((choice) => choice.some((name) => name.toLowerCase() === wanted))?.[0];
}

/** What a cell's text is saved as. Text that makes no sense stays, so that the row shows as bad. */
export function readCell(column: Column, typed: string): unknown {
  const text = typed.trim();
  if (column.read) return column.read(text);
  if (text === "") return column.blank;
  switch (column.type) {
    case "number":
      return toDecimal(text) ?? text;
    case "tick":
      return yesOrNo(text) === false
        ? column.blank === undefined
          ? undefined
          : false
        : (yesOrNo(text) ?? text);
    case "choice":
      return choiceOf(column, text) === "" ? column.blank : (choiceOf(column, text) ?? text);
    case "list":
      return text.split(",").flatMap((item) => (choiceOf(column, item.trim()) ?? item.trim()) || []);
    case undefined:
      return text;
  }
}

/** "Zone 09" gives "Zone 10". */
export function countOn(text: string): string {
  return text.replace(/\d+(?=\D*$)/, (digits) => String(Number(digits) + 1).padStart(digits.length, "0"));
}

export function isHeadingOf({ key, heading, aliases = [] }: Column, cell: string): boolean {
  // "Alarm text [en-US]" and "Delay (s)" are headings too.
  const words = [keyword(cell), keyword(cell.replace(/[[(].*/, ""))];
  return [keyword(key), keyword(heading), ...aliases].some((name) => words.includes(name));
}

function typeProblem(column: Column, value: unknown): string | undefined {
  const { type, heading, choices } = column;
  if (isBlank(value) || (typeof value === "string" && /^\$\{\w+\}$/.test(value))) return undefined;
  if (type === "number" && toDecimal(value) === undefined)
    return `${heading} must be a number, not ${quote(value)}.`;
  if (type === "tick" && toBoolean(value) === undefined)
    return `${heading} must be yes or no, not ${quote(value)}.`;
  const stranger = choices && [value].flat().find((item) => choiceOf(column, shownText(item)) === undefined);
  if (stranger === undefined) return undefined;
  return `${heading} cannot be ${quote(stranger)}. Use ${choices?.map(([, caption]) => caption).join(", ")}.`;
}

export const keyIn = (row: Cells, { key }: Column): string => shownText(row[key]).trim().toLowerCase();

/** What the columns alone can tell of each row: a cell of the wrong type, and a key that is missing or taken. */
export function columnProblems(columns: readonly Column[], rows: readonly Cells[]): Problems[] {
  const places = new Map<string, number>();
  function keyProblem(column: Column, row: Cells, place: number): string | undefined {
    const key = keyIn(row, column);
    if (key === "") return `Fill in ${column.heading}.`;
    if (places.has(key)) return `Row ${places.get(key)} has the same ${column.heading}. Change one.`;
    places.set(key, place);
    return undefined;
  }
  return rows.map((row, index) => {
    const problems: Problems = {};
    for (const column of columns) {
      const problem =
        typeProblem(column, row[column.key]) ??
        (column.isKey ? keyProblem(column, row, index + 1) : undefined);
      if (problem) problems[column.key] = problem;
    }
    return problems;
  });
}
