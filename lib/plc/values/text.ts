import { decode, encode } from "iconv-lite";
import type { Typed } from "./data-types";

type TextType = Pick<Typed, "type" | "length" | "codePage">;

const QUESTION_MARK = 0x3f;

/** The name of the encoding, for messages. */
export function encodingOf({ type, codePage = "Latin-1" }: TextType): string {
  return type === "WSTRING" ? "UTF-16" : codePage;
}

export function textBytes({ type, length = 0 }: TextType): number {
  return type === "WSTRING" ? length * 2 : length;
}

/** The text up to the first NUL. Bytes that are no character of the code page come as U+FFFD. */
export function decodeText(typed: TextType, bytes: Buffer): string {
  const { type, codePage = "Latin-1" } = typed;
  if (type === "WSTRING") return bytes.toString("utf16le").split("\0", 1).join("");
  const end = bytes.indexOf(0);
  const used = end < 0 ? bytes : bytes.subarray(0, end);
  return codePage === "Latin-1" ? used.toString("latin1") : decode(used, codePage, { stripBOM: false });
}

/** Undefined if the encoding lacks the character. A NUL would end the text, and half a pair is no character. */
export function encodeCharacter(typed: TextType, character: string): Buffer | undefined {
  const { type, codePage = "Latin-1" } = typed;
  const code = character.codePointAt(0) ?? 0;
  if (code === 0 || (code >= 0xd800 && code <= 0xdfff)) return undefined;
  if (type === "WSTRING") return Buffer.from(character, "utf16le");
  if (code < 0x80 || codePage === "Latin-1") return code < 0x100 ? Buffer.of(code) : undefined;
  // A single-byte page would send U+FFFD as one of its unused bytes.
  if (code === 0xfffd && codePage !== "UTF-8") return undefined;
  const bytes = encode(character, codePage);
  return bytes[0] === QUESTION_MARK ? undefined : bytes;
}

/** As much of the text as the address holds, in whole characters, with ? for each that its encoding lacks. */
export function fitText(typed: TextType, text: string): string {
  let room = textBytes(typed);
  let fitted = "";
  for (const character of text) {
    const bytes = character < " " ? undefined : encodeCharacter(typed, character);
    room -= bytes?.length ?? (typed.type === "WSTRING" ? 2 : 1);
    if (room < 0) break;
    fitted += bytes ? character : "?";
  }
  return fitted;
}
