import type { EditorNodeProperties } from "node-red";
import { NEW_LAYOUT } from "../../lib/layout/essential";
import melsecCss from "../melsec-connection/editor/dialog.css";
import { connectionProperty } from "../shared/editor/connection-field";
import { showDefaults, defaultsOf } from "../shared/editor/defaults";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { addStyle } from "../shared/editor/style";
import { UNIT_PROPERTY, adoptOnlyUnit } from "../shared/editor/unit-property";
import { explained } from "../shared/editor/validators";
import { openDialog, readFields, type Placed } from "./editor/dialog";
import css from "./editor/dialog.css";
import { layoutOf, problemOf } from "./editor/draft";
import { roleOf, timingOf, type Properties } from "./settings";
import { LINK_TIMING, LINK_REACTION, LINK_LAYOUT, LINK_PROGRAM } from "../shared/properties";

interface LinkProperties extends EditorNodeProperties, Placed {
  unit: string;
  connection: string;
  role: string;
  interval: number | string;
  timeout: number | string;
  plcWatchdog?: number | string;
  startWarning?: number | string;
  labelPrefix?: string;
  reaction: string;
  commandTimeout: number | string;
  countsFromPlc: boolean;
  speedFromPlc: boolean;
  interlocksFromPlc: boolean;
  listedOnly: boolean;
  essentialOnly?: boolean;
}

const LABELS: Partial<Record<string, string>> = { lead: "lead PLC", follow: "follow PLC" };

/** Properties that a saved link may lack. */
const LATER = ["plcWatchdog", "startWarning", "labelPrefix", "essentialOnly"] as const;

let saveLayout: ((node: Placed) => void) | undefined;
let opened: Properties = {};

function timeoutProblem(this: LinkProperties, timeout: unknown): string | undefined {
  // While this node's dialog is open, the interval that counts is the one in its field.
  const interval = saveLayout ? $("#node-input-interval").val() : this.interval;
  return timeout ? problemOf(() => timingOf({ interval, timeout })) : undefined;
}

function layoutProblem(this: LinkProperties): string | undefined {
  // Node-RED fills in `${NAME}` at deploy, so the editor cannot judge it.
  const hasVariables = JSON.stringify([this.bases, this.tags, this.pinned]).includes("${");
  return this.role && !hasVariables ? problemOf(() => layoutOf({ ...this })) : undefined;
}

export default nodeEditor<LinkProperties>({
  ...PACKML_PALETTE,
  icon: "packml-plc-link.svg",
  paletteLabel: "PLC link",
  inputs: 0,
  outputs: 1,
  outputLabels: ["state of the link"],
  defaults: {
    name: { value: "" },
    unit: UNIT_PROPERTY,
    connection: connectionProperty({ required: true }),
    role: { value: "", validate: explained((role) => problemOf(() => roleOf({ role }))) },
    ...defaultsOf(LINK_TIMING),
    ...defaultsOf(LINK_REACTION),
    ...defaultsOf(LINK_LAYOUT),
    ...defaultsOf(LINK_PROGRAM),
    labelPrefix: { value: "" },
    timeout: { value: "", validate: explained(timeoutProblem) },
    bases: { value: NEW_LAYOUT.bases },
    pinned: { value: [] },
    tags: { value: [], validate: explained(layoutProblem) },
  },
  label() {
    return this.name || (LABELS[this.role] ?? "PLC link");
  },
  onadd: adoptOnlyUnit,
  oneditprepare() {
    showDefaults(this, { plcWatchdog: "", startWarning: "" });
    addStyle("melsec-style", melsecCss);
    addStyle("plc-link-style", css);
    saveLayout = openDialog(this, this.id, !this.role);
    opened = readFields();
  },
  oneditsave() {
    saveLayout?.(this);
    // Node-RED saves each field that it finds by id, and would restart a released link for one that was not edited.
    const fields = readFields();
    for (const name of LATER)
      if (this[name] === undefined && fields[name] === opened[name])
        $(`#node-input-${name}`).removeAttr("id");
    saveLayout = undefined;
  },
  oneditcancel() {
    saveLayout = undefined;
  },
  oneditdelete() {
    saveLayout = undefined;
  },
});
