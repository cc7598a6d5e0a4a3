import {
  isXml,
  keyword,
  matchColumns,
  readTable,
  UnknownColumns,
  withPicked,
  type ColumnIndexes,
  type PickedColumns,
  type Row,
} from "../csv";
import { COMMENT_HEADINGS, DEVICE_HEADINGS } from "../csv/vocabulary";
import { BASIC_FIELDS, MAX_ROWS } from "../alarm-table/row";
import { reactionOf, wholeNumberOf } from "./cells";
import { easyBuilderList } from "./easybuilder";
import { factoryTalkRows } from "./factorytalk.bundled";
import {
  HEADINGS,
  NAME_HEADINGS,
  SEVERITY_HEADINGS,
  textHeading,
  withoutLanguage,
  type Column,
} from "./headings";
import { textKey } from "./languages";
import { madeList, type AlarmList } from "./list";

/** Leaves room for titles, empty rows and the word devices of a comment file. */
const MAX_LINES = MAX_ROWS * 20;
const SAMPLE_ROWS = 200;
const WIDEST = 100;

/** What TIA Portal writes in an empty cell. */
const NO_VALUE = /^<(no value|kein wert|aucune valeur|ningún valor|nessun valore)>$/i;

const NO_HEADER =
  'The columns cannot be told apart. Pick them, or put a row of headings above them, such as "ID", "Address", "Message" and "Reaction".';

type Test = (cell: string) => boolean;

/** The columns in which most of the filled cells pass the test. */
function columnsWhere(rows: readonly Row[], test: Test): number[] {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const width = Math.min(WIDEST, Math.max(0, ...sample.map(({ cells }) => cells.length)));
  return Array.from({ length: width }, (_, column) => column).filter((column) => {
    const filled = sample.flatMap(({ cells }) => cells[column] || []);
    return filled.filter(test).length * 2 > filled.length;
  });
}

const isNumber: Test = (cell) => wholeNumberOf(cell) !== undefined;
const isReaction: Test = (cell) => reactionOf(cell) !== undefined;
/** "Errors" is TIA Portal's class for what stops a machine. */
const isSeverity: Test = (cell) => keyword(cell) === "errors" || (/\p{L}/u.test(cell) && isReaction(cell));

/** With no header, each column must be the only one of its kind, or all must be in the table's own order. */
function columnsByContent(allRows: readonly Row[], isBit: Test): ColumnIndexes<Column> {
  const rows = allRows.slice(0, SAMPLE_ROWS).filter(({ cells }) => cells.slice(0, WIDEST).some(isBit));
  const [address, otherAddress] = columnsWhere(rows, isBit);
  if (address === undefined || otherAddress !== undefined) throw new UnknownColumns(NO_HEADER, allRows);
  const numbers = columnsWhere(rows, isNumber);
  const reactions = columnsWhere(rows, isReaction);
  if (numbers[0] === 0 && address === 1 && numbers[1] === 3 && reactions[0] === 4) {
    return Object.fromEntries(BASIC_FIELDS.map((field, column) => [field, column]));
  }
  const texts = columnsWhere(rows, () => true).filter(
    (column) => ![address, ...numbers, ...reactions].includes(column),
  );
  // A number after the address could as well be a bit, a category or a delay.
  if (numbers.some((column) => column > 0) || reactions.length > 1 || texts.length > 1)
    throw new UnknownColumns(NO_HEADER, allRows);
  return { id: numbers[0], address, message: texts[0], reaction: reactions[0] };
}

/** With no column of that name, the reactions may be under another heading, such as "Class". */
function reactionColumn({ columns, rows, header }: AlarmList): number | undefined {
  if (columns.reaction !== undefined && columnsWhere(rows, isReaction).includes(columns.reaction))
    return columns.reaction;
  const isFree = (column: number): boolean =>
    column === columns.category || column === columns.remedy || !Object.values(columns).includes(column);
  const halts = (column: number): boolean =>
    rows.some(({ cells }) => (reactionOf(cells[column] ?? "") ?? "none") !== "none");
  const [only, other] = columnsWhere(rows, isReaction).filter((column) => isFree(column) && halts(column));
  if (only !== undefined && other === undefined) return only;
  // Where some severities are reactions, the user is asked about the others.
  const severity = header?.cells.findIndex(
    (heading, column) =>
      SEVERITY_HEADINGS.test(keyword(heading)) && rows.some(({ cells }) => isSeverity(cells[column] ?? "")),
  );
  return columns.reaction ?? (severity === -1 ? undefined : severity);
}

/** The columns whose heading differs from this one's only by its language. */
function rivalsOf({ header }: AlarmList, column = -1): number[] {
  const gists = header?.cells.map((heading) => keyword(withoutLanguage(heading))) ?? [];
  return gists.flatMap((gist, place) => (gist === gists[column] ? [place] : []));
}

const isFilled = ({ rows }: AlarmList, column: number): boolean => rows.some(({ cells }) => cells[column]);

/** The row's own message is the one that names no language, or else that of the first language that is filled in. */
function messageColumn(list: AlarmList): number | undefined {
  const headings = list.header?.cells ?? [];
  const plain = headings.map((heading) => (textHeading(heading) ? "" : heading));
  const { message = -1 } = matchColumns(plain, HEADINGS).columns;
  const isWeak = [...NAME_HEADINGS, ...COMMENT_HEADINGS].includes(keyword(headings[message] ?? ""));
  const rivals = [...(isWeak ? [] : [message]), ...rivalsOf(list, list.columns.message)];
  return rivals.find((column) => isFilled(list, column)) ?? list.columns.message;
}

/** The row's own remedy names no language, or that of the message. Each other text that names one goes to `texts`. */
function textColumns(list: AlarmList, message = -1): ColumnIndexes<Column> {
  const headings = list.header?.cells ?? [];
  const named = headings.map(textHeading);
  const plain = headings.map((heading, column) => (named[column] ? "" : heading));
  const columns: ColumnIndexes<Column> = { message: headings[message] === undefined ? undefined : message };
  columns.remedy = matchColumns(plain, HEADINGS).columns.remedy;
  const rank = (column: number): number => {
    const { kind = "message", gist = "" } = named[column] ?? {};
    return HEADINGS[kind]?.indexOf(keyword(gist)) ?? 0;
  };
  for (const column of [...headings.keys()].sort((a, b) => rank(a) - rank(b))) {
    const { kind, language = "" } = named[column] ?? {};
    if (!kind || column === message || !isFilled(list, column)) continue;
    if (language !== named[message]?.language) columns[textKey(kind, language)] ??= column;
    else columns[kind] ??= column;
  }
  return columns;
}

function doubtAbout(list: AlarmList): string | undefined {
  const { header, columns, rows } = list;
  const heading = header?.cells[columns.message ?? -1] ?? "";
  const isWeak = heading === "" || NAME_HEADINGS.includes(keyword(heading));
  const rivals = isWeak
    ? columnsWhere(rows, (cell) => /\p{L} \p{L}|\p{Lo}{3}/u.test(cell))
    : rivalsOf(list, columns.message);
  const other = rivals.find(
    (column) => !Object.values(columns).includes(column) && rows.some(({ cells }) => cells[column]),
  );
  if (other === undefined) return undefined;
  const taken = heading ? `The messages are taken from "${heading}"` : "No column is taken for the messages";
  return `${taken}, but "${header?.cells[other] ?? ""}" has texts too. Check the columns.`;
}

/** Where a heading can mean two things, the cells decide: "Device" may head the names of motors. */
function settle(table: AlarmList, isBit: Test): ColumnIndexes<Column> {
  const settled = {
    ...table.columns,
    ...textColumns(table, messageColumn(table)),
    reaction: reactionColumn(table),
  };
  // Beside a "Class" that holds the reactions, "Action" is what the operator does.
  const displaced = settled.reaction === table.columns.reaction ? -1 : (table.columns.reaction ?? -1);
  if (keyword(table.header?.cells[displaced] ?? "") === "action") settled.remedy ??= displaced;
  if (settled.remedy === settled.reaction) settled.remedy = undefined;
  if (settled.category === settled.reaction) settled.category = undefined;
  const bits = columnsWhere(table.rows, isBit);
  if (bits.includes(settled.bit ?? -1) && !bits.includes(settled.address ?? -1)) {
    settled.address = settled.bit;
    settled.bit = undefined;
  }
  // A label file of GX Works2 has an empty "Address" beside its "Device".
  const device = table.header?.cells.findIndex((heading) => DEVICE_HEADINGS.includes(keyword(heading))) ?? -1;
  if (bits.includes(device) && !table.rows.some(({ cells }) => cells[settled.address ?? 0]))
    settled.address = device;
  // "#" has no letters to be known by.
  if (table.header?.cells.includes("#")) settled.id ??= table.header.cells.indexOf("#");
  return settled;
}

/** Reads a list, and finds which of its columns holds what. A followed PLC's list needs no addresses. */
export function readAlarmList(
  text: string,
  isBit: Test,
  picked?: PickedColumns<Column>,
  isFollowing = false,
): AlarmList {
  const made = isXml(text) ? madeList(factoryTalkRows(text)) : easyBuilderList(text, MAX_LINES);
  const list: AlarmList =
    made ??
    readTable(text, {
      headings: HEADINGS,
      gistOf: withoutLanguage,
      isHeader: ({ address, message, id, reaction }, cells) =>
        (address === undefined
          ? isFollowing && id !== undefined && message !== undefined
          : (message ?? id ?? reaction) !== undefined) && !cells.some(isBit),
      maxLines: MAX_LINES,
    });
  if (list.rows.length === 0) throw new Error("The list has no rows.");
  if (made) return made;
  for (const row of list.rows) row.cells = row.cells.map((cell) => (NO_VALUE.test(cell) ? "" : cell));
  if (picked) return withPicked(list, picked);
  if (!list.header) return { ...list, columns: columnsByContent(list.rows, isBit) };
  const settled = { ...list, columns: settle(list, isBit) };
  return { ...settled, doubt: doubtAbout(settled) };
}
