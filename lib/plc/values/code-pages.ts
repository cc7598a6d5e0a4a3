/** The encodings that a STRING may be in. Latin-1 is one byte a character, whatever the byte. */
export const TEXT_CODE_PAGES = [
  "Latin-1",
  "Shift-JIS",
  "GBK",
  "Big5",
  "CP949",
  "UTF-8",
  "Windows-874",
  "Windows-1250",
  "Windows-1251",
  "Windows-1252",
  "Windows-1253",
  "Windows-1254",
  "Windows-1255",
  "Windows-1256",
  "Windows-1257",
] as const;

export type TextCodePage = (typeof TEXT_CODE_PAGES)[number];

function bare(name: string): string {
  return name
    .toUpperCase()
    .replace(/[-_ ]/g, "")
    .replace(/^WINDOWS/, "CP");
}

const BY_SPELLING = new Map<string, TextCodePage>([
  ...TEXT_CODE_PAGES.map((page) => [bare(page), page] as const),
  ["ISO88591", "Latin-1"],
  ["SJIS", "Shift-JIS"],
  ["CP932", "Shift-JIS"],
  ["GB2312", "GBK"],
  ["CP936", "GBK"],
  ["CP950", "Big5"],
  ["EUCKR", "CP949"],
]);

/** Takes the usual other names too, such as SJIS and CP1251. */
export function codePageNamed(name: string): TextCodePage | undefined {
  return BY_SPELLING.get(bare(name));
}
