// The part of an address that every make shares: [.bit] [:TYPE] [,count]. Each function throws the cure.
import { codePageNamed, TEXT_CODE_PAGES, type TextCodePage } from "./code-pages";
import { type DataType, isText, type Shape, TYPE_BY_SPELLING } from "./data-types";

const LONGEST_STRING = 1920;

/** The source of a pattern whose groups are the bit, the type, a string's length and code page, and the count. */
export const SUFFIXES = String.raw`(?:\.(\w+))?(?: ?: ?(\w+)(?: ?\( ?(\d+) ?(?:, ?([\w-]+) ?)?\))?)?(?: ?, ?(\d+))?`;

export function parseBitNumber(text: string): number {
  if (/^0?[A-F]$/.test(text)) return parseInt(text, 16);
  if (/^\d\d?$/.test(text) && Number(text) < 16) return Number(text);
  throw new Error("the bit must be 0 to F, or 0 to 15");
}

/** `example` is a word's address, for the message. */
export function parseType(name: string, length: string | undefined, example: string): DataType {
  if (name === "STRING" || name === "WSTRING") {
    const most = name === "STRING" ? LONGEST_STRING : LONGEST_STRING / 2;
    if (Number(length) >= 1 && Number(length) <= most) return name;
    throw new Error(`give the string's length, 1 to ${most} characters, as in ${example}:${name}(32)`);
  }
  const type = TYPE_BY_SPELLING.get(name);
  if (!type) {
    throw new Error(
      "the types are INT, UINT, WORD, DINT, UDINT, DWORD, REAL, LREAL, BOOL, BCD, STRING(n), WSTRING(n), DATE",
    );
  }
  if (length !== undefined)
    throw new Error(`only a string takes a length; for a list write :${type},${length}`);
  return type;
}

export function parseCodePage(name: string, type: DataType): TextCodePage {
  if (type !== "STRING") throw new Error("a WSTRING is always UTF-16: leave out the code page");
  const codePage = codePageNamed(name);
  if (!codePage) throw new Error(`the code pages are ${TEXT_CODE_PAGES.join(", ")}`);
  return codePage;
}

/** What follows the place and its bit. The type is left out where it is the `usual` one. */
export function formatType({ type, length = 0, codePage, count }: Shape, usual: DataType): string {
  let text = type === usual ? "" : `:${type}`;
  if (isText(type)) text += codePage ? `(${length},${codePage})` : `(${length})`;
  return count > 1 ? `${text},${count}` : text;
}

/** What tells two points at one place apart by their scaling. */
export function scalingKey({ scale = 1, offset = 0 }: Shape): string {
  return scale === 1 && offset === 0 ? "" : `*${scale}+${offset}`;
}
