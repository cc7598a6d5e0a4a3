import type { PlcScalar, PlcValue } from "../port";
import { getBit } from "./bits";
import { elementBits, type Shape } from "./data-types";
import { PlcError } from "../errors";
import { isScaled, scaleUp } from "./scaling";
import { decodeText, textBytes } from "./text";

/** A DATE is ISO 8601 text in UTC. */
export type { PlcScalar, PlcValue };

/** 9999-12-31T23:59:59Z. A count of milliseconds given by mistake lies beyond it. */
export const LAST_SECOND = 253_402_300_799;

const floats = new DataView(new ArrayBuffer(8));

/**
 * The value held in `words`, which begin with the address's own word.
 * The low word comes first. For a bit device its first point is bit 0 of the first word.
 */
export function decodeValue(address: Shape, words: ArrayLike<number>): PlcValue {
  const { bit = 0, count } = address;
  const needed = Math.ceil((bit + count * elementBits(address)) / 16);
  if (words.length < needed) throw undecodable(`The value takes ${needed} words, not ${words.length}.`);
  return decodeAt(address, Uint16Array.from(words), bit);
}

/** The value that begins at a bit position of `words`. */
export function decodeAt(address: Shape, words: Uint16Array, position: number): PlcValue {
  const value = decodeUnscaled(address, words, position);
  if (!isScaled(address)) return value;
  const scaled = (raw: PlcScalar): PlcScalar => (typeof raw === "number" ? scaleUp(address, raw) : raw);
  return Array.isArray(value) ? value.map(scaled) : scaled(value);
}

function decodeUnscaled(address: Shape, words: Uint16Array, position: number): PlcValue {
  const { count } = address;
  if (count === 1) return decodeElement(address, words, position);
  const values = new Array<PlcScalar>(count);
  if (address.type === "INT" && address.digits === undefined) {
    // The commonest long read, kept free of a call for each word.
    const first = position >>> 4;
    for (let i = 0; i < count; i++) values[i] = ((words[first + i] ?? 0) << 16) >> 16;
  } else {
    const stride = elementBits(address);
    for (let i = 0; i < count; i++) values[i] = decodeElement(address, words, position + i * stride);
  }
  return values;
}

function decodeElement(address: Shape, words: Uint16Array, position: number): PlcScalar {
  switch (address.type) {
    case "BOOL":
      return getBit(words, position) === 1;
    case "INT":
      return (unsignedAt(words, position, address.digits ?? 4) << 16) >> 16;
    case "UINT":
      return unsignedAt(words, position, address.digits ?? 4);
    case "DINT":
      return unsignedAt(words, position, address.digits ?? 8) | 0;
    case "UDINT":
      return unsignedAt(words, position, address.digits ?? 8);
    case "BCD":
      return decodeBcd(unsignedAt(words, position, address.digits ?? 4));
    case "REAL":
      floats.setUint32(0, unsignedAt(words, position, 8));
      return floats.getFloat32(0);
    case "LREAL":
      floats.setUint32(0, unsignedAt(words, position + 32, 8));
      floats.setUint32(4, unsignedAt(words, position, 8));
      return floats.getFloat64(0);
    case "DATE":
      return decodeDate(unsignedAt(words, position, 8) + unsignedAt(words, position + 32, 8) * 2 ** 32);
    case "STRING":
    case "WSTRING":
      return decodeText(address, bytesAt(words, position >>> 4, textBytes(address)));
  }
}

function unsignedAt(words: Uint16Array, position: number, nibbles: number): number {
  if ((position & 15) === 0) {
    const index = position >>> 4;
    if (nibbles === 4) return words[index] ?? 0;
    if (nibbles === 8) return (words[index] ?? 0) + (words[index + 1] ?? 0) * 0x10000;
  }
  let value = 0;
  for (let i = nibbles * 4 - 1; i >= 0; i--) value = value * 2 + getBit(words, position + i);
  return value;
}

function decodeBcd(word: number): number {
  const digits = word.toString(16).toUpperCase();
  if (/[A-F]/.test(digits)) throw undecodable(`The PLC holds ${digits}h, which is not BCD. Check the type.`);
  return Number(digits);
}

function decodeDate(seconds: number): string {
  if (seconds > LAST_SECOND) throw undecodable("The PLC holds no date from 1970 to 9999. Check the type.");
  return new Date(seconds * 1000).toISOString().replace(".000", "");
}

function bytesAt(words: Uint16Array, first: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  for (let i = 0; i < length; i++) bytes[i] = (words[first + (i >>> 1)] ?? 0) >>> ((i & 1) * 8);
  return bytes;
}

function undecodable(message: string): PlcError {
  return new PlcError("value", message, "bad value in PLC");
}
