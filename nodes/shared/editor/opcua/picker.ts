import { MOST_LISTED, type ListedNode, type Listing } from "../../../../lib/opcua-client/listing";
import { button } from "../button";
import { addStyle } from "../style";
import type { Table } from "../table/table";
import css from "./picker.css";
import { askServer, isOpcUaConnection, type ServerChoice } from "./request";

interface Branch {
  readonly element: JQuery;
  readonly node?: ListedNode;
  readonly children?: (done: (branches: Branch[]) => void) => void;
}

interface Widgets {
  treeList(options: object | string, data?: Branch[]): JQuery;
  dialog(options: object | string): JQuery;
}

/** A variable is what an address field takes. Any node can be searched for PackTags. */
type Wanted = "variable" | "node";

const widgets = (element: JQuery): Widgets => element as unknown as Widgets;
const note = (text: string, look = ""): Branch => ({
  element: $("<span>", { class: `packml-pick-note ${look}`, text }),
});

/** For an array whose elements have no nodes. */
function elementsOf({ address, name, type = "", length = 0, isReadOnly }: ListedNode): Listing {
  const nodes = Array.from({ length: Math.min(length, MOST_LISTED) }, (_, at) => ({
    address: `${address}[${at}]`,
    name: `${name}[${at}]`,
    type: type.replace(/\[.*/, ""),
    isReadOnly,
  }));
  return { nodes, isCut: length > MOST_LISTED };
}

async function branchesOf(server: ServerChoice, parent?: ListedNode): Promise<Branch[]> {
  try {
    const listing = await askServer<Listing>("browse", server, parent?.address);
    const { nodes, isCut } = parent && listing.nodes.length === 0 ? elementsOf(parent) : listing;
    const branches = nodes.map((node): Branch => {
      const { name, type = "", value, isReadOnly } = node;
      const detail = (isReadOnly ? "read-only " : "") + [type, value].filter(Boolean).join(" = ");
      const element = $("<span>").append(
        $("<i>", { class: `fa fa-fw fa-${type ? "tag" : "folder-o"}`, "aria-hidden": "true" }),
        $("<span>", { text: ` ${name}` }),
        $("<span>", { class: "packml-pick-note", text: detail }),
      );
      const mayHaveMembers = !type || /\[|^(ExtensionObject|Null)$/.test(type);
      if (!mayHaveMembers) return { element, node };
      return { element, node, children: (done) => void branchesOf(server, node).then(done) };
    });
    if (isCut)
      branches.push(note(`Only the first ${nodes.length} are shown. Type the address of any other.`));
    return branches.length > 0 ? branches : [note("Nothing lies below this node.")];
  } catch (thrown) {
    // Node-RED asks for a branch's children only once, so the next attempt needs a branch of its own.
    const { element } = note(
      `${(thrown as Error).message} Open this line to try again.`,
      "packml-pick-problem",
    );
    const children: Branch["children"] = (done) => {
      element.removeClass("packml-pick-problem").text("Asked again");
      void branchesOf(server, parent).then(done);
    };
    return [{ element, children }];
  }
}

/** Shows the server's tree. Resolves to the chosen node, or to nothing. */
export function pickNode(server: ServerChoice, wanted: Wanted = "variable"): Promise<ListedNode | undefined> {
  addStyle("packml-pick-style", css);
  const tree = $("<div>", { class: "packml-pick-tree" });
  const address = $("<div>", { class: "packml-pick-address" });
  const box = $("<div>", { class: "packml-pick" }).append(tree, address);
  const keyboard = (RED as unknown as { keyboard: Record<"enable" | "disable", () => void> }).keyboard;
  return new Promise((resolve) => {
    let chosen: ListedNode | undefined;
    const close = (): JQuery => widgets(box).dialog("close");
    const take = (): void => {
      if (!chosen) return;
      resolve(chosen);
      close();
    };
    const select = (node?: ListedNode): void => {
      chosen = wanted === "node" || node?.type !== undefined ? node : undefined;
      address.text(node?.address ?? "");
      $("#packml-pick-take").toggleClass("disabled", !chosen).prop("disabled", !chosen);
    };
    // Escape would otherwise close the dialog underneath too.
    keyboard.disable();
    widgets(box).dialog({
      title: wanted === "node" ? "Choose a node" : "Choose a variable",
      modal: true,
      width: Math.min(640, window.innerWidth - 20),
      resizable: false,
      classes: {
        "ui-dialog": "red-ui-editor-dialog",
        "ui-dialog-titlebar-close": "hide",
        "ui-widget-overlay": "red-ui-editor-dialog",
      },
      buttons: [
        { text: "Cancel", click: close },
        { id: "packml-pick-take", text: "Take it", class: "primary", click: take },
      ],
      close() {
        setTimeout(() => keyboard.enable());
        // Node-RED draws a long branch in slices, and throws if its lists are destroyed between two.
        tree.detach();
        box.remove();
        resolve(undefined);
      },
    });
    widgets(tree).treeList({ data: [note("Asking the server…")] });
    tree.on("treelistselect", (_event, branch: Branch) => select(branch.node)).on("treelistconfirm", take);
    select();
    void branchesOf(server).then((top) => tree[0]?.isConnected && widgets(tree).treeList("data", top));
  });
}

/** It shows only while the open dialog's connection is OPC UA. */
function browseFor(wanted: Wanted, take: (address: string, name: string) => void): JQuery {
  const connection = $("#node-input-connection");
  const browse = button("sitemap", "Browse", () => {
    void pickNode(String(connection.val()), wanted).then((node) => {
      if (node)
        take(node.address + (wanted === "variable" && node.length !== undefined ? "[0]" : ""), node.name);
    });
  });
  const show = (): void => void browse.toggle(isOpcUaConnection(connection.val()));
  connection.on("change", show);
  show();
  return browse;
}

/** To put beside an address field. */
export function browseButton(field: JQuery, wanted: Wanted = "variable"): JQuery {
  return browseFor(wanted, (address) => field.val(address).trigger("input").trigger("change"));
}

/** For a table's buttons. It adds a row, with the node's name in the column `nameKey`. */
export function browseKey(table: Table, nameKey: string): JQuery {
  return browseFor("variable", (address, name) =>
    table.attempt(() => table.sheet.add({ address, [nameKey]: name })),
  );
}
