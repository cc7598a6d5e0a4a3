// Between a point's values and a variable's. Each conversion is exact, or throws the cause and the cure.
import { PlcError } from "../plc/errors";
import { isNumeric, isScaled, isText } from "../plc/points";
import type { DataType, PlcScalar } from "../plc/port";
import { misfit, toBit, toFloat, toInteger, toSeconds } from "../plc/values/encode-value";
import { scaleUp } from "../plc/values/scaling";
import type { NodePoint } from "./address";
import { addressError, statusError } from "./failures";
import type { Cell } from "./node-book";
import { isGood, type NodeValue, type Scalar } from "./session";

interface NodeType {
  /** The nearest type of the port. */
  readonly like: DataType;
  /** Of a whole number. */
  readonly bits?: number;
  readonly isSigned?: boolean;
}

const TYPES: Readonly<Partial<Record<string, NodeType>>> = {
  Boolean: { like: "BOOL" },
  SByte: { like: "INT", bits: 8, isSigned: true },
  Byte: { like: "UINT", bits: 8 },
  Int16: { like: "INT", bits: 16, isSigned: true },
  UInt16: { like: "UINT", bits: 16 },
  Int32: { like: "DINT", bits: 32, isSigned: true },
  UInt32: { like: "UDINT", bits: 32 },
  Int64: { like: "DINT", bits: 64, isSigned: true },
  UInt64: { like: "UDINT", bits: 64 },
  Float: { like: "REAL" },
  Double: { like: "LREAL" },
  String: { like: "STRING" },
  LocalizedText: { like: "STRING" },
  DateTime: { like: "DATE" },
};

/** Of any PLC's string, with room to spare. */
const LONGEST_TEXT = 4096;

export const dataTypeOf = ({ variable, bit }: Cell): DataType | undefined =>
  bit === undefined ? TYPES[variable.type]?.like : "BOOL";

/** A bit counts as 0 or 1, and many PLCs keep a date as seconds since 1970. */
const STANDS_IN: Readonly<Record<string, string>> = { "a number": "a bit", "a date": "a number" };

function kindOf(type: DataType): string {
  return isNumeric(type) ? "a number" : isText(type) ? "a text" : type === "BOOL" ? "a bit" : "a date";
}

/** The variable's type, if the point can use it. */
function suited(point: NodePoint, cell: Cell): NodeType {
  const { variable, bit } = cell;
  const type = TYPES[variable.type];
  const refuse = (cure: string): PlcError => addressError(`The variable's type is ${variable.type}. ${cure}`);
  if (!type) throw refuse("Name a bit, a number, a text or a date, such as one member of a structure.");
  if (bit !== undefined && bit >= (type.bits ?? 0)) throw refuse(`It has no bit ${bit}.`);
  if (point.isWords && (type.bits ?? 0) < 16) throw refuse("A module needs two words, such as UInt16.");
  const [wanted, held] = [kindOf(point.type), kindOf(dataTypeOf(cell) ?? type.like)];
  const isAny = point.isUntyped && !isScaled(point);
  if (isAny || wanted === held || STANDS_IN[wanted] === held) return type;
  throw refuse(`Name ${[wanted, STANDS_IN[wanted]].filter(Boolean).join(" or ")}.`);
}

/** The variable's own value, or its element. A status that is bad or uncertain makes it unreadable. */
function rawOf(point: NodePoint, cell: Cell, { status, type, value }: NodeValue): Scalar {
  if (!isGood(status)) throw statusError(status);
  if (type === "Null") throw addressError("The variable has no value yet. Give it one in the PLC.");
  cell.variable.type = type;
  suited(point, cell);
  const { index } = cell;
  const list = typeof value === "object" ? value : undefined;
  if (value === undefined)
    throw addressError("The array has several dimensions. Name a variable that has one.");
  if (index === undefined && list)
    throw addressError("The variable is an array. Name one element, as in [0].");
  const raw = index === undefined ? (value as Scalar) : list?.[index];
  if (raw === undefined) throw addressError(`The array has ${list?.length ?? 0} elements, counted from 0.`);
  return raw;
}

const dateOf = (milliseconds: number): string => new Date(milliseconds).toISOString().replace(".000", "");

export function fromNode(point: NodePoint, cell: Cell, read: NodeValue): PlcScalar {
  const raw = rawOf(point, cell, read);
  const value = cell.bit === undefined ? raw : ((BigInt(raw) >> BigInt(cell.bit)) & 1n) === 1n;
  if (typeof value === "string") return value;
  if (typeof value === "boolean" && (point.type === "BOOL" || (point.isUntyped && !isScaled(point))))
    return value;
  if (point.isWords) return Number(BigInt.asUintN(16, BigInt(value)));
  const number = Number(value);
  // The standard's empty date is in 1601.
  if (read.type === "DateTime") return dateOf(Math.max(0, number));
  if (point.type === "DATE") return dateOf(toSeconds(number) * 1000);
  if (typeof value === "bigint" && !Number.isSafeInteger(number))
    throw new PlcError("value", `${value} has too many digits to be read exactly.`, "bad value");
  return isScaled(point) ? scaleUp(point, number) : number;
}

function textOf(value: unknown): string {
  if (typeof value === "string" && value.length <= LONGEST_TEXT) return value;
  throw misfit(value, `a text of at most ${LONGEST_TEXT} characters`);
}

export const fitText = (text: string): string => text.slice(0, LONGEST_TEXT).replace(/[\ud800-\udbff]$/, "");

/** What can be said of a value before the variable's type is known. */
export function checkRoughly(point: NodePoint, value: unknown): void {
  if (point.isUntyped) return;
  if (isText(point.type)) textOf(value);
  else if (point.type === "BOOL") toBit(value);
  else if (point.type === "DATE") toSeconds(value);
  else if (typeof value !== "boolean") toFloat(value, { ...point, type: "LREAL" });
}

/** For a bit of a word this is the bit: see `withBit`. */
export function toNode(point: NodePoint, cell: Cell, value: unknown): Scalar {
  const { like, bits, isSigned } = suited(point, cell);
  const { variable, index } = cell;
  if (variable.isArray && index === undefined)
    throw addressError("The variable is an array. Name one element, as in [0].");
  if (index !== undefined && !variable.takesIndex)
    throw addressError(
      "This server cannot write one element of an array. Give the value a variable of its own.",
    );
  const shape = { ...point, type: like };
  if (like === "BOOL" || cell.bit !== undefined) return toBit(value) === 1;
  if (like === "STRING") return textOf(value);
  if (like === "DATE") return toSeconds(value) * 1000;
  if (point.type === "DATE") return toNode({ ...point, type: like }, cell, toSeconds(value));
  if (bits === undefined) {
    const number = toFloat(value, shape);
    const isRounded = !isScaled(point) && Number.isSafeInteger(Number(value)) && number !== Number(value);
    if (isRounded) throw misfit(value, "a number of at most 7 digits (Float)");
    return number;
  }
  const most = Math.min(2 ** (isSigned ? bits - 1 : bits) - 1, Number.MAX_SAFE_INTEGER);
  const whole = toInteger(value, shape, isSigned ? -most - Number(bits < 64) : 0, most);
  return bits === 64 ? BigInt(whole) : whole;
}

/** The word that was read, with the cell's bit set or cleared. */
export function withBit(point: NodePoint, cell: Cell, read: NodeValue, isOn: boolean): Scalar {
  const word = BigInt(rawOf(point, cell, read));
  const { bits = 0, isSigned } = suited(point, cell);
  const mask = 1n << BigInt(cell.bit ?? 0);
  const changed = isOn ? word | mask : word & ~mask;
  const fitted = isSigned ? BigInt.asIntN(bits, changed) : BigInt.asUintN(bits, changed);
  return bits === 64 ? fitted : Number(fitted);
}

/** One value for each element of the point. */
export function elementsOf({ count }: NodePoint, value: unknown): readonly unknown[] {
  const list: readonly unknown[] = Array.isArray(value) ? value : [value];
  if (list.length === count) return list;
  throw misfit(value, count === 1 ? "one value" : `a list of ${count} values`);
}
