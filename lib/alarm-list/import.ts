import { keyword, type ColumnIndexes, type PickedColumns, type Remark } from "../csv";
import type { Reaction } from "../packml/alarms/alarm";
import { quote } from "../packml/input";
import type { Notation } from "../plc/notation";
import type { DataType, Point } from "../plc/port";
import { COMPARISONS } from "../alarm-table/condition";
import {
  checkRows,
  FIELDS,
  MAX_ROWS,
  resolveWatched,
  tooManyRows,
  type AlarmRow,
  type DraftRow,
  type Resolve,
} from "../alarm-table/row";
import {
  activeHighOf,
  activeLowOf,
  activeWhenOf,
  amountOf,
  comparisonOf,
  polarityOf,
  reactionOf,
  secondsOf,
  wholeNumberOf,
} from "./cells";
import { readAlarmList } from "./columns";
import type { Column } from "./headings";
import { isTextKey, nestedRow } from "./languages";
import type { AlarmList, ListRow } from "./list";

const TAG_BITS: Partial<Record<DataType, number>> = { INT: 16, UINT: 16, DINT: 32, UDINT: 32 };

const WIDEST_WORD = 64;

const CONDITION_COLUMNS = ["when", "activeWhen", "polarity"] as const;

/** How a list's addresses are read. */
export interface ListedPlc {
  readonly resolve: Resolve;
  readonly notation: Notation;
}

export interface ImportOptions {
  plc: ListedPlc;
  /** There is no connection: any text is an address, and `plc` only helps to find their column. */
  isWired?: boolean;
  /** The unit follows a PLC, so a row needs no address. */
  isFollowing?: boolean;
  /** Where the numbering starts, for a list that has no IDs. */
  firstId?: number;
  /** What the user says that each of `unknownReactions` means. */
  reactions?: ReadonlyMap<string, Reaction>;
  picked?: PickedColumns<Column>;
}

export interface ImportedAlarms {
  alarms: AlarmRow[];
  /** The fields that the list has a column for. The others have their defaults. */
  fields: (keyof DraftRow)[];
  skipped: Remark[];
  /** Rows that were imported, but that the user should check. */
  doubts: Remark[];
  /** What holds for the whole list. */
  notes: string[];
  /** The words for which rows were skipped. */
  unknownReactions: string[];
  /** How the columns were read, for the user to correct. Absent for another tool's file, whose columns are fixed. */
  layout?: { headings?: string[]; firstCells: string[]; columns: ColumnIndexes<Column>; isInDoubt: boolean };
}

/** Other tools name a bit by its word's tag, as in Faults.3. */
function bitOfTag(text: string, { resolve, notation }: ListedPlc, refusal: Error): string {
  const [, name, digits] = /^(\p{L}[\p{L}_]{2}.*)\.(\d+)$/u.exec(text) ?? [];
  if (!name) throw refusal;
  let word: Point;
  try {
    word = resolve(name);
  } catch (cause) {
    throw new Error(`The connection has no tag ${quote(name)}. Add it there, with the word's address.`, {
      cause,
    });
  }
  const bit = Number(digits);
  if (bit >= (word.isUntyped ? WIDEST_WORD : (TAG_BITS[word.type] ?? 0) * word.count))
    throw new Error(`The tag ${name} has no bit ${bit}.`);
  const address = notation.format(notation.bitOf(word, bit));
  resolveWatched(address, resolve);
  return address;
}

/** Reads one list, row by row. */
class ListReader {
  readonly result: ImportedAlarms = {
    alarms: [],
    fields: [],
    skipped: [],
    doubts: [],
    notes: [],
    unknownReactions: [],
  };
  private readonly rowsById = new Map<number, number>();
  private readonly rowsByAddress = new Map<string, number>();
  private readonly unknownReactions = new Set<string>();

  constructor(
    private readonly table: AlarmList,
    private readonly options: ImportOptions,
  ) {
    const heading = table.header?.cells.join();
    for (const row of table.rows) if (row.cells.join() !== heading) this.take(row);
    this.result.unknownReactions = [...this.unknownReactions];
  }

  private cell(cells: readonly string[], column: Column): string {
    return cells[this.table.columns[column] ?? -1] ?? "";
  }

  private take({ row, cells, refusal, doubt }: ListRow): void {
    const name = this.cell(cells, "message") || this.cell(cells, "address") || (cells.find(Boolean) ?? "");
    const doubts = doubt ? [doubt] : [];
    try {
      if (refusal) throw new Error(refusal);
      const alarm = this.read(cells, doubts);
      const sameId = this.rowsById.get(alarm.id);
      if (sameId) throw new Error(`Row ${sameId} has the same ID, ${alarm.id}. Give this one another.`);
      const bit = alarm.when ? "" : alarm.address.toUpperCase();
      const sameBit = bit ? this.rowsByAddress.get(bit) : undefined;
      if (sameBit) doubts.push(`Row ${sameBit} has the same address, so ${alarm.address} raises both.`);
      this.rowsById.set(alarm.id, row);
      this.rowsByAddress.set(bit, sameBit ?? row);
      this.result.alarms.push(alarm);
      this.result.doubts.push(...doubts.map((reason) => ({ row, name, reason })));
    } catch (error) {
      this.result.skipped.push({ row, name, reason: (error as Error).message });
    }
  }

  private read(cells: readonly string[], doubts: string[]): AlarmRow {
    const headings = this.table.header?.cells;
    const cell = (column: Column): string => this.cell(cells, column);
    const seconds = (column: Column): number => secondsOf(cell(column), this.cell(headings ?? [], column));
    const used = Math.max(...Object.values(this.table.columns).map((column) => column ?? 0), 0) + 1;
    const width = headings?.length ?? (this.options.picked ? cells.length : used);
    const stray = cells.slice(width).find(Boolean);
    if (stray)
      throw new Error(
        `${quote(stray)} is in a column with no heading. Add one, or quote the cell that it is part of.`,
      );
    const condition = this.condition(cell, doubts);
    const address = this.address(cell("address"), cell("bit"), condition.when !== undefined);
    const textKeys = Object.keys(this.table.columns).filter(isTextKey);
    const texts = Object.fromEntries(
      (["message", "remedy", "module", ...textKeys] as const).map((key) => [
        key,
        cell(key).replace(/\s+/g, " "),
      ]),
    );
    const { message } = texts;
    if (Object.values(texts).some((text) => text.includes("\uFFFD")))
      doubts.push("Its text has a damaged character. Choose another encoding, or save the file as UTF-8.");
    if (!message && this.table.columns.message !== undefined) doubts.push("It has no text.");
    const category = cell("category") ? wholeNumberOf(cell("category")) : 0;
    if (category === undefined)
      doubts.push(`The category ${quote(cell("category"))} is not a number, so it is left at 0.`);
    const draft = {
      id: this.id(cell("id"), doubts),
      address,
      ...texts,
      category,
      reaction: this.reaction(cell("reaction")),
      ...condition,
      delay: seconds("delay"),
      clearTime: seconds("clearTime"),
      settleTime: seconds("settleTime"),
      states: cell("states")
        .split(/[\s,;/|+、]+/)
        .filter((name) => !/^([-–—]?|all)$/i.test(name)),
    };
    const [checked] = checkRows([nestedRow(draft)], undefined, this.options.isFollowing);
    const [problem] = Object.values(checked?.problems ?? {});
    if (!checked || problem) throw new Error(problem);
    return checked.row;
  }

  /** A column such as "Condition" may hold ON for one row, and "> 80" for the next. */
  private condition(cell: (column: Column) => string, doubts: string[]): DraftRow {
    const given = CONDITION_COLUMNS.map((column) => cell(column).replace(/^[-–—]$/, ""));
    const [when = "", activeWhen = "", polarity = ""] = given;
    const comparison = given.map(comparisonOf).find(Boolean);
    if (comparison?.limit && cell("limit")) throw new Error("It has two limits. Keep one.");
    const cells = {
      limit: comparison?.limit || cell("limit"),
      band: cell("band"),
      hysteresis: cell("hysteresis"),
    };
    for (const text of Object.values(cells)) {
      if (/^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(text))
        doubts.push(`${text} is read as ${Number(text)}, not ${text.replace(".", "")}.`);
    }
    const amounts = Object.fromEntries(Object.entries(cells).map(([field, text]) => [field, amountOf(text)]));
    if (comparison) return { ...amounts, when: comparison.when, activeLow: activeLowOf(cell("activeLow")) };
    // "High" beside a limit of 0 must not make a bit's alarm of it.
    if (when && amounts.limit !== undefined)
      throw new Error(`${quote(when)} is no comparison. Use ${COMPARISONS.join(", ")}.`);
    const activeLow =
      this.table.columns.activeHigh === undefined
        ? activeLowOf(cell("activeLow")) || [when, activeWhen].some(activeWhenOf) || polarityOf(polarity)
        : !activeHighOf(cell("activeHigh"));
    return { ...amounts, limit: amounts.limit || undefined, activeLow };
  }

  private address(word: string, bit: string, isWord: boolean): string {
    if (!word && this.options.isFollowing && this.table.columns.id !== undefined) return "";
    if (!word) throw new Error("It has no address.");
    const { plc, isWired } = this.options;
    // TIA Portal quotes a tag's name.
    word = word.replace(/^"([^"]+)"$/, "$1");
    const hasNoBit = /^[-–—]?$/.test(bit);
    const number = wholeNumberOf(bit) ?? /^[A-F]$/i.exec(bit)?.[0];
    if (!hasNoBit && number === undefined)
      throw new Error(`${quote(bit)} is not a bit's number. Correct it.`);
    const suffix = `.${number ?? ""}`;
    const text = hasNoBit || word.endsWith(suffix) ? word : word + suffix;
    if (isWired) return text;
    // A Japanese keyboard gives full-width letters, and people write "M 100".
    const tidy = text
      .normalize("NFKC")
      .toUpperCase()
      .replace(/^([A-Z]+) (?=\d)/, "$1");
    const address = /^[A-Z]{1,2}\d[\dA-F.]*$/.test(tidy) ? tidy : text;
    try {
      resolveWatched(address, plc.resolve, isWord);
      return address;
    } catch (error) {
      if (isWord) throw error;
      return bitOfTag(text, plc, error as Error);
    }
  }

  private id(cell: string, doubts: string[]): unknown {
    if (this.table.columns.id === undefined) return (this.options.firstId ?? 1) + this.result.alarms.length;
    if (!cell) throw new Error("It has no ID. Give it one.");
    const lettered = /^\p{L}+[ _-]?(\d+)$/u.exec(cell.normalize("NFKC"))?.[1];
    if (lettered) doubts.push(`An ID is a number, so ${cell} became ${Number(lettered)}.`);
    return lettered ?? wholeNumberOf(cell) ?? cell;
  }

  private reaction(cell: string): Reaction {
    const reaction = this.options.reactions?.get(cell) ?? reactionOf(cell);
    if (reaction) return reaction;
    this.unknownReactions.add(cell);
    throw new Error(`The reaction ${quote(cell)} is unknown. Use none, Suspend, Hold, Stop or Abort.`);
  }
}

function fieldsOf({ columns }: AlarmList, alarms: readonly AlarmRow[]): (keyof DraftRow)[] {
  const { activeLow, activeHigh, activeWhen, polarity, bit, ...others } = columns;
  const fields: ColumnIndexes<Column> = {
    ...others,
    address: others.address ?? bit,
    activeLow: activeLow ?? activeHigh ?? activeWhen ?? polarity,
  };
  const isImplied = (field: keyof DraftRow): boolean =>
    (field === "when" || field === "limit") && alarms.some(({ when }) => when);
  return [...FIELDS, ...Object.keys(columns).filter(isTextKey)].filter(
    (field) => fields[field] !== undefined || isImplied(field),
  );
}

const TO_READ_A_COLUMN = "To use one, pick it under Columns.";

function notesOn({ columns, header, rows, doubt }: AlarmList): string[] {
  const used: unknown[] = Object.values(columns);
  const unread = (header?.cells ?? []).filter(
    (heading, column) =>
      keyword(heading) && !used.includes(column) && rows.some(({ cells }) => cells[column]),
  );
  return [
    doubt !== undefined && doubt,
    columns.reaction === undefined &&
      columns.address !== undefined &&
      "The list has no reactions, so each new alarm is only a warning.",
    unread.length > 0 &&
      `These columns were not read: ${unread.slice(0, 20).map(quote).join(", ")}. ${TO_READ_A_COLUMN}`,
  ].filter((note) => note !== false);
}

/** Reads an alarm list, or cells pasted from a spreadsheet. A bad row is listed and skipped; an unusable list throws. */
export function importAlarms(text: string, options: ImportOptions): ImportedAlarms {
  const { plc } = options;
  const table = readAlarmList(
    text,
    (cell) => {
      // A tag may have the name of a heading.
      if (!/[\d/=]/.test(cell)) return false;
      try {
        resolveWatched(cell.normalize("NFKC"), plc.resolve);
        return true;
      } catch {
        return false;
      }
    },
    options.picked,
    options.isFollowing,
  );
  const { result } = new ListReader(table, options);
  if (result.alarms.length > MAX_ROWS) throw new Error(tooManyRows(result.alarms.length));
  const { header, rows, columns, doubt, isMade } = table;
  const layout = {
    headings: header?.cells,
    firstCells: rows[0]?.cells ?? [],
    columns,
    isInDoubt: Boolean(doubt),
  };
  return {
    ...result,
    fields: fieldsOf(table, result.alarms),
    notes: notesOn(table),
    ...(!isMade && { layout }),
  };
}
