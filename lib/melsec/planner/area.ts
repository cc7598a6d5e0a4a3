import type { Address } from "../address";
import { elementBits } from "../../plc/values/data-types";
import { type DeviceName, DEVICES, type Point, pointAt } from "../devices";
import { pointWidth, SERIES } from "../series";

/** A stretch of one device that a request may run across. The planners see it as a row of bits. */
export interface Area {
  /** Equal for the same area, and sorts word devices before bit devices. */
  key: string;
  device: DeviceName;
  /** The module or network that it lies in, as in a Point. */
  via?: number;
  /** Bits a point. */
  width: 1 | 16 | 32;
  /** Whether random and block commands reach it in word units. */
  scatters: boolean;
}

interface Location {
  area: Area;
  firstBit: number;
  bitCount: number;
}

export function locate(address: Address): Location {
  const { device, number, via, series, bit = 0, count } = address;
  const width = pointWidth(address, series);
  const section = number >= (SERIES[series].boundaries[device] ?? Infinity) ? 1 : 0;
  const key = `${width === 1 ? 1 : 0}${device}/${section}/${via ?? ""}`;
  const scatters = width !== 32 && !DEVICES[device].bitUnitsOnly && via === undefined;
  const area = { key, device, via, width, scatters };
  return { area, firstBit: number * width + bit, bitCount: count * elementBits(address) };
}

/** The point at which a word of the area begins. */
export function pointAtWord(area: Area, word: number): Point {
  return pointAt(area, (word * 16) / area.width);
}
