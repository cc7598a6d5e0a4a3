// A part of the plant is the first levels of a place, such as "Site/Area".
import { tName } from "../../../hmi/browser/language";

const collator = new Intl.Collator("en", { numeric: true });

/** Level by level, and "Line 2" before "Line 10". The order is the same in every language. */
export function byPlace(a: string, b: string): number {
  const [first, second] = [a.split("/"), b.split("/")];
  const at = first.findIndex((level, index) => level !== second[index]);
  if (at < 0) return first.length - second.length;
  return collator.compare(first[at] ?? "", second[at] ?? "") || (a < b ? -1 : 1);
}

export const parentOf = (place: string): string => place.slice(0, Math.max(0, place.lastIndexOf("/")));

/** The levels of a place that follow a part in which it lies. */
export const below = (place: string, part: string): string => (part ? place.slice(part.length + 1) : place);

export const titleOf = (part: string): string => (part ? part.split("/").map(tName).join(" › ") : "");

/** The smallest part that holds them all. */
export function commonPart(places: readonly string[]): string {
  let part = parentOf(places[0] ?? "");
  while (part && !places.every((place) => place.startsWith(`${part}/`))) part = parentOf(part);
  return part;
}

/** Those that are less than the whole plant, and the chosen one. */
export function partsOf(places: readonly string[], chosen: string): string[] {
  const whole = commonPart(places);
  const parts = new Set(chosen ? [chosen] : []);
  for (const place of places)
    for (let part = parentOf(place); part.length > whole.length; part = parentOf(part)) parts.add(part);
  return [...parts].sort(byPlace);
}
