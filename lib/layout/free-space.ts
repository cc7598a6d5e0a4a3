import type { Address } from "../melsec/address";
import { DEVICES, type DeviceName } from "../melsec/devices";
import { SERIES, type SeriesName } from "../melsec/series";
import { MODELS } from "../melsec/simulator/models";
import type { Span as Memory } from "../plc/port";
import { byPlace, intersects, spanOf, type Span } from "./span";

/** The file register's window. */
const R_POINTS = 32_768;
/** An FX3's special devices follow these. */
const FX3_POINTS: Partial<Record<DeviceName, number>> = { D: 8000, M: 7680 };
/** Programs mostly fill a device from the bottom, so an offer keeps out of it where it can. */
const PREFERRED_START: Partial<Record<DeviceName, number>> = { D: 1000, M: 2000 };
const STEP_DOWN = 100;
const ROUND = 10;

/** The points of a device in a small CPU of the series, as it is delivered. */
export function usualPoints(device: DeviceName, series: SeriesName): number {
  if (!SERIES[series].devices.includes(device)) return 0;
  if (device === "R") return R_POINTS;
  return (series === "FX3" ? FX3_POINTS[device] : undefined) ?? MODELS[series].sizes[device] ?? 0;
}

/** So many words, or bits of a bit device, from an address on. */
export function spanFrom(first: Address, points: number): Span {
  return spanOf({ ...first, type: DEVICES[first.device].unit === "bit" ? "BOOL" : "INT", count: points });
}

function startsIn(device: DeviceName): number[] {
  const preferred = PREFERRED_START[device] ?? 0;
  return Array.from({ length: preferred / STEP_DOWN + 1 }, (_, steps) => preferred - steps * STEP_DOWN);
}

function firstGap(wanted: Address, points: number, taken: readonly Memory[]): Span | undefined {
  let span = spanFrom(wanted, points);
  const width = (span.end - span.start) / points;
  for (const other of taken) {
    if (!intersects(span, other)) continue;
    span = spanFrom({ ...wanted, number: Math.ceil(other.end / width / ROUND) * ROUND }, points);
  }
  return span.address.number + points <= usualPoints(wanted.device, wanted.series) ? span : undefined;
}

/** A place for so many points in the first of the devices that has room. */
export function findRoom(
  points: number,
  devices: readonly DeviceName[],
  series: SeriesName,
  taken: readonly Memory[],
): Span | undefined {
  const inOrder = [...taken].sort(byPlace);
  return devices
    .flatMap((device) => startsIn(device).map((number) => ({ device, number })))
    .map((point) => firstGap({ ...point, series, type: "INT", count: 1 }, points, inOrder))
    .find(Boolean);
}
