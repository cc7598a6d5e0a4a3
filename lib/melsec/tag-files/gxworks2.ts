import { type Address } from "../address";
import { checkedText, parseCell, withTraits } from "./address-cell";
import { globalLabel, labelFile, STRING_ARRAY } from "./gx-label";
import { isLabelOf, nameRules } from "./gx-names";
import { type Layout } from "./layout";
import { parseNote } from "./note";
import { isTypedSheet } from "./plain";
import { traitsOf, typeWith, type TypeTraits } from "./type-words";
import { ASSIGN_HEADINGS, DEVICE_HEADINGS, LABEL_HEADINGS, TYPE_HEADINGS } from "../../csv/vocabulary";

const HEADER = [
  ...["Class", "Label Name", "Data Type", "Constant", "Device", "Address", "Comment", "Remark"],
  ...["Relation with System Label", "System Label Name", "Attribute"],
];

const DEFAULT_STRING_LENGTH = 32;

function readType(cell: string): TypeTraits {
  const traits = traitsOf(cell);
  // A structure may well be called Text or Single, as GX Works has no such types.
  const isOwnName =
    /^(?:[a-z]|text|char|str|ascii|single|double|long|short|digital|discrete|date|bcd)$/i.test(cell);
  if (!traits || !typeWith(traits) || isOwnName) {
    throw new Error(`The data type "${cell}" is not a simple type. Give each member a label with a device.`);
  }
  if (!traits.kind?.endsWith("string")) return traits;
  if ((traits.count ?? 1) > 1) throw new Error(STRING_ARRAY);
  return { ...traits, length: traits.length ?? DEFAULT_STRING_LENGTH };
}

/** BCD and DATE are exported as the words that hold them. */
function withNotedType(address: Address, noted: string | undefined): Address {
  const { type, count } = address;
  if (noted === "BCD" && type === "UINT") return { ...address, type: noted };
  if (noted === "DATE" && type === "DINT" && count % 2 === 0)
    return { ...address, type: noted, count: count / 2 };
  return address;
}

export const gxworks2: Layout = {
  columns: {
    name: LABEL_HEADINGS,
    address: [...ASSIGN_HEADINGS, ...DEVICE_HEADINGS],
    type: TYPE_HEADINGS,
    note: ["remark", "備考", "备注", "備註", "비고"],
  },
  nameRules,

  claims: (headings, types) => types.length > 0 && !isTypedSheet(headings),

  open:
    ({ series }) =>
    (cells) => {
      const { name: noted, type, codePage, ...note } = parseNote(cells.note);
      const address = withTraits(parseCell(cells.address, series), readType(cells.type));
      return {
        name: noted && isLabelOf(cells.name, noted) ? noted : cells.name,
        address: checkedText({ ...withNotedType(address, type?.toUpperCase()), codePage }),
        ...note,
      };
    },

  writeRow(tag, label, series) {
    const { name, type, device, comment, note } = globalLabel(tag, label, series);
    return ["VAR_GLOBAL", name, type, "", device, "", comment, note, "", "", ""];
  },

  writeFile: (rows, title) => labelFile(title, HEADER, rows),
};
