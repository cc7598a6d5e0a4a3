// Dialogs on a slow or broken line, and beside somebody else's deploy.
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { post } from "../lib/hmi/rig";
import { holdRequests, launchBrowser, openDialog, openEditor, screenshot, showTab } from "../support/browser";
import { isolatedExample } from "../support/examples";
import { machineWith, ofUnit, plcOnCable } from "../support/kept-plant";
import { modbusOnCable } from "../support/modbus-line";
import { NodeRed } from "../support/node-red";
import { describeWith } from "../support/tools";
import { uaServer } from "../support/ua-plc";

const LINK = "modbus-link";

describeWith("chromium", "a dialog on a slow line", () => {
  let red: NodeRed, browser: Browser, page: Page, errors: string[], plc: any;
  const press = (name: string) => page.getByRole("button", { name }).click();
  const nodeField = () => page.locator("#plc-link-bases [name=node]");
  const report = () => page.textContent("#plc-link-find");
  const cells = () =>
    page.locator("#plc-link-table input").evaluateAll((all: any[]) => all.map(({ value }) => value).join());

  async function openLayout() {
    await openDialog(page, LINK);
    await page.selectOption("#node-input-connection", "ua");
    await showTab(page, "plc-link-tabs", "Layout");
  }

  beforeAll(async () => {
    const state = { type: "Int16", value: 2 };
    plc = await uaServer({ "M1.Status.StateCurrent": state, "M2.Status.StateCurrent": state });
    const endpoint = `opc.tcp://127.0.0.1:${plc.port}`;
    const ua = { id: "ua", type: "packml-opcua-connection", endpoint, security: "none", timeout: 10_000 };
    red = await NodeRed.start([...(await isolatedExample("plc-link-modbus")), ua]);
    browser = await launchBrowser();
  });
  beforeEach(async () => void ({ page, errors } = await openEditor(browser, red.url)));
  afterEach(async () => {
    await page.close();
    expect(errors.filter((error) => !error.includes("net::ERR_"))).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), red?.stop(), plc?.stop()]));

  it("lists no tags of the node that was in the field when the search began", async () => {
    await openLayout();
    const release = await holdRequests(page, "**/variables");
    await nodeField().fill("/M1");
    await press("Find PackTags");
    await nodeField().fill("/M2");
    release();
    await expect.poll(report, { timeout: 60_000 }).not.toContain("Asking the server");
    expect(await cells()).not.toContain("M1");
    expect(await report()).toContain("changed during the search");
  });

  it("warns while the listed tags are those of another node", async () => {
    await openLayout();
    await nodeField().fill("/M1");
    await press("Find PackTags");
    await expect.poll(cells, { timeout: 60_000 }).toContain("M1.Status");
    expect(await report()).not.toContain("still");
    await nodeField().fill("/M2");
    expect(await report()).toContain("The rows below still have their addresses from /M1");
    await screenshot(page, "link-other-node");
    await press("Find PackTags");
    await expect.poll(cells).toContain("M2.Status");
    expect((await report()) + (await cells())).not.toContain("M1");
  });

  it("browses a branch again after the line has dropped", async () => {
    await openLayout();
    await page.locator("#plc-link-bases").getByText("Browse").click();
    const row = (name: string) => page.locator(".packml-pick .red-ui-treeList-label", { hasText: name });
    const expand = (name: string) => row(name).locator(".red-ui-treeList-icon").first().click();
    await row("M1").waitFor({ timeout: 60_000 });
    await page.route("**/browse", (route) => route.abort(), { times: 1 });
    await expand("M1");
    await row("Open this line to try again").waitFor();
    await screenshot(page, "opcua-picker-failed");
    await expand("Open this line to try again");
    await row("Status").waitFor();
    expect(await row("did not answer").count()).toBe(0);
  });

  it("gives up a test whose answer never comes", async () => {
    await page.clock.install();
    await openDialog(page, "ua");
    await page.route("**/opcua-connection/test", () => undefined);
    await press("Test connection");
    await page.clock.fastForward(61_000);
    await expect.poll(() => page.textContent("#packml-ua-result")).toContain("did not answer within 60 s");
    expect(await page.isEnabled("#packml-ua-test")).toBe(true);
  });

  describe("a tool that is slow to load", () => {
    const PART = "**/editor/commissioning.js*";
    async function loaded(release: () => void) {
      release();
      await (await page.waitForResponse(PART)).finished();
      // Node-RED takes 250 ms to change trays.
      await page.evaluate("new Promise((resolve) => setTimeout(resolve, 1500))");
    }

    it("opens once for two clicks", async () => {
      const release = await holdRequests(page, PART);
      await openLayout();
      await press("Export the PLC's half");
      await press("Export the PLC's half");
      await loaded(release);
      await expect.poll(() => page.locator(".packml-commissioning").count()).toBe(1);
    });

    it("does not open over another node's dialog", async () => {
      const release = await holdRequests(page, PART);
      await openLayout();
      await press("Export the PLC's half");
      await page.click("#node-dialog-cancel");
      await page.waitForSelector(".red-ui-tray", { state: "detached" });
      await openDialog(page, "ua");
      await loaded(release);
      expect(await page.locator(".packml-commissioning").count()).toBe(0);
    });
  });
});

describe("Test connection during somebody else's deploy", () => {
  it.each([
    ["melsec-connection", "melsec/test", "D0", plcOnCable],
    ["packml-modbus-connection", "packml/modbus/test", "HR0", () => modbusOnCable()],
  ])("names the deploy, on a %s", async (type, route, address, plcOn) => {
    const { cable, line } = await plcOn();
    const settings = { ...line, timeout: 20_000 };
    const item = ofUnit("count", "panel-item", { kind: "value", connection: "plc", address });
    const { red, flow } = await machineWith({ type, ...settings }, [item]);
    const test = () => post(`${red.url}/${route}`, { id: "plc", line: settings });
    await expect.poll(() => red.statuses.count?.text).toMatch(/\b0\b/);
    cable.mute(true);
    const answer = test();
    await new Promise((resolve) => setTimeout(resolve, 1000));
    await red.deploy(flow);
    expect((await answer).error).toBe("A deploy has closed this connection during the test. Test it again.");
  });
});
