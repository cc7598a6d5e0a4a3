// A field that takes a connection of any kind, although Node-RED lets a property name only one config type.
//
// Node-RED finds the connection by its id alone when it counts users, exports, imports and validates, as long as the
// property names some config type. It compares the types in only two places: its own list, which we fill again, and
// when a connection is moved to one tab, for which `type` is that of the connection whose dialog is open.
import type { ConnectionKind } from "../connection-kind";
import { CONNECTION_KINDS, connectionKind } from "../connection-kinds";

/** Node-RED's value for no config node, and for a new one. */
const NONE = "_ADD_";
/** Of a table's address columns, where an address is a node's name. */
const NAME_WIDTH = "230px";

interface Config {
  id: string;
  type: string;
  z?: string;
  d?: boolean;
}

interface Choice {
  id: string;
  label: string;
}

interface Editor {
  editor: { editConfig(name: string, type: string, id: string, prefix: string): void };
  nodes: { getType(type: string): object | undefined };
  popover: {
    menu(options: { options: { label: string; onselect(): void }[] }): { show(options: object): void };
    tooltip(target: JQuery, text: string): void;
  };
  workspaces: { active(): string };
  utils: { getNodeLabel(node: Config, otherwise: string): string };
}

const editor = (): Editor => RED as unknown as Editor;
const anyKind = new WeakSet<object>();
let lastOpened: string | undefined;

/** A user may have disabled a type in the palette. */
const usableKinds = (): ConnectionKind[] =>
  CONNECTION_KINDS.filter(({ type }) => editor().nodes.getType(type));

/** For `defaults.connection`. `nodeEditor` then draws the field, in the row of connection.html. */
export function connectionProperty({ required = false } = {}): {
  value: string;
  type: string;
  required: boolean;
} {
  const property = {
    value: "",
    required,
    label: "Connection",
    get type(): string {
      const kinds = usableKinds();
      return (kinds.find(({ type }) => type === lastOpened) ?? kinds[0] ?? CONNECTION_KINDS[0]).type;
    },
  };
  anyKind.add(property);
  return property;
}

/** In a subflow, each instance may choose its own connection through a property of the subflow. */
function variablesOf({ type }: ConnectionKind): Choice[] {
  type Variable = { name: string; type: string; ui?: { type?: string } };
  const subflow = RED.nodes.subflow(editor().workspaces.active()) as { env?: Variable[] } | undefined;
  return (subflow?.env ?? [])
    .filter((variable) => variable.ui?.type === "conf-types" && variable.type === type)
    .map(({ name }) => ({ id: `\${${name}}`, label: `[env] ${name}` }));
}

function choicesOf(kind: ConnectionKind): Choice[] {
  const choices: Choice[] = [];
  RED.nodes.eachConfig((node) => {
    const config = node as Config;
    if (config.type === kind.type && (!config.z || config.z === editor().workspaces.active())) {
      const label = editor().utils.getNodeLabel(config, config.id) + (config.d ? " [disabled]" : "");
      choices.push({ id: config.id, label });
    }
    return true;
  });
  return [...choices.sort((one, other) => one.label.localeCompare(other.label)), ...variablesOf(kind)];
}

function fill(select: JQuery, chosen: string): void {
  const groups = usableKinds().flatMap((kind) => {
    const options = choicesOf(kind).map(({ id, label }) => new Option(label, id));
    return options.length > 0 ? [$("<optgroup>", { label: kind.make }).append(options)] : [];
  });
  select
    .empty()
    .append(groups, new Option("none", NONE))
    .val(chosen || NONE);
}

function button(name: string, icon: string, tip: string): JQuery {
  const made = $("<button>", { type: "button", id: `node-input-btn-connection-${name}`, "aria-label": tip })
    .addClass("red-ui-button")
    .css("margin-left", 10)
    .append($("<i>", { class: `fa fa-${icon}` }));
  editor().popover.tooltip(made, tip);
  return made;
}

function drawField(saved: string): void {
  const select = $("#node-input-connection").css("min-width", 0);
  const chosen = (): Config | null => RED.nodes.node(String(select.val())) as Config | null;
  // When a connection's dialog has saved or deleted it, Node-RED fills this list and marks what it saved.
  const answer = $("<select>", { id: "node-input-connection-answer" }).hide();
  let opened = NONE;
  const open = (type: string, id: string): void => {
    opened = id;
    editor().editor.editConfig("connection-answer", type, id, "node-input");
  };
  new MutationObserver(() => {
    fill(select, opened === NONE ? String(answer.val()) : opened);
    if (select.prop("selectedIndex") === -1) select.val(NONE);
    select.trigger("change");
  }).observe(answer[0] as Element, { childList: true });

  const edit = button("edit", "pencil", "Edit this connection").on("click", () => {
    const config = chosen();
    if (config) open(config.type, config.id);
  });
  const add = button("add", "plus", "Add a connection").on("click", () => {
    const options = usableKinds().map(({ type, make }) => ({
      label: make,
      onselect: () => open(type, NONE),
    }));
    editor()
      .popover.menu({ options })
      .show({ target: add, align: "left", offset: [add.outerWidth(), 0] });
  });
  select.siblings().remove();
  select.after(edit, add, answer).on("change", () => {
    edit.prop("disabled", !chosen());
    const hasNames = connectionKind(chosen()?.type)?.notation.isNumbered === false;
    select.closest("form").css("--address-width", hasNames ? NAME_WIDTH : "0px");
  });
  fill(select, saved);
}

/** Call as any of our dialogs opens. */
export function prepareConnectionField(node: object, defaults: object = {}): void {
  const { type, connection } = node as { type: string; connection?: unknown };
  if (connectionKind(type)) lastOpened = type;
  if ("connection" in defaults && anyKind.has(defaults.connection as object))
    drawField(typeof connection === "string" ? connection : "");
}
