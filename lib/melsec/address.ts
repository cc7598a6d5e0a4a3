import { say } from "../packml/messages/say";
import { type DataType, elementBits, isText, type Typed } from "../plc/values/data-types";
import { DEVICE_BY_SPELLING, type DeviceName, DEVICES, LINK_DEVICES, type Point } from "./devices";
import { MelsecError, show } from "./errors";
import { inOwnSpelling } from "./other-spellings";
import type { Scaling } from "../plc/values/scaling";
import {
  formatType,
  parseBitNumber,
  parseCodePage,
  parseType,
  scalingKey,
  SUFFIXES,
} from "../plc/values/type-text";
import { pointWidth, radixOf, SERIES, type SeriesName } from "./series";

export interface Address extends Point, Typed, Scaling {
  /** Decides how the number is written, and how wide a counter is. */
  series: SeriesName;
  /** 0 to 15, for a bit of a word. */
  bit?: number;
  /** Elements. More than 1 makes the value a list. */
  count: number;
}

/** The points that an address covers: words of a word device, or bits of a bit device. */
export interface AddressSpan {
  device: DeviceName;
  via?: number;
  unit: "bit" | "word";
  start: number;
  length: number;
}

const MOST_ELEMENTS = 65_536;
const MOST_WORDS = 262_144;
const LAST_MODULE = 0x3e3;
const LAST_NETWORK = 239;
const SHAPE = new RegExp(String.raw`^(?:K(\d))?((?:[UJ]\w+\\)?[A-Z0-9]+)${SUFFIXES}$`);
const SPELLINGS_LONGEST_FIRST = [...DEVICE_BY_SPELLING].sort(([a], [b]) => b.length - a.length);
const NUMERALS = { 8: /^[0-7]+$/, 10: /^\d+$/, 16: /^[\dA-F]+$/ };
const RADIX_NAMES = { 8: "octal", 10: "decimal", 16: "hexadecimal" };

/** Parses `DEVICE number [.bit] [:TYPE] [,count]`, or throws the cause and the cure. */
export function parseAddress(text: string, series: SeriesName): Address {
  try {
    return parse(text, series);
  } catch (cause) {
    const message = `${show(text)} is not an address: ${(cause as Error).message}.`;
    throw new MelsecError("address", message, say("badAddress"));
  }
}

function parse(text: unknown, series: SeriesName): Address {
  const match = typeof text === "string" ? SHAPE.exec(normalise(text, series)) : null;
  if (!match) {
    throw new Error("write DEVICE number [.bit] [:TYPE] [,count], such as D100, M10,16 or D200:REAL");
  }
  const [, digits, pointText = "", bit, typeName, length, codePage, count = "1"] = match;
  const address: Address = { series, ...parsePoint(pointText, series), type: "INT", count: Number(count) };
  if (bit !== undefined) address.bit = parseBit(bit, address);
  if (digits !== undefined) address.digits = Number(digits);
  address.type = typeName === undefined ? defaultType(address) : parseType(typeName, length, "D300");
  if (length !== undefined) address.length = Number(length);
  if (codePage !== undefined) address.codePage = parseCodePage(codePage, address.type);
  if (DEVICES[address.device].unit === "bit") settleDigits(address);
  else checkWordDevice(address);
  checkSize(address);
  return address;
}

/** A Japanese keyboard and font have ¥ for the backslash. */
function normalise(text: string, series: SeriesName): string {
  return inOwnSpelling(text.trim().toUpperCase().replace(/\s+/g, " ").replace(/[¥￥]/, "\\"), series);
}

function parsePoint(text: string, series: SeriesName): Point {
  const [prefix = "", rest] = text.split("\\");
  if (rest !== undefined) return parseQualifiedPoint(prefix, rest, series);
  const { devices } = SERIES[series];
  const found = deviceAtStart(text);
  if (/^(T|C|ST|LT|LST|LC)\d+$/.test(text)) {
    const [kind, number] = [text.replace(/\d+/, ""), text.replace(/\D+/, "")];
    throw new Error(`write ${kind}N${number} for its current value, or ${kind}S${number} for its contact`);
  }
  if (/^(U\w+)?G\d+$/.test(text)) {
    throw new Error("write buffer memory as U3\\G100, with the backslash doubled in JSON and JavaScript");
  }
  if (!found || !devices.includes(found[1])) {
    throw new Error(`the devices of the ${series} series are ${devices.join(", ")}`);
  }
  return parseNumber(text, found, series);
}

function deviceAtStart(text: string): [string, DeviceName] | undefined {
  return SPELLINGS_LONGEST_FIRST.find(([spelling]) => text.startsWith(spelling));
}

function parseQualifiedPoint(prefix: string, text: string, series: SeriesName): Point {
  const isModule = prefix.startsWith("U");
  if (!SERIES[series].prefixes.includes(isModule ? "U" : "J")) {
    throw new Error(
      `the ${series} series has no ${isModule ? "buffer memory" : "link direct devices"} in MC protocol`,
    );
  }
  const via = NUMERALS[isModule ? 16 : 10].test(prefix.slice(1))
    ? parseInt(prefix.slice(1), isModule ? 16 : 10)
    : NaN;
  const found = deviceAtStart(text);
  if (isModule && !(via <= LAST_MODULE && found?.[1] === "G")) {
    throw new Error(
      "write buffer memory as U3\\G100, with the module's I/O number less its last digit, U0 to U3E3",
    );
  }
  if (!found || (!isModule && !(via >= 1 && via <= LAST_NETWORK && LINK_DEVICES.includes(found[1])))) {
    throw new Error(
      `write a link device as J1\\W0, with a network from 1 to ${LAST_NETWORK} and one of ${LINK_DEVICES.join(", ")}`,
    );
  }
  return { ...parseNumber(text, found, series), via };
}

function parseNumber(text: string, found: [string, DeviceName], series: SeriesName): Point {
  const [spelling, device] = found;
  const numeral = text.slice(spelling.length);
  const radix = radixOf(device, series);
  if (!NUMERALS[radix].test(numeral)) {
    throw new Error(
      `${device} must be followed by its number, in ${RADIX_NAMES[radix]} on the ${series} series`,
    );
  }
  return { device, number: parseInt(numeral, radix) };
}

function parseBit(text: string, address: Address): number {
  if (pointWidth(address, address.series) !== 16) throw new Error("only a 16-bit word device takes a .bit");
  return parseBitNumber(text);
}

function defaultType(address: Address): DataType {
  if (address.digits !== undefined) return address.digits > 4 ? "DINT" : "INT";
  const width = pointWidth(address, address.series);
  if (width === 1 || address.bit !== undefined) return "BOOL";
  return width === 32 ? "DINT" : "INT";
}

function settleDigits(address: Address): void {
  const { type, device } = address;
  if (type === "BOOL" && address.digits === undefined) return;
  const bits = elementBits({ type });
  if (bits !== 16 && bits !== 32) throw new Error(`${type} does not fit here: use a word device, such as D`);
  if (DEVICES[device].bitUnitsOnly) throw new Error(`${device} can only be used as BOOL`);
  const digits = (address.digits ??= bits / 4);
  if (digits < 1 || digits > 8) throw new Error("the digit count runs from K1 to K8");
  if (digits * 4 > bits || (type === "REAL" && digits !== 8)) {
    throw new Error(`K${digits} is ${digits * 4} bits, and ${type} has ${bits}`);
  }
}

function checkWordDevice(address: Address): void {
  const { device, type, bit, digits } = address;
  if (digits !== undefined) throw new Error(`K${digits} goes with a bit device, and ${device} holds words`);
  if (type === "BOOL" && bit === undefined) {
    throw new Error(`name the bit of the word, as in ${formatPoint(address, address.series)}.0`);
  }
  if (type !== "BOOL" && bit !== undefined) throw new Error(`a bit is BOOL: leave out .bit or :${type}`);
  if (pointWidth(address, address.series) === 32 && (elementBits(address) !== 32 || isText(type))) {
    throw new Error(`${formatPoint(address, address.series)} holds 32 bits: use DINT or UDINT`);
  }
}

function checkSize(address: Address): void {
  const { device, series, count } = address;
  if (count < 1 || count > MOST_ELEMENTS) throw new Error(`the count must be 1 to ${MOST_ELEMENTS}`);
  if (count * elementBits(address) > MOST_WORDS * 16) throw new Error(`it covers over ${MOST_WORDS} words`);
  const { start, length } = addressSpan(address);
  if (start + length > 2 ** (SERIES[series].longDeviceFields ? 32 : 24)) {
    throw new Error("the number is beyond any device");
  }
  const boundary = SERIES[series].boundaries[device];
  if (boundary !== undefined && start < boundary && start + length > boundary) {
    throw new Error(`a value cannot run on into ${device}${boundary}: split it there`);
  }
}

export function formatPoint({ device, number, via }: Point, series: SeriesName): string {
  const prefix = via === undefined ? "" : device === "G" ? `U${via.toString(16)}\\` : `J${via}\\`;
  return (prefix + device + number.toString(radixOf(device, series))).toUpperCase();
}

/** The shortest text that parses to this address. */
export function formatAddress(address: Address): string {
  const { digits, bit } = address;
  let text = (digits === undefined ? "" : `K${digits}`) + formatPoint(address, address.series);
  if (bit !== undefined) text += `.${bit.toString(16).toUpperCase()}`;
  return text + formatType(address, defaultType(address));
}

/** Equal for addresses that give the same value. */
export function addressKey(address: Address): string {
  return formatAddress(address) + scalingKey(address);
}

export function addressSpan(address: Address): AddressSpan {
  const { device, number, via, bit = 0, count } = address;
  const length = Math.ceil((bit + count * elementBits(address)) / pointWidth(address, address.series));
  return { device, unit: DEVICES[device].unit, start: number, length, ...(via !== undefined && { via }) };
}
