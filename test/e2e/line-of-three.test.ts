import { afterAll, beforeAll, expect, it } from "vitest";
import {
  launchBrowser,
  openDialog,
  openEditor,
  openPage,
  saveDialog,
  screenshot,
  showTab,
} from "../support/browser";
import { isolatedExample } from "../support/examples";
import { NodeRed } from "../support/node-red";
import { describeWith } from "../support/tools";

describeWith("chromium", "the line of three", () => {
  let red: NodeRed;
  let flow: any[];
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    flow = await isolatedExample("line-of-three");
    [red, browser] = await Promise.all([NodeRed.start(flow), launchBrowser()]);
  });
  afterAll(() => Promise.all([red.stop(), browser.close()]));
  const click = (name: string) => fetch(`${red.url}/inject/three-${name}`, { method: "POST" });

  it("runs, and its panel shows which machine is stopping the others", async () => {
    const { page, errors } = await openPage(browser, `${red.url}/rinser/`, {
      viewport: { width: 1024, height: 600 },
    });
    const shows = (...machines: RegExp[]) =>
      expect
        .poll(() => page.locator(".line-strip li").allTextContents())
        .toEqual(machines.map((text) => expect.stringMatching(text)));
    await expect.poll(() => red.statuses["three-rinser-link"]?.text).toBe("leading");
    await shows(/Rinser.*Stopped/, /Tray packer.*Stopped/, /wrapper.*Stopped/);
    await click("wrapper-start");
    await shows(/Stopped/, /Stopped/, /Suspended/);
    await click("start");
    await shows(/[1-9]\d*Execute/, /[1-9]\d*Execute/, /[1-9]\d*Execute/);

    await click("packer-fault");
    await shows(/Suspended/, /AbortedStops the line/, /Suspended/);
    await screenshot(page, "line-of-three-panel");
    await click("packer-mend");
    const packer = (await openPage(browser, `${red.url}/tray-packer/`)).page;
    for (const name of ["Clear", "Reset", "Start"])
      await packer.getByRole("button", { name, exact: true }).click();
    await packer.close();
    await shows(/Execute/, /Execute/, /Execute/);

    await click("wrapper-fault");
    await shows(/Suspended/, /Suspended/, /AbortedStops the line/);
    await page.goto(`${red.url}/rinser/#line`);
    await expect
      .poll(() => page.locator(".culprit .machine-tile").innerText())
      .toMatch(/Stops the line.*FilmBroken/);
    expect([errors, red.log.match(/.*\[(error|warn)\] \[packml.*/g)]).toEqual([[], null]);
    await page.close();
  });

  it("has a follow dialog in which mapping is picking", async () => {
    red.send("three-wrapper-follow", { payload: { "<b>Rejects</b>": 3, DoorOpen: false } });
    const { page, errors } = await openEditor(browser, red.url);
    await screenshot(page, "line-of-three-flow");
    await openDialog(page, "three-wrapper-follow");
    const row = (name: string) => page.locator("#packml-follow-received tr", { hasText: name });
    await expect.poll(() => row("Packs").innerText()).toContain("Admin.ProdProcessedCount[0].Count");
    await screenshot(page, "follow-received");
    await row("<b>Rejects</b>").getByRole("button", { name: "Tag" }).click();
    await page.keyboard.type("Admin.ProdDefectCount");
    await page.keyboard.press("Tab");
    await expect
      .poll(() => page.locator("#packml-follow-map .packml-table-problem").innerText())
      .toContain("Did you mean");
    await screenshot(page, "follow-tags");
    await page.locator("#packml-follow-map [data-key=tag]").last().fill("ProdDefectiveCount");
    // The editor takes two changes of tab within 400 ms for a double click.
    await page.waitForTimeout(450);
    await showTab(page, "packml-follow-tabs", "Received");
    await page.waitForTimeout(450);
    await row("DoorOpen").getByRole("button", { name: "State" }).click();
    await page.locator("#packml-follow-states select").last().selectOption("Held");
    await screenshot(page, "follow-states");
    await saveDialog(page);
    const saved: any = await page.evaluate(
      `(({ map, stateMap, valid }) => ({ map, stateMap, valid }))(RED.nodes.node("three-wrapper-follow"))`,
    );
    expect([saved.map.at(-1), saved.stateMap.at(-1), saved.valid, errors]).toEqual([
      { name: "<b>Rejects</b>", tag: "ProdDefectiveCount" },
      { name: "DoorOpen", value: "", state: "Held" },
      true,
      [],
    ]);
  });

  it.each(["machine", "line"])(
    "says on the %s screen why a machine stands, and that its PLC is lost",
    async (screen) => {
      await red.deploy(flow, "nodes");
      const { page, errors } = await openPage(browser, `${red.url}/wrapper/#${screen}`, {
        viewport: { width: 1024, height: 600 },
      });
      const shown = (name: string) => expect.poll(() => page.locator(`[data-machine="${name}"]`).innerText());
      await click("packer-fault");
      await shown("Tray packer").toMatch(/Aborted[^]*(Tray jammed|line)/);
      await shown("Tray packer").not.toContain("Producing");

      await red.deploy(
        flow.map((node) => (node.type === "melsec-simulator" ? { ...node, d: true } : node)),
        "nodes",
      );
      await shown("Rinser").toContain("PLC link lost");
      await shown("Rinser").not.toMatch(/Producing|Aborted/);
      await screenshot(page, `line-lost-link-${screen}`);
      await page.setViewportSize({ width: 480, height: 272 });
      await screenshot(page, `line-lost-link-${screen}-tiny`);
      expect(errors).toEqual([]);
      await page.close();
    },
  );
});
