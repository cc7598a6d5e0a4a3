import { parseAddress } from "../../lib/opcua-client/address";
import { CLIENT_PROPERTIES, endpointOf, fingerprintOf } from "../../lib/opcua-client/settings";
import { button } from "../shared/editor/button";
import { defaultsOf, showDefaults } from "../shared/editor/defaults";
import { nodeEditor } from "../shared/editor/node-editor";
import { pickNode } from "../shared/editor/opcua/picker";
import { addStyle } from "../shared/editor/style";
import { addTabs } from "../shared/editor/tabs";
import {
  firstTagProblem,
  isEnvironmentVariable,
  tagProblems,
  type TagRules,
} from "../shared/editor/tags/tag-problems";
import { addressColumn, NAME_COLUMN, SCALING_COLUMNS, TagTable } from "../shared/editor/tags/tag-table";
import { problemOf } from "../shared/editor/ticks";
import { explained } from "../shared/editor/validators";
import css from "../melsec-connection/editor/dialog.css";
import { draftOf, prepareServerPage } from "./editor/server-page";
import { OPCUA_KIND } from "./kind";

interface Properties {
  name: string;
  endpoint: string;
  security: string;
  trusted: string;
  clearPassword: boolean;
  timeout: number;
  tags: unknown;
}

const PAGES = [
  { id: "packml-ua-server", label: "Server" },
  { id: "packml-ua-tags", label: "Tags" },
];
const TAG_RULES: TagRules = { key: ({ name }) => name.toLowerCase(), resolve: parseAddress };

const checkedBy = (read: (value: unknown) => unknown): ReturnType<typeof explained> =>
  explained((value) => (isEnvironmentVariable(value) ? undefined : problemOf(() => read(value))));

let table: TagTable | undefined;

function prepareTags(id: string, saved: unknown): TagTable {
  const tags = new TagTable($("#packml-ua-table"), saved, {
    columns: [
      { ...NAME_COLUMN, isKey: true },
      {
        ...addressColumn(() => ({ kind: OPCUA_KIND, properties: {} })),
        placeholder: "ns=3;s=Speed",
        grows: 5,
      },
      { key: "readOnly", heading: "Read-only", width: 70, type: "tick" },
      ...SCALING_COLUMNS.filter(({ key }) => key !== "deadband"),
    ],
    problems: (rows) => tagProblems(rows, TAG_RULES),
  });
  const browse = async (): Promise<void> => {
    const node = await pickNode(draftOf(id));
    if (node) tags.replace([...tags.tags, { name: node.name, address: node.address }]);
  };
  $("#packml-ua-add").append(button("sitemap", "Add from the server", () => void browse()));
  return tags;
}

export default nodeEditor<Properties, { user: string; password: string }>({
  category: "config",
  icon: "packml-opcua-connection.svg",
  defaults: {
    name: { value: "" },
    endpoint: { value: "", validate: checkedBy(endpointOf) },
    ...defaultsOf(CLIENT_PROPERTIES),
    trusted: { value: "", validate: checkedBy(fingerprintOf) },
    tags: { value: [], validate: explained((tags) => firstTagProblem(tags, TAG_RULES)) },
  },
  credentials: { user: { type: "text" }, password: { type: "password" } },
  label() {
    return this.name || OPCUA_KIND.label({ endpoint: this.endpoint }) || "OPC UA server";
  },
  oneditprepare() {
    addStyle("melsec-style", css);
    showDefaults(this);
    prepareServerPage(this.id);
    table = prepareTags(this.id, this.tags);
    addTabs("packml-ua-tabs", PAGES, () => table?.check());
  },
  oneditsave() {
    table?.saveTo(this);
  },
});
