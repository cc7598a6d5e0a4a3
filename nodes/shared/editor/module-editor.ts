import type { EditorNodeDef, EditorNodeProperties } from "node-red";
import { findState, type State } from "../../../lib/packml/model/states";
import { connectionProperty } from "./connection-field";
import { showDefaults, defaultsOf } from "./defaults";
import { type InputLossProperties } from "./input-loss";
import { BindingFields, bindingProblem } from "./module-binding";
import css from "./module-editor.css";
import { PACKML_PALETTE } from "./node-editor";
import { addStyle } from "./style";
import { UNIT_PROPERTY, adoptOnlyUnit } from "./unit-property";
import { explained } from "./validators";
import { MODULE, POLLING, INPUT_LOSS } from "../properties";

interface ModuleProperties extends EditorNodeProperties, InputLossProperties {
  unit: string;
  active: boolean;
  states: string[];
  timeout: number | string;
  timeoutCommand: string;
  clearTime: number | string;
  connection: string;
  plcAddress: string;
  interval: number | string;
}

let open: { node: object; binding: BindingFields } | undefined;

function closeDialog(): void {
  open?.binding.close();
  open = undefined;
}

/** The states in which a module can have work, in the order in which a machine meets them. */
const STATE_ROWS: readonly (readonly State[])[] = [
  ["Resetting", "Starting", "Execute", "Completing"],
  ["Holding", "Unholding", "Suspending", "Unsuspending"],
  ["Stopping", "Aborting", "Clearing"],
];

const statesOf = (value: unknown): (State | undefined)[] =>
  Array.isArray(value) ? value.map(findState) : [];

function statesProblem(value: unknown): string | undefined {
  const isWorkState = (state: State | undefined): boolean =>
    STATE_ROWS.some((row) => state && row.includes(state));
  return statesOf(value).every(isWorkState)
    ? undefined
    : "A module can work only in the acting states and Execute";
}

function showStates(chosen: readonly (State | undefined)[]): void {
  const boxes = STATE_ROWS.flat().map((state) =>
    $("<label>").append(
      $("<input>", { type: "checkbox", value: state, checked: chosen.includes(state) }),
      state,
    ),
  );
  $("#packml-module-states").append(boxes);
}

function nextFreeName(prefix: string): string {
  const taken = new Set<unknown>();
  RED.nodes.eachNode((node) => {
    taken.add((node as { name?: string }).name);
    return true;
  });
  const nameOf = (number: number): string => `${prefix}${String(number).padStart(2, "0")}`;
  let number = 1;
  while (taken.has(nameOf(number))) number++;
  return nameOf(number);
}

/** All that the two kinds of module have in common in the editor. */
export function moduleEditor(paletteLabel: string, namePrefix: string): EditorNodeDef<ModuleProperties> {
  return {
    ...PACKML_PALETTE,
    paletteLabel,
    inputs: 1,
    outputs: 3,
    inputLabels: "command, flags or work done",
    outputLabels: ["parent", "work", "state"],
    defaults: {
      name: { value: "" },
      unit: UNIT_PROPERTY,
      ...defaultsOf(MODULE),
      ...defaultsOf(POLLING),
      ...defaultsOf(INPUT_LOSS),
      states: { value: [], validate: explained(statesProblem) },
      connection: connectionProperty(),
      plcAddress: {
        value: "",
        validate: explained(function (this: ModuleProperties, address) {
          return bindingProblem(open?.node === this ? open.binding.connection : this.connection, address);
        }),
      },
    },
    label() {
      return this.name || paletteLabel;
    },
    onadd() {
      adoptOnlyUnit.call(this);
      this.name ||= nextFreeName(namePrefix);
    },
    oneditprepare() {
      showDefaults(this);
      addStyle("packml-module-style", css);
      showStates(statesOf(this.states));
      open = { node: this, binding: new BindingFields() };
      const command = $("#node-input-timeoutCommand");
      if (command.prop("selectedIndex") === -1)
        command.append(new Option(this.timeoutCommand, this.timeoutCommand, true, true));
    },
    oneditsave() {
      const before = statesOf(this.states);
      const ticked = $<HTMLInputElement>("#packml-module-states input:checked")
        .toArray()
        .map((box) => box.value as State);
      const isSame = before.length === ticked.length && ticked.every((state) => before.includes(state));
      if (!isSame) this.states = ticked;
      closeDialog();
    },
    oneditcancel: closeDialog,
    oneditdelete: closeDialog,
  };
}
