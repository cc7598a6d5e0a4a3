import { parseAddress } from "../../../lib/modbus/address";
import { effectiveSettings, MODBUS, propertiesOf } from "../../../lib/modbus/settings";
import css from "../../melsec-connection/editor/dialog.css";
import { addPortList } from "../../melsec-connection/editor/port-list";
import type { ConnectionProperties } from "../../shared/connection-kind";
import { adminRequest } from "../../shared/editor/admin-request";
import { button } from "../../shared/editor/button";
import { defaultsOf, showDefaults } from "../../shared/editor/defaults";
import { addStyle } from "../../shared/editor/style";
import { addTabs } from "../../shared/editor/tabs";
import { isEnvironmentVariable, tagProblems, type TagRules } from "../../shared/editor/tags/tag-problems";
import { addressColumn, NAME_COLUMN, SCALING_COLUMNS, TagTable } from "../../shared/editor/tags/tag-table";
import { prepareTestButton } from "../../shared/editor/test-button";
import { problemOf } from "../../shared/editor/ticks";
import { explained } from "../../shared/editor/validators";
import { MODBUS_KIND } from "../kind";
import surveyCss from "./survey.css";
import { surveyView } from "./survey-view";

const PAGES = [
  { id: "modbus-line", label: "Line" },
  { id: "modbus-tags", label: "Tags" },
];
const FIELDS = Object.keys(MODBUS) as (keyof typeof MODBUS)[];

export const TAG_RULES: TagRules = { key: ({ name }) => name.toLowerCase(), resolve: parseAddress };

/** Node-RED validates with the saved node, but which fields count depends on the transport that the dialog shows. */
let openId: string | undefined;

const inputOf = (name: string): JQuery => $(`#node-config-input-${name}`);

function draft(): ConnectionProperties {
  const valueOf = (input: JQuery): unknown => (input.is(":checkbox") ? input.prop("checked") : input.val());
  return Object.fromEntries(FIELDS.map((name) => [name, valueOf(inputOf(name))]));
}

function fieldProblem(name: string, value: unknown, { transport }: ConnectionProperties): string | undefined {
  const property = propertiesOf({ transport })[name];
  if (!property || [transport, value].some(isEnvironmentVariable)) return undefined;
  return problemOf(() => property.read(property.label ?? name, value));
}

export function lineDefaults(): ReturnType<typeof defaultsOf<typeof MODBUS>> {
  const defaults = defaultsOf(MODBUS);
  for (const name of FIELDS)
    defaults[name].validate = explained(function (this: ConnectionProperties, value) {
      return fieldProblem(name, value, openId !== undefined && this.id === openId ? draft() : this);
    });
  return defaults;
}

function refresh(): void {
  const line = draft();
  const used = propertiesOf(line);
  for (const name of FIELDS) {
    const problem = fieldProblem(name, line[name], line);
    const row = inputOf(name)
      .toggleClass("input-error", problem !== undefined)
      .parent();
    row
      .toggle(name in used)
      .find(".melsec-problem")
      .text(problem ?? "");
  }
  $("#modbus-device-server").toggle(effectiveSettings(line).transport === "serial-tcp");
}

export function openDialog(node: { id: string; tags?: unknown }): TagTable {
  addStyle("melsec-style", css);
  addStyle("modbus-style", surveyCss);
  showDefaults(node);
  openId = node.id;
  for (const name of FIELDS)
    inputOf(name)
      .parent()
      .append($("<div>", { class: "melsec-note melsec-problem" }));
  addPortList(inputOf("path"));
  $("#modbus-line").on("input change", refresh);
  refresh();
  const table = new TagTable($("#modbus-table"), node.tags, {
    columns: [
      { ...NAME_COLUMN, isKey: true },
      { ...addressColumn(() => ({ kind: MODBUS_KIND, properties: {} })), placeholder: "HR100:REAL" },
      { key: "readOnly", heading: "Read-only", width: 70, type: "tick" },
      // Only a read node uses a deadband.
      ...SCALING_COLUMNS.filter(({ key }) => key !== "deadband"),
    ],
    problems: (tags) => tagProblems(tags, TAG_RULES),
  });
  const request = (): object => ({
    id: node.id,
    line: draft(),
    address: $("#modbus-address").val(),
    expected: $("#modbus-expected").val(),
  });
  prepareTestButton({
    button: $("#modbus-test"),
    result: $("#modbus-result"),
    fields: $("#modbus-line"),
    waiting: "Reading…",
    test: async () => surveyView(await adminRequest("packml/modbus/test", request())),
  });
  const showMap = (): void =>
    RED.actions.invoke("packml:show-address-map", { id: node.id, connection: node.id });
  $("#modbus-test").after(" ", button("map-o", "Address map", showMap));
  addTabs("modbus-tabs", PAGES, () => table.check());
  return table;
}

export function closeDialog(): void {
  openId = undefined;
}
