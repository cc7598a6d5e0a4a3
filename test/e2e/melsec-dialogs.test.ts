import { readFileSync } from "node:fs";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it, vi } from "vitest";
import { importTags } from "../../lib/melsec/tag-files";
import { GX_FILE, GX_TAGS, KEPWARE_FILE, KEPWARE_TAGS } from "../fixtures/tag-files/samples";
import { startSimulator } from "../lib/melsec/rig";
import {
  holdRequests,
  launchBrowser,
  openDialog,
  openEditor,
  saveDialog,
  screenshot,
  showTab,
} from "../support/browser";
import { NodeRed, onOneTab, readExample } from "../support/node-red";
import { describeWith } from "../support/tools";

const PLC = { id: "plc", type: "melsec-connection", name: "Filler", host: "127.0.0.1", port: 1 };
const READ = {
  id: "read",
  type: "melsec-read",
  name: "",
  connection: "plc",
  interval: 0,
  changesOnly: false,
  wires: [[]],
};
const WRITE = { id: "write", type: "melsec-write", name: "", connection: "plc", address: "", wires: [[]] };

describeWith("chromium", "the MELSEC dialogs", () => {
  let red: NodeRed;
  let browser: Browser;
  let page: Page;
  let errors: string[];

  beforeAll(async () => {
    browser = await launchBrowser();
    // With no PATH there is no udevadm, as in a container, and listing serial ports fails.
    vi.stubEnv("PATH", "");
    red = await NodeRed.start([]).finally(() => vi.unstubAllEnvs());
  });
  afterAll(() => Promise.all([browser?.close(), red?.stop()]));
  afterEach(async () => {
    await page.close();
    expect(errors.filter((error) => !/status of 400/.test(error))).toEqual([]);
  });

  /** Imports the flow into the editor without deploying it, and opens a dialog. */
  async function edit(flow: any[], id?: string) {
    ({ page, errors } = await openEditor(browser, red.url));
    await page.evaluate(`{
      const { workspaces, nodes } = RED.nodes.import(${JSON.stringify(onOneTab(flow))});
      nodes.forEach(RED.editor.validateNode);
      if (workspaces[0]) RED.workspaces.show(workspaces[0].id);
    }`);
    if (id) await openDialog(page, id);
  }
  const saved = (id: string): Promise<any> =>
    page.evaluate(`RED.nodes.convertNode(RED.nodes.node("${id}"), false)`);
  const isValid = (id: string) => page.evaluate(`RED.nodes.node("${id}").valid`);
  const field = (name: string) => page.locator(`#node-config-input-${name}`);
  const press = (name: string) => page.locator(".melsec-dialog button:visible", { hasText: name }).click();
  const cell = (name: string) => page.getByLabel(name, { exact: true });
  const showTags = () => showTab(page, "melsec-connection-tabs", "Tags");
  const textOf = (selector: string) => () =>
    page
      .locator(selector)
      .allInnerTexts()
      .then((all) => all.join(""));
  const problems = textOf(":is(.melsec-problem, .packml-table-problem):visible");
  const report = textOf(".tag-files-report");
  const upload = (text: string) =>
    page.setInputFiles(".tag-files-bar input", {
      name: "tags.csv",
      mimeType: "text/csv",
      buffer: Buffer.from(text),
    });

  it.each(["melsec-ethernet", "melsec-rs232"])("show %s as valid, and save it unchanged", async (name) => {
    await edit(readExample(name));
    await screenshot(page, name);
    for (const part of ["plc", "read", "write-run", "simulator"]) {
      const id = `${name}-${part}`;
      const before = await saved(id);
      await openDialog(page, id);
      await screenshot(page, id);
      await saveDialog(page);
      expect([await saved(id), await isValid(id)]).toEqual([before, true]);
    }
  });

  it("change no untouched property, whether absent, oddly spelled or from the environment", async () => {
    const tags = [{ name: "A", address: " d0 ", comment: "mine" }];
    const odd = {
      transport: "Serial",
      path: "${PORT}",
      parity: "${PARITY}",
      baudRate: "9600",
      sumCheck: "false",
    };
    await edit([
      { ...PLC, ...odd, tags },
      { ...READ, tags: ["A"], interval: "100" },
    ]);
    const before = [await saved("plc"), await saved("read")];
    await openDialog(page, "plc");
    expect([await field("frame").inputValue(), await field("sumCheck").isChecked()]).toEqual(["4C", false]);
    await field("timeout").fill("500");
    await saveDialog(page);
    await openDialog(page, "read");
    await saveDialog(page);
    expect([await saved("plc"), await saved("read")]).toEqual([{ ...before[0], timeout: "500" }, before[1]]);
    expect(await isValid("plc")).toBe(true);
  });

  it("move the frame with the line, and refuse a combination that cannot work", async () => {
    await edit([{ ...PLC, frame: "3E", format: 5 }], "plc");
    await field("port").fill("5002H");
    expect(await textOf("#node-config-input-port + .melsec-hint")()).toBe("20482 decimal = 5002H");
    await field("password").fill("12345");
    expect(await problems()).toMatch(/has 4 ASCII characters/);
    await field("password").fill("");
    await field("transport").selectOption("serial");
    expect([await field("frame").inputValue(), await field("host").isVisible()]).toEqual(["4C", false]);
    expect(await problems()).toMatch(/path is missing/);
    await field("path").fill("COM3");
    await field("series").selectOption("FX3");
    expect([await field("frame").inputValue(), await field("format").inputValue(), await problems()]).toEqual(
      ["1C", "4", ""],
    );
    await field("frame").selectOption("3E");
    expect(await problems()).toMatch(/frame 3E cannot work with the FX3 series over serial/);
    await page.click(".melsec-dialog summary");
    await screenshot(page, "melsec-connection-refused");
    await saveDialog(page);
    expect(await saved("plc")).toMatchObject({
      series: "FX3",
      transport: "serial",
      path: "COM3",
      format: "4",
    });
    expect(await isValid("plc")).toBe(false);
  });

  it.each([
    ["L", "3E", ["FX3", "L"], "3E"],
    ["FX3", "1E", ["L"], "3E"],
    ["L", "4E", ["FX3", "L"], "4E"],
    ["L", "1E", ["FX3", "L"], "1E"],
  ])("take %s with frame %s through %j to frame %s", async (series, frame, steps, last) => {
    await edit([{ ...PLC, series, frame }], "plc");
    for (const step of steps) await field("series").selectOption(step);
    await saveDialog(page);
    expect(await saved("plc")).toMatchObject({ series: "L", frame: last });
  });

  it("make a new connection that works once it has a host", async () => {
    const plc = await startSimulator();
    await edit([{ ...READ, connection: "" }], "read");
    await page.click("#node-input-btn-connection-add");
    await expect.poll(problems).toMatch(/host is missing/);
    await field("host").fill("127.0.0.1");
    await field("port").fill(String(plc.port));
    await field("timeout").fill("10000");
    const result = textOf("#melsec-connection-result");
    await press("Test connection");
    await expect.poll(result).toMatch(/^The PLC answered in [\d.]+ ms/);
    await field("port").fill("1");
    expect(await result()).toBe("");
    await field("port").fill(String(plc.port));
    await page.route(
      "**/melsec/test",
      (route) =>
        field("timeout")
          .fill("9000")
          .then(() => route.continue()),
      { times: 1 },
    );
    await press("Test connection");
    await expect.poll(() => page.isEnabled("#melsec-connection-test")).toBe(true);
    expect(await result()).toBe("");
    await plc.stop();
    await press("Test connection");
    await expect.poll(result).toMatch(/refused/);
    await screenshot(page, "melsec-connection-test");
    await page.click("#node-config-dialog-ok");
    await field("host").waitFor({ state: "detached" });
    await saveDialog(page);
    const { connection } = await saved("read");
    expect(await saved(connection)).toMatchObject({ host: "127.0.0.1", series: "L", frame: "3E", tags: [] });
    expect(await isValid("read")).toBe(true);
  });

  it("warn of 4E on an FX5, and show what a device server needs", async () => {
    await edit([{ ...PLC, series: "iQ-F" }], "plc");
    await field("frame").selectOption("4E");
    expect([await textOf(".melsec-caution:visible")(), await problems()]).toEqual([
      expect.stringMatching(/FX5UC/),
      "",
    ]);
    await screenshot(page, "melsec-connection-4e");
    await field("transport").selectOption("serial-tcp");
    await field("frame").selectOption("1C");
    await field("messageWait").fill("75");
    expect(await problems()).toMatch(/steps of 10/);
    await field("messageWait").fill("70");
    expect([await field("host").isVisible(), await field("path").isVisible()]).toEqual([true, false]);
    await screenshot(page, "melsec-connection-device-server");
    await saveDialog(page);
    const plc = await saved("plc");
    expect([plc, await isValid("plc")]).toMatchObject([{ transport: "serial-tcp", messageWait: "70" }, true]);
    expect(plc.showCpu).toBeUndefined();
  });

  it("take a tag's scale, and keep one that is no number as a fault", async () => {
    const tags = [
      { name: "Heat", address: "D0" },
      { name: "Level", address: "D1", scale: 2, deadband: 5 },
      { name: "Run", address: "M0" },
    ];
    await edit([{ ...PLC, tags }], "plc");
    await showTags();
    await cell("Scale, row 1").fill("1/10");
    await cell("Offset, row 1").fill("-40");
    expect(await problems()).toMatch(/scale must be a number/);
    await screenshot(page, "melsec-connection-scaling");
    await saveDialog(page);
    expect(await isValid("plc")).toBe(false);
    await openDialog(page, "plc");
    await showTags();
    await cell("Scale, row 1").fill("0,1");
    await saveDialog(page);
    expect((await saved("plc")).tags).toEqual([{ ...tags[0], scale: 0.1, offset: -40 }, tags[1], tags[2]]);
    expect(await isValid("plc")).toBe(true);
  });

  it("fill a run of tags, each at the next free address", async () => {
    await edit([{ ...PLC, tags: [{ name: "Zone1", address: "D100:REAL", scale: 2 }] }], "plc");
    await showTags();
    for (const address of ["", "X0F", "D300.F"]) {
      if (address) await page.locator("[data-key=address]").last().fill(address);
      await press("Fill");
      await page.getByLabel("Rows to add").fill("2");
      await press("Add rows");
    }
    await saveDialog(page);
    const { tags } = await saved("plc");
    expect(tags[1]).toEqual({ name: "Zone2", address: "D102:REAL", scale: 2 });
    expect(tags.slice(2).map(({ address }) => address)).toEqual(["X0F", "X10", "D300.F", "D301.0", "D301.1"]);
  });

  it("open the address map from the connection", async () => {
    await edit([PLC, { ...READ, tags: ["D77"] }], "plc");
    await screenshot(page, "melsec-connection");
    await press("Address map");
    await expect.poll(textOf(".red-ui-tray")).toContain("D77");
    await screenshot(page, "melsec-connection-map");
  });

  it("take a typed serial port where listing fails, and a listed one where it works", async () => {
    await edit([{ ...PLC, transport: "serial" }], "plc");
    await press("List ports");
    await expect.poll(textOf(".melsec-ports")).toMatch(/type (the|its) path/i);
    await field("path").fill("/dev/ttyS9");
    expect(await problems()).toBe("");
    await screenshot(page, "melsec-connection-ports");
    await page.route("**/melsec/serial-ports", (route) => route.fulfill({ json: { paths: ["COM4"] } }));
    await press("List ports");
    await press("COM4");
    await saveDialog(page);
    expect((await saved("plc")).path).toBe("COM4");
  });

  it("import tag files, list the skipped rows, and export what imports again", async () => {
    await edit([{ ...PLC, tags: [{ name: "Zones", address: "D1", readOnly: true }] }], "plc");
    await showTags();
    await page.setInputFiles(".tag-files-bar input", KEPWARE_FILE);
    await expect.poll(report).toMatch(/Read 6 tags from kepware-tags.csv/);
    await page.setInputFiles(".tag-files-bar input", GX_FILE);
    await expect.poll(report).toMatch(/Nothing is taken yet.*Zones, address: "D1" becomes "D230,4"/s);
    await screenshot(page, "melsec-connection-changes");
    await press("Take these tags");
    await expect.poll(report).toMatch(/Added 5, changed 1.*row 9, Scratch: It has no device/s);
    await screenshot(page, "melsec-connection-tags");
    await upload("no tags");
    await expect.poll(report).toMatch(/No header/);
    const tags = [{ ...GX_TAGS[5], readOnly: true }, ...KEPWARE_TAGS, ...GX_TAGS.slice(0, 5)];
    for (const format of ["plain", "gxworks2", "kepware"]) {
      await page.selectOption(".tag-files-format", format);
      const [file] = await Promise.all([page.waitForEvent("download"), press("Export")]);
      expect(importTags(readFileSync(await file.path()), { series: "L" })).toMatchObject({ format, tags });
    }
    await saveDialog(page);
    expect((await saved("plc")).tags).toEqual(tags);
  });

  it("import tags from a workbook's third sheet, and hold Update while it is read", async () => {
    await edit([PLC], "plc");
    await showTags();
    const arrive = await holdRequests(page, "**/melsec/tags/import*");
    await page.setInputFiles(".tag-files-bar input", "test/fixtures/lists/machine.xlsx");
    await page.waitForSelector("#node-config-dialog-ok.disabled");
    arrive();
    await page.getByLabel(/^Sheet/).selectOption("Tags");
    await expect.poll(report).toContain("Tank = D100:REAL");
    await press("Take these tags");
    await saveDialog(page);
    expect((await saved("plc")).tags).toContainEqual({ name: "Tank", address: "D100:REAL" });
  });

  it("keep markup in names as text, and forget an import on Cancel", async () => {
    const name = "<img src=x>";
    await edit([{ ...PLC, tags: [{ name, address: "D0" }] }, WRITE], "plc");
    await showTags();
    await upload(`name,address\n${name}1,D1\n${name}2,<img src=y>`);
    await expect.poll(report).toContain(`${name}2`);
    expect(await page.locator(".melsec-dialog img").count()).toBe(0);
    await page.click("#node-config-dialog-cancel");
    await page.waitForSelector(".red-ui-tray", { state: "detached" });
    expect((await saved("plc")).tags).toHaveLength(1);
    await openDialog(page, "write");
    await page.locator("#node-input-address").pressSequentially("img");
    await expect.poll(textOf(".red-ui-autoComplete-container")).toContain(name);
  });

  it("scroll, search, check and complete 10,000 tags", async () => {
    const tags = Array.from({ length: 10_000 }, (_, i) => ({ name: `Tag${i}`, address: `D${i}` }));
    await edit([PLC, READ], "plc");
    await showTags();
    await upload(tags.map(({ name, address }) => `${name},${address}`).join("\n"));
    await expect.poll(textOf(".packml-table-footer > span")).toBe("10000 rows");
    expect(await page.locator(".packml-grid-row").count()).toBeLessThan(50);
    await page.locator(".packml-grid").evaluate((grid) => (grid.scrollTop = 50 * 28));
    expect(await cell("Name, row 51").inputValue()).toBe("Tag50");
    await cell("Search the rows").fill("tag9876");
    await cell("Address, row 9877").fill("D5:FLOT");
    await cell("Search the rows").fill("");
    await page.getByTitle("Go to this row").click();
    expect(await problems()).toMatch(/the types are/);
    await screenshot(page, "melsec-connection-faulty");
    await page.keyboard.type("D5:REAL");
    await saveDialog(page);
    expect((await saved("plc")).tags).toEqual(tags.with(9876, { name: "Tag9876", address: "D5:REAL" }));

    await openDialog(page, "read");
    await press("Add");
    await cell("Address, row 1").pressSequentially("g987");
    expect(await problems()).toMatch(/no tag "g987"/);
    await screenshot(page, "melsec-read-completion");
    await page.click(".red-ui-autoComplete-container a:has-text('Tag9876')");
    expect(await problems()).toBe("");
    await saveDialog(page);
    expect([(await saved("read")).tags, await isValid("read")]).toEqual([
      [{ name: "", address: "Tag9876" }],
      true,
    ]);
  });

  it("check a write's address as it is typed, and never complete a whole one into another", async () => {
    await edit(
      [{ ...PLC, frame: "1E", tags: [...KEPWARE_TAGS, { name: "M10_Jog", address: "M99" }] }, WRITE],
      "write",
    );
    const [address, note] = [page.locator("#node-input-address"), textOf("#melsec-write-note")];
    await address.pressSequentially("M10");
    await address.press("Tab");
    expect(await address.inputValue()).toBe("M10");
    await address.fill("ZR0");
    expect(await note()).toMatch(/Frame 1E cannot reach ZR/);
    await address.fill("Io.Faults");
    expect(await note()).toMatch(/read-only/);
    await screenshot(page, "melsec-write-read-only");
    await address.fill("");
    await address.pressSequentially("cntrl");
    await address.press("Enter");
    await expect.poll(note).toBe("msg.payload is one DINT, for D1006:DINT.");
    await saveDialog(page);
    expect([(await saved("write")).address, await isValid("write")]).toEqual(["Command.CntrlCmd", true]);
  });
});
