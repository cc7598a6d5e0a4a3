// All of this runs in a browser too. Only `./decode-file` needs Node.js.
export { CODE_PAGES, type CodePage } from "./code-pages";
export { decodeText, type DecodedText } from "./decode";
export { keyword, matchColumns, type ColumnIndexes, type Headings } from "./headings";
export { UnknownColumns, withPicked, type PickedColumns } from "./picked";
export { DELIMITERS, isXml, lineCells, readRows, splitLines } from "./read";
export {
  HEADER_WITHIN,
  headingTwice,
  listsIn,
  MAX_FILE_BYTES,
  previewsOf,
  readTable,
  rowsFrom,
  stacked,
  type Preview,
  type Remark,
  type Row,
  type Table,
} from "./table";
export { csvFile, writeRows, type Cell } from "./write";
export { yesOrNo } from "./yes-or-no";
