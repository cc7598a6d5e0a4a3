import type { Slot } from "../link/slot";
import { formatAddress, type Address } from "../melsec/address";
import { lastPointAt, spanOf } from "../melsec/tag-book";
import { intersects } from "../plc/points";
import type { Point, Span } from "../plc/port";
import { byPlace, overlapsAmong, sharedSpan } from "../plc/spans";
import type { Measure } from "./scheme";
import { describeSpan } from "./span";

export { describeSpan as describeRange } from "./span";

/** Slots with nothing between them. */
export interface Range<At extends Point = Address> extends Span {
  end: number;
  readonly address: At;
  readonly first: Slot<At>;
  last: Slot<At>;
  readonly slots: Slot<At>[];
}

const MOST_OVERLAPS_NAMED = 20;

/** A MELSEC's addresses know their series, so slots of a MELSEC need no measure to be given. */
export const MELSEC_MEASURE: Measure<Address> = {
  format: formatAddress,
  spanOf,
  describeSpan,
  deviceOf: ({ device }) => device,
};

function joined<At extends Point>(
  slots: readonly Slot<At>[],
  measure: Measure<At>,
  groupOf: (slot: Slot<At>) => number,
): Range<At>[] {
  const pieces = slots.map((slot): Range<At> => {
    const address = slot.footprint;
    return { ...measure.spanOf(address), address, first: slot, last: slot, slots: [slot] };
  });
  const ranges: Range<At>[] = [];
  for (const next of pieces.sort((a, b) => groupOf(a.first) - groupOf(b.first) || byPlace(a, b))) {
    const range = ranges.at(-1);
    const adjoins =
      range?.end === next.start &&
      range.memory === next.memory &&
      measure.deviceOf?.(range.address) === measure.deviceOf?.(next.address);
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
  measure = MELSEC_MEASURE as unknown as Measure<At>,
): Range<At>[] {
  return joined(slots, measure, () => 0);
}

/** Like `rangesOf`, for slots that may overlap: each area keeps ranges of its own. */
export function areaRangesOf<At extends Point>(
  slots: readonly Slot<At>[],
  measure: Measure<At>,
): Range<At>[] {
  const areas = [...new Set(slots.map(({ area }) => area))].sort();
  return joined(slots, measure, ({ area }) => areas.indexOf(area)).sort(byPlace);
}

export function lastPointOf({ last }: Range): Address {
  return lastPointAt(last.footprint);
}

export function describeSlot<At extends Point>({ tag, address }: Slot<At>, measure: Measure<At>): string {
  return `${tag.name} (${measure.format(address)})`;
}

/** A sentence for each place where tags overlap. */
export function describeOverlaps<At extends Point>(
  slots: readonly Slot<At>[],
  measure: Measure<At>,
): string[] {
  const sentences: string[] = [];
  for (const [one, other] of overlapsAmong(areaRangesOf(slots, measure))) {
    if (sentences.length === MOST_OVERLAPS_NAMED) return [...sentences, "The address map lists more."];
    const shared = sharedSpan(one, other);
    const names = [one, other].map(({ slots: own, first }) =>
      describeSlot(
        own.find(({ footprint }) => intersects(measure.spanOf(footprint), shared)) ?? first,
        measure,
      ),
    );
    sentences.push(`${names.join(" overlaps ")}, in ${measure.describeSpan(shared)}.`);
  }
  return sentences;
}
