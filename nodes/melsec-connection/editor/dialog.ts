import { parseAddress } from "../../../lib/melsec/address";
import type { SeriesName } from "../../../lib/melsec/series";
import { passwordProblem } from "../../../lib/melsec/settings";
import { adminRequest } from "../../shared/editor/admin-request";
import { button } from "../../shared/editor/button";
import { addStyle } from "../../shared/editor/style";
import { addTabs } from "../../shared/editor/tabs";
import { addTagFileControls } from "../../shared/editor/tag-files";
import { STORED_PASSWORD } from "../../shared/dialog-settings";
import css from "./dialog.css";
import { effectiveSettings, type ConnectionDraft } from "./connection-draft";
import { ConnectionForm } from "./connection-form";
import { mergeTags } from "./merge-tags";
import { showScanPage } from "./scan-page";
import { isEnvironmentVariable, tagProblems, type TagRules } from "../../shared/editor/tags/tag-problems";
import { MELSEC } from "../kind";
import { addressColumn, NAME_COLUMN, SCALING_COLUMNS, TagTable } from "../../shared/editor/tags/tag-table";
import { prepareTestButton } from "../../shared/editor/test-button";

const PAGES = [
  { id: "melsec-connection-line", label: "Line" },
  { id: "melsec-connection-tags", label: "Tags" },
  { id: "melsec-connection-scan", label: "Scan" },
];

export interface ConnectionDialog {
  form: ConnectionForm;
  table: TagTable;
}

export function connectionTagRules(series: SeriesName): TagRules {
  return { key: ({ name }) => name.toLowerCase(), resolve: (address) => parseAddress(address, series) };
}

interface Answer {
  milliseconds: number;
  model?: string;
  mode?: string;
}

function describe({ milliseconds, model, mode }: Answer): string {
  const answered = `The PLC answered in ${milliseconds.toFixed(1)} ms.`;
  const what = model ? `Its CPU is ${model}.` : "This port does not tell the CPU's model.";
  return `${answered} ${what}${mode ? ` It is in ${mode}.` : ""}`;
}

function checkPassword(form: ConnectionForm): void {
  const input = $("#node-config-input-password");
  const password = String(input.val());
  const { series, frame } = effectiveSettings(form.draft);
  let problem: string | undefined;
  if (password && frame !== "3E" && frame !== "4E")
    problem = `Frame ${frame} cannot send a password. Leave it empty.`;
  else if (password && password !== STORED_PASSWORD && !isEnvironmentVariable(password)) {
    problem = passwordProblem(password, series);
  }
  $("#melsec-connection-password-note").text(problem ?? "");
}

export function openDialog(node: ConnectionDraft & { id: string; tags?: unknown }): ConnectionDialog {
  addStyle("melsec-style", css);
  const form = new ConnectionForm($("#melsec-connection-fields"), node, "client");
  const series = (): SeriesName => effectiveSettings(form.draft).series;
  const table = new TagTable($("#melsec-connection-table"), node.tags, {
    columns: [
      { ...NAME_COLUMN, isKey: true },
      { ...addressColumn(() => ({ kind: MELSEC, properties: form.draft })), placeholder: "D100:REAL" },
      { key: "readOnly", heading: "Read-only", width: 70, type: "tick" },
      ...SCALING_COLUMNS,
    ],
    hasOwnFiles: true,
    problems: (tags) => tagProblems(tags, connectionTagRules(series())),
  });
  addTagFileControls($("#melsec-connection-files"), {
    series,
    title: () => String($("#node-config-input-name").val()),
    tags: () => table.tags,
    plan(imported) {
      const { tags, ...plan } = mergeTags(table.tags, imported);
      return { ...plan, take: () => table.replace(tags) };
    },
  });
  prepareTestButton({
    button: $("#melsec-connection-test"),
    result: $("#melsec-connection-result"),
    fields: $("#melsec-connection-line"),
    waiting: "Reading one word…",
    async test() {
      const request = { id: node.id, line: form.draft, password: $("#node-config-input-password").val() };
      return describe(await adminRequest<Answer>("melsec/test", request));
    },
  });
  const showMap = (): void =>
    RED.actions.invoke("packml:show-address-map", { id: node.id, connection: node.id });
  $("#melsec-connection-test").after(" ", button("map-o", "Address map", showMap));
  $("#melsec-connection-line").on("input", () => checkPassword(form));
  checkPassword(form);
  // The line's settings, on another tab, decide which addresses exist and how long a scan takes.
  addTabs("melsec-connection-tabs", PAGES, () => {
    table.check();
    showScanPage($("#melsec-connection-scan"), node.id, form.draft);
  });
  return { form, table };
}
