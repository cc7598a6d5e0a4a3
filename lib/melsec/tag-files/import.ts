import { splitLines } from "../../csv";
import { decodeFile } from "../../csv/decode-file";
import { SCALING_FIELDS } from "../../plc/values/scaling";
import type { SeriesName } from "../series";
import { hidesDevice } from "./address-cell";
import { READERS } from "./header";
import type { RowReader } from "./layout";
import { byField, readEntries, type Entry } from "./tables";
import {
  MAX_FILE_BYTES,
  MAX_TAGS,
  type Answers,
  type CodePage,
  type ImportedTags,
  type Question,
  type Tag,
} from "./types";

/** Leaves room for titles and empty rows. */
const MAX_ROWS = MAX_TAGS * 4;

interface ImportOptions {
  series: SeriesName;
  /** For a file that is not Unicode. Without it the likeliest one is taken, and listed under `doubts`. */
  codePage?: CodePage;
  /** To the `questions` of an earlier import of this file. */
  answers?: Answers;
}

function readTag({ cells, problem }: Entry, read: RowReader, doubt: (reason: string) => void): Tag {
  if (problem) throw new Error(problem);
  if (!cells.address) throw new Error("It has no device. Assign one to read it from outside the PLC.");
  if (!cells.name) throw new Error(`${cells.address} has no name. Give it one.`);
  if (cells.name.includes("\uFFFD")) {
    throw new Error("Its name has a damaged character. Choose another encoding, or save the file as UTF-8.");
  }
  const { name, address, readOnly, ...scaling } = read(cells, doubt);
  const tag: Tag = readOnly ? { name, address, readOnly } : { name, address };
  for (const field of SCALING_FIELDS) if (scaling[field] !== undefined) tag[field] = scaling[field];
  return tag;
}

/** Reads a tag file of any supported layout. A bad row is listed and skipped; an unusable file throws. */
export function importTags(
  content: Uint8Array,
  { series, codePage, answers = {} }: ImportOptions,
): ImportedTags {
  if (content.length > MAX_FILE_BYTES)
    throw new Error(`The file is over ${MAX_FILE_BYTES >> 20} MB. Split it.`);
  const { text, encoding, guessed, readings } = decodeFile(content, codePage);
  if (text.trim() === "") throw new Error("The file is empty.");
  const questions: Question[] = [];
  function ask(question: Question): string | undefined {
    questions.push(question);
    return question.answers.find(({ value }) => value === answers[question.key])?.value;
  }
  const { header, entries } = readEntries(splitLines(text, MAX_ROWS), { series, ask });
  if (entries.length > MAX_TAGS) throw new Error(`The file has over ${MAX_TAGS} tags. Split it.`);
  const rows = entries.flatMap(({ cells, problem }) => (problem ? [] : [cells]));
  const read = READERS[header.format].open({ series, ask, rows, headings: byField(header.cells, header) });
  const result: ImportedTags = { format: header.format, encoding, tags: [], skipped: [], doubts: [] };
  const rowsByName = new Map<string, number>();

  for (const entry of entries) {
    const { row } = entry;
    const doubts = header.doubt ? [header.doubt] : [];
    try {
      const tag = readTag(entry, read, (reason) => doubts.push(reason));
      const { name, address } = tag;
      const first = rowsByName.get(name.toLowerCase());
      if (first) throw new Error(`Row ${first} has the same name. Rename one.`);
      rowsByName.set(name.toLowerCase(), row);
      if (guessed && /\P{ASCII}/u.test(name)) {
        doubts.push(
          `Read as ${encoding}. If the name looks wrong, choose the encoding or save the file as UTF-8.`,
        );
      }
      if (hidesDevice(name, address, series)) {
        doubts.push(`Its name is a device too. On this connection, ${name} will then mean ${address}.`);
      }
      result.tags.push(tag);
      result.doubts.push(...doubts.map((reason) => ({ row, name, reason })));
    } catch (error) {
      const { name, address } = entry.cells;
      // A device comment is known by its device.
      result.skipped.push({
        row,
        name: header.format === "comments" ? address : name,
        reason: (error as Error).message,
      });
    }
  }
  return { ...result, ...(questions.length > 0 && { questions }), ...(readings && { readings }) };
}
