import { connectionKind } from "../../connection-kinds";
import { editedFlow } from "../plc-usage/plcs";
import type { Copy } from "./copies";
import { editor, type EditorNode } from "./editor-api";
import { newMachineOf } from "./new-machine";

export const MAKE_NEW_MACHINE = "Make this a new machine";

/** Changes a node as its dialog would. Returns the step for Undo. */
function edit(node: EditorNode, changes: Record<string, unknown>): object {
  const before = Object.fromEntries(Object.keys(changes).map((name) => [name, node[name]]));
  const step = { t: "edit", node, changes: before, changed: node.changed, dirty: true };
  for (const id of [before.unit, before.connection]) {
    const config = editor.nodes.node(String(id));
    if (!config?.users) continue;
    config.users = config.users.filter((user) => user.id !== node.id);
    editor.events.emit("nodes:change", config);
  }
  Object.assign(node, changes, { changed: true, dirty: true, resize: true });
  editor.nodes.updateConfigNodeUsers(node);
  editor.editor.validateNode(node);
  editor.events.emit("nodes:change", node);
  return step;
}

/** One step that can be undone. It deploys nothing. */
export function makeNewMachine(copy: Copy): void {
  if (editor.nodes.workspace(String(copy.nodes[0]?.properties.z))?.locked) {
    RED.notify("The copy's tab is locked. Unlock it first.", "warning");
    return;
  }
  const { configs, changes, notes } = newMachineOf(copy, editedFlow(), () => RED.nodes.id());
  const dirty = editor.nodes.dirty();
  editor.nodes.import(configs);
  const added = { t: "add", nodes: configs.map(({ id }) => id), dirty };
  const edits = [...changes].map(([id, own]) => edit(editor.nodes.node(id) as EditorNode, own));
  editor.history.push({ t: "multi", events: [added, ...edits], dirty });
  editor.nodes.dirty(true);
  RED.view.redraw(true);
  const text = `${notes.join(" ")} Nothing is deployed. Undo takes it back.`;
  editor.notify($("<p>").text(text), { type: "success", timeout: 20_000 });
  const blank = configs.find((config) => connectionKind(config.type)?.label(config) === "");
  if (blank) editor.editor.editConfig("", blank.type, blank.id);
}
