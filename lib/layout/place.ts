import { LINK_TAGS, type Slot } from "../link/slot";
import type { Address } from "../melsec/address";
import { quote } from "../packml/input";
import type { Tag, TagCatalog, TagPath } from "../packml/tags/catalog";
import type { Point } from "../plc/port";
import { addedArea, areaLabel, type AnyBase } from "./bases";
import { schemeFor, type Make } from "./melsec-scheme";
import { tagsOfStage, type Stage } from "./pinned";
import type { Run, Scheme, Selection, Unit } from "./scheme";

/** Gives a tag, or all below a name, an address. An empty address leaves it out. */
export interface Placement {
  readonly name: string;
  readonly address: string;
}

export interface Places extends Selection {
  readonly bases?: Readonly<Partial<Record<AnyBase, string>>>;
  readonly tags?: readonly Placement[];
  /** With none, the areas follow the unit's sizes. */
  readonly pinned?: readonly Stage[];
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
export function placementProblem<At extends Point = Address>(
  { name, address }: Placement,
  catalog: TagCatalog,
  make: Make<At>,
): { field: keyof Placement; message: string } | undefined {
  let field: keyof Placement = "name";
  try {
    const node = nodeNamed(name, catalog);
    field = "address";
    if (address && "type" in node) schemeFor(make).ownAddress(node, address);
    else if (address) schemeFor(make).runFrom(address, "word", {});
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

/** "homeless" is a tag that belongs in the layout, but whose area has no base. */
type Place<At extends Point> = Slot<At> | "homeless" | undefined;

/** Places tags one after another, each area and each listed group from its own first address. */
class Placer<At extends Point> {
  private readonly runs = new Map<string | Placement, Run<At>>();

  constructor(
    private readonly scheme: Scheme<At>,
    private readonly places: Places,
    private readonly placements: ReadonlyMap<string, Placement>,
    private readonly keepsUnlisted: (tag: Tag) => boolean,
  ) {}

  place(tag: Tag, stage: number): Place<At> {
    const { scheme } = this;
    const rows = tag.path.map((_, step) => this.placements.get(tag.path.slice(0, step + 1).join(".")));
    // In a packed area, a tag that lies elsewhere still leaves its gap.
    const takesRoom = scheme.isPacked || (this.keepsUnlisted(tag) && !rows.some(Boolean));
    const byDefault = takesRoom && scheme.isInArea(tag, this.places) ? this.inArea(tag, stage) : undefined;
    let slot: Place<At> = this.keepsUnlisted(tag) ? byDefault : undefined;
    for (const [step, placement] of rows.entries()) {
      if (!placement) continue;
      const { name, address: text } = placement;
      if (text === "") slot = undefined;
      else if (step === rows.length - 1) {
        const address = about(tag.name, () => scheme.ownAddress(tag, text));
        slot = { tag, address, footprint: address };
      } else if (scheme.bases[scheme.baseOf(tag)]?.unit === "bit") slot = byDefault;
      else slot = this.next(tag, placement, name, text, "word");
    }
    return slot;
  }

  private inArea(tag: Tag, stage: number): Place<At> {
    const area = stage > 0 ? addedArea(stage) : this.scheme.baseOf(tag);
    const { unit = "word", default: fallback = "" } = this.scheme.bases[area] ?? {};
    const start =
      stage > 0 ? this.places.pinned?.[stage]?.base : this.places.bases?.[area as AnyBase] || fallback;
    return start ? this.next(tag, area, areaLabel(area), start, unit) : "homeless";
  }

  private next(tag: Tag, key: string | Placement, subject: string, start: string, unit: Unit): Slot<At> {
    const { address, footprint } = about(subject, () => {
      const run = this.runs.get(key) ?? this.scheme.runFrom(start, unit, this.places);
      this.runs.set(key, run);
      return run(tag);
    });
    return { tag, address, footprint, area: typeof key === "string" ? key : undefined };
  }
}

/** The place of every tag that the unit has or, in a pinned layout, once had. */
export function placesByName<At extends Point>(
  catalog: TagCatalog,
  scheme: Scheme<At>,
  places: Places,
  keepsUnlisted: (tag: Tag) => boolean,
): Map<string, Place<At>> {
  const placer = new Placer(scheme, places, placementsByPath(places.tags ?? [], catalog), keepsUnlisted);
  const placed = new Map<string, Place<At>>();
  const stages = scheme.isPacked ? (places.pinned ?? []) : [];
  for (const [stage, tags] of [...stages.map(tagsOfStage), catalog.tags].entries()) {
    const inOrder = [...LINK_TAGS, ...tags];
    if (scheme.rankOf)
      inOrder.sort((one, other) => Number(scheme.rankOf?.(one)) - Number(scheme.rankOf?.(other)));
    for (const tag of inOrder) if (!placed.has(tag.name)) placed.set(tag.name, placer.place(tag, stage));
  }
  return placed;
}

/**
 * Gives each tag its address, in the order of the PackTags table. The placement with the longest name decides.
 * A tag that is moved or left out leaves a gap, so that no other tag moves. One that the list does not name is
 * kept if `keepsUnlisted` says so.
 */
export function placeTags<At extends Point = Address>(
  catalog: TagCatalog,
  make: Make<At>,
  places: Places,
  keepsUnlisted: (tag: Tag) => boolean,
): Slot<At>[] {
  const scheme = schemeFor(make);
  const placed = placesByName(catalog, scheme, places, keepsUnlisted);
  return [...LINK_TAGS, ...catalog.tags].flatMap((tag): Slot<At>[] => {
    const slot = placed.get(tag.name);
    if (!slot) return [];
    if (slot !== "homeless") return [slot.tag === tag ? slot : { ...slot, tag }];
    if (!scheme.isPacked)
      throw new Error(
        `${tag.name} has no address. Open the link's Layout, and choose the node that holds the tags, or list them.`,
      );
    throw new Error(
      `${tag.name} is new since this layout was saved. Open the link, and give the added tags an address.`,
    );
  });
}
