// For Test connection: reads an address and its two neighbours in both word orders, to show the two usual mistakes.
import { toSetting } from "../packml/properties";
import { asPlcError, isRefusal } from "../plc/errors";
import type { PlcValue } from "../plc/port";
import { classicNumber, formatAddress, sizeOf, TABLE_SIZE, TABLES, type ModbusAddress } from "./address";
import { readOf, type Request } from "./requests";
import type { WordOrder } from "./settings";
import { dependsOnOrder, valueIn } from "./word-order";

export interface SurveyRow {
  readonly address: string;
  /** Such as 40101. */
  readonly classic: string;
  /** -1, 0 or 1, from the address that was asked for. */
  readonly shift: number;
  /** The registers in hexadecimal. */
  readonly raw?: string;
  readonly values?: Record<WordOrder, string>;
  readonly refusal?: string;
}

export interface Survey {
  readonly rows: readonly SurveyRow[];
  /** Whether the two orders can give different values. */
  readonly hasOrders: boolean;
  readonly advice: string;
}

type Read = (request: Request) => Promise<Uint16Array>;

const ORDER_NAMES = { "high-first": "High word first", "low-first": "Low word first" };

function shown(address: ModbusAddress, decode: () => PlcValue): string {
  try {
    const value = decode();
    return String(address.type === "REAL" ? Number(Number(value).toPrecision(7)) : value);
  } catch {
    return `no ${address.type}`;
  }
}

async function rowAt(address: ModbusAddress, shift: number, read: Read): Promise<SurveyRow> {
  const { table, number } = address;
  const row = { address: formatAddress(address), classic: classicNumber(address), shift };
  try {
    const elements = await read(readOf(table, number, sizeOf(address)));
    const inOrder = (order: WordOrder): string => shown(address, () => valueIn(elements, 0, address, order));
    const hex = Array.from(elements, (word) => word.toString(16).toUpperCase().padStart(4, "0"));
    const values = { "high-first": inOrder("high-first"), "low-first": inOrder("low-first") };
    return { ...row, raw: TABLES[table].width === 16 ? hex.join(" ") : "", values };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { ...row, refusal: asPlcError(error).statusText };
  }
}

/** A number matches to as many decimals as were typed. The comma of 123,456 may part thousands or decimals. */
function matches(value: string | undefined, typed: string): boolean {
  if (value?.toLowerCase() === typed.toLowerCase()) return true;
  const found = Number({ true: 1, false: 0 }[value ?? ""] ?? value);
  const isGrouped = /^[+-]?\d{1,3}(,\d{3})+$/.test(typed);
  return (isGrouped ? [typed.replaceAll(",", ""), typed.replace(",", ".")] : [typed]).some(
    (text) =>
      Math.abs(found - (toSetting(text) ?? NaN)) <= 0.5 / 10 ** (/[.,](\d+)/.exec(text)?.[1]?.length ?? 0),
  );
}

/** The type that this number needs, if an INT cannot hold it. */
function typeFor(number: number): string | undefined {
  if (!Number.isInteger(number)) return "REAL";
  if (number >= -0x8000 && number < 0x8000) return undefined;
  return number > 0 && number <= 0xffff ? "UINT" : "DINT";
}

function whyNotFound(asked: ModbusAddress, typed: string): string {
  const { table, number } = asked;
  const wanted = toSetting(typed);
  const type = asked.type === "INT" && wanted !== undefined ? typeFor(wanted) : undefined;
  const place = `${table}${number}`;
  if (type) return `${place} is an INT, which cannot hold ${typed}. Add its type, as in ${place}:${type}.`;
  const classic = new RegExp(`^${TABLES[table].digit}(\\d{4,5})$`).exec(String(number));
  const meant = Number(classic?.[1]) - 1;
  const hint =
    meant >= 0 ? ` If your list says ${number}, write that without ${table}: it is ${table}${meant}.` : "";
  return `None of these is ${typed}.${hint} Check the unit ID, the table, the type and any scale.`;
}

function adviceOn(asked: ModbusAddress, rows: readonly SurveyRow[], typed: string, order: WordOrder): string {
  if (typed === "")
    return "Enter an address and the value that it holds, to check the counting and the word order.";
  const other: WordOrder = order === "high-first" ? "low-first" : "high-first";
  const found = rows.flatMap((row) => {
    const fitting = [order, other].filter((each) => matches(row.values?.[each], typed));
    return fitting[0] ? [{ row, order: fitting[0], isEither: fitting.length > 1 }] : [];
  });
  const [only, another] = found;
  if (!only) return whyNotFound(asked, typed);
  const places = found.map(
    ({ row, order: each, isEither }) => row.address + (isEither ? "" : ` (${ORDER_NAMES[each]})`),
  );
  if (another)
    return `${typed} fits ${places.join(" and ")}. Test with a value that tells them apart, such as 1234 in an INT, 123456 in a DINT or 12.34 in a REAL.`;
  const { row, isEither } = only;
  const counting =
    row.shift === 0
      ? `${row.address} holds ${typed}, so the counting is right.`
      : row.shift < 0
        ? `${typed} is at ${row.address}. Your list counts from 1, so take 1 off each of its numbers.`
        : `${typed} is at ${row.address}. Add 1 to each number of your list.`;
  if (isEither) return counting;
  return `${counting} ${only.order === order ? "The word order is right." : `Set the word order to ${ORDER_NAMES[other]}.`}`;
}

/** `expected` is the value as the user typed it, or empty. Of a list, it reads the first. Rejects if the line fails. */
export async function survey(
  asked: ModbusAddress,
  expected: string,
  order: WordOrder,
  read: Read,
): Promise<Survey> {
  const rows: SurveyRow[] = [];
  for (const shift of [-1, 0, 1]) {
    const address = { ...asked, count: 1, number: asked.number + shift };
    if (sizeOf(address) > 125) throw new Error("That is more than one request holds. Test a shorter text.");
    if (address.number >= 0 && address.number + sizeOf(address) <= TABLE_SIZE)
      rows.push(await rowAt(address, shift, read));
  }
  return { rows, hasOrders: dependsOnOrder(asked), advice: adviceOn(asked, rows, expected.trim(), order) };
}
