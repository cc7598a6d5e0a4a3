// What the label files of both GX Works share. It runs in a browser too.
import { writeRows } from "../../csv";
import { formatAddress, parseAddress, type Address } from "../address";
import { isText, type DataType } from "../../plc/values/data-types";
import type { DeviceName } from "../devices";
import type { SeriesName } from "../series";
import { formatNote } from "./note";
import type { Tag } from "./types";

export interface GlobalLabel {
  readonly name: string;
  /** Such as "DINT", "STRING(40)" or "ARRAY [0..3] OF INT". */
  readonly type: string;
  readonly device: string;
  readonly comment: string;
  readonly note: string;
  /** GX Works3 refuses a label in latched memory unless it is declared as retained. */
  readonly isRetained: boolean;
}

const IEC_NAMES: Partial<Record<DataType, string>> = {
  UINT: "WORD",
  UDINT: "DWORD",
  BCD: "WORD",
  DATE: "DINT",
};
/** The first latched point of each device in a new GX Works3 project. */
const LATCHED_FROM: Partial<Record<SeriesName, Partial<Record<DeviceName, number>>>> = {
  "iQ-F": { D: 200, M: 500, S: 500, L: 0 },
  "iQ-R": { L: 0 },
};

export const STRING_ARRAY =
  "GX Works2 leaves a terminator between the strings of an array. Give each string a tag of its own.";

function typeOf({ type, length = 0, count }: Address): string {
  if (isText(type) && count > 1) throw new Error(STRING_ARRAY);
  if (isText(type)) return `${type}(${length})`;
  const elements = type === "DATE" ? count * 2 : count;
  const element = IEC_NAMES[type] ?? type;
  return elements > 1 ? `ARRAY [0..${elements - 1}] OF ${element}` : element;
}

/** Throws the reason why a tag can have no label. */
export function globalLabel(
  { name, address, comment = "", ...tag }: Tag,
  label: string,
  series: SeriesName,
): GlobalLabel {
  const parsed = parseAddress(address, series);
  const note = formatNote({
    ...tag,
    type: ["BCD", "DATE"].includes(parsed.type) ? parsed.type : undefined,
    codePage: parsed.codePage,
    name: label === name ? undefined : name,
  });
  const device = formatAddress(parsed).replace(/[:,].*/, "");
  const isRetained = parsed.number >= (LATCHED_FROM[series]?.[parsed.device] ?? Infinity);
  return { name: label, type: typeOf(parsed), device, comment, note, isRetained };
}

/** UTF-16 with tabs, every cell in quotes, and a title above the header. */
export function labelFile(title: string, header: readonly string[], rows: readonly string[][]): Uint8Array {
  const text = `\uFEFF${writeRows([[title], header, ...rows], "\t", true)}`;
  const bytes = new DataView(new ArrayBuffer(text.length * 2));
  for (let index = 0; index < text.length; index++) bytes.setUint16(index * 2, text.charCodeAt(index), true);
  return new Uint8Array(bytes.buffer);
}
