import type { Slot as LinkSlot } from "../link/slot";
import type { Address } from "../melsec/address";
import { elementBits } from "../plc/values/data-types";

export * from "../link/slot";

/** A tag's place in a MELSEC. */
export type Slot = LinkSlot<Address>;

export function wordsOf({ footprint }: Slot): number {
  return Math.ceil(elementBits(footprint) / 16);
}
