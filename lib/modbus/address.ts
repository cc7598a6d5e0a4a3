// Modbus addresses. It runs in the editor too.
import { say } from "../packml/messages/say";
import { PlcError, show } from "../plc/errors";
import { NamedPoints, type Tag } from "../plc/named-points";
import type { Addressing, DataType, Span } from "../plc/port";
import { elementBits, type Shape } from "../plc/values/data-types";
import { formatType, parseBitNumber, parseCodePage, parseType, SUFFIXES } from "../plc/values/type-text";

/** A device's four memories. `digit` begins the classic numbers, such as 40101, and `width` is in bits. */
export const TABLES = {
  HR: { digit: "4", width: 16, isWritable: true, noun: "a holding register" },
  IR: { digit: "3", width: 16, isWritable: false, noun: "an input register" },
  C: { digit: "0", width: 1, isWritable: true, noun: "a coil" },
  DI: { digit: "1", width: 1, isWritable: false, noun: "a discrete input" },
} as const;

export type Table = keyof typeof TABLES;

/** Registers or bits in each table. */
export const TABLE_SIZE = 65_536;

export interface ModbusAddress extends Shape {
  readonly table: Table;
  /** As it goes on the wire: from 0. */
  readonly number: number;
}

const SHAPE = new RegExp(String.raw`^(HR|IR|C|DI)? ?(\d+)${SUFFIXES}$`);

/** Parses `TABLE number [.bit] [:TYPE] [,count]`, or throws the cause and the cure. */
export function parseAddress(text: string): ModbusAddress {
  try {
    return parse(text);
  } catch (cause) {
    const message = `${show(text)} is not a Modbus address: ${(cause as Error).message}.`;
    throw new PlcError("address", message, say("badAddress"));
  }
}

function parse(text: unknown): ModbusAddress {
  const match = typeof text === "string" ? SHAPE.exec(text.trim().toUpperCase().replace(/\s+/g, " ")) : null;
  if (!match)
    throw new Error("write HR, IR, C or DI and a number, such as HR100, HR100.3, C10,16 or IR200:REAL");
  const [, table, numeral = "", bitText, typeName, length, codePage, count = "1"] = match;
  const place = table ? { table: table as Table, number: Number(numeral) } : classicPlace(numeral);
  const bit = bitText === undefined ? {} : { bit: parseBitNumber(bitText) };
  const type =
    typeName === undefined ? usualType({ ...place, ...bit }) : parseType(typeName, length, "HR300");
  const address: ModbusAddress = {
    ...place,
    ...bit,
    type,
    count: Number(count),
    ...(length !== undefined && { length: Number(length) }),
    ...(codePage !== undefined && { codePage: parseCodePage(codePage, type) }),
  };
  check(address);
  return address;
}

/** The classic numbers count from 1, after a digit for the table. */
function classicPlace(numeral: string): Pick<ModbusAddress, "table" | "number"> {
  const table = (Object.keys(TABLES) as Table[]).find((name) => numeral.startsWith(TABLES[name].digit));
  if (!table || (numeral.length !== 5 && numeral.length !== 6))
    throw new Error("put HR, IR, C or DI before the number, or write 5 or 6 digits, such as 40101 for HR100");
  const number = Number(numeral.slice(1)) - 1;
  if (number < 0) throw new Error(`these numbers count from 1, so ${table}0 is ${TABLES[table].digit}0001`);
  return { table, number };
}

function usualType({ table, bit }: Pick<ModbusAddress, "table" | "bit">): DataType {
  return TABLES[table].width === 1 || bit !== undefined ? "BOOL" : "INT";
}

function check(address: ModbusAddress): void {
  const { table, number, type, bit, count } = address;
  const { width, noun } = TABLES[table];
  if (width === 1 && (bit !== undefined || type !== "BOOL"))
    throw new Error(`${noun} is one bit, so it takes no .bit and no type. For a number, use a register`);
  if (width === 16 && type === "BOOL" && bit === undefined)
    throw new Error(`name the bit of the register, as in ${table}${number}.0`);
  if (type !== "BOOL" && bit !== undefined) throw new Error(`a bit is BOOL: leave out .bit or :${type}`);
  if (count < 1) throw new Error("the count must be at least 1");
  if (number + sizeOf(address) > TABLE_SIZE) throw new Error(`it goes past ${table}${TABLE_SIZE - 1}`);
}

/** How many registers it covers, or how many coils or inputs. */
export function sizeOf(address: ModbusAddress): number {
  const { table, bit = 0, count } = address;
  return Math.ceil((bit + count * elementBits(address)) / TABLES[table].width);
}

/** The shortest text that parses to this address. */
export function formatAddress(address: ModbusAddress): string {
  const { table, number, bit } = address;
  return `${table}${number}${bit === undefined ? "" : `.${bit}`}${formatType(address, usualType(address))}`;
}

/** Such as 40101 for HR100. It has six digits where five are too few. */
export function classicNumber({ table, number }: Pick<ModbusAddress, "table" | "number">): string {
  return TABLES[table].digit + String(number + 1).padStart(4, "0");
}

export function spanOf(address: ModbusAddress): Span {
  const { table, number, bit = 0, count } = address;
  const start = number * TABLES[table].width + bit;
  return { memory: table, start, end: start + count * elementBits(address) };
}

/** `count` registers or bits of a table, with no type of their own. */
export function plainAt(table: Table, number: number, count = 1): ModbusAddress {
  return { table, number, type: TABLES[table].width === 1 ? "BOOL" : "UINT", count };
}

export function checkWritable(address: ModbusAddress): void {
  const { isWritable, noun, width } = TABLES[address.table];
  if (isWritable) return;
  const cure = width === 1 ? "a coil, such as C10" : "a holding register, such as HR100";
  const message = `${formatAddress(address)} is ${noun}, which Modbus can only read. Use ${cure}.`;
  throw new PlcError("address", message, say("badAddress"));
}

/** A Modbus connection's tags and addresses. */
export class ModbusAddressing extends NamedPoints<ModbusAddress> implements Addressing {
  constructor(tags: readonly Tag[] = []) {
    super(tags);
  }

  override resolveForWrite(text: string): ModbusAddress {
    const address = super.resolveForWrite(text);
    checkWritable(address);
    return address;
  }

  format(address: ModbusAddress): string {
    return formatAddress(address);
  }

  spanOf(address: ModbusAddress): Span {
    return spanOf(address);
  }

  wordsAt(first: ModbusAddress, count: number): ModbusAddress {
    this.checkWord(first, count, TABLES[first.table].width === 16, "HR500");
    return parseAddress(formatAddress(plainAt(first.table, first.number, count)));
  }

  protected parse(text: string): ModbusAddress {
    return parseAddress(text);
  }
}
