import type { Address } from "../melsec/address";
import { MELSEC_NOTATION } from "../melsec/notation";
import { spanOf as memoryOf } from "../melsec/tag-book";
import { describeStretch } from "../plc/notation";
import type { Span as Memory } from "../plc/port";

export { intersects } from "../plc/points";
export { byPlace, joinSpans, overlapsAmong, sharedSpan } from "../plc/spans";

export interface Span extends Memory {
  /** An address within it, which says how its numbers are written. */
  readonly address: Address;
}

export function spanOf(address: Address): Span {
  return { ...memoryOf(address), address };
}

/** Such as "D2160–D3209", "M8100" or "D500.3". */
export function describeSpan(span: Span): string {
  return describeStretch({ ...span, notation: MELSEC_NOTATION });
}
