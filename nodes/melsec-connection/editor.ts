import { nodeEditor } from "../shared/editor/node-editor";
import { explained } from "../shared/editor/validators";
import { connectionTagRules, openDialog, type ConnectionDialog } from "./editor/dialog";
import {
  effectiveSettings,
  connectionLabel,
  connectionDraftOf,
  type ConnectionDraft,
} from "./editor/connection-draft";
import { ConnectionForm } from "./editor/connection-form";
import { firstTagProblem } from "../shared/editor/tags/tag-problems";

interface Properties extends Required<ConnectionDraft> {
  name: string;
  tags: unknown;
}

let dialog: ConnectionDialog | undefined;

function closeDialog(): void {
  dialog?.form.close();
  dialog = undefined;
}

export default nodeEditor<Properties, { password: string }>({
  category: "config",
  icon: "melsec-connection.svg",
  defaults: {
    name: { value: "" },
    ...ConnectionForm.defaults("client"),
    tags: {
      value: [],
      validate: explained(function (this: Properties, tags) {
        return firstTagProblem(tags, connectionTagRules(effectiveSettings(connectionDraftOf(this)).series));
      }),
    },
  },
  credentials: { password: { type: "password" } },
  label() {
    return this.name || connectionLabel(connectionDraftOf(this)) || "MELSEC PLC";
  },
  oneditprepare() {
    dialog = openDialog(this);
  },
  oneditsave() {
    dialog?.table.saveTo(this);
    closeDialog();
  },
  oneditcancel: closeDialog,
  oneditdelete: closeDialog,
});
