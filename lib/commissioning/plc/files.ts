import { compilerWarning } from "../../layout/compiler-ranges";
import { spanOf } from "../../layout/span";
import { parseAddress } from "../../melsec/address";
import { globalLabel } from "../../melsec/tag-files/gx-label";
import { nameRules } from "../../melsec/tag-files/gx-names";
import { gxworks2 } from "../../melsec/tag-files/gxworks2";
import { gxworks3 } from "../../melsec/tag-files/gxworks3";
import { gxWorksOf, type Remark } from "../../melsec/tag-files/types";
import { writeEach } from "../../melsec/tag-files/export";
import { localLabelFile, type Pou } from "./pou";
import type { PlcHalf } from "./half";
import { iecXml } from "./iec-xml";
import { labelsOf } from "./labels";
import { pousOf, structuredText } from "./program";

export interface PlcFile {
  readonly name: string;
  readonly content: Uint8Array;
  readonly holds: string;
}

export interface PlcFiles {
  readonly tool: ReturnType<typeof gxWorksOf>;
  /** In the order in which they are brought into the tool. */
  readonly files: readonly PlcFile[];
  readonly labelCount: number;
  readonly skipped: readonly Remark[];
  /** What to set in the tool before it compiles these. */
  readonly warning?: string;
}

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);
export const windowsText = (text: string): Uint8Array => utf8(text.replaceAll("\n", "\r\n"));

function pouFiles(title: string, pou: Pou): PlcFile[] {
  const which = pou.kind === "PROGRAM" ? "the program" : "this block";
  return [
    { name: `${pou.name}.csv`, content: localLabelFile(title, pou), holds: `The local labels of ${which}` },
    { name: `${pou.name}.txt`, content: windowsText(pou.body), holds: `The body of ${which}` },
  ];
}

/** The files for the tool of the PLC's series. `stem` begins the names of those that hold the whole machine. */
export function plcFiles(half: PlcHalf, stem: string, now: Date): PlcFiles {
  const { unit, series } = half;
  const tool = gxWorksOf(series);
  const layout = { gxworks2, gxworks3 }[tool];
  const { rows, renamed, skipped } = writeEach(labelsOf(half), nameRules, (tag, name) => ({
    label: globalLabel(tag, name, series),
    cells: layout.writeRow(tag, name, series),
    span: spanOf(parseAddress(tag.address, series)),
  }));
  const names = new Map(renamed.map(({ from, to }) => [from, to]));
  const pous = pousOf(half, (name) => names.get(name) ?? name);
  const labels: PlcFile = {
    name: `${stem}-labels.csv`,
    content: layout.writeFile(
      rows.map(({ cells }) => cells),
      unit,
    ),
    holds: "The global labels",
  };
  const project = (): PlcFile => ({
    name: `${stem}.xml`,
    content: utf8(
      iecXml(
        unit,
        pous,
        rows.map(({ label }) => label),
        now,
      ),
    ),
    holds: "Everything, for one import",
  });
  const text: PlcFile = {
    name: `${stem}.st`,
    content: windowsText(structuredText(half, pous)),
    holds: "All the code as standard text, to read",
  };
  const forTool =
    tool === "gxworks3" ? [project(), labels] : [labels, ...pous.flatMap((pou) => pouFiles(unit, pou))];
  const warning = compilerWarning(
    rows.map(({ span }) => span),
    series,
  );
  return { tool, files: [...forTool, text], labelCount: rows.length, skipped, warning };
}
