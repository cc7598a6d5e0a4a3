import { zipSync } from "fflate";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { addressMap, describeOverlap } from "../../../../lib/commissioning/map/address-map";
import { outlastedModules } from "../../../../lib/commissioning/plc/blocks";
import { plcFiles, type PlcFile } from "../../../../lib/commissioning/plc/files";
import type { PlcHalf } from "../../../../lib/commissioning/plc/half";
import { standardFiles, type StandardPlc } from "../../../../lib/commissioning/plc/standard/files";
import { REGISTER_MAPS, type RegisterMapName } from "../../../../lib/commissioning/plc/standard/registers";
import { programObstacle } from "../../../../lib/commissioning/plc/program";
import { gxWorksOf } from "../../../../lib/melsec/tag-files/types";
import { download } from "../../../shared/editor/download";
import { counted } from "../../../shared/editor/file-report";
import { usesOf } from "../../../shared/editor/plc-usage/node-uses";
import {
  halfOf,
  linkNodeOf,
  namesakesIn,
  prefixClash,
  type Machine,
} from "../../../shared/editor/plc-usage/plc-halves";
import { assertKnown, type Plc } from "../../../shared/editor/plc-usage/plcs";
import { Button, fileName, Lines } from "./parts";

interface Report {
  summary?: string;
  /** The first is downloaded at once. */
  files: readonly PlcFile[];
  warning?: string;
  problems: string[];
}

const TOOLS = {
  gxworks2: {
    name: "GX Works2",
    steps: [
      "Unpack the zip file. Use a structured project.",
      "Make a new, empty global label list, and read the -labels.csv file into it. Reading a file wipes the list, with no undo.",
      "Make each function block, and then the program, in ST and with the name of its files. Read its .csv file into its local labels, and paste its .txt file as its body.",
      "Run the program in every scan.",
    ],
  },
  gxworks3: {
    name: "GX Works3",
    steps: [
      "Choose Project, Import File, IEC61131-10 XML Format, and pick the .xml file. Import it only once into a project.",
      "See that the program is listed under Scan.",
    ],
  },
  modbus: {
    name: "a PLC on Modbus",
    steps: [
      "Import the PLCopen XML file, or paste from the .st file. OpenPLC v3 takes the .st file as it is.",
      "Run PackML_In, PackML_Main and PackML_Out in this order, in one task. Put your own logic at the end of PackML_Main.",
      "Start the PLC's Modbus server.",
    ],
  },
  opcua: {
    name: "a PLC on OPC UA",
    steps: [
      "Import the PLCopen XML file, or paste from the .st file.",
      "Run its programs in the order of the file, in one task.",
      "Let the PLC's OPC UA server show the global variables under the link's node, for reading and writing.",
    ],
  },
};
const MOST_LOOSE = 10;
const LAST_STEPS = [
  "In each line marked “fill in”, replace FALSE with the condition that ends that state's work.",
  "Drive every output from Signals.PlcState, never from Status_StateCurrent.",
  "Drive the horn from Signals.Horn, and the stack light from Signals.RedLamp, AmberLamp and GreenLamp.",
];

function zipped(name: string, files: readonly PlcFile[]): PlcFile {
  const content = zipSync(Object.fromEntries(files.map((file) => [file.name, file.content])));
  return { name, content, holds: "All the files below" };
}

const toolOf = ({ scheme: { make }, series }: Plc): keyof typeof TOOLS =>
  make === "melsec" ? gxWorksOf(series) : make;

function standardPlc(machine: Machine, map: RegisterMapName): StandardPlc {
  const { scheme, properties } = machine.plc;
  if (scheme.make === "opcua") return { make: "opcua", node: linkNodeOf(machine) };
  assertKnown(properties.wordOrder);
  return { make: "modbus", map, isHighFirst: properties.wordOrder !== "low-first" };
}

function prepare(machine: Machine, map: RegisterMapName): Report {
  const { half, leftOut } = halfOf(machine);
  const [stem, tool] = [fileName(half.unit, ""), toolOf(machine.plc)];
  const made =
    machine.plc.scheme.make === "melsec"
      ? { ...plcFiles(half as PlcHalf, stem, new Date()), loose: [] }
      : { ...standardFiles(half, standardPlc(machine, map), stem, new Date()), warning: undefined };
  const { files, labelCount, skipped, loose } = made;
  const more =
    loose.length > MOST_LOOSE ? [`The list of addresses has ${loose.length - MOST_LOOSE} more.`] : [];
  const warning = made.warning ?? [...loose.slice(0, MOST_LOOSE), ...more].join(" ");
  const conflicts = addressMap(usesOf(machine.plc)).overlaps.filter(({ isConflict }) => isConflict);
  const served = [counted(half.modules.length, "bound module"), counted(half.alarms.length, "alarm")];
  return {
    summary: `${counted(labelCount, "global label")}, for ${half.link ? "the link, " : ""}${served.join(" and ")}.`,
    files: tool === "gxworks2" ? [zipped(`${stem}-gxworks2.zip`, files), ...files] : files,
    warning,
    problems: [
      programObstacle(half),
      prefixClash(machine),
      namesakesIn(machine),
      ...outlastedModules(half).map(
        ({ name }) =>
          `${name} would time out while the horn sounds. Make its timeout longer than the link's start warning.`,
      ),
      ...[...leftOut, ...skipped.map(({ name, reason }) => `${name}: ${reason}`)].map(
        (one) => `Left out ${one}`,
      ),
      ...conflicts.map((conflict) => `Conflict at ${describeOverlap(conflict)}`),
    ].filter((problem) => problem !== undefined),
  };
}

function save({ name, content }: PlcFile): void {
  download(name, content as BlobPart, "application/octet-stream");
}

function MachineExport({ machine, atOnce }: { machine: Machine; atOnce: boolean }): VNode {
  const [report, setReport] = useState<Report>();
  const [map, setMap] = useState<RegisterMapName>();
  const asksMap = machine.plc.scheme.make === "modbus";
  const run = (): void => {
    try {
      const made = prepare(machine, map ?? "arrays");
      made.files.slice(0, 1).forEach(save);
      setReport(made);
    } catch (error) {
      setReport({ files: [], problems: [`Nothing was exported. ${(error as Error).message}`] });
    }
  };
  useEffect(() => {
    if (atOnce && !asksMap) run();
  }, []);
  return (
    <section role="status">
      <h4>
        {machine.name}, in {machine.plc.label}
      </h4>
      {asksMap && (
        <p>
          <select
            class="packml-register-map"
            aria-label="How the PLC maps registers"
            onChange={({ currentTarget }) => {
              setMap((currentTarget.value || undefined) as RegisterMapName | undefined);
              setReport(undefined);
            }}
          >
            <option value="">How does the PLC map its registers?</option>
            {Object.entries(REGISTER_MAPS).map(([name, { label }]) => (
              <option value={name}>{label}</option>
            ))}
          </select>
        </p>
      )}
      {!report && (
        <Button icon="download" disabled={asksMap ? !map : atOnce} onClick={run}>
          {atOnce && !asksMap ? "Exporting…" : `Export ${machine.name}`}
        </Button>
      )}
      {report?.summary && <p>{report.summary}</p>}
      {report?.warning && <p class="packml-warning">{report.warning}</p>}
      <Lines lines={report?.problems ?? []} isProblem />
      <table class="packml-files">
        {report?.files.map((file) => (
          <tr>
            <td>
              <Button icon="download" onClick={() => save(file)}>
                {file.name}
              </Button>
            </td>
            <td>{file.holds}</td>
          </tr>
        ))}
      </table>
    </section>
  );
}

export function ExportView({ machines }: { machines: readonly Machine[] }): VNode {
  if (machines.length === 0)
    return (
      <p>
        There is nothing to export yet. No PLC link, bound module or alarm table has both a unit and a
        connection.
      </p>
    );
  return (
    <>
      {machines.map((machine) => (
        <MachineExport machine={machine} atOnce={machines.length === 1} />
      ))}
      {[...new Set(machines.map(({ plc }) => TOOLS[toolOf(plc)]))].map(({ name, steps }) => (
        <>
          <h4>In {name}</h4>
          <ol>
            {[...steps, ...LAST_STEPS].map((step) => (
              <li>{step}</li>
            ))}
          </ol>
        </>
      ))}
      <p class="packml-hint">
        {machines.some(({ plc }) => plc.scheme.make === "melsec") &&
          "GX Works itself has not read or compiled these files. "}
        {machines.some(({ plc }) => plc.scheme.make !== "melsec") &&
          "Of the PLCs on Modbus and OPC UA, only OpenPLC has run this code. "}
        The code is not a safety function.
      </p>
    </>
  );
}
