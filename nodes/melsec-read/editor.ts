import { WORD_FLAG_NAMES } from "../../lib/binding/words";
import { completeTagNames, connectionTags, type ConnectionTags } from "../shared/editor/tags/connection-tags";
import css from "../melsec-connection/editor/dialog.css";
import { firstTagProblem, tagProblems, type TagRules } from "../shared/editor/tags/tag-problems";
import { addressColumn, NAME_COLUMN, SCALING_COLUMNS, TagTable } from "../shared/editor/tags/tag-table";
import { showDefaults, defaultsOf } from "../shared/editor/defaults";
import { MELSEC_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { offerNames } from "../shared/editor/offer-names";
import { addStyle } from "../shared/editor/style";
import { explained } from "../shared/editor/validators";
import { asTag } from "../shared/tag-list";
import { READ } from "../shared/properties";

interface Properties {
  name: string;
  connection: string;
  tags: unknown;
  interval: number | string;
  changesOnly: boolean;
}

let table: TagTable | undefined;

function rules({ resolve }: ConnectionTags): TagRules {
  return { key: ({ name, address }) => name || address, resolve };
}

function openTable(saved: unknown): TagTable {
  const connection = $("#node-input-connection");
  let offered = connectionTags(connection.val(), "read");
  const opened = new TagTable($("#melsec-read-tags"), saved, {
    columns: [
      {
        ...NAME_COLUMN,
        placeholder: "In the payload (optional)",
        prepare: (input) => offerNames(input, () => WORD_FLAG_NAMES),
      },
      {
        ...addressColumn(() => offered),
        placeholder: "Tag or address",
        prepare: (input) => completeTagNames(input, () => offered),
      },
      ...SCALING_COLUMNS,
    ],
    problems: (tags) => tagProblems(tags, rules(offered)),
  });
  connection.on("change", () => {
    offered = connectionTags(connection.val(), "read");
    opened.check();
  });
  return opened;
}

export default nodeEditor<Properties>({
  ...MELSEC_PALETTE,
  icon: "melsec-read.svg",
  paletteLabel: "read",
  defaults: {
    name: { value: "" },
    connection: { value: "", type: "melsec-connection", required: true },
    tags: {
      value: [],
      validate: explained(function (this: Properties, tags) {
        return firstTagProblem(tags, rules(connectionTags(this.connection, "read")));
      }),
    },
    ...defaultsOf(READ),
  },
  inputs: 1,
  outputs: 1,
  inputLabels: "read now",
  outputLabels: ["values by name"],
  label() {
    const [first, ...others] = Array.isArray(this.tags) ? this.tags.map(asTag) : [];
    if (this.name || !first) return this.name || "read PLC";
    return others.length > 0 ? `read ${others.length + 1} tags` : `read ${first.name || first.address}`;
  },
  labelStyle() {
    return this.name ? "node_label_italic" : "";
  },
  oneditprepare() {
    showDefaults(this);
    addStyle("melsec-style", css);
    table = openTable(this.tags);
  },
  oneditsave() {
    table?.saveTo(this);
  },
});
