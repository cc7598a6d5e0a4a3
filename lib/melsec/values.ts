// The shared codecs, as the MELSEC library exports them: all that they throw is a `MelsecError`.
import type { PlcValue } from "../plc/port";
import type { Typed } from "../plc/values/data-types";
import * as decoding from "../plc/values/decode-value";
import * as encoding from "../plc/values/encode-value";
import * as scaling from "../plc/values/scaling";
import type { Address } from "./address";
import { asMelsecError } from "./errors";

export type { PlcScalar, PlcValue } from "../plc/port";

function withOwnErrors<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw asMelsecError(error);
  }
}

/** The value held in `words`, which begin with the address's own word. A bit device's first point is bit 0. */
export function decodeValue(address: Address, words: ArrayLike<number>): PlcValue {
  return withOwnErrors(() => decoding.decodeValue(address, words));
}

/** The value that begins at a bit position of `words`. Every poll calls it, so it makes no closure. */
export function decodeAt(address: Address, words: Uint16Array, position: number): PlcValue {
  try {
    return decoding.decodeAt(address, words, position);
  } catch (error) {
    throw asMelsecError(error);
  }
}

/** The words that `decodeValue` reads as this value; their other bits are 0. Throws if it does not fit. */
export function encodeValue(address: Address, value: unknown): Uint16Array {
  return withOwnErrors(() => encoding.encodeValue(address, value));
}

/** The address with a tag's scaling, which replaces any that it has. Throws if that cannot work. */
export function withScaling<A extends Typed & scaling.Scaling>(address: A, tag: scaling.Scaling): A {
  return withOwnErrors(() => scaling.withScaling(address, tag));
}
