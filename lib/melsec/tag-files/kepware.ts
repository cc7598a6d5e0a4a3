import { formatPoint, parseAddress, type Address } from "../address";
import { elementBits, type DataType } from "../../plc/values/data-types";
import type { SeriesName } from "../series";
import { isReadOnly } from "./access";
import { checkedText } from "./address-cell";
import { keyword, writeRows } from "../../csv";
import { type Cells, type Layout } from "./layout";
import { derivesFrom, type NameRules } from "./names";
import { formatNote, parseNote } from "./note";
import { isTypedSheet } from "./plain";

const HEADER = [
  ...["Tag Name", "Address", "Data Type", "Respect Data Type", "Client Access", "Scan Rate", "Scaling"],
  ...["Raw Low", "Raw High", "Scaled Low", "Scaled High", "Scaled Data Type", "Clamp Low", "Clamp High"],
  ...["Eng Units", "Description", "Negate Value"],
];
const NO_SCALING = Array<string>(9).fill("");

const TYPE_NAMES: Partial<Record<DataType, string>> = {
  BOOL: "Boolean",
  INT: "Short",
  UINT: "Word",
  DINT: "Long",
  UDINT: "DWord",
  REAL: "Float",
  LREAL: "Double",
  BCD: "BCD",
  DATE: "Date",
  STRING: "String",
};
const TYPES = new Map(Object.entries(TYPE_NAMES).map(([type, name]) => [keyword(name), type as DataType]));

const typeNameIn = (cell: string): string => keyword(cell).replace(/array$/, "");
const isDefault = (cell: string): boolean => ["", "default"].includes(typeNameIn(cell));

/** Dots stay: they put a tag in a group. */
const nameRules: NameRules = {
  maxLength: 256,
  clean: (name) =>
    name
      .split(".")
      .map((part) => part.replace(/[^\p{L}\d_ -]+/gu, "_").replace(/^[_ -]+|[_ ]+$/g, ""))
      .filter(Boolean)
      .join(".") || "Tag",
};

/** Tools differ on the radix of ZR, and the wrong one would address another register without an error. */
function refuseAmbiguousNumber(address: string): void {
  if (/^ZR(?!0*\d(?![\dA-F]))/i.test(address)) {
    throw new Error(`Kepware may number ZR in hexadecimal. Check ${address} and enter the tag by hand.`);
  }
}

function readString(address: string, series: SeriesName): Address | undefined {
  const [, device, order, number, length] = /^(D|R|W|ZR)S([HL])([\dA-F]+)\.(\d+)$/i.exec(address) ?? [];
  if (!device || !number) return undefined;
  if (order?.toUpperCase() === "H") {
    throw new Error(`${address} has its high byte first. Only low byte first (${device}SL) can be read.`);
  }
  refuseAmbiguousNumber(device + number);
  return { ...parseAddress(device + number, series), type: "STRING", length: Number(length) };
}

function readAddress(cells: Cells, series: SeriesName): Address {
  const text = cells.address.normalize("NFKC").replace(/\s/g, "");
  const string = readString(text, series);
  if (string) return string;
  const [, head = "", rows, columns = 1] = /^(.*?)(?:\[(\d+)\](?:\[(\d+)\])?)?$/s.exec(text) ?? [];
  refuseAmbiguousNumber(head);
  const parsed = parseAddress(head, series);
  const type = isDefault(cells.type) ? parsed.type : TYPES.get(typeNameIn(cells.type));
  if (type === "STRING") throw new Error("A string needs its length in the address, as in DSL100.32.");
  if (!type)
    throw new Error(`The data type "${cells.type}" is not one of ${Object.values(TYPE_NAMES).join(", ")}.`);
  return { ...parsed, type, count: rows ? Number(rows) * Number(columns) : parsed.count };
}

function writeAddress(address: Address): string {
  const { device, bit, type, length = 0, count } = address;
  const point = formatPoint(address, address.series);
  refuseAmbiguousNumber(point);
  if (address.via !== undefined || /^(L[A-Z]|RD)/.test(device)) {
    throw new Error(`How Kepware spells ${point} is not known. Enter the tag there by hand.`);
  }
  if (type === "STRING") {
    if (count > 1) throw new Error("Kepware has no string arrays. Give each string a tag of its own.");
    if (!["D", "R", "ZR"].includes(device))
      throw new Error(`Kepware has no strings in ${device}. Use D or R.`);
    return `${device}SL${point.slice(device.length)}.${length}`;
  }
  if (elementBits(address) !== elementBits({ type })) {
    throw new Error("Kepware reads bit devices in whole words. Use K4 for 16 bits or K8 for 32.");
  }
  const bitSuffix = bit === undefined ? "" : `.${String(bit).padStart(2, "0")}`;
  return point + bitSuffix + (count > 1 ? `[${count}]` : "");
}

export const kepware: Layout = {
  columns: {
    name: ["tagname"],
    address: ["address"],
    type: ["datatype"],
    access: ["clientaccess"],
    scaling: ["scaling"],
    note: ["description"],
  },
  nameRules,

  // A sheet that someone typed may have the first three headings too, but has other types.
  claims: (headings, types) =>
    ["clientaccess", "respectdatatype"].some((word) => headings.includes(word)) ||
    (types.length > 0 &&
      !isTypedSheet(headings) &&
      types.every((cell) => isDefault(cell) || TYPES.has(typeNameIn(cell)))),

  open:
    ({ series }) =>
    (cells) => {
      const { name: noted, codePage, scale, offset, deadband } = parseNote(cells.note);
      const address = checkedText({ ...readAddress(cells, series), codePage });
      if (!["", "none"].includes(keyword(cells.scaling))) {
        throw new Error(`Kepware scales this value. Enter ${address} by hand, with its scale and offset.`);
      }
      const name = noted && derivesFrom(cells.name, noted, nameRules) ? noted : cells.name;
      return { name, address, readOnly: isReadOnly(cells), scale, offset, deadband };
    },

  writeRow({ name, address, readOnly, ...tag }, tagName, series) {
    const parsed = parseAddress(address, series);
    const typeName = TYPE_NAMES[parsed.type];
    if (!typeName) throw new Error(`Kepware has no type for ${parsed.type}.`);
    const type = typeName + (parsed.count > 1 ? " Array" : "");
    const note = formatNote({ ...tag, codePage: parsed.codePage, name: tagName === name ? undefined : name });
    return [
      tagName,
      writeAddress(parsed),
      type,
      "1",
      readOnly ? "RO" : "R/W",
      "100",
      ...NO_SCALING,
      note,
      "",
    ];
  },

  writeFile(rows) {
    const text = writeRows([HEADER, ...rows], ",", false);
    return Buffer.from(/\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text);
  },
};
