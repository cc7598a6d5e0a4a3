import { parseAddress, type Address } from "../melsec/address";
import { DEVICES } from "../melsec/devices";
import type { SeriesName } from "../melsec/series";
import type { Tag } from "../packml/tags/catalog";

/** Where each area of the layout begins. */
export const BASES = {
  command: { label: "Command words", default: "D1000", unit: "word" },
  commandBits: { label: "Command bits", default: "M8100", unit: "bit" },
  status: { label: "Status words", default: "D2160", unit: "word" },
  statusBits: { label: "Status bits", default: "M8102", unit: "bit" },
  admin: { label: "Admin words", default: "D3300", unit: "word" },
  link: { label: "Link words", default: "D2150", unit: "word" },
} as const;

export type Base = keyof typeof BASES;

/** HR1024 is %MW0 in OpenPLC, and lies above the registers that remote I/O gives to its outputs. */
export const MODBUS_BASES = {
  registers: { label: "First register", default: "HR1024", unit: "word" },
} as const;

export const OPCUA_BASES = { node: { label: "Under the node", default: "", unit: "word" } } as const;

/** Each make has members of its own, so a link keeps its bases when it is tried on another connection. */
export const ALL_BASES = { ...BASES, ...MODBUS_BASES, ...OPCUA_BASES };

export type AnyBase = keyof typeof ALL_BASES;

export function baseOf({ path: [group], type }: Tag): Base {
  if (group === "Command") return type === "bool" ? "commandBits" : "command";
  if (group === "Status") return type === "bool" ? "statusBits" : "status";
  return group === "Admin" ? "admin" : "link";
}

/** The area of the tags that a later stage of a pinned layout added. */
export const addedArea = (stage: number): string => `added${stage}`;

export function areaLabel(area: string): string {
  return Object.hasOwn(ALL_BASES, area)
    ? ALL_BASES[area as AnyBase].label
    : area.replace("added", "Added tags ");
}

/** Reads the first address of a run of tags. */
export function parseStart(text: string, unit: "bit" | "word", series: SeriesName): Address {
  const address = parseAddress(text, series);
  if (DEVICES[address.device].unit === unit && !/[.:,]|^\s*K/i.test(text)) return address;
  throw new Error(`give only its first ${unit}, such as ${unit === "bit" ? "M2000" : "D2000"}, not ${text}.`);
}
