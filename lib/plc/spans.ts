import { intersects } from "./points";
import type { Span } from "./port";

export function byPlace(one: Span, other: Span): number {
  return one.memory === other.memory ? one.start - other.start : one.memory < other.memory ? -1 : 1;
}

/** What two spans that intersect have in common. */
export function sharedSpan<Item extends Span>(one: Item, other: Span): Item {
  return { ...one, start: Math.max(one.start, other.start), end: Math.min(one.end, other.end) };
}

/** The same memory in as few spans as can cover it. */
export function joinSpans<Item extends Span>(spans: readonly Item[]): Item[] {
  const joined: Item[] = [];
  for (const next of [...spans].sort(byPlace)) {
    const last = joined.at(-1);
    if (last?.memory === next.memory && next.start <= last.end)
      joined[joined.length - 1] = { ...last, end: Math.max(last.end, next.end) };
    else joined.push(next);
  }
  return joined;
}

/** Every two spans that share memory, in the order of their addresses. */
export function* overlapsAmong<Item extends Span>(spans: readonly Item[]): Generator<[Item, Item]> {
  let open: Item[] = [];
  for (const next of [...spans].sort(byPlace)) {
    open = open.filter((earlier) => intersects(earlier, next));
    for (const earlier of open) yield [earlier, next];
    open.push(next);
  }
}
