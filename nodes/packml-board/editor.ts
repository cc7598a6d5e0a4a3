import type { EditorNodeProperties } from "node-red";
import { DEFAULT_BOARD_PATH, parseBoardPath } from "../../lib/hmi/path";
import { formatDuration } from "../../lib/packml/duration";
import type { Machine } from "../../lib/plant/board/protocol";
import { adminRequest } from "../shared/editor/admin-request";
import { button } from "../shared/editor/button";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { pageDefaults, preparePageFields, type PageProperties } from "../shared/editor/page-fields";

interface BoardProperties extends EditorNodeProperties, PageProperties {
  database: string;
}

type Silent = Extract<Machine, { is: "silent" }>;

/** Lists the silent machines, after forgetting the one at `place`. */
async function showSilent(id: string, place?: string): Promise<void> {
  const list = $("#packml-board-silent");
  const route = `packml-board/${encodeURIComponent(id)}`;
  function rowOf({ place, gateway, seconds }: Silent): JQuery {
    const detail = seconds === null ? gateway : `${gateway}, for ${formatDuration(seconds)}`;
    return $("<div>")
      .css({ display: "flex", alignItems: "center", gap: "8px", marginBottom: "4px" })
      .append(
        $("<span>").css({ flex: 1, overflowWrap: "anywhere" }).text(`${place} (${detail})`),
        button("trash", "Forget", () => void showSilent(id, place)).attr("aria-label", `Forget ${place}`),
      );
  }
  try {
    const { silent } = await (place === undefined
      ? adminRequest<{ silent: Silent[] | null }>(`${route}/silent`)
      : adminRequest<{ silent: Silent[] }>(`${route}/forget`, { place }));
    if (!silent?.length)
      list.text(silent ? "No machine is silent." : "Deploy the board to see its silent machines.");
    else list.empty().append(silent.sort((a, b) => a.place.localeCompare(b.place)).map(rowOf));
  } catch (thrown) {
    if (place === undefined) list.text((thrown as Error).message);
    else
      RED.notify(
        $("<span>")
          .text((thrown as Error).message)
          .html(),
        "error",
      );
  }
}

export default nodeEditor<BoardProperties>({
  ...PACKML_PALETTE,
  icon: "packml-board.svg",
  paletteLabel: "board",
  inputs: 1,
  outputs: 0,
  inputLabels: "summaries",
  defaults: {
    name: { value: "" },
    database: { value: "", type: "packml-database", required: false },
    ...pageDefaults(DEFAULT_BOARD_PATH),
  },
  label() {
    return this.name || `Board ${this.path || DEFAULT_BOARD_PATH}`;
  },
  oneditprepare() {
    preparePageFields(this, parseBoardPath);
    void showSilent(this.id);
  },
});
