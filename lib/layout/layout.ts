import {
  HANDSHAKES,
  isHandshake,
  isSetting,
  MARKER,
  MODE,
  PLC_HEARTBEAT,
  slotNamed,
  STATE,
} from "../link/slot";
import type { Layout as LinkLayout, Role, Slot } from "../link/slot";
import type { Address } from "../melsec/address";
import type { Tag, TagCatalog } from "../packml/tags/catalog";
import type { Point } from "../plc/port";
import { schemeFor, type Make } from "./melsec-scheme";
import { placesByName, placeTags, type Places } from "./place";
import { describeOverlaps } from "./ranges";

export { ROLES, type Role } from "./slot";

export interface LayoutOptions extends Places {
  /** Leaves out every tag that `tags` does not name. A leading link keeps its own words. */
  readonly listedOnly?: boolean;
  /** What a PLC that is led supplies. */
  readonly countsFromPlc?: boolean;
  readonly speedFromPlc?: boolean;
  readonly interlocksFromPlc?: boolean;
}

export type Layout<At extends Point = Address> = LinkLayout<At>;

const EVENT_MEMBERS: readonly unknown[] = ["ID", "Value", "Message", "Category"];

function isSupplied({ name, path }: Tag, options: LayoutOptions): boolean {
  if (path.at(-1) === "Count") return options.countsFromPlc === true;
  if (name === "Status.CurMachSpeed") return options.speedFromPlc === true;
  return path[1] === "EquipmentInterlock" && options.interlocksFromPlc === true;
}

function accessOf(tag: Tag, options: LayoutOptions): { read: boolean; write: boolean } {
  const { name, path, kind, type } = tag;
  if (options.role === "follow") {
    const isEvent = (path[1] === "Alarm" || path[1] === "StopReason") && EVENT_MEMBERS.includes(path.at(-1));
    const read = kind !== "computed" || isEvent || name === STATE || name === MODE;
    return { read, write: path[0] === "Command" };
  }
  if (isHandshake(tag)) return { read: true, write: type === "bool" };
  const isPlcs = isSetting(tag) || name === PLC_HEARTBEAT || isSupplied(tag, options);
  return { read: isPlcs || name === MARKER, write: !isPlcs };
}

function assertComplete(slots: readonly Slot[], role: Role): void {
  const needs = (name: string, who: string): void => {
    if (!slotNamed(slots, name)) throw new Error(`${who} needs ${name}. Give it an address.`);
  };
  needs(role === "lead" ? MARKER : STATE, `The role ${role}`);
  for (const { bit, number } of HANDSHAKES) if (slotNamed(slots, bit)) needs(number, bit);
}

function isOfRole({ tag }: Slot, { role }: LayoutOptions): boolean {
  return role === "lead" || tag.path[0] !== "Link" || tag.name === PLC_HEARTBEAT;
}

function keepsUnlisted({ listedOnly, role }: LayoutOptions): (tag: Tag) => boolean {
  return ({ path }) => !listedOnly || (role === "lead" && path[0] === "Link");
}

/** The layout's slots, and those that a pinned layout keeps for tags which the unit no longer has. */
export function reservedSlots<At extends Point = Address>(
  catalog: TagCatalog,
  make: Make<At>,
  options: LayoutOptions,
): Slot<At>[] {
  const places = [...placesByName(catalog, schemeFor(make), options, keepsUnlisted(options)).values()];
  return places.filter((place) => typeof place === "object").filter((slot) => isOfRole(slot, options));
}

/** The layout as it is given, overlaps and all. Throws only where a tag has no address that can be read. */
export function sketchLayout<At extends Point = Address>(
  catalog: TagCatalog,
  make: Make<At>,
  options: LayoutOptions,
): Layout<At> {
  const placed = placeTags(catalog, make, options, keepsUnlisted(options));
  const slots = placed.filter((slot) => isOfRole(slot, options));
  return {
    slots,
    reads: slots.filter(({ tag }) => accessOf(tag, options).read),
    writes: slots.filter(({ tag }) => accessOf(tag, options).write),
  };
}

/** Where a unit's tags are in the PLC, and which way each goes. Throws the cause and the cure. */
export function buildLayout<At extends Point = Address>(
  catalog: TagCatalog,
  make: Make<At>,
  options: LayoutOptions,
): Layout<At> {
  const scheme = schemeFor(make);
  const layout = sketchLayout(catalog, scheme, options);
  const overlaps = describeOverlaps(layout.slots, scheme.notation);
  if (overlaps.length > 0) {
    const offer = scheme.isPacked ? " The link's dialog offers bases that fit." : "";
    throw new Error(`${overlaps.join(" ")} Move a base or a tag, or leave one out.${offer}`);
  }
  assertComplete(layout.slots, options.role);
  scheme.assertWritable?.(layout);
  return layout;
}
