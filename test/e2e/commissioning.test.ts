import { readFileSync } from "node:fs";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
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
import { key } from "../support/panel";
import { click } from "../support/template";
import { describeWith } from "../support/tools";

describeWith("chromium", "commissioning in the editor", () => {
  let red: NodeRed;
  let browser: Browser;
  let page: Page;
  let errors: string[];
  let port: number;
  const flow = (): Promise<any[]> => page.evaluate("RED.nodes.createCompleteNodeSet()");
  const one = async (type: string) => (await flow()).find((node) => node.type === type);
  const isValid = (id: string) => page.evaluate(`RED.nodes.node("${id}").valid`);
  const tool = (name: string) => page.locator("#packml-sidebar").getByRole("button", { name }).click();
  const tray = () => page.locator(".packml-commissioning");
  const buildButton = () => tray().getByRole("button", { name: "Build", exact: true });
  const closed = () => tray().waitFor({ state: "detached" });
  const close = () => page.click("#packml-commissioning-close").then(closed);
  async function build() {
    await buildButton().click();
    await expect.poll(() => one("packml-unit")).toBeDefined();
  }

  beforeAll(async () => {
    const example = await isolatedExample("case-packer");
    port = example.find(({ id }) => id === "packer-simulator").port;
    red = await NodeRed.start(
      example.filter(({ id, g, type }) => type === "tab" || [id, g].includes("packer-stand-in")),
    );
    browser = await launchBrowser();
    ({ page, errors } = await openEditor(browser, red.url));
    await page.evaluate(`RED.sidebar.show("packml")`);
  });
  afterEach(() => expect(errors).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    await red?.stop();
  });

  it("says so if a tool cannot be fetched, and opens it once for a double click", async () => {
    const { page: editor } = await openEditor(browser, red.url);
    const showMap = `RED.actions.invoke("packml:show-address-map");`;
    await editor.route("**/editor/commissioning.js*", (route) => route.abort(), { times: 1 });
    await editor.evaluate(showMap);
    await editor.getByText("See that it is running, and try again").waitFor();
    await editor.evaluate(showMap + showMap);
    await editor.click("#packml-commissioning-close");
    await editor.waitForTimeout(1000);
    expect(await editor.locator(".packml-commissioning").count()).toBe(0);
    await editor.close();
  });

  it("leaves the cursor in a field that was chosen while the builder slid in", async () => {
    await page.evaluate(`new MutationObserver((_, observer) => {
      const field = document.querySelector(".packml-source-list textarea");
      field?.focus();
      if (field) observer.disconnect();
    }).observe(document.body, { childList: true, subtree: true })`);
    await page.evaluate(`RED.actions.invoke("packml:build-a-machine-from-a-list")`);
    await tray().waitFor();
    await page.waitForTimeout(1000);
    const label = await page.evaluate("document.activeElement.ariaLabel");
    await close();
    expect(label).toBe("Modules");
  });

  it("names what is wrong with a list, and builds nothing from it", async () => {
    await page.setViewportSize({ width: 1280, height: 650 });
    await page.click("#red-ui-header-button-sidemenu");
    await page.hover("#packml-menu");
    await screenshot(page, "commissioning-menu");
    await page.locator("#packml-menu-submenu").getByText("Build a machine from a list").click();
    await screenshot(page, "builder-empty");
    await tray().getByLabel("Machine", { exact: true }).fill("Case packer");
    await tray().getByLabel("Host").fill("127.0.0.1");
    await tray().getByLabel("Port").fill(String(port));
    await tray().getByLabel("Password").fill("a long secret");
    await tray()
      .getByLabel("Modules", { exact: true })
      .fill("Name\tAddress\n<b>Belt\tD500\nGate\tD501\nLift\tM5");
    await tray().getByLabel("Alarms", { exact: true }).fill("ID,Address,Message\n1,M1,Jam\n2,Q99,Guard");
    await expect
      .poll(() => tray().locator(".packml-problems").textContent())
      .toMatch(/alarm rows are skipped.*Row 4: M5 is not a word.*D501: <b>Belt reads .*, and Gate reads/);
    expect(await buildButton().isDisabled()).toBe(true);
    await screenshot(page, "builder-problems");

    // The message points to a box, which must show on a laptop's screen without scrolling.
    const box = tray().getByLabel("Build without the skipped alarms");
    const isOnTop = (input: any) => {
      const { x, y } = input.getBoundingClientRect();
      return input.ownerDocument.elementFromPoint(x + 5, y + 5) === input;
    };
    await expect.poll(() => box.evaluate(isOnTop)).toBe(true);
  });

  it("builds the case packer as one step, deploys nothing, and takes it back", async () => {
    const before = await flow();
    await tray()
      .getByLabel("Modules", { exact: true })
      .fill(readFileSync("examples/case-packer-modules.txt", "utf8"));
    await page.setInputFiles(".packml-source-alarms [type=file]", "examples/case-packer-alarms.csv");
    await expect
      .poll(() => tray().textContent())
      .toMatch(/4 equipment modules, 14 control modules.*120 alarms/s);
    const covered = () =>
      tray().evaluate((box: any) => {
        box.scrollTop = 0;
        return [...box.querySelectorAll(":is(.packml-fields, .packml-ticks) label > *, textarea")].filter(
          (field) => {
            const { x, bottom } = field.getBoundingClientRect();
            return box.ownerDocument.elementFromPoint(x + 5, bottom - 3) !== field;
          },
        ).length;
      });
    await screenshot(page, "builder-small");
    await expect.poll(covered).toBe(0);
    await page.setViewportSize({ width: 1500, height: 950 });
    await screenshot(page, "builder");
    await build();
    const added = (await flow()).filter(({ id }) => !before.some((node) => node.id === id));
    expect(added.filter(({ wires }) => wires)).toHaveLength(22);
    expect((await one("packml-hmi")).credentials).toMatchObject({ password: "a long secret" });
    for (const { id } of added.filter(({ type }) => /^(packml|melsec)-/.test(type)))
      expect(await isValid(id)).toBe(true);
    expect(await (await fetch(`${red.url}/flows`)).json()).toHaveLength(before.length);
    await screenshot(page, "builder-flow");

    const boxes: DOMRect[] = await page.evaluate(
      `[...document.querySelectorAll("rect.red-ui-flow-node, .red-ui-flow-group-body")].map((shape) => ({ ...shape.getBoundingClientRect().toJSON(), kind: shape.classList[0] }))`,
    );
    const touch = (a, b) =>
      a !== b &&
      a.kind === b.kind &&
      a.left < b.right &&
      b.left < a.right &&
      a.top < b.bottom &&
      b.top < a.bottom;
    expect([boxes.length, boxes.filter((a) => boxes.some((b) => touch(a, b)))]).toEqual([22 + 5, []]);

    await page.evaluate(`RED.actions.invoke("core:undo")`);
    expect([await flow(), await page.evaluate("RED.nodes.dirty()")]).toEqual([before, false]);
  });

  it("builds it again from what was typed, and runs it to Execute", async () => {
    await tool("Build a machine from a list");
    await tray().getByLabel("Panel").selectOption("open");
    await tray().getByLabel("commands from the PLC").check();
    await build();
    await page.click("#red-ui-header-button-deploy");
    const { id } = await one("packml-plc-link");
    await expect.poll(() => red.statuses[id]?.fill).toBe("green");
    const panel = await openPage(browser, `${red.url}/case-packer`);
    await click(red, "packer-reset");
    await key(panel.page, "Start").click();
    const manager = await one("packml-mode-state-manager");
    await expect.poll(() => red.statuses[manager.id]?.text).toContain("Execute");
    await panel.page.close();
    expect(red.log).not.toContain("[error]");
  });

  it("maps the addresses, with every overlap, and exports the map", async () => {
    const { z, connection } = await one("packml-plc-link");
    const place = { z, connection, x: 900, y: 100, wires: [[]] };
    const others = [
      { ...place, id: "w1", type: "melsec-write", name: "=Recipe", address: "D2162" },
      { ...place, id: "w2", type: "melsec-write", address: "M1005" },
      { ...place, id: "w3", type: "melsec-write", address: "" },
      { ...place, id: "r1", type: "melsec-read", name: "Watch", tags: ["D501"], interval: 0 },
    ];
    await page.evaluate(
      `RED.view.importNodes(${JSON.stringify(others)}, { touchImport: true, notify: false })`,
    );
    await tool("Address map");
    await expect
      .poll(() => tray().textContent())
      .toMatch(/2 conflicts.*1 harmless overlap.*come in messages/);
    await screenshot(page, "address-map");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      tray().getByText("Export CSV").click(),
    ]);
    const csv = readFileSync(await download.path(), "utf8");
    expect(csv).toContain(
      "M1000,M1119,reads,Alarms,alarm table,alarm 1 to alarm 1408,M1005: write node writes M1005",
    );
    expect(csv).not.toMatch(/,"?=Recipe/);
    await tray().getByLabel("Search").fill("gripper");
    await expect.poll(() => tray().locator("tbody td:first-child").allTextContents()).toEqual(["D518–D519"]);
    await tray().getByRole("button", { name: "Gripper" }).click();
    await closed();
    await page.evaluate(`RED.actions.invoke("core:undo")`);
  });

  it("gives a third product an address of its own, and moves no other tag", async () => {
    const [link, unit] = [await one("packml-plc-link"), await one("packml-unit")];
    const written = () => page.locator(".plc-link-writes td:first-child").allTextContents();
    await page.evaluate(`{
      Object.assign(RED.nodes.node("${link.id}"), { essentialOnly: false, bases: {} });
      RED.nodes.node("${unit.id}").limits = { products: 3 };
      RED.editor.validateNode(RED.nodes.node("${link.id}"));
    }`);
    expect(await isValid(link.id)).toBe(false);
    await openDialog(page, link.id);
    await expect.poll(() => page.textContent("#plc-link-advice")).toContain("No other tag moves");
    await screenshot(page, "plc-link-offer");
    await page.click(".plc-link-offer button");
    await expect
      .poll(written)
      .toEqual(["D2151–D2152", "D2160–D3213", "D3300–D11531", "M8100–M8106", "R464–R927"]);
    await showTab(page, "plc-link-tabs", "Layout");
    await screenshot(page, "plc-link-pinned");
    await page.click("#plc-link-tools >> text=Address map");
    await expect.poll(() => tray().textContent()).toContain("R464–R927");
    await close();
    await saveDialog(page);
    expect(await isValid(link.id)).toBe(true);
    expect(await one("packml-plc-link")).toMatchObject({
      bases: {},
      pinned: [{ limits: {} }, { base: "R0" }],
    });
  });

  it("offers bases that fit to a layout that is not pinned, and moves none by itself", async () => {
    const { id } = await one("packml-plc-link");
    await page.evaluate(`RED.nodes.node("${id}").pinned = undefined`);
    await openDialog(page, id);
    await expect.poll(() => page.textContent("#plc-link-ranges")).toMatch(/(overlaps.*){3}/);
    await page.locator(".plc-link-offer").waitFor();
    await screenshot(page, "plc-link-overlaps");
    await saveDialog(page);
    expect([await isValid(id), (await one("packml-plc-link")).bases]).toEqual([false, {}]);
    await openDialog(page, id);
    await page.click(".plc-link-offer button");
    await saveDialog(page);
    expect(await isValid(id)).toBe(true);
    expect((await one("packml-plc-link")).pinned).toBeUndefined();
  });
});
