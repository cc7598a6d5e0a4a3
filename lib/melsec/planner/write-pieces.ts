import { type Address, formatAddress } from "../address";
import { unpackBits } from "../../plc/values/bits";
import { elementBits } from "../../plc/values/data-types";
import { encodeValue } from "../values";
import { asMelsecError } from "../errors";
import { reachError } from "../reach";
import { type Limits, limitsOf } from "../series";
import type { LineSettings } from "../settings";
import { type Area, locate } from "./area";

export interface WriteItem {
  address: Address;
  value: unknown;
  /** Used in messages, in place of the address. */
  name?: string;
}

/** A part of a write that goes into one request. It counts bits on a bit device, and words otherwise. */
export interface WritePiece {
  item: WriteItem;
  area: Area;
  start: number;
  data: Uint16Array;
  /** For some bits of one word: which. The others have to be read first. */
  mask?: number;
}

export function labelOf({ name, address }: WriteItem): string {
  return name ?? formatAddress(address);
}

export function batchCapacity({ width }: Area, limits: Limits): number {
  return width === 1 ? limits.writeBits : limits.writeWords;
}

/** Throws, naming the item, if its value does not fit or the line cannot reach it. */
export function piecesOf(item: WriteItem, settings: LineSettings): WritePiece[] {
  const { address } = item;
  const words = encodeItem(item, settings);
  const { area, firstBit, bitCount } = locate(address);
  const start = area.width === 1 ? firstBit : Math.floor(firstBit / 16);
  if (address.bit !== undefined) {
    const masks = encodeValue(address, new Array<boolean>(address.count).fill(true));
    return Array.from(masks, (mask, i) => ({
      item,
      area,
      start: start + i,
      data: words.slice(i, i + 1),
      mask,
    }));
  }
  const data = area.width === 1 ? unpackBits(words, 0, bitCount) : words;
  const element = elementBits(address) / (area.width === 1 ? 1 : 16);
  const room = batchCapacity(area, limitsOf(settings));
  const size = element > room ? room : room - (room % element);
  return Array.from({ length: Math.ceil(data.length / size) }, (_, i) => ({
    item,
    area,
    start: start + i * size,
    data: data.subarray(i * size, (i + 1) * size),
  }));
}

function encodeItem(item: WriteItem, settings: LineSettings): Uint16Array {
  const unreachable = reachError(item.address, settings);
  if (unreachable) throw unreachable.about(labelOf(item));
  try {
    return encodeValue(item.address, item.value);
  } catch (error) {
    throw asMelsecError(error).about(labelOf(item));
  }
}
