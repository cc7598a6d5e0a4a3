import { MAX_FILE_BYTES, type Remark } from "../../csv/table";
import type { Candidate } from "../../csv/code-pages";
import type { Tag } from "../../plc/named-points";
import type { SeriesName } from "../series";

export type { Tag };

export const FORMAT_NAMES = {
  plain: "Name and address",
  gxworks2: "GX Works2 labels",
  gxworks3: "GX Works3 labels",
  kepware: "Kepware tags",
} as const;
export type TagFormat = keyof typeof FORMAT_NAMES;

/** The tool in which a series is programmed. */
export function gxWorksOf(series: SeriesName): "gxworks2" | "gxworks3" {
  return series === "iQ-R" || series === "iQ-F" ? "gxworks3" : "gxworks2";
}

/** What an import reads: the formats above, and two that are never written. */
export const KIND_NAMES = {
  plain: FORMAT_NAMES.plain,
  gxworks2: "GX Works labels",
  kepware: FORMAT_NAMES.kepware,
  comments: "Device comments",
  mxopc: "MX OPC Server tags",
} as const;
export type FileKind = keyof typeof KIND_NAMES;

export { CODE_PAGES, type CodePage } from "../../csv/code-pages";

export { MAX_FILE_BYTES, type Remark };

export const MAX_TAGS = 50_000;

/** What a file leaves open. Import it again with the answer's `value` under this `key` in `answers`. */
export interface Question {
  key: "addressColumn" | "size" | "plc";
  text: string;
  answers: { value: string; text: string }[];
  /** What is taken until there is an answer. Where nothing is, no row is imported. */
  assumed?: string;
}
export type Answers = Partial<Record<Question["key"], string>>;

export interface ImportedTags {
  format: FileKind;
  encoding: string;
  tags: Tag[];
  skipped: Remark[];
  /** Rows that were imported, but on a guess that the user should check. */
  doubts: Remark[];
  /** Absent where there are none. */
  questions?: Question[];
  /** For a file that is not Unicode: how its text reads in each code page. */
  readings?: Candidate[];
}

export interface ExportedTags {
  content: Uint8Array;
  count: number;
  /** Tags whose names the other tool would refuse. */
  renamed: { from: string; to: string }[];
  skipped: Remark[];
}
