import type { Role } from "../../layout/layout";
import type { Slot } from "../../layout/slot";
import type { Address } from "../../melsec/address";
import type { SeriesName } from "../../melsec/series";
import type { State } from "../../packml/model/states";
import type { Point } from "../../plc/port";

/** Who sets a value: "in" comes from the gateway, "out" from the PLC's program, and "both" from either. */
export type Flow = "in" | "out" | "both";

/** A value with its name in the flow. */
export interface Named<At extends Point = Address> {
  readonly name: string;
  readonly address: At;
  /** If absent, it is "out". */
  readonly flow?: Flow;
}

export interface HalfModule<At extends Point = Address> {
  /** Unique in its unit. */
  readonly name: string;
  readonly states: readonly State[];
  /** Seconds that its work may take, where it has a limit. */
  readonly timeout?: number;
  /** The first of its two words, or the tags of its structure. */
  readonly place: At | readonly Named<At>[];
}

export const hasWords = <At extends Point>(
  module: HalfModule<At>,
): module is HalfModule<At> & { place: At } => !Array.isArray(module.place);

/** What one unit has in one PLC. */
export interface Half<At extends Point = Point> {
  readonly unit: string;
  /** Begins each name, where several units share the PLC. */
  readonly prefix: string;
  readonly link?: {
    readonly role: Role;
    readonly slots: readonly Slot<At>[];
    /** What the gateway reads and writes of them. A MELSEC's export needs neither. */
    readonly reads?: readonly Slot<At>[];
    readonly writes?: readonly Slot<At>[];
    /** Both in milliseconds. */
    readonly watchdog: number;
    readonly startWarning: number;
  };
  readonly modules: readonly HalfModule<At>[];
  /** Each parameter where the PLC finds it, and each actual. */
  readonly parameters?: readonly Named<At>[];
  readonly alarms: readonly {
    readonly id: number;
    readonly message: string;
    readonly address: At;
    /** For a word: how it is compared, and how many other alarms watch it. */
    readonly when?: string;
    readonly others?: number;
  }[];
  /** The panel items that have an address. Each name is unique. */
  readonly items: readonly (Named<At> & { readonly isKey: boolean })[];
}

/** The same, in a MELSEC. */
export interface PlcHalf extends Half<Address> {
  readonly series: SeriesName;
}
