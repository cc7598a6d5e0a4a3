import { keyword, readTable, yesOrNo } from "../csv";
import { quote } from "../packml/input";
import { comparisonOf } from "./cells";
import { madeList, type AlarmList } from "./list";

const HEADINGS = {
  category: ["category"],
  kind: ["addresstype"],
  plc: ["plcnameread", "devicenameread"],
  device: ["devicetyperead"],
  isNamed: ["userdefinedtagread"],
  number: ["addressread"],
  index: ["indexread"],
  condition: ["condition"],
  format: ["dataformatread"],
  limit: ["triggervalue"],
  isDynamic: ["dynamicconditionvalue"],
  content: ["content"],
  usesLabel: ["uselabellibrary"],
  label: ["labelname"],
};
type Cells = Record<keyof typeof HEADINGS, string>;

const ACTIVE_WHEN: Partial<Record<string, string>> = { bt1: "1", bt0: "0" };

const TYPES: Partial<Record<string, string>> = {
  "16bitunsigned": ":UINT",
  "16bitsigned": "",
  "16bitbcd": ":BCD",
  "32bitunsigned": ":UDINT",
  "32bitsigned": ":DINT",
  "32bitfloat": ":REAL",
};

const isWord = ({ kind, condition }: Cells): boolean =>
  keyword(kind) === "word" || keyword(condition).startsWith("wd");
const whenOf = ({ condition }: Cells): string => condition.replace(/^\s*wd\s*:?\s*/i, "");

function wordRefusalOf(cells: Cells): string | undefined {
  const { condition, format, isDynamic } = cells;
  if (!comparisonOf(whenOf(cells)))
    return `The condition ${quote(condition)} is no comparison. Add the alarm by hand.`;
  if (TYPES[keyword(format)] === undefined)
    return `The format ${quote(format)} is not known. Add the alarm by hand.`;
  return yesOrNo(isDynamic)
    ? "Its limit is in another word. Add it by hand, with a parameter as its limit."
    : undefined;
}

function refusalOf(cells: Cells): string | undefined {
  const { plc, device, number, index, condition } = cells;
  if (keyword(plc) === "localhmi") return "Its bit is in the HMI's own memory. Move it to the PLC.";
  if (!["", "null"].includes(keyword(index)))
    return "Its address has an index register. Give it a fixed one.";
  if (isWord(cells)) return wordRefusalOf(cells);
  // EasyBuilder runs the word's number and the bit's together, in a form that differs by driver.
  if (/_bit$/i.test(device))
    return `${device} ${number} is a bit of a word. Add it by hand, with a dot before the bit's number.`;
  if (!ACTIVE_WHEN[keyword(condition)])
    return `The condition ${quote(condition)} is neither ON nor OFF. Add the alarm by hand.`;
  return undefined;
}

/** The event log of Weintek's EasyBuilder Pro. Undefined for any other file. */
export function easyBuilderList(text: string, maxLines: number): AlarmList | undefined {
  if (!/device\W?type\W{0,2}read/i.test(text.slice(0, 20_000))) return undefined;
  const { header, columns, rows } = readTable(text, {
    headings: HEADINGS,
    isHeader: ({ device, number }) => device !== undefined && number !== undefined,
    maxLines,
  });
  if (!header) return undefined;
  let firstPlc: string | undefined;
  return madeList(
    rows.map(({ row, cells: given }) => {
      const cells = Object.fromEntries(
        (Object.keys(HEADINGS) as (keyof Cells)[]).map((name) => [name, given[columns[name] ?? -1] ?? ""]),
      ) as Cells;
      const isMoved = given.slice(header.cells.length).some(Boolean);
      const refusal = isMoved ? "It has more cells than the header. Quote its text." : refusalOf(cells);
      const usesLabel = yesOrNo(cells.usesLabel);
      if (!refusal) firstPlc ??= cells.plc;
      const doubts = [
        cells.plc !== firstPlc &&
          `It is read from ${quote(cells.plc)}, and the first alarm from ${quote(firstPlc)}.`,
        usesLabel && "Its text is in the label library, so it got the label's name.",
        ACTIVE_WHEN[keyword(cells.condition)] === "0" && "It is taken to be on while its bit is off.",
        isWord(cells) &&
          `It is taken to be on while its word is ${whenOf(cells)} ${cells.limit}, with no tolerance.`,
      ];
      const type = isWord(cells) ? (TYPES[keyword(cells.format)] ?? "") : "";
      return {
        row,
        refusal,
        doubt: doubts.filter(Boolean).join(" "),
        cells: {
          address: yesOrNo(cells.isNamed) ? cells.device : cells.device + cells.number + type,
          message: usesLabel ? cells.label : cells.content,
          category: cells.category.replace(/:.*/, ""),
          activeWhen: ACTIVE_WHEN[keyword(cells.condition)],
          ...(isWord(cells) && { when: whenOf(cells), limit: cells.limit }),
        },
      };
    }),
  );
}
