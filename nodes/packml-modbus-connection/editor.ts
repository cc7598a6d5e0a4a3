import { MODBUS } from "../../lib/modbus/settings";
import type { ValuesOf } from "../../lib/packml/properties";
import { nodeEditor } from "../shared/editor/node-editor";
import { firstTagProblem } from "../shared/editor/tags/tag-problems";
import type { TagTable } from "../shared/editor/tags/tag-table";
import { explained } from "../shared/editor/validators";
import { closeDialog, lineDefaults, openDialog, TAG_RULES } from "./editor/dialog";
import { MODBUS_KIND } from "./kind";

interface Properties extends ValuesOf<typeof MODBUS> {
  name: string;
  tags: unknown;
}

let table: TagTable | undefined;

export default nodeEditor<Properties>({
  category: "config",
  icon: "packml-modbus-connection.svg",
  defaults: {
    name: { value: "" },
    ...lineDefaults(),
    tags: { value: [], validate: explained((tags) => firstTagProblem(tags, TAG_RULES)) },
  },
  label() {
    return this.name || MODBUS_KIND.label({ ...this }) || "Modbus device";
  },
  oneditprepare() {
    table = openDialog(this);
  },
  oneditsave() {
    table?.saveTo(this);
    closeDialog();
  },
  oneditcancel: closeDialog,
  oneditdelete: closeDialog,
});
