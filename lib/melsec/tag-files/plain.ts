import { csvFile } from "../../csv";
import type { Address } from "../address";
import { SCALING_FIELDS, scalingProblem, type Scaling } from "../../plc/values/scaling";
import type { SeriesName } from "../series";
import { isReadOnly } from "./access";
import { checkedText, parseCell, withTraits } from "./address-cell";
import type { Cells, Layout } from "./layout";
import { sizeReader, type Sized } from "./sizes";
import { combined, traitsOf, traitsOfType, typeWith, type TypeTraits } from "./type-words";
import {
  ADDRESS_HEADINGS,
  ASSIGN_HEADINGS,
  DEVICE_HEADINGS,
  LABEL_HEADINGS,
  TYPE_HEADINGS,
} from "../../csv/vocabulary";

type Doubt = (reason: string) => void;

const HEADER = ["name", "address", "readOnly", ...SCALING_FIELDS];
const words = (text: string): string[] => text.split(" ");
const isEmpty = (cell: string): boolean => /^[-–—]?$/.test(cell);

const SHEET_COLUMNS = {
  format: words("format dataformat displayformat 形式 表示形式 格式 数据格式 형식"),
  count: words("count elements arraysize arraylength quantity qty 要素数 個数 数量 개수"),
  size: [
    ...words("size length len datasize datalength").flatMap((word) =>
      ["", ...words("words word inwords bytes byte inbytes bits bit inbits chars characters")].map(
        (unit) => word + unit,
      ),
    ),
    ...words(
      "words wordcount registers bytes bits points größe länge taille サイズ 長さ 点数 ワード数 大小 长度 長度 크기 길이",
    ),
  ],
  access: words("access rw readwrite accessrights 读写"),
  readOnly: words("readonly ro"),
};

/** Whether a header has columns that no tool writes. Such a sheet was typed, whichever headings it borrows. */
export function isTypedSheet(headings: readonly string[]): boolean {
  return Object.values(SHEET_COLUMNS).some((known) => known.some((word) => headings.includes(word)));
}

function addressOf({ address, bit }: Cells, series: SeriesName): Address {
  const parsed = parseCell(address, series);
  if (isEmpty(bit) || parsed.type === "BOOL") return parsed;
  return parseCell(`${address}.${bit}`, series);
}

/** What the address cell itself says of the type. */
function ownTraits(address: Address, cell: string): TypeTraits {
  const isTyped = /:|^\p{L}{4}/u.test(cell.normalize("NFKC")) || address.bit !== undefined;
  return {
    ...(isTyped && traitsOfType(address.type)),
    length: address.length,
    count: address.count > 1 ? address.count : undefined,
  };
}

/** A Format column may give the type, add a sign to it, or only say how the value is shown. */
function statedTraits(cells: Cells, address: Address, doubt: Doubt): TypeTraits {
  const type = traitsOf(cells.type);
  if (!type)
    throw new Error(
      `The type "${cells.type}" is unknown. Use BOOL, INT, UINT, DINT, UDINT, REAL, LREAL, BCD or STRING(32).`,
    );
  if (/^double$/i.test(cells.type || cells.format))
    doubt("Double was read as a 64-bit LREAL. For a double word, write DINT.");
  const known = typeWith(type) ?? (address.type === "BOOL" ? "BOOL" : undefined);
  const format = /^[#,.%\d]+[fd]?$/.test(cells.format) ? undefined : traitsOf(cells.format);
  if (!format && !known)
    throw new Error(`The format "${cells.format}" names no type. Write one, such as INT or REAL.`);
  if (!format && type.kind !== "float")
    doubt(
      `The format "${cells.format}" was passed over. If it places a decimal point, give the tag a scale.`,
    );
  const count = isEmpty(cells.count) || cells.count === "1" ? undefined : Number(cells.count);
  if (count !== undefined && !Number.isInteger(count))
    throw new Error(`The count "${cells.count}" is not a whole number.`);
  const traits = [format ?? {}, ownTraits(address, cells.address), { count }].reduce<TypeTraits | undefined>(
    (all, one) => all && combined(all, one),
    type,
  );
  if (!traits) throw new Error("Its address, type, format and count do not agree. Correct one of them.");
  return address.type === "BOOL" && !typeWith(traits) ? { ...traits, kind: "bit", bits: 1 } : traits;
}

/** Without a Scale column, "Offset" is as likely to be a part of the address. */
function scalingOf(cells: Cells, headings: Cells, address: Address, doubt: Doubt): Scaling {
  const given = SCALING_FIELDS.filter(
    (field) => !isEmpty(cells[field]) && (field !== "offset" || headings.scale),
  );
  const number = (cell: string): number =>
    /^-?[1-9]\d{0,2},\d{3}$/.test(cell) ? NaN : Number(cell.replace(",", "."));
  const scaling: Scaling = Object.fromEntries(
    given.map((field) => [field, number(cells[field].normalize("NFKC"))]),
  );
  const problem = scalingProblem(address, scaling);
  if (problem)
    doubt(`It is left unscaled, as its ${problem.field} "${cells[problem.field]}" cannot be used.`);
  return problem ? {} : scaling;
}

export const plain: Layout = {
  // The address comes first, so that "Device" is the name only beside an "Address".
  columns: {
    address: [...ASSIGN_HEADINGS, ...ADDRESS_HEADINGS, ...DEVICE_HEADINGS],
    name: [
      ...words("name tag tagname label symbol variable variablename symbolname signalname pointname"),
      ...LABEL_HEADINGS,
      ...words(
        "nom nombre nome имя 名前 名称 名稱 タグ名 タグ 変数名 信号名 变量名 变量 标签 變數名稱 이름 태그 태그명 변수명",
      ),
    ],
    bit: words("bit bitno bitnumber"),
    type: [...TYPE_HEADINGS, ...words("type iectype plctype typ tipo тип 型 タイプ 类型 類型 타입")],
    ...SHEET_COLUMNS,
    scale: ["scale"],
    offset: ["offset"],
    deadband: ["deadband"],
  },

  claims: () => true,

  open(file) {
    const { series, headings } = file;
    const sized = file.rows.flatMap((cells): Sized[] => {
      try {
        return isEmpty(cells.size)
          ? []
          : [{ traits: statedTraits(cells, addressOf(cells, series), () => undefined), cell: cells.size }];
      } catch {
        return [];
      }
    });
    const withSize = sizeReader(sized, file);
    return (cells, doubt) => {
      const parsed = addressOf(cells, series);
      const stated = statedTraits(cells, parsed, doubt);
      const traits = isEmpty(cells.size) ? stated : withSize({ traits: stated, cell: cells.size }, doubt);
      const address = withTraits(parsed, traits);
      return {
        name: cells.name,
        address: checkedText(address),
        readOnly: isReadOnly(cells),
        ...scalingOf(cells, headings, address, doubt),
      };
    };
  },

  writeRow: (tag) => [
    tag.name,
    tag.address,
    tag.readOnly ? "true" : "",
    ...SCALING_FIELDS.map((field) => String(tag[field] ?? "")),
  ],

  writeFile(rows) {
    const isUsed = (column: number): boolean => rows.some((cells) => cells.slice(column).some(Boolean));
    const width = isUsed(3) ? HEADER.length : isUsed(2) ? 3 : 2;
    const typed = rows.map((cells) =>
      cells.map((cell, column) => (column > 2 && cell ? Number(cell) : cell)),
    );
    return Buffer.from(csvFile([HEADER, ...typed].map((cells) => cells.slice(0, width))));
  },
};
