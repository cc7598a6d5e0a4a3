import { keyword } from "../../csv";
import { TYPE_BY_SPELLING, type DataType } from "../../plc/values/data-types";

/** What a type's name says. "Signed" gives no width, and "Word" no more than a width. */
export interface TypeTraits {
  kind?: "bit" | "signed" | "unsigned" | "float" | "bcd" | "date" | "string" | "wstring";
  bits?: number;
  /** WORD and DWORD are unsigned unless they are said not to be. A bare "16-bit" is signed, as the PLC's numbers are. */
  isWord?: true;
  /** A string's characters. */
  length?: number;
  /** An array's elements. */
  count?: number;
}

const TRAITS: Record<DataType, TypeTraits> = {
  BOOL: { kind: "bit", bits: 1 },
  INT: { kind: "signed", bits: 16 },
  UINT: { kind: "unsigned", bits: 16 },
  DINT: { kind: "signed", bits: 32 },
  UDINT: { kind: "unsigned", bits: 32 },
  REAL: { kind: "float", bits: 32 },
  LREAL: { kind: "float", bits: 64 },
  BCD: { kind: "bcd", bits: 16 },
  DATE: { kind: "date", bits: 64 },
  STRING: { kind: "string" },
  WSTRING: { kind: "wstring" },
};

/** Names that stand alone: those of IEC 61131-3, of programming languages, and of GX Works in each language. */
const NAMES: Record<DataType, string> = {
  BOOL: "bit boolean digital discrete ビット 位 位元 布尔 비트",
  INT: "short i16 s16",
  UINT: "ushort u16",
  DINT: "long i32 s32 time 時間 时间 시간",
  UDINT: "ulong u32",
  REAL: "single f32 floatsingleprecision 単精度実数 单精度实数 單精度實數 단정밀도실수",
  LREAL: "double f64 floatdoubleprecision 倍精度実数 双精度实数 雙精度實數 배정밀도실수",
  BCD: "",
  DATE: "",
  STRING: "string str ascii text char 文字列 字符串 字串 문자열",
  WSTRING: "wstring stringunicode 文字列unicode 字符串unicode 字串unicode 문자열unicode",
};
const BY_NAME = new Map(
  Object.entries(NAMES).flatMap(([type, names]) =>
    (names.match(/\S+/g) ?? []).map((name) => [name, type as DataType]),
  ),
);

/** The parts of names such as "Double Word[Unsigned]/Bit String[32-bit]" and "16-bit signed". Longer ones come first. */
const PARTS: [RegExp, TypeTraits][] = [
  [/unsigned|uint|符号なし|符号無し|无符号|無符號|부호없음/, { kind: "unsigned" }],
  [/signed|符号付き|符号あり|[有带]符号|[有帶]符號|부호있음/, { kind: "signed" }],
  [/floatingpoint|float|real|実数|浮動小数点|浮点数?|浮點數?|实数|실수/, { kind: "float" }],
  [/bcd/, { kind: "bcd" }],
  [/doubleword|dword|ダブルワード|双字|雙字組?|더블워드/, { bits: 32, isWord: true }],
  [/word|ワード|字組?|워드/, { bits: 16, isWord: true }],
  [/bitstring|ビット列|位串|位列|位元串|비트열/, {}],
  ...[16, 32, 64].map((bits): [RegExp, TypeTraits] => [
    new RegExp(`${bits}(bits?|ビット|位元?|비트)?`),
    { bits },
  ]),
  // These say how a value is shown, or where it is wired.
  [/decimal|dec|hexadecimal|hex|binary|bin|number|numeric|default|^(input|output|[da][io]|[io])$/, {}],
];
const INTEGER = /integer|int|整数|整數|정수/;

export function traitsOfType(type: DataType): TypeTraits {
  return TRAITS[type];
}

/** Both at once, or nothing where they disagree. */
export function combined(a: TypeTraits, b: TypeTraits): TypeTraits | undefined {
  const fields = ["kind", "bits", "isWord", "length", "count"] as const;
  if (fields.some((field) => (a[field] ?? b[field]) !== (b[field] ?? a[field]))) return undefined;
  return {
    kind: a.kind ?? b.kind,
    bits: a.bits ?? b.bits,
    isWord: a.isWord ?? b.isWord,
    length: a.length ?? b.length,
    count: a.count ?? b.count,
  };
}

function elementTraits(text: string): TypeTraits | undefined {
  const [, stringName, length] = /^(.*?)[([]?(\d+)[)\]]?$/.exec(text) ?? [];
  const string = BY_NAME.get(keyword(stringName ?? ""));
  if (string === "STRING" || string === "WSTRING") return { ...TRAITS[string], length: Number(length) };
  let rest = keyword(text);
  // It may be a count that has strayed from the address.
  if (/^\d+$/.test(rest)) return undefined;
  const named = /word$/.test(rest)
    ? undefined
    : (BY_NAME.get(rest) ?? TYPE_BY_SPELLING.get(rest.toUpperCase()));
  if (named) return TRAITS[named];
  let traits: TypeTraits | undefined = {};
  for (const [part, said] of PARTS) {
    if (traits && part.test(rest)) traits = combined(traits, said);
    rest = rest.replace(part, "");
  }
  if (traits && INTEGER.test(rest)) traits = { ...traits, kind: traits.kind ?? "signed" };
  return rest.replace(INTEGER, "") === "" ? traits : undefined;
}

function elementCount(ranges: string): number {
  return ranges.split(",").reduce((count, range) => {
    const [, first, last] = /^(-?\d+)\.\.(-?\d+)$/.exec(range) ?? [];
    const size = Number(last) - Number(first) + 1;
    if (!(size > 0)) throw new Error(`"${range}" is no array range. Write it as 0..3.`);
    return count * size;
  }, 1);
}

/** What a cell says of a type, which may be nothing. Gives no traits at all for a name that is unknown. */
export function traitsOf(cell: string): TypeTraits | undefined {
  if (cell === "") return {};
  const text = cell.normalize("NFKC").replace(/\s/g, "");
  if (text.length > 100) return undefined;
  const array = (
    /^ARRAY\[(?<ranges>[^\]]*)\]OF(?<element>.*)$/i.exec(text) ??
    /^(?<element>.*)[([](?<ranges>[^()[\]]*\.\.[^()[\]]*)[)\]]$/.exec(text)
  )?.groups;
  if (array) {
    const element = elementTraits(array.element ?? "");
    return element && { ...element, count: elementCount(array.ranges ?? "") };
  }
  const [, head, count] = /^(.+)\[(\d+)\]$/.exec(text) ?? [];
  const listed = head === undefined ? undefined : elementTraits(head);
  const isList = listed && (listed.length !== undefined || !listed.kind?.endsWith("string"));
  return isList ? { ...listed, count: Number(count) } : elementTraits(text);
}

/** The type that has these traits. Nothing where they do not say, or no type fits. */
export function typeWith({ kind, bits, isWord }: TypeTraits): DataType | undefined {
  if (kind === undefined && bits === undefined) return undefined;
  const types = Object.keys(TRAITS) as DataType[];
  return types.find(
    (type) =>
      TRAITS[type].kind === (kind ?? (isWord ? "unsigned" : "signed")) &&
      (bits === undefined || TRAITS[type].bits === bits),
  );
}
