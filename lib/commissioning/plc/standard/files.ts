import { csvFile } from "../../../csv/write";
import { flatName } from "../../../layout/opcua-scheme";
import type { Remark } from "../../../melsec/tag-files/types";
import type { ModbusAddress } from "../../../modbus/address";
import type { NodePoint } from "../../../opcua-client/address";
import type { Point } from "../../../plc/port";
import { utf8, windowsText, type PlcFile } from "../files";
import type { Flow, Half } from "../half";
import { comment, declared, pouText, type LocalLabel, type Pou } from "../pou";
import { pousWith, programObstacle, type Clocks } from "../program";
import { nodeVariables, type OpcuaPlc } from "./nodes";
import { forBeremiz, instanceName, plcopenXml, PROJECT } from "./plcopen-xml";
import { FROM_REAL, TO_REAL } from "./reals";
import { registerVariables, type ModbusPlc } from "./registers";
import { arraysAmong, iecType, typeNameOf, type Variable, type Variables } from "./variables";

export type StandardPlc = ModbusPlc | OpcuaPlc;

export interface StandardFiles {
  readonly files: readonly PlcFile[];
  readonly labelCount: number;
  readonly skipped: readonly Remark[];
  /** What the programmer must connect by hand. */
  readonly loose: readonly string[];
}

/** Standard text has no bit for the first scan, and many PLCs keep their variables through STOP and RUN. */
const CLOCKS: Clocks = {
  firstScan: "HasPaused",
  blink: "IsLit",
  labels: [
    ["Started", "BOOL"],
    ["Pause", "TON"],
    ["HasPaused", "BOOL"],
    ["Flash", "TON"],
    ["IsLit", "BOOL"],
  ],
  lines: [
    comment("Half a second between two scans means that the PLC was in STOP."),
    "Pause(IN := TRUE, PT := T#500ms);",
    "HasPaused := Pause.Q OR NOT Started;",
    "Started := TRUE;",
    "Pause(IN := FALSE, PT := T#500ms);",
    "Pause(IN := TRUE, PT := T#500ms);",
    "Flash(IN := NOT Flash.Q, PT := T#500ms);",
    "IsLit := IsLit XOR Flash.Q;",
    "",
  ],
};

const SETTERS: Record<Flow, string> = { in: "Node-RED", out: "PLC", both: "both" };

const externals = (globals: readonly Variable[]): LocalLabel[] =>
  globals.map((one) => [one.name, typeNameOf(one)]);

function copyProgram(name: string, lines: readonly string[], globals: readonly Variable[]): Pou[] {
  const body = `${lines.join("\n")}\n`;
  const words = new Set(body.match(/\w+/g));
  const VAR_EXTERNAL = externals(globals.filter((variable) => words.has(variable.name)));
  const own = words.has("Bits") && { VAR: [["Bits", "DWORD"] as const] };
  return lines.length > 0 ? [{ kind: "PROGRAM", name, labels: { VAR_EXTERNAL, ...own }, body }] : [];
}

/** The copies are programs of their own, so that a later export replaces them and leaves what was filled in. */
function pousOf(half: Half, { globals, terms, copiesIn, copiesOut, skipped }: Variables<Point>): Pou[] {
  const termOf = (name: string): string => {
    const term = terms.get(name);
    if (term) return term;
    throw new Error(`The program needs ${name}. ${skipped.find((one) => one.name === name)?.reason ?? ""}`);
  };
  const named = (part: string): string => flatName(`PackML.${part}.${half.prefix}`);
  const copies = [...copiesIn, ...copiesOut].join();
  const own = pousWith(half, termOf, CLOCKS);
  return [
    ...[TO_REAL, FROM_REAL].filter(({ name }) => copies.includes(name)),
    ...own.filter(({ kind }) => kind !== "PROGRAM"),
    ...copyProgram(named("In"), copiesIn, globals),
    ...own
      .filter(({ kind }) => kind === "PROGRAM")
      .map((main) => ({
        ...main,
        name: named("Main"),
        labels: { ...main.labels, VAR_EXTERNAL: externals(globals) },
      })),
    ...copyProgram(named("Out"), copiesOut, globals),
  ];
}

function standardText(half: Half, pous: readonly Pou[], globals: readonly Variable[]): string {
  const obstacle = programObstacle(half);
  const { configuration, resource, task, interval } = PROJECT;
  return [
    comment(`The PLC's half of ${half.unit}. It is not a safety function.`),
    ...(obstacle ? [comment(obstacle)] : []),
    "",
    ...arraysAmong(globals).map((array) => `TYPE ${typeNameOf(array)} : ${array.type}; END_TYPE\n`),
    ...pous.map(pouText),
    `CONFIGURATION ${configuration}`,
    "VAR_GLOBAL",
    ...globals.map((one) => declared([one.name, typeNameOf(one), one.comment], one.location)),
    "END_VAR",
    `RESOURCE ${resource} ON PLC`,
    `    TASK ${task}(INTERVAL := ${interval}, PRIORITY := 0);`,
    ...pous
      .filter(({ kind }) => kind === "PROGRAM")
      .map((pou) => `    PROGRAM ${instanceName(pou)} WITH ${task} : ${pou.name};`),
    "END_RESOURCE",
    "END_CONFIGURATION",
    "",
  ].join("\n");
}

function addressList({ labels, terms, notation }: Variables<Point>): string {
  const rows = labels.map(({ name, address, flow = "out", comment: note = "" }) => [
    name,
    terms.get(name) ?? "",
    iecType(address.type),
    notation.format(address),
    SETTERS[flow],
    note,
  ]);
  return csvFile([["Name", "Variable", "Type", "Address", "Set by", "Comment"], ...rows]);
}

/** The files for a PLC of any make but a MELSEC. Throws if the program needs a label that can have no variable. */
export function standardFiles(half: Half, plc: StandardPlc, stem: string, now: Date): StandardFiles {
  const variables = (plc.make === "modbus"
    ? registerVariables(half as Half<ModbusAddress>, plc)
    : nodeVariables(half as Half<NodePoint>, plc)) as unknown as Variables<Point>;
  const { globals, terms, skipped, loose } = variables;
  globals.sort((one, other) => Number(!one.location) - Number(!other.location));
  const pous = pousOf(half, variables);
  const xml = plcopenXml(half.unit, pous, globals, now);
  const files = [
    {
      name: `${stem}.st`,
      content: windowsText(standardText(half, pous, globals)),
      holds: "Everything, as IEC 61131-3 text",
    },
    {
      name: `${stem}-plcopen.xml`,
      content: utf8(xml),
      holds: "The same, as PLCopen XML",
    },
    {
      name: `${stem}-beremiz.xml`,
      content: utf8(forBeremiz(xml)),
      holds: "That XML, for Beremiz and the OpenPLC Editor",
    },
    {
      name: `${stem}-addresses.csv`,
      content: utf8(addressList(variables)),
      holds: "Each variable with its address",
    },
  ];
  return { files, labelCount: terms.size, skipped, loose };
}
