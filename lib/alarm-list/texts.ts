import { keyword, readTable } from "../csv";
import { ADDRESS_HEADINGS, ASSIGN_HEADINGS, DEVICE_HEADINGS, TEXT_HEADINGS } from "../csv/vocabulary";
import type { DraftRow } from "../alarm-table/row";
import { bitKey, type Spelling } from "./merge";

/** A whole program's comments. */
const MAX_LINES = 200_000;

const isText = (heading: string): boolean => TEXT_HEADINGS.includes(keyword(heading));

/** The comment of each row's bit, by the row's index, from a file of device comments or of labels. */
export function textsFor(rows: readonly DraftRow[], file: string, spell: Spelling): Map<number, string> {
  const table = readTable(file, {
    headings: { device: [...ASSIGN_HEADINGS, ...DEVICE_HEADINGS, ...ADDRESS_HEADINGS] },
    isHeader: ({ device }, cells) => device !== undefined && cells.some(isText),
    maxLines: MAX_LINES,
  });
  if (!table.header) {
    throw new Error('This is not a device comment file. It needs the columns "Device Name" and "Comment".');
  }
  const textColumns = table.header.cells.flatMap((heading, column) => (isText(heading) ? [column] : []));
  const comments = new Map<string, string>();
  for (const { cells } of table.rows) {
    const device = cells[table.columns.device ?? 0];
    const comment = textColumns.map((column) => cells[column]).find(Boolean);
    if (!device || !comment) continue;
    const [key, text] = [bitKey(device.normalize("NFKC"), spell), comment.replace(/\s+/g, " ")];
    // A bit can have two labels. The user then sees both texts.
    const earlier = comments.get(key);
    comments.set(key, earlier && !earlier.includes(text) ? `${earlier} / ${text}` : (earlier ?? text));
  }
  return new Map(
    rows.flatMap(({ address, when }, index) => {
      // A word's comment says what it holds, and not what is wrong.
      const comment = when ? undefined : comments.get(bitKey(address, spell));
      return comment ? [[index, comment] as const] : [];
    }),
  );
}
