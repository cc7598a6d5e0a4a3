import { addressSpan, formatPoint } from "../melsec/address";
import type { DeviceName } from "../melsec/devices";
import { MELSEC_NOTATION } from "../melsec/notation";
import type { SeriesName } from "../melsec/series";
import type { TagCatalog } from "../packml/tags/catalog";
import type { Span } from "../plc/port";
import { addedArea, ALL_BASES, BASES, parseStart, type Base } from "./bases";
import { compilerSpans } from "./compiler-ranges";
import { findRoom, usualPoints } from "./free-space";
import { reservedSlots, type LayoutOptions } from "./layout";
import type { Placement } from "./place";
import { areaRangesOf, lastPointOf, type Range } from "./ranges";
import { wordsOf } from "./slot";
import { intersects } from "./span";

/** New first addresses, by area. An area that is not named stays where it is. */
export type Offer = Readonly<Record<string, string>>;

interface Area {
  readonly name: string;
  readonly unit: "bit" | "word";
  readonly points: number;
  /** What it covers now. Added tags that have no base yet cover nothing. */
  readonly spans: readonly Span[];
  readonly runsOffTheDevice: boolean;
}

/** Of two areas that collide, the later one moves. A PLC program uses the first ones most. */
const STAY_FIRST: readonly Base[] = ["link", "statusBits", "commandBits", "status", "command", "admin"];
const SMALL: readonly string[] = ["link", "statusBits", "commandBits"];
const DATA_REGISTERS: readonly DeviceName[] = ["D"];
const ANY_REGISTERS: readonly DeviceName[] = ["D", "R", "ZR"];
const TRIAL_BASE = "D0";

function areaOf(name: string, base: string, isOwn: boolean, ranges: readonly Range[]): Area[] {
  const spans = ranges.filter(({ first }) => first.area === name);
  const last = spans.at(-1);
  if (!last) return [];
  const { unit, start: lastPoint } = addressSpan(lastPointOf(last));
  const first = parseStart(base || TRIAL_BASE, unit, last.address.series);
  const size = usualPoints(first.device, first.series);
  // Whoever gave a base beyond the usual size knows that the CPU has more.
  const runsOffTheDevice = lastPoint >= size && !(isOwn && first.number >= size);
  return [{ name, unit, points: lastPoint + 1 - first.number, spans: base ? spans : [], runsOffTheDevice }];
}

function survey(catalog: TagCatalog, series: SeriesName, options: LayoutOptions): [Area[], listed: Span[]] {
  const { bases = {}, pinned = [] } = options;
  const onTrial = pinned.map((stage) => ({ ...stage, base: stage.base || TRIAL_BASE }));
  const ranges = areaRangesOf(
    reservedSlots(catalog, series, { ...options, pinned: onTrial }),
    MELSEC_NOTATION,
  );
  const areas = [
    ...STAY_FIRST.flatMap((name) => areaOf(name, bases[name] || BASES[name].default, !!bases[name], ranges)),
    ...pinned.flatMap(({ base = "" }, stage) => areaOf(addedArea(stage), base, true, ranges)),
  ];
  return [areas, ranges.filter(({ first }) => first.area === undefined)];
}

function misfitsAmong(areas: readonly Area[], taken: readonly Span[]): Area[] {
  const occupied = [...taken];
  return areas.filter(({ spans, runsOffTheDevice }) => {
    const collides = spans.some((span) => occupied.some((other) => intersects(span, other)));
    if (collides || runsOffTheDevice || spans.length === 0) return true;
    occupied.push(...spans);
    return false;
  });
}

function relocate(
  moving: readonly Area[],
  registers: readonly DeviceName[],
  series: SeriesName,
  taken: readonly Span[],
): Offer | undefined {
  const occupied = [...taken];
  const offer: Record<string, string> = {};
  for (const { name, unit, points } of [...moving].sort((one, other) => other.points - one.points)) {
    const room = findRoom(points, unit === "bit" ? ["M"] : registers, series, occupied);
    if (!room) return undefined;
    occupied.push(room);
    offer[name] = formatPoint(room.address, series);
  }
  return offer;
}

/**
 * Bases with which the areas overlap neither each other nor `others`, and fit a small CPU of the series. The offer
 * that moves the least comes first. There is none if all fits as it is, or if nothing would.
 */
export function offerBases(
  catalog: TagCatalog,
  series: SeriesName,
  options: LayoutOptions,
  others: readonly Span[] = [],
): Offer[] {
  // The full set does not fit beside the compiler's ranges, so its user moves those instead.
  const taken = options.essentialOnly ? [...others, ...compilerSpans(series)] : others;
  const [areas, listed] = survey(catalog, series, options);
  const misfits = misfitsAmong(areas, [...taken, ...listed]);
  if (misfits.length === 0) return [];
  const offerFor = (moving: readonly Area[], registers: readonly DeviceName[]): Offer | undefined => {
    const staying = areas.filter((area) => !moving.includes(area)).flatMap(({ spans }) => spans);
    return relocate(moving, registers, series, [...taken, ...listed, ...staying]);
  };
  const least = offerFor(misfits, ANY_REGISTERS);
  const isOnlyAdded = misfits.every(({ name }) => !Object.hasOwn(BASES, name));
  const needsFileRegisters = Object.values(least ?? { none: "R" }).some((base) => /^Z?R/.test(base));
  if (least && (isOnlyAdded || !needsFileRegisters)) return [least];
  const all = areas.filter((area) => misfits.includes(area) || !SMALL.includes(area.name));
  const packed = offerFor(all, least ? DATA_REGISTERS : ANY_REGISTERS);
  return [least, packed].filter((offer) => offer !== undefined);
}

/** The options with an offer's bases in them. */
export function withOffer<Options extends LayoutOptions>(options: Options, offer: Offer): Options {
  const bases = Object.entries(offer).filter(([area]) => Object.hasOwn(ALL_BASES, area));
  const pinned = options.pinned?.map((stage, index) => {
    const base = offer[addedArea(index)];
    return base ? { ...stage, base } : stage;
  });
  return { ...options, bases: { ...options.bases, ...Object.fromEntries(bases) }, pinned };
}

/** A row for the tag list that puts a group where nothing else is. There is none if the CPU has no room. */
export function offerGroup(
  name: string,
  catalog: TagCatalog,
  series: SeriesName,
  options: LayoutOptions,
  others: readonly Span[],
): Placement | undefined {
  const alone = { ...options, listedOnly: true, tags: [{ name, address: TRIAL_BASE }] };
  const slots = reservedSlots(catalog, series, alone).filter(({ tag }) => tag.path[0] !== "Link");
  const words = slots.reduce((sum, slot) => sum + wordsOf(slot), 0);
  const own = areaRangesOf(reservedSlots(catalog, series, options), MELSEC_NOTATION);
  const room = findRoom(Math.max(words, 1), ANY_REGISTERS, series, [
    ...others,
    ...own,
    ...compilerSpans(series),
  ]);
  return room && { name, address: formatPoint(room.address, series) };
}
