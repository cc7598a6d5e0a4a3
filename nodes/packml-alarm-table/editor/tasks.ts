import { runOfBits } from "../../../lib/alarm-list/fill";
import type { ImportedAlarms, ListedPlc } from "../../../lib/alarm-list/import";
import { mergeAlarms, rowKey, type Merged, type Spelling } from "../../../lib/alarm-list/merge";
import { textsFor } from "../../../lib/alarm-list/texts";
import { NEW_ROW, type DraftRow } from "../../../lib/alarm-table/row";
import { REACTIONS, type Reaction } from "../../../lib/packml/alarms/alarm";
import { HALTS } from "../../../lib/packml/model/commands";
import type { Samples } from "../../shared/connection-kind";
import { changeList, counted, remarkLines } from "../../shared/editor/file-report";
import { previewText, type ListSource } from "../../shared/editor/list-source";
import { changedCells, shownText, type Column } from "../../shared/editor/table/columns";
import type { Table } from "../../shared/editor/table/table";
import { previewAlarms } from "./import-preview";

const PREVIEW_TEXTS = 3;

/** How a table's addresses are read. */
export interface Addressing {
  plc: ListedPlc;
  samples: Samples;
  /** There is no connection, so any text is an address. */
  isWired: boolean;
  /** The unit follows a PLC, so a row needs no address. */
  isFollowing?: boolean;
}

const spellingOf =
  ({ resolve, notation }: ListedPlc): Spelling =>
  (text) =>
    notation.format(resolve(text));
const keysOf = ({ plc, isWired }: Addressing): Spelling | undefined =>
  isWired ? undefined : spellingOf(plc);

export function fillBits(table: Table, addressing: Addressing): void {
  const { sheet } = table;
  const { samples, plc } = addressing;
  const field = (placeholder: string): JQuery =>
    $("<input>", { type: "text", placeholder }).css("width", plc.notation.isNumbered ? "" : 240);
  const [first, last] = [field(samples.bit), field(samples.lastBit)];
  const reaction = $("<select>").append(REACTIONS.map((name) => new Option(name)));
  const labelled = (label: string, control: JQuery): JQuery => $("<label>").text(label).append(control);
  const add = table.key("plus", "Add rows", () => {
    const [from, to] = [String(first.val()).trim(), String(last.val()).trim()];
    const alarms = runOfBits(from, to || from, plc.resolve, plc.notation).map((address) => ({
      ...NEW_ROW,
      address,
      reaction: reaction.val() as Reaction,
    }));
    const { rows, added, updated } = mergeAlarms(sheet.rows, { alarms, fields: [] }, keysOf(addressing));
    sheet.replace(rows);
    table.say(
      `Added ${counted(added, "row")}.${updated > 0 ? ` The table had ${updated} of these bits already.` : ""}`,
    );
  });
  table.box
    .empty()
    .append(
      table.keys(labelled("From", first), labelled("to", last), labelled("Reaction", reaction), add),
      $("<div>").text(
        plc.notation.isNumbered
          ? `A word, such as ${samples.word}, gives a row for each of its bits.`
          : "The last number counts on: that of a name, an element or a bit.",
      ),
    );
  first.trigger("focus");
}

const strength = (row: DraftRow): number => HALTS.toReversed().findIndex((halt) => halt === row.reaction);

/** What "Add to the table" would change. A halt that gets weaker comes first. */
function changesOf({ matches }: Merged, columns: readonly Column[]): { lines: string[]; weakened: number } {
  const weaker = matches.filter(({ old, now }) => strength(now) < strength(old));
  const lines = [...new Set([...weaker, ...matches])].flatMap(({ old, now }) =>
    changedCells(columns, shownText(old.address || old.id), { ...NEW_ROW, ...old }, { ...NEW_ROW, ...now }),
  );
  return { lines, weakened: weaker.length };
}

/** What "Replace the table" would do to the halts. */
function lossesOf(present: readonly DraftRow[], list: ImportedAlarms, addressing: Addressing): string[] {
  const spell = keysOf(addressing);
  const coming = new Map(list.alarms.map((alarm) => [rowKey({ ...alarm }, spell), alarm]));
  return present.flatMap((old) => {
    const now = coming.get(rowKey(old, spell));
    if (strength(old) <= strength(now ?? NEW_ROW)) return [];
    const fate = now ? `becomes ${now.reaction}` : "is deleted";
    return [`With Replace the table: the ${shownText(old.reaction)} of ${shownText(old.address)} ${fate}.`];
  });
}

/** The buttons that take a list, below what they would change. */
function offerList(
  table: Table,
  addressing: Addressing,
  list: ImportedAlarms,
): { offer: JQuery[]; add: JQuery } {
  const { rows: present, columns } = table.sheet;
  const remarks = [
    ...list.notes,
    ...remarkLines("Skipped", list.skipped),
    ...remarkLines("Check", list.doubts),
  ];
  const key = (icon: string, label: string, { rows, added }: Merged, updated: number): JQuery =>
    table.takeKey(icon, label, rows, () =>
      table.say(
        `Added ${counted(added, "alarm")}, updated ${updated}, skipped ${counted(list.skipped.length, "row")}.`,
        remarks,
      ),
    );
  const merged = mergeAlarms(present, list, keysOf(addressing));
  const { lines, weakened } = changesOf(merged, columns);
  const add = key("plus", "Add to the table", merged, merged.updated);
  const keys = [add];
  if (lines.length > 0 && merged.added > 0) {
    const olds = new Map<DraftRow, DraftRow>(merged.matches.map(({ old, now }) => [now, old]));
    const rows = merged.rows.map((row) => olds.get(row) ?? row);
    keys.push(key("plus", "Add only the new rows", { ...merged, rows }, 0));
  }
  if (present.length > 0)
    keys.push(key("exchange", "Replace the table", mergeAlarms([], list, keysOf(addressing)), 0));
  const summary = `Adding it makes ${counted(merged.added, "new row")}, and changes ${counted(lines.length, "cell")}.`;
  const warning = weakened > 0 ? ` It weakens the reaction of ${counted(weakened, "alarm")}.` : "";
  const offer = [
    $("<div>")
      .text(summary)
      .append($("<b>", { class: "packml-table-warning" }).text(warning)),
    changeList([...lines, ...lossesOf(present, list, addressing)]),
    table.keys(...keys).append("Nothing is taken yet."),
  ];
  return { offer, add };
}

export function importList(table: Table, addressing: Addressing, source: ListSource): void {
  const [preview, offers] = [$("<div>"), $("<div>")];
  table.box.empty().append(preview, offers);
  const adds: JQuery[] = [];
  previewAlarms(preview, source, addressing, (list) => {
    offers.empty();
    if (list?.alarms.length) {
      const { offer, add } = offerList(table, addressing, list);
      offers.append(offer);
      adds.push(add);
    } else
      offers.append(
        table.keys(table.key("plus", "Add to the table", () => undefined).prop("disabled", true)),
      );
  });
  const isAsking = preview.find("select").not("details:not([open]) select").length > 0;
  if (table.sheet.rows.length === 0 && !isAsking) adds[0]?.trigger("click");
}

/** Takes the messages from a device comment file. */
export function takeTexts(table: Table, addressing: Addressing, source: ListSource): void {
  const { sheet } = table;
  const preview = $("<div>");
  table.box.empty().append(preview);
  previewText(preview, source, (file) => {
    const present = sheet.rows;
    if (present.length === 0)
      throw new Error("The table has no rows to give texts to. Fill it first, or import the file.");
    const texts = textsFor(present, file, spellingOf(addressing.plc));
    const key = (icon: string, label: string, replaces: boolean): JQuery => {
      const rows = present.map((row, index) => {
        const message = texts.get(index);
        return message && (replaces || !row.message) ? { ...row, message } : row;
      });
      const changed = rows.filter((row, index) => row !== present[index]).length;
      const left = rows.filter((row) => !row.message).length;
      return table.takeKey(icon, label, rows, () =>
        table.say(`Gave a text to ${counted(changed, "row")}. Rows with no text: ${left}.`),
      );
    };
    const replaced = present.flatMap((row, index) =>
      row.message && texts.has(index)
        ? changedCells(sheet.columns, `With Replace messages: ${shownText(row.address)}`, row, {
            ...row,
            message: texts.get(index),
          })
        : [],
    );
    const sample = [...texts.values()].slice(0, PREVIEW_TEXTS).join(" | ");
    preview.append(
      $("<div>").text(
        `The file has a comment for ${texts.size} of ${counted(present.length, "row")}. ${sample}`,
      ),
      changeList(replaced),
      table.keys(key("check", "Fill empty messages", false), key("exchange", "Replace messages", true)),
    );
  });
}
