import { SCALING_FIELDS } from "../../../lib/plc/values/scaling";
import type { ImportedTags, Tag } from "../../../lib/melsec/tag-files/types";
import { changedCells } from "../../shared/editor/table/columns";

const COMPARED = ["address", "readOnly", ...SCALING_FIELDS].map((key) => ({ key, heading: key }));

/** D100 for D0100,4:REAL. */
const deviceOf = (address: string): string =>
  address
    .toUpperCase()
    .replace(/[,:].*/, "")
    .replace(/^([A-Z]+?)0+(?=[\dA-F])/, "$1");

/**
 * An imported tag replaces its namesake, but a file that cannot say read-only or a scale does not lift that. A device
 * comment file has no types, so a tag that stays at its device keeps its own.
 */
export function mergeTags(
  present: Tag[],
  { tags: imported, format }: Pick<ImportedTags, "tags" | "format">,
): { tags: Tag[]; summary: string; changes: string[] } {
  const unplaced = new Map(imported.map((tag) => [tag.name.toLowerCase(), tag]));
  const changes: string[][] = [];
  const kept = present.map((old) => {
    const tag = { ...old, ...unplaced.get(old.name.toLowerCase()) };
    unplaced.delete(old.name.toLowerCase());
    if (format === "comments" && tag.address === deviceOf(old.address)) tag.address = old.address;
    const lines = changedCells(COMPARED, old.name, { ...old }, tag);
    if (lines.length > 0) changes.push(lines);
    return tag;
  });
  const summary = `Added ${unplaced.size}, changed ${changes.length}.`;
  return { tags: [...kept, ...unplaced.values()], summary, changes: changes.flat() };
}
