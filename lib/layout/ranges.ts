import type { Slot } from "../link/slot";
import type { Address } from "../melsec/address";
import { MELSEC_NOTATION } from "../melsec/notation";
import { lastPointAt } from "../melsec/tag-book";
import { describeStretch, stretchOf, type Notation, type Stretch } from "../plc/notation";
import { intersects } from "../plc/points";
import type { Point } from "../plc/port";
import { byPlace, overlapsAmong, sharedSpan } from "../plc/spans";

export { describeStretch as describeRange };

/** Slots with nothing between them. */
export interface Range<At extends Point = Address> extends Stretch {
  end: number;
  readonly address: At;
  readonly first: Slot<At>;
  last: Slot<At>;
  readonly slots: Slot<At>[];
}

const MOST_OVERLAPS_NAMED = 20;

function joined<At extends Point>(
  slots: readonly Slot<At>[],
  notation: Notation<At>,
  groupOf: (slot: Slot<At>) => number,
): Range<At>[] {
  const pieces = slots.map((slot): Range<At> => {
    const address = slot.footprint;
    return { ...stretchOf(address, notation), address, first: slot, last: slot, slots: [slot] };
  });
  const ranges: Range<At>[] = [];
  for (const next of pieces.sort((a, b) => groupOf(a.first) - groupOf(b.first) || byPlace(a, b))) {
    const range = ranges.at(-1);
    const adjoins =
      range?.end === next.start &&
      range.memory === next.memory &&
      notation.deviceOf?.(range.address) === notation.deviceOf?.(next.address);
    if (adjoins && groupOf(range.last) === groupOf(next.first)) {
      range.end = next.end;
      range.last = next.last;
      range.slots.push(next.first);
    } else ranges.push(next);
  }
  return ranges;
}

/** The slots in the order of their addresses, joined where nothing lies between them. */
export function rangesOf<At extends Point>(
  slots: readonly Slot<At>[],
  notation = MELSEC_NOTATION as unknown as Notation<At>,
): Range<At>[] {
  return joined(slots, notation, () => 0);
}

/** Like `rangesOf`, for slots that may overlap: each area keeps ranges of its own. */
export function areaRangesOf<At extends Point>(
  slots: readonly Slot<At>[],
  notation: Notation<At>,
): Range<At>[] {
  const areas = [...new Set(slots.map(({ area }) => area))].sort();
  return joined(slots, notation, ({ area }) => areas.indexOf(area)).sort(byPlace);
}

export function lastPointOf({ last }: Range): Address {
  return lastPointAt(last.footprint);
}

export function describeSlot<At extends Point>({ tag, address }: Slot<At>, notation: Notation<At>): string {
  return `${tag.name} (${notation.format(address)})`;
}

/** A sentence for each place where tags overlap. */
export function describeOverlaps<At extends Point>(
  slots: readonly Slot<At>[],
  notation: Notation<At>,
): string[] {
  const sentences: string[] = [];
  for (const [one, other] of overlapsAmong(areaRangesOf(slots, notation))) {
    if (sentences.length === MOST_OVERLAPS_NAMED) return [...sentences, "The address map lists more."];
    const shared = sharedSpan(one, other);
    const names = [one, other].map(({ slots: own, first }) =>
      describeSlot(
        own.find(({ footprint }) => intersects(notation.spanOf(footprint), shared)) ?? first,
        notation,
      ),
    );
    sentences.push(`${names.join(" overlaps ")}, in ${describeStretch(shared)}.`);
  }
  return sentences;
}
