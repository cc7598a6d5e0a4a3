import { describeRange, rangesOf, type Range } from "../../../lib/layout/ranges";
import type { Scheme } from "../../../lib/layout/scheme";
import type { Slot } from "../../../lib/layout/slot";
import type { Point } from "../../../lib/plc/port";
import { counted } from "../../shared/editor/file-report";
import type { Properties } from "../settings";
import { layoutOf, schemeOfDraft } from "./draft";

function row(range: Range<Point>): JQuery {
  const { first, last } = range;
  const tags = first === last ? first.tag.name : `${first.tag.name} to ${last.tag.name}`;
  return $("<tr>").append($("<td>").text(describeRange(range)), $("<td>").text(tags));
}

function table(title: string, name: string, slots: readonly Slot<Point>[], scheme: Scheme): JQuery[] {
  const rows = rangesOf(slots, scheme.notation).map(row);
  const list = $("<table>", { class: name }).append(rows);
  if (scheme.isPacked || rows.length === 0)
    return [$("<strong>").text(rows.length > 0 ? title : `${title}: nothing`), list];
  // Each tag is a node, and so a row, of its own.
  return [$("<details>").append($("<summary>").text(`${title}: ${counted(slots.length, "node")}`), list)];
}

/** Shows exactly what the link would write with these properties, or why it would not run. */
export function showRanges(box: JQuery, draft: Properties): void {
  box.empty().removeClass("melsec-problem");
  if (!draft.role) {
    box.text("Choose a role to see what this node will write to the PLC.");
    return;
  }
  try {
    const { reads, writes } = layoutOf(draft);
    const scheme = schemeOfDraft(draft);
    const written = new Set(writes);
    const onlyRead = reads.filter((slot) => !written.has(slot));
    box.append(table("Writes to the PLC", "plc-link-writes", writes, scheme));
    // A followed MELSEC's alarm list is read in hundreds of pieces.
    if (draft.role === "lead" || scheme.make !== "melsec")
      box.append(table("Only reads", "plc-link-reads", onlyRead, scheme));
  } catch (error) {
    const sentences = (error as Error).message.split(/(?<=\.) (?=[A-Z])/);
    box.addClass("melsec-problem").append(sentences.map((sentence) => $("<div>").text(sentence)));
  }
}
