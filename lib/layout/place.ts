import type { Address } from "../melsec/address";
import type { DataType } from "../plc/values/data-types";
import { DEVICES } from "../melsec/devices";
import type { SeriesName } from "../melsec/series";
import { quote } from "../packml/input";
import type { Tag, TagCatalog, TagPath } from "../packml/tags/catalog";
import { addedArea, areaLabel, BASES, baseOf, parseStart, type Base } from "./bases";
import { isEssential } from "./essential";
import { parseOwnAddress, PLC_TYPES } from "./own-address";
import { tagsOfStage, type Stage } from "./pinned";
import { LINK_TAGS, wordsOf, type Role, type Slot } from "./slot";

/** The longest alarm message in the default layout: 203 events of this size fit an L02 with room to spare. */
const MESSAGE_LENGTH = 40;

/** Gives a tag, or all below a name, an address. An empty address leaves it out. */
export interface Placement {
  readonly name: string;
  readonly address: string;
}

export interface Places {
  readonly role: Role;
  /** The areas hold only the essential tags, with no gaps. Any other tag needs a row in `tags`. */
  readonly essentialOnly?: boolean;
  readonly bases?: Readonly<Partial<Record<Base, string>>>;
  readonly tags?: readonly Placement[];
  /** With none, the areas follow the unit's sizes. */
  readonly pinned?: readonly Stage[];
}

/** Hands out consecutive addresses. */
class Cursor {
  private number: number;

  constructor(
    private readonly start: Address,
    private readonly area?: string,
  ) {
    this.number = start.number;
  }

  /** No spreads here: they would leave spare room in each of thousands of addresses. */
  place(tag: Tag): Slot {
    const { start, number, area } = this;
    const { series, device, via, count } = start;
    const at = (type: DataType): Address =>
      via === undefined
        ? { series, device, number, type, count }
        : { series, device, number, via, type, count };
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
    const slot = { tag, address, footprint, area };
    this.number += wordsOf(slot);
    return slot;
  }
}

function about<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Error(`${subject}: ${(error as Error).message}`, { cause: error });
  }
}

function nodeNamed(name: string, catalog: TagCatalog): Tag | { path: TagPath } {
  const key = name.toLowerCase();
  if (key === "link") return { path: ["Link"] };
  const node = LINK_TAGS.find((tag) => tag.name.toLowerCase() === key) ?? catalog.find(name);
  if (node.path.length === 0)
    throw new Error("An address in the tag list has no tag. Name one, or remove the row.");
  return node;
}

/** What is wrong with one row of the tag list, taken by itself. */
export function placementProblem(
  { name, address }: Placement,
  catalog: TagCatalog,
  series: SeriesName,
): { field: keyof Placement; message: string } | undefined {
  let field: keyof Placement = "name";
  try {
    const node = nodeNamed(name, catalog);
    field = "address";
    if (address && "type" in node) parseOwnAddress(node, address, series);
    else if (address) parseStart(address, "word", series);
    return undefined;
  } catch (error) {
    return { field, message: (error as Error).message };
  }
}

function placementsByPath(placements: readonly Placement[], catalog: TagCatalog): Map<string, Placement> {
  const byPath = new Map<string, Placement>();
  for (const placement of placements.filter(({ name, address }) => name || address)) {
    const key = nodeNamed(placement.name, catalog).path.join(".");
    if (byPath.has(key)) throw new Error(`${quote(placement.name)} is in the tag list twice. Remove one.`);
    byPath.set(key, placement);
  }
  return byPath;
}

/** "homeless" is a tag that belongs in the layout, but came in a stage that has no base. */
type Place = Slot | "homeless" | undefined;

/** Places tags one after another, each area and each listed group from its own first address. */
class Placer {
  private readonly cursors = new Map<string | Placement, Cursor>();

  constructor(
    private readonly series: SeriesName,
    private readonly places: Places,
    private readonly placements: ReadonlyMap<string, Placement>,
    private readonly keepsUnlisted: (tag: Tag) => boolean,
  ) {}

  place(tag: Tag, stage: number): Place {
    const isInArea = !this.places.essentialOnly || isEssential(tag, this.places.role);
    const byDefault = isInArea ? (this.areaCursor(tag, stage)?.place(tag) ?? "homeless") : undefined;
    let slot: Place = this.keepsUnlisted(tag) ? byDefault : undefined;
    for (let depth = 1; depth <= tag.path.length; depth++) {
      const placement = this.placements.get(tag.path.slice(0, depth).join("."));
      if (!placement) continue;
      const { name, address: text } = placement;
      if (text === "") slot = undefined;
      else if (depth === tag.path.length) {
        const address = about(tag.name, () => parseOwnAddress(tag, text, this.series));
        slot = { tag, address, footprint: address };
      } else if (BASES[baseOf(tag)].unit === "bit") slot = byDefault;
      else slot = this.cursor(placement, name, text, "word").place(tag);
    }
    return slot;
  }

  private areaCursor(tag: Tag, stage: number): Cursor | undefined {
    if (stage > 0) {
      const [area, start] = [addedArea(stage), this.places.pinned?.[stage]?.base];
      return start ? this.cursor(area, areaLabel(area), start, "word") : undefined;
    }
    const base = baseOf(tag);
    const { label, unit, default: fallback } = BASES[base];
    return this.cursor(base, label, this.places.bases?.[base] || fallback, unit);
  }

  private cursor(key: string | Placement, subject: string, start: string, unit: "bit" | "word"): Cursor {
    let cursor = this.cursors.get(key);
    if (!cursor) {
      const address = about(subject, () => parseStart(start, unit, this.series));
      cursor = new Cursor(address, typeof key === "string" ? key : undefined);
      this.cursors.set(key, cursor);
    }
    return cursor;
  }
}

/** The place of every tag that the unit has or, in a pinned layout, once had. */
export function placesByName(
  catalog: TagCatalog,
  series: SeriesName,
  places: Places,
  keepsUnlisted: (tag: Tag) => boolean,
): Map<string, Place> {
  const placer = new Placer(series, places, placementsByPath(places.tags ?? [], catalog), keepsUnlisted);
  const placed = new Map<string, Place>();
  for (const [stage, tags] of [...(places.pinned ?? []).map(tagsOfStage), catalog.tags].entries()) {
    for (const tag of [...LINK_TAGS, ...tags]) {
      if (!placed.has(tag.name)) placed.set(tag.name, placer.place(tag, stage));
    }
  }
  return placed;
}

/**
 * Gives each tag its address, in the order of the PackTags table. The placement with the longest name decides.
 * A tag that is moved or left out leaves a gap, so that no other tag moves. One that the list does not name is
 * kept if `keepsUnlisted` says so.
 */
export function placeTags(
  catalog: TagCatalog,
  series: SeriesName,
  places: Places,
  keepsUnlisted: (tag: Tag) => boolean,
): Slot[] {
  const placed = placesByName(catalog, series, places, keepsUnlisted);
  return [...LINK_TAGS, ...catalog.tags].flatMap((tag): Slot[] => {
    const slot = placed.get(tag.name);
    if (!slot) return [];
    if (slot !== "homeless") return [slot.tag === tag ? slot : { ...slot, tag }];
    throw new Error(
      `${tag.name} is new since this layout was saved. Open the link, and give the added tags an address.`,
    );
  });
}
