import {
  MAX_MESSAGE_LENGTH,
  REACTIONS,
  type AlarmHelp,
  type AlarmTexts,
  type Reaction,
} from "../packml/alarms/alarm";
import { withoutAbsent, isRecord, quote, toNumber } from "../packml/input";
import { findState, type State } from "../packml/model/states";
import {
  aFlag,
  aNumber,
  choiceProperty,
  isBlank,
  listProperty,
  seconds,
  textProperty,
  toSetting,
  type Property,
} from "../packml/properties";
import { MAX_INT } from "../packml/tags/values";
import { usedAs } from "../plc/points";
import type { Point } from "../plc/port";
import { COMPARISONS, type Comparison, type Condition } from "./condition";

export const MAX_ROWS = 5000;
const MAX_LANGUAGES = 12;
export const LANGUAGE_CODE = /^[a-z]{2,3}(-[a-z\d]{2,8}){0,2}$/i;

/** A member that may be absent is so unless the row uses it. */
export interface AlarmRow extends AlarmHelp, Condition {
  id: number;
  /** A bit, a word or a tag's name. With no connection, a name in a message. Empty in a row that only gives texts. */
  address: string;
  message: string;
  category: number;
  reaction: Reaction;
  /** Seconds for which the bit or the word must stay so before the alarm is raised. */
  delay: number;
  clearTime: number;
  /** A number, or a parameter's name. */
  limit?: number | string;
  /** Seconds that a word has to come within its limit, when the watch begins and when the limit changes. */
  settleTime?: number;
  /** The row is watched only in these. */
  states?: readonly State[];
}

export type Field = keyof AlarmRow;
/** A column that holds one of a row's `texts`, such as "remedy [ja]". */
export type TextKey = `${"message" | "remedy"} [${string}]`;
/** A row as a flow or a dialog may hold it. */
export type DraftRow = Partial<Record<Field | TextKey, unknown>>;

/** Takes a tag's name or an address, or throws the cause and the cure. */
export type Resolve<Own extends Point = Point> = (text: string) => Own;

export interface CheckedRow {
  /** A field with a problem has its most cautious value. */
  row: AlarmRow;
  problems: Partial<Record<Field, string>>;
}

export const NEW_ROW: Readonly<AlarmRow> = {
  id: 1,
  address: "",
  message: "",
  category: 0,
  reaction: "none",
  activeLow: false,
  delay: 0,
  clearTime: 0,
};

/** What every row has. */
export const BASIC_FIELDS = Object.keys(NEW_ROW) as readonly Field[];
/** With a problem in one of these, nobody can tell when the alarm is on. */
export const CONDITION_FIELDS = ["when", "limit", "band", "hysteresis", "settleTime", "states"] as const;
/** Those that fit in one cell, which is all but `texts`. */
export const FIELDS: readonly Field[] = [...BASIC_FIELDS, "remedy", "module", ...CONDITION_FIELDS];

const DISTANCE = { fallback: 0, min: 0, max: 1e15 };
const NUMBERS = {
  id: aNumber("The ID", { fallback: 0, min: 1, max: MAX_INT, whole: true }),
  category: aNumber("The category", { fallback: 0, min: 0, max: MAX_INT, whole: true }),
  delay: seconds("The delay"),
  clearTime: seconds("The clear time"),
  band: aNumber("The band", DISTANCE),
  hysteresis: aNumber("The hysteresis", DISTANCE),
  settleTime: seconds("The settle time"),
} satisfies Partial<Record<Field, Property<number>>>;
const ACTIVE_LOW = aFlag(false);

export function tooManyRows(count: number): string {
  return `That makes ${count} alarms, and a table holds ${MAX_ROWS}. Split them between two tables.`;
}

/** One bit, or for a word's row one number. */
export function resolveWatched<Own extends Point>(text: string, resolve: Resolve<Own>, isWord = false): Own {
  const address = usedAs(resolve(text), isWord ? "LREAL" : "BOOL");
  const isNumber = !["BOOL", "DATE", "STRING", "WSTRING"].includes(address.type);
  if (address.count === 1 && (isWord ? isNumber : address.type === "BOOL")) return address;
  throw new Error(
    isWord
      ? `${quote(text)} is not one number. Name a word, or leave When empty.`
      : `${quote(text)} is not one bit. Name a bit, add the bit's number such as .5, or fill in When and Limit.`,
  );
}

function textOf(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
}

function shortText(label: string, value: unknown): string | undefined {
  const text = textProperty(label, value);
  if (text.length <= MAX_MESSAGE_LENGTH) return text || undefined;
  throw new Error(`${label} has ${text.length} characters. Shorten it to ${MAX_MESSAGE_LENGTH}.`);
}

function textsOf(given: unknown): AlarmTexts | undefined {
  if (isBlank(given)) return undefined;
  const form = 'Write the texts as {"ja": {"message": "…", "remedy": "…"}}';
  if (!isRecord(given)) throw new Error(`${form}, not ${quote(given)}.`);
  const all = Object.entries(given);
  if (all.length > MAX_LANGUAGES) throw new Error(`It has ${all.length} languages. Keep ${MAX_LANGUAGES}.`);
  const texts = all.map(([code, own]) => {
    if (!LANGUAGE_CODE.test(code) || !isRecord(own)) throw new Error(`${form}. Check ${quote(code)}.`);
    const message = shortText(`The message in ${code}`, own.message);
    return [
      code,
      withoutAbsent({ message, remedy: shortText(`The remedy in ${code}`, own.remedy) }),
    ] as const;
  });
  return texts.length > 0 ? Object.fromEntries(texts) : undefined;
}

function limitOf(given: unknown): number | string | undefined {
  const number = toSetting(given);
  if (number !== undefined || isBlank(given)) return number;
  if (typeof given === "string" && /\p{L}/u.test(given)) return given.trim();
  throw new Error(
    `The limit must be a number with no thousands mark, or a parameter's name, not ${quote(given)}.`,
  );
}

function statesOf(given: unknown): State[] | undefined {
  const states = listProperty("The states", given).map((name) => {
    const state = findState(name);
    if (!state) throw new Error(`${quote(name)} is not a state. Name states such as Idle and Execute.`);
    return state;
  });
  return states.length > 0 ? states : undefined;
}

/** A member that would be passed over may be a limit that somebody relies on. */
function misfitsOf(row: AlarmRow): CheckedRow["problems"] {
  const { when, limit, band, hysteresis = 0, settleTime, activeLow } = row;
  if (!when) {
    const isForWord = [limit, band, row.hysteresis, settleTime].some(Boolean);
    return isForWord ? { when: "It has a word's settings, but no When. Choose one, or empty them." } : {};
  }
  const problems: CheckedRow["problems"] = {};
  if (limit === undefined) problems.limit = "It has no limit. Give a number, or a parameter's name.";
  if (activeLow) problems.activeLow = "Low is for a bit. Untick it, and turn When round.";
  if (when === "deviates" && !band) problems.band = "Give the band: how far the value may be from its limit.";
  if (when !== "deviates" && band) problems.band = 'Only "deviates" has a band. Empty it.';
  if (band && hysteresis >= band) problems.hysteresis = "The hysteresis must be less than the band.";
  if (hysteresis && (when === "=" || when === "!="))
    problems.hysteresis = `"${when}" has no hysteresis. Empty it.`;
  return problems;
}

function checkRow(
  saved: unknown,
  position: number,
  resolve: Resolve | undefined,
  isFollowing: boolean,
): CheckedRow {
  const draft: DraftRow = isRecord(saved) ? saved : {};
  const problems: CheckedRow["problems"] = {};
  function read<Value>(field: Field, reader: (given: unknown) => Value): Value | undefined {
    try {
      return reader(draft[field]);
    } catch (error) {
      problems[field] = (error as Error).message.replace(/\.?$/, ".");
      return undefined;
    }
  }
  /** Undefined for 0 too. */
  const number = (field: keyof typeof NUMBERS): number | undefined =>
    read(field, (given) => NUMBERS[field].read(NUMBERS[field].label ?? field, given)) || undefined;
  const choice = <Word extends string>(
    field: Field,
    label: string,
    words: readonly Word[],
  ): Word | undefined =>
    read(field, (given) => choiceProperty(label, typeof given === "string" ? given.trim() : given, words));

  const id = number("id");
  if (!id) problems.id ??= "It has no ID. Give it one.";
  const address = textOf(draft.address);
  const isWord = !isBlank(draft.when);
  read("address", () => {
    const mayHalt = !isBlank(draft.reaction) && textOf(draft.reaction).toLowerCase() !== "none";
    if (address) return resolve && resolveWatched(address, resolve, isWord);
    if (isFollowing && !mayHalt && !isWord) return undefined;
    throw new Error("It has no address. Give it one, or delete the row.");
  });
  const row = withoutAbsent<AlarmRow>({
    id: id ?? position,
    address,
    message: textOf(draft.message),
    category: number("category") ?? 0,
    reaction: isBlank(draft.reaction) ? "none" : (choice("reaction", "The reaction", REACTIONS) ?? "Abort"),
    activeLow: read("activeLow", (given) => ACTIVE_LOW.read("Active low", given)) ?? false,
    delay: number("delay") ?? 0,
    clearTime: number("clearTime") ?? 0,
    remedy: read("remedy", (given) => shortText("The remedy", given)),
    module: read("module", (given) => shortText("The module", given)),
    texts: read("texts", textsOf),
    when: isWord ? choice<Comparison>("when", "When", COMPARISONS) : undefined,
    limit: read("limit", limitOf),
    band: number("band"),
    hysteresis: number("hysteresis"),
    settleTime: number("settleTime"),
    states: read("states", statesOf),
  });
  return { row, problems: { ...misfitsOf(row), ...problems } };
}

/**
 * Judges each row, for the runtime and the dialog alike. With no `resolve`, any text is an address. If the unit
 * follows a PLC, a row may have no address, and only give its texts to that PLC's alarm.
 */
export function checkRows(saved: readonly unknown[], resolve?: Resolve, isFollowing = false): CheckedRow[] {
  const positions = new Map<number, number>();
  return saved.map((draft, index) => {
    const checked = checkRow(draft, index + 1, resolve, isFollowing);
    if (checked.problems.id) return checked;
    const first = positions.get(checked.row.id);
    if (first) checked.problems.id = `Row ${first} has the same ID. Give this one another.`;
    else positions.set(checked.row.id, index + 1);
    return checked;
  });
}

/** The rows that have an address. Of those that compare one word there is the first, with a count of the `others`. */
export function watchedBy(saved: readonly unknown[]): (AlarmRow & { others: number })[] {
  const watched = new Map<unknown, AlarmRow & { others: number }>();
  for (const { row, problems } of checkRows(saved, undefined, true)) {
    const first = row.when && watched.get(row.address);
    if (first) first.others++;
    else if (row.address || problems.address)
      watched.set(row.when ? row.address : row, { ...row, others: 0 });
  }
  return [...watched.values()];
}

/** Names the first bad row, and counts the others. */
export function describeProblems(rows: readonly CheckedRow[]): string | undefined {
  const bad = rows.flatMap(({ problems }, index) => {
    const [problem] = Object.values(problems);
    return problem ? [`Row ${index + 1}: ${problem}`] : [];
  });
  const others = bad.length - 1;
  return others > 0 ? `${bad[0]} ${others} more ${others === 1 ? "row is" : "rows are"} not valid.` : bad[0];
}

export function nextId(rows: readonly DraftRow[]): number {
  return rows.reduce((highest, { id }) => Math.max(highest, Math.floor(toNumber(id) ?? 0)), 0) + 1;
}
