import type { EditorNodeDef, EditorNodeInstance, EditorNodeProperties } from "node-red";
import { prepareConnectionField } from "./connection-field";
import { showFindings } from "./flow-check/findings-box";
import { markOf } from "./flow-check/marks";
import { explained } from "./validators";

export const PACKML_PALETTE = { category: "PackML", color: "#9DBFDB" } as const;
export const MELSEC_PALETTE = { category: "MELSEC", color: "#E3A9A0" } as const;

/** The class of a preview or a question that the user has yet to answer. */
export const PENDING = "packml-pending";

/** Done would close the dialog and lose what is in a preview, so it waits for the answer. */
function holdDoneWhilePending(tray: JQuery): void {
  const done = tray.find("#node-dialog-ok, #node-config-dialog-ok");
  const pending = (): JQuery => tray.find(`.${PENDING}`);
  // Node-RED ignores a button of this class, for Ctrl+Enter and a click beside the dialog too.
  new MutationObserver(() => done.toggleClass("disabled", pending().length > 0)).observe(tray[0] as Element, {
    childList: true,
    subtree: true,
  });
  done.on("click", () => {
    if (!done.hasClass("disabled")) return;
    pending()[0]?.scrollIntoView({ block: "nearest" });
    RED.notify(
      "A table in this dialog is still reading a file, or has a preview that is not taken yet. Take it, or press Leave it.",
      "warning",
    );
  });
}

/** The first click of a double click can delete a row, and so bring the next row's button under the second. */
function ignoreClicksOnWhatMoved(tray: JQuery): void {
  let first: Element | null = null;
  const guard = (event: MouseEvent): void => {
    const pressed = (event.target as Element).closest("button");
    if (event.detail <= 1) first = pressed;
    else if (pressed && pressed !== first) event.stopPropagation();
  };
  tray[0]?.addEventListener("click", guard, { capture: true });
}

/** Node-RED marks a node only for one of its properties, so the name's validator reports what is wrong between nodes. */
function withMarks(defaults: object = {}): object {
  const { name } = defaults as { name?: { validate?: (value: unknown, options?: unknown) => unknown } };
  function validate(this: { id: string }, value: unknown, options?: unknown): unknown {
    const own = name?.validate?.call(this, value, options) ?? true;
    return own === true ? explained(() => markOf(this.id))(value, options) : own;
  }
  return { ...defaults, name: { ...name, validate } };
}

/**
 * Each `editor.ts` exports its node's definition through this, which adds what all our dialogs share.
 * `draftOf` gives the addresses that the open dialog holds in a table.
 */
export function nodeEditor<Properties extends EditorNodeProperties, Credentials = undefined>(
  definition: EditorNodeDef<Properties, Credentials>,
  draftOf: (node: EditorNodeInstance<Properties>) => object = () => ({}),
): EditorNodeDef<Properties, Credentials> {
  const isConfig = definition.category === "config";
  return {
    ...definition,
    ...(!isConfig && { defaults: withMarks(definition.defaults) as typeof definition.defaults }),
    oneditprepare() {
      const form = $(isConfig ? "#node-config-dialog-edit-form" : "#dialog-form");
      holdDoneWhilePending(form.closest(".red-ui-tray"));
      ignoreClicksOnWhatMoved(form.closest(".red-ui-tray"));
      prepareConnectionField(this, definition.defaults);
      definition.oneditprepare?.call(this);
      if (!isConfig) showFindings(form, this, () => draftOf(this));
    },
  };
}
