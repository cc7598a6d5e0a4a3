import { render, type VNode } from "preact";
import { addStyle } from "../../../shared/editor/style";
import css from "./commissioning.css";

interface Trays {
  show(options: object): void;
  close(then?: () => void): void;
}

const trays = (): Trays => (RED as unknown as { tray: Trays }).tray;

export function closeTray(then?: () => void): void {
  trays().close(then);
}

/** Slides a view in from the right, as a node's dialog does. It gives its own buttons, but for Close. */
export function showTray(title: string, view: VNode): void {
  addStyle("packml-commissioning-style", css);
  const content = Object.assign(document.createElement("div"), { className: "packml-commissioning" });
  trays().show({
    title,
    width: Math.min(1000, window.innerWidth - 420),
    buttons: [{ id: "packml-commissioning-close", text: "Close", click: () => closeTray() }],
    open(tray: JQuery) {
      tray.find(".red-ui-tray-body").css("height", "100%").append(content);
      render(view, content);
    },
    // Node-RED is about to move the cursor to the first field, even from one in which somebody is typing.
    show(this: { focusElement?: false }) {
      if (content.contains(document.activeElement)) this.focusElement = false;
    },
    close: () => render(null, content),
  });
}
