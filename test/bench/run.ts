// `npm run bench`, or `npm run bench -- client link` for some parts. It prints a Markdown table.
import { cpus, totalmem } from "node:os";
import { benchBoard } from "./board";
import { benchClient } from "./client";
import { benchModbusPacker, benchOpcUaPacker } from "./drivers";
import { benchFootprint } from "./footprint";
import { benchHierarchy } from "./hierarchy";
import { benchHistory } from "./history";
import { benchLargeAbort } from "./large-abort";
import { benchLine } from "./line";
import { benchLink } from "./link";
import { benchModbusRead } from "./modbus-read";
import { benchOpcua } from "./opcua";
import { benchPanel } from "./panel";
import { benchPlant } from "./plant";
import { benchReadNode } from "./read-node";
import { benchRecipe } from "./recipe";
import { benchRecords } from "./records";
import { benchRequests } from "./requests";
import { benchScan } from "./scan";
import type { Row } from "./report";

const PARTS: Record<string, () => Promise<Row[]>> = {
  client: benchClient,
  read: benchReadNode,
  hierarchy: benchHierarchy,
  scan: () => benchScan(),
  abort: benchLargeAbort,
  link: benchLink,
  modbus: benchModbusPacker,
  "modbus-read": benchModbusRead,
  "opcua-client": benchOpcUaPacker,
  recipe: benchRecipe,
  footprint: benchFootprint,
  plant: benchPlant,
  history: benchHistory,
  records: benchRecords,
  panel: benchPanel,
  requests: benchRequests,
  line: benchLine,
  board: benchBoard,
  opcua: benchOpcua,
};

async function main() {
  const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
  const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name));
  if (unknown)
    throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}`);
  console.log(
    `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.versions.node}\n`,
  );
  console.log("| Work | Measured | Goal |\n| --- | --- | --- |");
  for (const name of wanted) {
    for (const { work, measured, goal, isMet } of await PARTS[name]()) {
      console.log(`| ${work} | ${measured} | ${goal ? `${goal}: ${isMet ? "met" : "**missed**"}` : ""} |`);
    }
  }
}

void main();
