import { decodeText, type CodePage } from "../../../lib/csv";
import { MAX_FILE_BYTES } from "../../../lib/csv";
import { encodingQuestion, problemLine, question } from "./file-report";
import { loadPart } from "./load-part";
import type { readWorkbook, WorkbookSheet } from "./workbook";

/** Pasted text, a text file's bytes, or a workbook's sheets. */
export type ListSource = string | Uint8Array | WorkbookSheet[];

export async function sourceOf(file: File): Promise<Exclude<ListSource, string>> {
  if (file.size > MAX_FILE_BYTES)
    throw new Error(`${file.name} is over ${MAX_FILE_BYTES >> 20} MB. Split it.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const begins = (...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);
  if (begins(0xd0, 0xcf, 0x11, 0xe0))
    throw new Error(
      `${file.name} is an .xls workbook, or has a password. Save it as .xlsx with no password.`,
    );
  if (!begins(0x50, 0x4b, 3, 4)) return bytes;
  return (await loadPart<{ readWorkbook: typeof readWorkbook }>("workbook")).readWorkbook(bytes);
}

/** Nothing, for a workbook of one sheet. */
export function sheetQuestion(
  sheets: readonly WorkbookSheet[],
  current: number,
  answered: (sheet: number) => void,
): JQuery[] {
  const names = sheets.map(({ name }, place) => [String(place), name] as const);
  return sheets.length > 1
    ? [question("Sheet", names, String(current), (place) => answered(Number(place)))]
    : [];
}

/** Empties `box` and calls `show` with the text, and again for each other sheet or encoding that the user picks there. */
export function previewText(
  box: JQuery,
  source: ListSource,
  show: (text: string) => void,
  { codePage, sheet = 0 }: { codePage?: CodePage; sheet?: number } = {},
): void {
  box.empty();
  try {
    if (typeof source === "string") show(source);
    else if (Array.isArray(source)) {
      box.append(sheetQuestion(source, sheet, (other) => previewText(box, source, show, { sheet: other })));
      show(source[sheet]?.text ?? "");
    } else {
      const { text, encoding, readings } = decodeText(source, codePage);
      const again = (other: CodePage): void => previewText(box, source, show, { codePage: other });
      if (readings) box.append(encodingQuestion(readings, encoding, again));
      show(text);
    }
  } catch (error) {
    box.append(problemLine(error));
  }
}
