import { isScaled } from "../../lib/plc/values/scaling";
import { completeTagNames, connectionTags, type ConnectionTags } from "../shared/editor/tags/connection-tags";
import css from "../melsec-connection/editor/dialog.css";
import { addressProblem, isEnvironmentVariable } from "../shared/editor/tags/tag-problems";
import { MELSEC_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { addStyle } from "../shared/editor/style";
import { explained } from "../shared/editor/validators";
import { asTag } from "../shared/tag-list";

interface Properties {
  name: string;
  connection: string;
  address: string;
}

/** While a dialog is open its choice of connection counts, not the saved one. */
let open: { id: string; offered: ConnectionTags } | undefined;

function problemWith(address: string, offered: ConnectionTags): string | undefined {
  return address ? addressProblem(address, offered.resolve) : undefined;
}

function expectedPayload(text: string, offered: ConnectionTags): string {
  if (!text) return "With no address, msg.payload is an object of values by address or tag name.";
  if (isEnvironmentVariable(text)) return "";
  const address = offered.resolve(text);
  const value =
    address.count > 1 ? `an array of ${address.count} ${address.type} values` : `one ${address.type}`;
  if (!isScaled(address)) return `msg.payload is ${value}, for ${offered.kind.notation.format(address)}.`;
  const numbers = address.count > 1 ? `an array of ${address.count} numbers` : "a number";
  return `msg.payload is ${numbers}, scaled back to ${value} for ${offered.kind.notation.format(address)}.`;
}

function openDialog(id: string): void {
  const connection = $("#node-input-connection");
  const input = $("#node-input-address");
  const dialog = (open = { id, offered: connectionTags(connection.val(), "write") });
  const check = (): void => {
    const { address } = asTag(input.val());
    const problem = problemWith(address, dialog.offered);
    input.toggleClass("input-error", problem !== undefined);
    $("#melsec-write-note")
      .toggleClass("melsec-problem", problem !== undefined)
      .text(problem ?? expectedPayload(address, dialog.offered));
  };
  completeTagNames(input, () => dialog.offered);
  input.on("input change keyup", check);
  connection.on("change", () => {
    dialog.offered = connectionTags(connection.val(), "write");
    check();
  });
}

function closeDialog(): void {
  open = undefined;
}

export default nodeEditor<Properties>({
  ...MELSEC_PALETTE,
  icon: "melsec-write.svg",
  paletteLabel: "write",
  defaults: {
    name: { value: "" },
    connection: { value: "", type: "melsec-connection", required: true },
    address: {
      value: "",
      validate: explained(function (this: Properties & { id: string }, value) {
        return problemWith(
          asTag(value).address,
          open?.id === this.id ? open.offered : connectionTags(this.connection, "write"),
        );
      }),
    },
  },
  inputs: 1,
  outputs: 1,
  inputLabels() {
    return this.address ? `value for ${this.address}` : "values by address or tag name";
  },
  outputLabels: ["confirmed by the PLC"],
  label() {
    return this.name || `write ${this.address || "PLC"}`;
  },
  labelStyle() {
    return this.name ? "node_label_italic" : "";
  },
  oneditprepare() {
    addStyle("melsec-style", css);
    openDialog(this.id);
  },
  oneditsave: closeDialog,
  oneditcancel: closeDialog,
  oneditdelete: closeDialog,
});
