import { readFileSync } from "node:fs";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { launchBrowser, openDialog, openEditor, saveDialog, screenshot, showTab } from "../support/browser";
import { packerVariables } from "../support/case-packer";
import { isolatedExample } from "../support/examples";
import { NodeRed } from "../support/node-red";
import { describeWith } from "../support/tools";
import { uaServer } from "../support/ua-plc";

const LINK = "modbus-link";

describeWith("chromium", "the PLC link's dialog on Modbus and on OPC UA", () => {
  let red: NodeRed, browser: Browser, page: Page, errors: string[], plc: any;
  const saved = (): Promise<any> =>
    page.evaluate(`(({ valid, changed }, node) => ({ ...node, valid, changed: changed === true }))(
      RED.nodes.node("${LINK}"), RED.nodes.convertNode(RED.nodes.node("${LINK}")))`);
  const bases = () => page.locator("#plc-link-bases label:visible > span").allTextContents();
  const shown = (...ids: string[]) => Promise.all(ids.map((id) => page.isVisible(id)));
  const showLayout = () => showTab(page, "plc-link-tabs", "Layout");
  async function exported(press: () => Promise<unknown>) {
    const [file] = await Promise.all([page.waitForEvent("download"), press()]);
    return readFileSync(await file.path(), "utf8");
  }
  async function closeExport() {
    await page.click("#packml-commissioning-close");
    await page.locator(".packml-commissioning").waitFor({ state: "detached" });
  }

  beforeAll(async () => {
    const own = {
      "Own.Status.StateCurrent": { type: "Int16", value: 2, id: "i=77" },
      "Other.Command.CntrlCmd": { type: "Int16", value: 0 },
      "Own.Sts_MachSpeed": { type: "Float", value: 1 },
    };
    plc = await uaServer({ ...packerVariables(), ...own });
    const ua = {
      id: "ua",
      type: "packml-opcua-connection",
      name: "Server",
      security: "none",
      timeout: 10_000,
    };
    red = await NodeRed.start([
      ...(await isolatedExample("plc-link-modbus")),
      { ...ua, endpoint: `opc.tcp://127.0.0.1:${plc.port}` },
    ]);
    browser = await launchBrowser();
    ({ page, errors } = await openEditor(browser, red.url));
  });
  afterEach(() => expect(errors).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    await red?.stop();
    await plc?.stop();
  });

  it("shows one base on Modbus, and saves the example unchanged", async () => {
    const before = await saved();
    await screenshot(page, "link-modbus-flow");
    await openDialog(page, LINK);
    await showLayout();
    expect(await bases()).toEqual(["First register"]);
    expect(
      await shown("#node-input-essentialOnly", "#plc-link-files", "#plc-link-find", "#plc-link-pinned"),
    ).toEqual([false, false, false, true]);
    expect(await page.textContent(".plc-link-writes")).toContain("HR1027–HR1028");
    await screenshot(page, "link-modbus-layout");
    await saveDialog(page);
    expect(await saved()).toEqual({ ...before, valid: true, changed: false });
  });

  it("offers registers that keep clear of a module, and exports for the chosen map", async () => {
    await openDialog(page, LINK);
    await showLayout();
    await page.fill("#plc-link-bases [name=registers]", "HR1023");
    await page.locator(".plc-link-offer").getByText("Use").click();
    expect(await page.inputValue("#plc-link-bases [name=registers]")).toBe("HR1030");
    await page.locator("#plc-link-tools").getByText("Export the PLC's half").click();
    await page.getByLabel("How the PLC maps registers").selectOption("openplc");
    const text = await exported(() => page.getByRole("button", { name: "Export Modbus conveyor" }).click());
    expect(text).toContain("Link_PlcHeartbeat AT %MW6 : INT;");
    await screenshot(page, "link-modbus-export");
    const xml = await exported(() => page.getByRole("button", { name: "-plcopen.xml" }).click());
    const parsed = `new DOMParser().parseFromString(${JSON.stringify(xml)}, "text/xml")`;
    expect(
      await page.evaluate(
        `[...${parsed}.querySelectorAll("pouInstance")].map((one) => one.getAttribute("typeName"))`,
      ),
    ).toEqual(["PackML_In", "PackML_Main", "PackML_Out"]);
    await closeExport();
    await saveDialog(page);
  });

  it("takes a node on OPC UA, and exports its names", async () => {
    await openDialog(page, LINK);
    await page.selectOption("#node-input-connection", "ua");
    await showLayout();
    expect(await bases()).toEqual(["Under the node"]);
    expect(await shown("#plc-link-find", "#plc-link-pinned")).toEqual([true, false]);
    expect(await page.textContent("#plc-link-ranges")).toContain("choose the node that holds the tags");
    await page.locator("#plc-link-bases").getByText("Browse").click();
    await page.locator(".packml-pick-tree").getByText("PackML").click({ timeout: 60_000 });
    await page.click("#packml-pick-take");
    await expect.poll(() => page.textContent(".plc-link-writes")).toContain("Status_StateCurrent");
    await screenshot(page, "link-opcua-layout");
    const text = await exported(() =>
      page.locator("#plc-link-tools").getByText("Export the PLC's half").click(),
    );
    expect(text).toContain("Status_StateCurrent : DINT;");
    await screenshot(page, "link-opcua-export");
    await closeExport();
    await page.locator("#plc-link-find button").click();
    await expect
      .poll(() => page.textContent("#plc-link-find"))
      .toMatch(/Listed 81 tags, and left out all others\.$/);
    await page.click("#node-dialog-cancel");
    await page.locator("#dialog-form").waitFor({ state: "detached" });
  });

  it("finds the tags of a PLC that has its own spelling", async () => {
    await openDialog(page, LINK);
    await page.selectOption("#node-input-connection", "ua");
    await page.selectOption("#node-input-role", "follow");
    await showLayout();
    // The first search is under the wrong machine, and none of its rows may stay.
    await page.fill("#plc-link-bases [name=node]", "/Other");
    await page.locator("#plc-link-find button").click();
    await expect.poll(() => page.textContent("#plc-link-find")).toContain("Listed 1 tag");
    await page.fill("#plc-link-bases [name=node]", "/Own");
    await page.locator("#plc-link-find button").click();
    await expect.poll(() => page.textContent("#plc-link-find")).toContain("Not found: Command.CntrlCmd");
    await screenshot(page, "link-opcua-found");
    await saveDialog(page);
    const { tags, listedOnly, valid } = await saved();
    expect([tags.map(({ name }) => name), listedOnly, valid]).toEqual([
      ["Status.StateCurrent", "Status.MachSpeed"],
      true,
      true,
    ]);
  });
});
