import type { FlowNode } from "../../../../lib/commissioning/flow-node";
import { loadPart } from "../../../shared/editor/load-part";
import type * as Views from "./views";

interface Tool {
  readonly action: string;
  readonly label: string;
  readonly icon: string;
  readonly view: keyof typeof Views;
}

interface Menus {
  addItem(menu: string, item: object): void;
  removeItem(id: string): void;
}

const MENU_ITEM = "packml-menu";
const menus = (): Menus => (RED as unknown as { menu: Menus }).menu;

export const TOOLS: readonly Tool[] = [
  {
    action: "packml:build-a-machine-from-a-list",
    label: "Build a machine from a list",
    icon: "magic",
    view: "showBuilder",
  },
  { action: "packml:show-address-map", label: "Address map", icon: "map-o", view: "showMap" },
  {
    action: "packml:export-the-plc-half",
    label: "Export the PLC's half",
    icon: "download",
    view: "showExport",
  },
];

const topTray = (): HTMLElement | undefined =>
  [...document.querySelectorAll<HTMLElement>(".red-ui-tray")].at(-1);

/** Node-RED slides a dialog out when it closes, or makes way for another. */
const isLeaving = (tray?: HTMLElement): boolean => tray?.style.right.startsWith("-") === true;

/** A link's dialog gives its node as it now stands there. */
export function openTool({ view, label }: Tool, draft?: FlowNode): void {
  const tray = topTray();
  if (tray && !draft) {
    RED.notify("Close the open dialog first.", "warning");
    return;
  }
  void loadPart<typeof Views>("commissioning").then(
    // A second click, or another dialog, may have come first.
    (views) => topTray() === tray && !isLeaving(tray) && views[view](label, draft),
    (thrown: unknown) => RED.notify((thrown as Error).message, "error"),
  );
}

/** Puts the tools in the main menu and the action list. */
export function addTools(): void {
  const options = TOOLS.map((tool) => {
    RED.actions.add(tool.action, (draft?: FlowNode) => openTool(tool, draft?.id ? draft : undefined));
    return { id: `${MENU_ITEM}-${tool.icon}`, label: tool.label, onselect: tool.action };
  });
  menus().addItem("red-ui-header-button-sidemenu", { id: MENU_ITEM, label: "PackML", options });
  // A new item goes below the version, where nobody looks.
  $(`#${MENU_ITEM}`).parent().insertAfter($("#menu-item-group-menu").parent());
}

export function removeTools(): void {
  menus().removeItem(MENU_ITEM);
  for (const { action } of TOOLS) RED.actions.remove(action);
}
