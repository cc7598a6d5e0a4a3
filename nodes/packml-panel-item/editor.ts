import type { EditorNodeProperties } from "node-red";
import { itemSettingsOf } from "../../lib/operator/items/settings";
import { isEnvironmentVariable } from "../shared/editor/tags/tag-problems";
import { connectionProperty } from "../shared/editor/connection-field";
import { showDefaults, defaultsOf } from "../shared/editor/defaults";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { problemOf } from "../shared/editor/ticks";
import { UNIT_PROPERTY, adoptOnlyUnit } from "../shared/editor/unit-property";
import { explained } from "../shared/editor/validators";
import {
  bindingProblem,
  openItemDialog,
  typedBinding,
  type Binding,
  type TickProperties,
} from "./editor/dialog";
import { PANEL_ITEM } from "../shared/properties";

type Plain =
  | "unit"
  | "group"
  | "min"
  | "max"
  | "units"
  | "decimals"
  | "tone"
  | "level"
  | "interval"
  | "staleAfter"
  | "confirm"
  | "home"
  | "evidence"
  | "underHalt"
  | "offWhenBarred";
type Properties = EditorNodeProperties & TickProperties & Binding & Record<Plain, unknown>;

/** While a dialog is open its fields count, not the saved ones. */
let open: { id: string; readEdits: () => TickProperties } | undefined;

const closeDialog = (): void => void (open = undefined);

/** Checks one property as the runtime would. */
function checked(name: string): ReturnType<typeof explained> {
  return explained(function (this: Properties & { id: string }, value) {
    const min = open?.id === this.id ? $("#node-input-min").val() : this.min;
    const others = name === "max" && !isEnvironmentVariable(min) ? { min } : {};
    return isEnvironmentVariable(value)
      ? undefined
      : problemOf(() => itemSettingsOf("", { ...others, [name]: value }));
  });
}

export default nodeEditor<Properties>({
  ...PACKML_PALETTE,
  icon: "packml-panel-item.svg",
  paletteLabel: "panel item",
  inputs: 1,
  outputs: 1,
  inputLabels: "value to show",
  outputLabels: ["what the operator gave"],
  defaults: {
    name: { value: "", validate: checked("name") },
    unit: UNIT_PROPERTY,
    group: { value: "", validate: checked("group") },
    kind: { value: "value" },
    min: { value: "", validate: checked("min") },
    max: { value: "", validate: checked("max") },
    units: { value: "", validate: checked("units") },
    decimals: { value: "", validate: checked("decimals") },
    tone: { value: "normal" },
    modes: { value: [], validate: checked("modes") },
    states: { value: [], validate: checked("states") },
    underHalt: { value: false },
    offWhenBarred: { value: true },
    confirm: { value: false },
    home: { value: false },
    evidence: { value: false },
    level: { value: "operator" },
    connection: connectionProperty(),
    address: {
      value: "",
      validate: explained(function (this: Properties & { id: string }) {
        return bindingProblem(open?.id === this.id ? typedBinding() : this);
      }),
    },
    ...defaultsOf(PANEL_ITEM),
    staleAfter: { value: 0, validate: checked("staleAfter") },
  },
  label() {
    return this.name || "panel item";
  },
  onadd: adoptOnlyUnit,
  oneditprepare() {
    showDefaults(this, { offWhenBarred: false });
    open = { id: this.id, readEdits: openItemDialog(this) };
  },
  oneditsave() {
    Object.assign(this, open?.readEdits());
    closeDialog();
  },
  oneditcancel: closeDialog,
  oneditdelete: closeDialog,
});
