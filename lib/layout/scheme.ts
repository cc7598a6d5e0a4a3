import type { Layout, Role, Slot } from "../link/slot";
import type { Tag } from "../packml/tags/catalog";
import type { Notation } from "../plc/notation";
import type { Addressing, Point } from "../plc/port";

export type Unit = "bit" | "word";

export interface BaseSpec {
  readonly label: string;
  /** Empty if the user must give one. */
  readonly default: string;
  readonly unit: Unit;
}

/** What of a link's properties decides which tags are in its areas. */
export interface Selection {
  readonly role: Role;
  /** On a MELSEC: the areas hold only the essential tags, with no gaps. Any other tag needs a row in `tags`. */
  readonly essentialOnly?: boolean;
  /** On OPC UA it begins each name. */
  readonly labelPrefix?: string;
}

/** Gives one tag after another its place. */
export type Run<At extends Point> = (tag: Tag) => Pick<Slot<At>, "address" | "footprint">;

/** How a link's tags are laid out in one make of PLC. All of it throws cause and cure. */
export interface Scheme<At extends Point = Point> {
  readonly make: "melsec" | "modbus" | "opcua";
  readonly notation: Notation<At>;
  /** The members of a link's `bases` that count on this make. */
  readonly bases: Readonly<Record<string, BaseSpec>>;
  /** Whether a tag's place depends on the tags ahead of it, so that a layout must be pinned to stay put. */
  readonly isPacked: boolean;
  baseOf(tag: Tag): string;
  /** Whether the tag has a place without a row in the tag list. */
  isInArea(tag: Tag, selection: Selection): boolean;
  /** Tags are placed by rising rank, and then in the order of the PackTags table. */
  rankOf?(tag: Tag): number;
  runFrom(start: string, unit: Unit, selection: Partial<Selection>): Run<At>;
  /** Reads the address that a user gave to one tag. */
  ownAddress(tag: Tag, text: string): At;
  assertWritable?(layout: Layout<At>): void;
}

/** What a scheme needs of a connection. */
export type Resolver = Pick<Addressing, "resolve">;
