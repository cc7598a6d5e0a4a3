import type { Address } from "../melsec/address";
import { DEVICES } from "../melsec/devices";
import { MELSEC_NOTATION } from "../melsec/notation";
import type { SeriesName } from "../melsec/series";
import type { DataType, Point } from "../plc/port";
import { BASES, baseOf, parseStart } from "./bases";
import { isEssential } from "./essential";
import { MESSAGE_LENGTH, parseOwnAddress, PLC_TYPES } from "./own-address";
import { describeSlot, lastPointOf, rangesOf } from "./ranges";
import type { Run, Scheme } from "./scheme";
import { wordsOf, type Slot } from "./slot";

/** On an FX3, D and M from here on control the CPU itself. */
const FX3_SPECIAL = 8000;

/** No spreads here: they would leave spare room in each of thousands of addresses. */
function runFrom({ series, device, via, count, number: first }: Address): Run<Address> {
  let number = first;
  const at = (type: DataType): Address =>
    via === undefined
      ? { series, device, number, type, count }
      : { series, device, number, via, type, count };
  return (tag) => {
    const type = tag.path[0] === "Link" ? "INT" : PLC_TYPES[tag.type][0];
    const address = at(type);
    let footprint = address;
    if (type === "STRING") {
      address.length = tag.length ?? MESSAGE_LENGTH;
      footprint = at(type);
      footprint.length = address.length + 1;
    } else if (type === "BOOL" && DEVICES[device].unit === "word") {
      address.bit = 0;
      footprint = at("UINT");
    }
    const slot = { tag, address, footprint };
    number += wordsOf(slot);
    return slot;
  };
}

function assertClearOfFx3Specials(writes: readonly Slot[]): void {
  const special = rangesOf(writes).find((range) => {
    const { device, number } = lastPointOf(range);
    return (device === "D" || device === "M") && number >= FX3_SPECIAL;
  });
  if (!special) return;
  throw new Error(
    `${describeSlot(special.last, MELSEC_NOTATION)} is among the FX3's special devices. Move its base below ${FX3_SPECIAL} or to R, or leave it out.`,
  );
}

/** Six areas, as in Mitsubishi's PackML template. */
export function melsecScheme(series: SeriesName): Scheme<Address> {
  return {
    notation: MELSEC_NOTATION,
    make: "melsec",
    bases: BASES,
    isPacked: true,
    baseOf,
    isInArea: (tag, { essentialOnly, role }) => !essentialOnly || isEssential(tag, role),
    runFrom: (start, unit) => runFrom(parseStart(start, unit, series)),
    ownAddress: (tag, text) => parseOwnAddress(tag, text, series),
    assertWritable({ writes }) {
      if (series === "FX3") assertClearOfFx3Specials(writes);
    },
  };
}

/** A scheme, or the series of a MELSEC, which stands for its scheme. */
export type Make<At extends Point> = SeriesName | Scheme<At>;

export function schemeFor<At extends Point>(make: Make<At>): Scheme<At> {
  return typeof make === "string" ? (melsecScheme(make) as unknown as Scheme<At>) : make;
}
