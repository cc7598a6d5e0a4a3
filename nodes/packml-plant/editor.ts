import type { EditorNodeProperties } from "node-red";
import { parsePanelUrl } from "../../lib/plant/summary/check";
import { levelsOf, parsePlace, topicOf } from "../../lib/plant/summary/place";
import { defaultsOf, showDefaults } from "../shared/editor/defaults";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { problemOf } from "../shared/editor/ticks";
import { UNIT_PROPERTY, adoptOnlyUnit } from "../shared/editor/unit-property";
import { explained, textOf } from "../shared/editor/validators";
import { PLANT } from "../shared/properties";
import { noteClosedPlant, noteOpenPlant } from "./editor/places";
import { offerTakeOver } from "./editor/take-over";

type Properties = EditorNodeProperties &
  Record<"unit" | "place" | "database" | "panel" | "noticeAs", string> & { downAfter: number | string };

function showTopic(): void {
  const place = textOf($("#node-input-place").val());
  const isVariable = /^\$\{[^}]+\}$/.test(place);
  const problem = isVariable ? undefined : problemOf(() => parsePlace(place));
  $("#packml-plant-topic").text(
    problem ?? (isVariable ? "The variable gives the place" : `Topic: ${topicOf(parsePlace(place))}`),
  );
}

export default nodeEditor<Properties>({
  ...PACKML_PALETTE,
  icon: "packml-plant.svg",
  paletteLabel: "plant",
  inputs: 0,
  outputs: 2,
  outputLabels: ["summary, for mqtt out", "notices"],
  defaults: {
    name: { value: "" },
    unit: UNIT_PROPERTY,
    place: { value: "", validate: explained((value) => problemOf(() => parsePlace(value))) },
    database: { value: "", type: "packml-database", required: false },
    panel: {
      value: "",
      validate: explained((value) => problemOf(() => textOf(value) && parsePanelUrl(textOf(value)))),
    },
    ...defaultsOf(PLANT),
  },
  label() {
    const machine = levelsOf(textOf(this.place)).at(-1)?.trim();
    return this.name || (machine ? `plant: ${machine}` : "plant");
  },
  onadd: adoptOnlyUnit,
  oneditprepare() {
    showDefaults(this);
    $("#node-input-place").on("input change", showTopic);
    showTopic();
    offerTakeOver(this.id, $("#node-input-database").closest(".form-row"));
    noteOpenPlant(this.id, $("#node-input-place"));
  },
  oneditsave: noteClosedPlant,
  oneditcancel: noteClosedPlant,
  oneditdelete: noteClosedPlant,
});
