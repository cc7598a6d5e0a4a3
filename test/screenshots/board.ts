import type { Browser } from "playwright-core";
import { Gateways, downWith, summaryAt, tileAt } from "../support/board";
import { openPage } from "../support/browser";
import { NodeRed } from "../support/node-red";

const MACHINES = ["Depalletiser", "Filler", "Capper", "Labeller", "Case packer", "Palletiser"];
const TROUBLES = {
  "Line 1/Case packer": downWith("Carton magazine empty"),
  "Line 1/Labeller": downWith("Outfeed conveyor full", "Suspended", 702),
  "Line 1/Palletiser": downWith("No cases from upstream", "Suspended", 715),
  "Line 3/Capper": downWith("Guard door open", "Aborted", 95),
  "Line 3/Palletiser": { stale: true },
};
const SILENT = "Bottling/Line 2/Palletiser";

/** Three lines on a TV, from made-up summaries. One gateway is silent. */
export async function shootBoard(browser: Browser, path: string) {
  const red = await NodeRed.start([{ id: "board", type: "packml-board", wires: [] }]);
  const send = (payload: object) => red.send("board", { payload });
  const gateways = new Gateways(send);
  try {
    for (const line of [1, 2, 3]) {
      MACHINES.forEach((machine, index) => {
        const place = `Bottling/Line ${line}/${machine}`;
        const shift = { ...summaryAt(place).shift!, idealTime: 720 + ((line * 7 + index * 5) % 13) * 19 };
        const job = { job: `471${line}`, count: 2480 * line - 36 * index, target: 9000 };
        if (place === SILENT) send(summaryAt(place));
        else gateways.set(place, { shift, ...job, ...TROUBLES[`Line ${line}/${machine}`] });
      });
    }
    const { page } = await openPage(browser, `${red.url}/board`, { viewport: { width: 1920, height: 1080 } });
    await tileAt(page, "Bottling/Line 3/Capper").getByText("Guard door open").waitFor();
    await page.waitForTimeout(3000);
    await page.screenshot({ path });
  } finally {
    gateways.stop();
    await red.stop();
  }
}
