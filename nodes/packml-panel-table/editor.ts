import type { EditorNodeProperties } from "node-red";
import { describeProblems } from "../../lib/operator/items/rows";
import { connectionProperty } from "../shared/editor/connection-field";
import { defaultsOf, showDefaults } from "../shared/editor/defaults";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { UNIT_PROPERTY, adoptOnlyUnit } from "../shared/editor/unit-property";
import { explained } from "../shared/editor/validators";
import { PANEL_ITEM } from "../shared/properties";
import { checkRows, openPanelTable, resolverOf } from "./editor/dialog";

interface Properties extends EditorNodeProperties {
  unit: string;
  connection: string;
  interval: number | string;
  items: unknown;
}

let readItems: ((saved: unknown) => unknown) | undefined;

function problemOf(this: Properties, items: unknown): string | undefined {
  try {
    return describeProblems(checkRows(items, resolverOf(this.connection)));
  } catch (thrown) {
    return (thrown as Error).message;
  }
}

export default nodeEditor<Properties>(
  {
    ...PACKML_PALETTE,
    icon: "packml-panel-table.svg",
    paletteLabel: "panel table",
    inputs: 1,
    outputs: 1,
    inputLabels: "values to show",
    outputLabels: ["what the operator gave"],
    defaults: {
      name: { value: "" },
      unit: UNIT_PROPERTY,
      connection: connectionProperty(),
      ...defaultsOf(PANEL_ITEM),
      items: { value: [], validate: explained(problemOf) },
    },
    label() {
      const count = Array.isArray(this.items) ? this.items.length : 0;
      return this.name || (count > 1 ? `${count} panel items` : "panel table");
    },
    onadd: adoptOnlyUnit,
    oneditprepare() {
      showDefaults(this);
      readItems = openPanelTable(this.items);
    },
    oneditsave() {
      if (readItems) this.items = readItems(this.items);
    },
  },
  ({ items }) => ({ items: readItems?.(items) }),
);
