// For Test connection: reads an address and its two neighbours in both word orders, to show the two usual mistakes.
import { toDecimal } from "../packml/properties";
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

/** A number matches to as many decimals as were typed. */
function matches(value: string | undefined, typed: string): boolean {
  const [found, wanted] = [Number({ true: 1, false: 0 }[value ?? ""] ?? value), toDecimal(typed)];
  if (wanted === undefined) return value?.toLowerCase() === typed.toLowerCase();
  return Math.abs(found - wanted) <= 0.5 / 10 ** (/[.,](\d+)/.exec(typed)?.[1]?.length ?? 0);
}

function adviceOn(rows: readonly SurveyRow[], typed: string, order: WordOrder): string {
  if (typed === "")
    return "Enter an address and the value that it holds, to check the counting and the word order.";
  const other: WordOrder = order === "high-first" ? "low-first" : "high-first";
  const found = rows.flatMap((row) => {
    const fitting = [order, other].filter((each) => matches(row.values?.[each], typed));
    return fitting[0] ? [{ row, order: fitting[0], isEither: fitting.length > 1 }] : [];
  });
  const [only, another] = found;
  if (!only) return `None of these is ${typed}. Check the unit ID, the table, the type and any scale.`;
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
  return { rows, hasOrders: dependsOnOrder(asked), advice: adviceOn(rows, expected.trim(), order) };
}
