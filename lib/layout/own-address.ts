import { formatAddress, parseAddress, type Address } from "../melsec/address";
import type { SeriesName } from "../melsec/series";
import type { Tag } from "../packml/tags/catalog";
import type { TagType } from "../packml/tags/table";
import type { DataType, Point } from "../plc/port";

/** The longest alarm message in the default layout: 203 events of this size fit an L02 with room to spare. */
export const MESSAGE_LENGTH = 40;

const WHOLE: readonly DataType[] = ["DINT", "INT", "UDINT", "UINT", "BCD"];

/** The PLC types that can hold each type of tag. The first is the one of the default layout. */
export const PLC_TYPES = {
  int: ["DINT", ...WHOLE.slice(1)],
  real: ["REAL", "LREAL", ...WHOLE],
  bool: ["BOOL", "INT", "UINT"],
  bits: ["UDINT", "DINT", "UINT", "INT"],
  string: ["STRING", "WSTRING"],
  date: ["DATE", "DINT", "UDINT"],
} as const satisfies Record<TagType, readonly DataType[]>;

/** Throws unless an address of this type can hold the tag. `examples` gives addresses that would. */
export function assertHolds(
  tag: Tag,
  address: Point,
  text: string,
  examples: (type: DataType) => string,
): void {
  const types: readonly DataType[] = PLC_TYPES[tag.type];
  if (address.count > 1) throw new Error(`${text} is a list. Give the address of one value.`);
  // A bare D100 is an INT, which is seldom what somebody means for a speed or a date.
  const isTypeInDoubt = address.type === "INT" && tag.type !== "int" && !text.includes(":");
  if (types.includes(address.type) && !isTypeInDoubt) return;
  const wanted = examples(PLC_TYPES[tag.type][0]);
  throw new Error(
    `${text} cannot hold it. Give an address such as ${wanted}; the types are ${types.join(", ")}.`,
  );
}

/** Reads the address that a user gave to one tag of a MELSEC. Throws if it cannot hold the tag. */
export function parseOwnAddress(tag: Tag, text: string, series: SeriesName): Address {
  const address = parseAddress(text, series);
  assertHolds(tag, address, text, (type) =>
    type === "BOOL"
      ? "M500 or D500.0"
      : formatAddress({ series, device: "D", number: 500, count: 1, type, length: 32 }),
  );
  return address;
}
