import type { Slot as LinkSlot } from "../link/slot";
import type { Address } from "../melsec/address";
import { elementBits } from "../plc/values/data-types";
import type { Point } from "../plc/port";

export * from "../link/slot";

/** A tag's place, in a MELSEC unless it says otherwise. */
export type Slot<At extends Point = Address> = LinkSlot<At>;

export function wordsOf({ footprint }: Slot): number {
  return Math.ceil(elementBits(footprint) / 16);
}
