import type { EditorNodeDef, EditorNodeProperties } from "node-red";
import { checkRows, describeProblems, MAX_ROWS, tooManyRows } from "../../lib/alarm-table/row";
import { connectionProperty } from "../shared/editor/connection-field";
import { showDefaults, defaultsOf } from "../shared/editor/defaults";
import { type InputLossProperties } from "../shared/editor/input-loss";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import type { Table } from "../shared/editor/table/table";
import { UNIT_PROPERTY, adoptOnlyUnit } from "../shared/editor/unit-property";
import { explained } from "../shared/editor/validators";
import { addressingOf, openAlarmTable, resolveOf, savedRows } from "./editor/dialog";
import { POLLING, INPUT_LOSS } from "../shared/properties";

interface Properties extends EditorNodeProperties, InputLossProperties {
  unit: string;
  connection: string;
  interval: number | string;
  alarms: unknown;
}

/** The parts of the editor that its typings leave out. */
interface Editor {
  nodes: { filterLinks(filter: { target: object }): unknown[] };
  editor: { validateNode(node: object): void };
  events: { on(event: string, listener: (link: { target?: { type: string } }) => void): void };
}
const editor = RED as unknown as Editor;

let table: Table | undefined;

function problemOf(this: Properties, alarms: unknown = []): string | undefined {
  if (!Array.isArray(alarms)) return "The alarms must be a list";
  if (alarms.length > MAX_ROWS) return tooManyRows(alarms.length);
  // Whether the unit follows a PLC is for the check of the whole flow to say.
  const rows = checkRows(alarms, resolveOf(addressingOf(this.connection)), true);
  const needsBits = rows.some(({ row }) => row.address);
  // Node-RED does not validate an optional property that is empty, so the connection is judged here.
  if (needsBits && !this.connection && editor.nodes.filterLinks({ target: this }).length === 0) {
    return "Nothing gives this table its bits. Choose a connection, or wire a node to it";
  }
  return describeProblems(rows);
}

for (const event of ["links:add", "links:remove"]) {
  editor.events.on(event, ({ target }) => {
    if (target?.type === "packml-alarm-table") editor.editor.validateNode(target);
  });
}

const definition: EditorNodeDef<Properties> = {
  ...PACKML_PALETTE,
  icon: "packml-alarm-table.svg",
  paletteLabel: "alarm table",
  inputs: 1,
  outputs: 1,
  inputLabels: "bits or Ack",
  outputLabels: ["alarm"],
  defaults: {
    name: { value: "" },
    unit: UNIT_PROPERTY,
    connection: connectionProperty(),
    ...defaultsOf(POLLING),
    ...defaultsOf(INPUT_LOSS),
    alarms: { value: [], validate: explained(problemOf) },
  },
  label() {
    const count = Array.isArray(this.alarms) ? this.alarms.length : 0;
    return this.name || (count > 1 ? `${count} alarms` : "alarm table");
  },
  onadd: adoptOnlyUnit,
  oneditprepare() {
    showDefaults(this);
    table = openAlarmTable(this.alarms);
  },
  oneditsave() {
    this.alarms = savedRows(table, this.alarms);
  },
};

export default nodeEditor(definition, ({ alarms }) => ({ alarms: savedRows(table, alarms) }));
