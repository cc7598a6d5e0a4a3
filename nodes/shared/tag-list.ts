import { SCALING_FIELDS } from "../../lib/plc/values/scaling";
import type { Tag } from "../../lib/plc/named-points";
import { isBlank, toSetting } from "../../lib/packml/properties";

function text(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
}

/** What is no number stays as it is, so that the tag is refused and never passes for one without scaling. */
export function scalingValue(saved: unknown): number | undefined {
  return isBlank(saved) ? undefined : (toSetting(saved) ?? (saved as number));
}

/** One entry of a tag list, in a flow or a message: `{name, address}`, or just the address. */
export function asTag(entry: unknown): Tag {
  if (typeof entry !== "object" || entry === null) return { name: "", address: text(entry) };
  const saved = entry as Record<string, unknown>;
  const tag: Tag = { name: text(saved.name), address: text(saved.address) };
  if (saved.readOnly && saved.readOnly !== "false") tag.readOnly = true;
  for (const field of SCALING_FIELDS) {
    const value = scalingValue(saved[field]);
    if (value !== undefined) tag[field] = value;
  }
  return tag;
}

export function tagList(field: string, value: unknown): Tag[] {
  if (value === undefined || value === null || value === "") return [];
  if (Array.isArray(value)) return value.map(asTag);
  throw new Error(`${field} must be a list, such as ["D100", {"name": "Speed", "address": "D200:REAL"}]`);
}
