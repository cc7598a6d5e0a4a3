import type { EditorNodeProperties } from "node-red";
import { statesField } from "../../lib/operator/fields";
import { DEFAULT_CHANGE_STATES, parametersOf, speedOf } from "../../lib/operator/products/settings";
import { connectionProperty } from "../shared/editor/connection-field";
import { defaultsOf, showDefaults } from "../shared/editor/defaults";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { problemOf } from "../shared/editor/ticks";
import { UNIT_PROPERTY, adoptOnlyUnit } from "../shared/editor/unit-property";
import { explained } from "../shared/editor/validators";
import { PRODUCTS } from "../shared/properties";
import { rowProblems } from "./editor/columns";
import { withKeys } from "./editor/keys";
import { openProductsDialog, type ListProperties } from "./editor/dialog";

interface Properties extends EditorNodeProperties, ListProperties {
  unit: string;
  connection: string;
  interval: number | string;
  editLevel: string;
}

let readEdits: (() => ListProperties) | undefined;

/** Node-RED does not validate an optional property that is empty, so the connection is judged here. */
function parametersProblem(this: Properties, parameters: unknown): string | undefined {
  const rows = withKeys([this.speed, parameters].flat());
  const [problem] = rowProblems(rows, this.connection).flatMap((cells, place) =>
    Object.values(cells).map((text) => `${place === 0 ? "The speed" : `Parameter[${place - 1}]`}: ${text}`),
  );
  return problemOf(() => parametersOf(parameters)) ?? problem;
}

export default nodeEditor<Properties>(
  {
    ...PACKML_PALETTE,
    icon: "packml-products.svg",
    paletteLabel: "products",
    inputs: 1,
    outputs: 1,
    inputLabels: "set, speed, save, select or delete",
    outputLabels: ["product, speed and values"],
    defaults: {
      name: { value: "" },
      unit: UNIT_PROPERTY,
      connection: connectionProperty(),
      ...defaultsOf(PRODUCTS),
      parameters: { value: [], validate: explained(parametersProblem) },
      speed: { value: {}, validate: explained((value) => problemOf(() => speedOf(value))) },
      changeStates: {
        value: DEFAULT_CHANGE_STATES,
        validate: explained((value) => problemOf(() => statesField("changeStates", value))),
      },
      editLevel: { value: "operator" },
    },
    label() {
      return this.name || "products";
    },
    onadd: adoptOnlyUnit,
    oneditprepare() {
      showDefaults(this);
      readEdits = openProductsDialog(this);
    },
    oneditsave() {
      Object.assign(this, readEdits?.());
    },
  },
  () => readEdits?.() ?? {},
);
