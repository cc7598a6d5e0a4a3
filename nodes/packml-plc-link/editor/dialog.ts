import { placementProblem } from "../../../lib/layout/place";
import type { Slot } from "../../../lib/layout/slot";
import { exportedTags } from "../../../lib/layout/tag-files";
import { gxWorksOf, type Tag } from "../../../lib/melsec/tag-files/types";
import type { TagProblem } from "../../shared/editor/tags/tag-problems";
import { connectionOf } from "../../shared/editor/tags/connection-tags";
import { addressColumn, NAME_COLUMN, TagTable } from "../../shared/editor/tags/tag-table";
import { button } from "../../shared/editor/button";
import { browseButton } from "../../shared/editor/opcua/picker";
import { addTabs } from "../../shared/editor/tabs";
import { addTagFileControls } from "../../shared/editor/tag-files";
import type { Properties } from "../settings";
import { addGroupChoice, showAdvice } from "./advice";
import { BaseFields } from "./base-fields";
import { catalogOf, dimensionsOf, layoutOf, schemeOfDraft, seriesOf } from "./draft";
import { addFindButton } from "./find";
import { withImported } from "./import";
import { labelPrefixField } from "./label-prefix";
import { showRanges } from "./ranges";

export interface Placed {
  bases: unknown;
  pinned: unknown;
  labelPrefix?: unknown;
  tags: unknown;
}

const VALUES = ["unit", "connection", "role", "plcWatchdog", "startWarning", "labelPrefix"];
const TYPING_MS = 150;
const CHECKBOXES = ["essentialOnly", "listedOnly", "countsFromPlc", "speedFromPlc", "interlocksFromPlc"];

export function readFields(): Properties {
  const field = (name: string): JQuery => $(`#node-input-${name}`);
  return Object.fromEntries([
    ...VALUES.map((name): [string, unknown] => [name, field(name).val()]),
    ...CHECKBOXES.map((name): [string, unknown] => [name, field(name).is(":checked")]),
  ]);
}

function rowProblems(rows: Tag[]): Map<Tag, TagProblem> {
  const fields = readFields();
  const [catalog, scheme] = [catalogOf(fields), schemeOfDraft(fields)];
  return new Map(
    rows.flatMap((row): [Tag, TagProblem][] => {
      const problem = placementProblem(row, catalog, scheme);
      return problem ? [[row, problem]] : [];
    }),
  );
}

function showRoleFields({ role }: Properties): void {
  $(".plc-link-lead").toggle(role === "lead");
  $(".plc-link-follow").toggle(role === "follow");
}

/** The tools are the unit node's, and see this link as it stands in the dialog. */
function addToolButtons(draft: () => Properties): void {
  const invoke = (action: string) => () => RED.actions.invoke(action, draft());
  $("#plc-link-tools").append(
    button("map-o", "Address map", invoke("packml:show-address-map")),
    button("download", "Export the PLC's half", invoke("packml:export-the-plc-half")),
  );
}

/** Returns the function that saves the bases and the tag list, if they were edited. */
export function openDialog(saved: Placed, id: string, isNew: boolean): (node: Placed) => void {
  const opened = readFields();
  const bases = new BaseFields(saved, isNew, () => dimensionsOf(readFields()));
  const labelPrefix = labelPrefixField(saved.labelPrefix, isNew, () => ({ id, ...readFields() }));
  const draft = (): Properties & { id: string } => ({
    id,
    ...readFields(),
    ...bases.read(),
    labelPrefix: labelPrefix(),
    tags: table.tags,
  });
  const advice = $("#plc-link-advice");
  let adviceTimer: number | undefined;
  const advise = (): void => {
    if (!advice[0]?.isConnected) return;
    showAdvice(advice, draft(), (offer) => {
      bases.take(offer);
      table.check();
    });
  };
  const refresh = (): void => {
    showRoleFields(readFields());
    const scheme = schemeOfDraft(readFields());
    const isMelsec = scheme.make === "melsec";
    bases.showAreas(scheme);
    $(".plc-link-melsec").toggle(isMelsec);
    $(".plc-link-opcua").toggle(scheme.make === "opcua");
    const { essentialOnly, role } = readFields();
    const isRelaid =
      essentialOnly !== opened.essentialOnly || (essentialOnly === true && role !== opened.role);
    $("#plc-link-relaid").toggle(!isNew && isMelsec && isRelaid);
    $("#plc-link-groups").toggle(!isMelsec || (essentialOnly === true && role === "lead"));
    showRanges($("#plc-link-ranges"), draft());
    // This goes through the whole flow, which is too much for each key.
    clearTimeout(adviceTimer);
    adviceTimer = window.setTimeout(advise, TYPING_MS);
  };
  const table: TagTable = new TagTable($("#plc-link-table"), saved.tags, {
    columns: [
      { ...NAME_COLUMN, placeholder: "Tag, or a group such as Admin.Alarm" },
      { ...addressColumn(() => connectionOf(readFields().connection)), placeholder: "Empty leaves it out" },
    ],
    hasOwnFiles: true,
    problems: rowProblems,
    changed: refresh,
  });
  addTagFileControls($("#plc-link-files"), {
    series: () => seriesOf(draft()),
    title: () => "PackTags",
    tags: () => exportedTags(layoutOf(draft()).slots as Slot[]),
    plan({ tags }) {
      const { rows, ...plan } = withImported(draft(), tags);
      return { ...plan, take: () => table.replace(rows) };
    },
  });
  $("#plc-link-files .tag-files-format").val(gxWorksOf(seriesOf(draft())));
  $(
    "#plc-link-page-link, #plc-link-bases, #plc-link-pinned, #node-input-essentialOnly, #node-input-listedOnly",
  ).on("input change", () => table.check());
  addGroupChoice($("#plc-link-groups"), draft, (row) => table.replace([...table.tags, row]));
  bases.fieldOf("node").after(browseButton(bases.fieldOf("node"), "node"));
  addFindButton($("#plc-link-find"), bases.fieldOf("node"), draft, (rows) => {
    $("#node-input-listedOnly").prop("checked", true);
    table.replace(rows);
  });
  addToolButtons(draft);
  addTabs("plc-link-tabs", [
    { id: "plc-link-page-link", label: "Link" },
    { id: "plc-link-page-layout", label: "Layout" },
  ]);
  return (node) => {
    table.saveTo(node);
    bases.saveTo(node);
  };
}
