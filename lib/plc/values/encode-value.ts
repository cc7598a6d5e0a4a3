import { setBit, wordsFor } from "./bits";
import { elementBits, type Shape } from "./data-types";
import { LAST_SECOND } from "./decode-value";
import { PlcError, show } from "../errors";
import { isScaled, scaleBack, scaleUp } from "./scaling";
import { encodeCharacter, encodingOf, textBytes } from "./text";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;
const SMALLEST_REAL = 2 ** -126;
const SMALLEST_LREAL = 2 ** -1022;
const BOOLEANS = new Map<unknown, number>([
  ...[false, 0, "false", "0"].map((off) => [off, 0] as const),
  ...[true, 1, "true", "1"].map((on) => [on, 1] as const),
]);

const floats = new DataView(new ArrayBuffer(8));

/** The words that `decodeValue` reads as this value; their other bits are 0. Throws if it does not fit. */
export function encodeValue(address: Shape, value: unknown): Uint16Array {
  const { bit = 0, count } = address;
  const stride = elementBits(address);
  const words = wordsFor(bit + count * stride);
  const elements = isList(value) ? value : [value];
  if (elements.length !== count) throw misfit(value, count === 1 ? "one value" : `a list of ${count} values`);
  for (let i = 0; i < count; i++) {
    try {
      encodeElement(address, elements[i], words, bit + i * stride);
    } catch (error) {
      throw count > 1 && error instanceof PlcError ? error.about(`element ${i}`) : error;
    }
  }
  return words;
}

/** A Buffer is left out: whether its bytes are meant as elements or as raw memory is anyone's guess. */
function isList(value: unknown): value is ArrayLike<unknown> {
  if (Array.isArray(value)) return true;
  return ArrayBuffer.isView(value) && "length" in value && value.byteLength !== value.length;
}

function encodeElement(address: Shape, value: unknown, words: Uint16Array, position: number): void {
  const { type } = address;
  const bits = elementBits(address);
  switch (type) {
    case "BOOL":
      setBit(words, position, toBit(value));
      break;
    case "INT":
    case "DINT":
    case "UINT":
    case "UDINT": {
      // Fewer digits than the type has, as in K2M0, leave no room for a sign.
      const signed = (type === "INT" || type === "DINT") && bits === elementBits({ type });
      const least = signed ? -(2 ** (bits - 1)) : 0;
      put(words, position, bits, toInteger(value, address, least, least + 2 ** bits - 1));
      break;
    }
    case "BCD":
      put(words, position, bits, parseInt(String(toInteger(value, address, 0, 10 ** (bits / 4) - 1)), 16));
      break;
    case "REAL":
      floats.setFloat32(0, toFloat(value, address));
      put(words, position, 32, floats.getUint32(0));
      break;
    case "LREAL":
      floats.setFloat64(0, toFloat(value, address));
      put(words, position, 32, floats.getUint32(4));
      put(words, position + 32, 32, floats.getUint32(0));
      break;
    case "DATE": {
      const seconds = toSeconds(value);
      put(words, position, 32, seconds % 2 ** 32);
      put(words, position + 32, 32, Math.floor(seconds / 2 ** 32));
      break;
    }
    case "STRING":
    case "WSTRING":
      toBytes(value, address).forEach((byte, i) => put(words, position + i * 8, 8, byte));
  }
}

function put(words: Uint16Array, position: number, bits: number, value: number): void {
  if (bits === 16 && (position & 15) === 0) words[position >>> 4] = value;
  else for (let i = 0; i < bits; i++) setBit(words, position + i, (value >>> i) & 1);
}

export function toBit(value: unknown): number {
  const bit = BOOLEANS.get(value);
  if (bit === undefined) throw misfit(value, "true, false, 1 or 0 (BOOL)");
  return bit;
}

function toNumber(value: unknown): number {
  if (typeof value === "number") return value;
  return typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : NaN;
}

export function toInteger(value: unknown, address: Shape, least: number, most: number): number {
  const { type } = address;
  const number = toNumber(value);
  if (isScaled(address)) {
    // Few values in a flow's units fall exactly on one of the PLC's steps.
    const nearest = Math.round(scaleBack(address, number));
    if (nearest >= least && nearest <= most) return nearest + 0;
    const ends = [least, most].map((end) => scaleUp(address, end)).sort((a, b) => a - b);
    throw misfit(value, `a number from ${ends.join(" to ")} (${type}, scaled)`);
  }
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  throw misfit(value, `a whole number from ${least} to ${most} (${type})`);
}

export function toFloat(value: unknown, address: Shape): number {
  const { type } = address;
  const exact = isScaled(address) ? scaleBack(address, toNumber(value)) : toNumber(value);
  const number = type === "REAL" ? Math.fround(exact) : exact;
  if (!Number.isFinite(number)) throw misfit(value, `a finite number within the range of ${type}`);
  // A CPU can stop with an operation error on -0 or a denormal number.
  return Math.abs(number) < (type === "REAL" ? SMALLEST_REAL : SMALLEST_LREAL) ? 0 : number;
}

export function toSeconds(value: unknown): number {
  const seconds = typeof value === "number" ? value : Math.floor(toMilliseconds(value) / 1000);
  if (Number.isInteger(seconds) && seconds >= 0 && seconds <= LAST_SECOND) return seconds;
  throw misfit(value, "a Date, ISO 8601 text with a time zone, or whole seconds since 1970 (DATE)");
}

function toMilliseconds(value: unknown): number {
  // Not instanceof: a Date made in a function node comes from another realm.
  if (Object.prototype.toString.call(value) === "[object Date]") return Number(value);
  if (typeof value !== "string") return NaN;
  const day = ISO_TIME.exec(value)?.[1] ?? "";
  // Date.parse alone would take 30 February for a day in March.
  return new Date(day).getUTCDate() === Number(day.slice(8)) ? Date.parse(value) : NaN;
}

function toBytes(value: unknown, address: Shape): Buffer {
  const { type, length = 0, codePage = "Latin-1" } = address;
  const wanted =
    type === "STRING" && codePage !== "Latin-1"
      ? `text of at most ${length} bytes in ${codePage} (STRING)`
      : `text of at most ${length} ${encodingOf(address)} characters (${type})`;
  if (typeof value !== "string" || value.length > length) throw misfit(value, wanted);
  const characters = Array.from(value, (character) => {
    const bytes = encodeCharacter(address, character);
    if (bytes) return bytes;
    const cure =
      character > "\xff" && type === "STRING" ? ". Set the connection's code page, or use a WSTRING" : "";
    throw misfit(value, `${wanted}, which has no ${show(character)}${cure}`);
  });
  const bytes = Buffer.concat(characters);
  if (bytes.length > textBytes(address)) throw misfit(value, `${wanted}: this takes ${bytes.length}`);
  return bytes;
}

export function misfit(value: unknown, wanted: string): PlcError {
  return new PlcError("value", `${show(value)} does not fit. Give ${wanted}.`, "bad value");
}
