import type { DataType, Point } from "../port";
import type { TextCodePage } from "./code-pages";

export { isNumeric, isText } from "../points";

const TYPE_BITS = {
  BOOL: 1,
  INT: 16,
  UINT: 16,
  BCD: 16,
  DINT: 32,
  UDINT: 32,
  REAL: 32,
  LREAL: 64,
  DATE: 64,
} as const;

export type { DataType };

/** Every spelling of a type but STRING(n) and WSTRING(n). The single letters are Mitsubishi's suffixes. */
export const TYPE_BY_SPELLING: ReadonlyMap<string, DataType> = new Map([
  ...(Object.keys(TYPE_BITS) as DataType[]).map((type) => [type, type] as const),
  ["BIT", "BOOL"],
  ["WORD", "UINT"],
  ["DWORD", "UDINT"],
  ["S", "INT"],
  ["U", "UINT"],
  ["L", "DINT"],
  ["D", "UDINT"],
  ["F", "REAL"],
]);

export interface Typed {
  type: DataType;
  /** Bytes of a STRING, or UTF-16 code units of a WSTRING. */
  length?: number;
  /** Of a STRING. Where it is absent, a client uses its line's. */
  codePage?: TextCodePage;
  /** For a number held in a bit device: the n of Kn, in groups of four points. */
  digits?: number;
}

/** All that the codecs need to know of a point. */
export interface Shape extends Readonly<Typed>, Point {
  /** 0 to 15, for a bit of a word. */
  readonly bit?: number;
}

/** The bits that one element takes up. */
export function elementBits({ type, length = 0, digits }: Typed): number {
  if (digits !== undefined) return digits * 4;
  if (type === "WSTRING") return length * 16;
  return type === "STRING" ? Math.ceil(length / 2) * 16 : TYPE_BITS[type];
}

/** A STRING that names no code page gets this one. */
export function inCodePage<T extends Typed>(typed: T, codePage: TextCodePage): T {
  const takesIt = typed.type === "STRING" && typed.codePage === undefined && codePage !== "Latin-1";
  return takesIt ? { ...typed, codePage } : typed;
}
