import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { post } from "../lib/hmi/rig";
import { launchBrowser, openDialog, openEditor, saveDialog, screenshot } from "../support/browser";
import { ofUnit } from "../support/kept-plant";
import { untilStatus } from "../support/machine";
import { ModbusDevice, serveModbus } from "../support/modbus-device";
import { NodeRed } from "../support/node-red";
import { describeWith } from "../support/tools";
import { UaProcess } from "../support/ua-plc";

describeWith("chromium", "connections of any kind in the editor", () => {
  const devices = { 1: new ModbusDevice(), 2: new ModbusDevice() };
  let modbus: Awaited<ReturnType<typeof serveModbus>>;
  let ua: UaProcess, red: NodeRed, browser: Browser, page: Page, errors: string[];
  const of = (id: string, path: string): Promise<any> => page.evaluate(`RED.nodes.node("${id}").${path}`);
  const users = (id: string) => of(id, "users.map(({ id }) => id).sort()");
  const lit = () => page.locator("#packml-module-words .packml-on").allTextContents();
  const chosen = () => page.locator("#node-input-connection :checked").textContent();
  const choose = (id: string) => page.selectOption("#node-input-connection", id);
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  const settled = () => page.waitForFunction(`document.querySelector(".red-ui-tray")?.style.right === "0px"`);

  /** Leaves a connection's dialog for the one behind it. */
  async function leave(button: string) {
    await page.locator(".red-ui-tray-toolbar").last().getByText(button, { exact: true }).click();
    await page.waitForSelector("#node-config-dialog-ok", { state: "detached" });
    await settled();
  }

  beforeAll(async () => {
    modbus = await serveModbus(devices);
    ua = await UaProcess.start({
      Modules: { type: "Int16", value: [0, 0, 0, 0] },
      Faults: { type: "Boolean", value: [false, false, false] },
      Speed: { type: "Float", value: 0 },
      Gap: { type: "Int16", value: 0 },
      Jam: { type: "Boolean", value: false },
    });
    const module = { type: "packml-control-module", unit: "unit", wires: [["manager"], [], []] };
    const server = { endpoint: `opc.tcp://127.0.0.1:${ua.port}`, security: "none", timeout: 30_000 };
    red = await NodeRed.start([
      { id: "unit", type: "packml-unit", name: "Packer", initialMode: 1 },
      { id: "melsec", type: "melsec-connection", name: "L02", host: "127.0.0.1", port: modbus.port },
      {
        ...{ id: "modbus", type: "packml-modbus-connection", name: "WAGO" },
        ...{ host: "127.0.0.1", port: modbus.port, timeout: 30_000 },
      },
      { id: "ua", type: "packml-opcua-connection", name: "S7", ...server },
      { ...module, id: "pump", name: "Pump", connection: "modbus", plcAddress: "HR500" },
      { ...module, id: "capper", name: "Capper", connection: "ua", plcAddress: "ns=1;s=Modules[2]" },
      { id: "table", type: "packml-alarm-table", unit: "unit", alarms: [], wires: [[]] },
      { id: "item", type: "packml-panel-item", name: "Jam", kind: "lamp", unit: "unit", wires: [[]] },
      { id: "manager", type: "packml-mode-state-manager", unit: "unit", wires: [["status"], []] },
      { id: "read", type: "melsec-read", d: true, connection: "melsec", tags: ["D0"], wires: [[]] },
      { id: "status", type: "probe" },
    ]);
    browser = await launchBrowser();
    ({ page, errors } = await openEditor(browser, red.url));
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    await red?.stop();
    await ua?.stop();
    modbus?.stop();
  });

  it("counts their users, and keeps the choice of a dialog that is only opened and saved", async () => {
    await openDialog(page, "pump");
    const groups = await page.$$eval("#node-input-connection optgroup", (all) =>
      all.map((group: any) => `${group.label}: ${group.textContent}`),
    );
    expect([groups, await chosen()]).toEqual([["MELSEC: L02", "Modbus: WAGO", "OPC UA: S7"], "WAGO"]);
    await saveDialog(page);
    expect([await of("pump", "connection"), await of("pump", "valid")]).toEqual(["modbus", true]);
    expect([await users("modbus"), await users("ua")]).toEqual([["pump"], ["capper"]]);
    await openDialog(page, "read");
    expect(await page.locator("#node-input-connection option").allTextContents()).toEqual(["L02", "none"]);
    await saveDialog(page);
  });

  it("shows a module's words live, and judges its address by the connection that is chosen", async () => {
    devices[1].set("HR501", 15);
    await ua.call("set", "Modules", [0, 0, 0, 3]);
    await openDialog(page, "pump");
    await expect.poll(lit).toEqual(["15 Resetting"]);
    await choose("ua");
    await expect.poll(() => page.textContent("#packml-module-note")).toContain("write a node id");
    expect(await page.getAttribute("#node-input-plcAddress", "placeholder")).toContain("ns=3;s=Modules[0]");
    await page.fill("#node-input-plcAddress", "ns=1;s=Modules[2]");
    await expect.poll(lit).toEqual(["3 Starting"]);
    await screenshot(page, "module-on-opcua");
    await page.click("#node-dialog-cancel");
    await page.waitForSelector(".red-ui-tray", { state: "detached" });
  });

  it("adds a connection of each kind, and chooses none when the chosen one is deleted", async () => {
    await openDialog(page, "item");
    for (const [make, field] of [
      ["MELSEC", "host"],
      ["OPC UA", "endpoint"],
      ["Modbus", "host"],
    ]) {
      await press("Add a connection");
      await screenshot(page, "connection-menu");
      await page.locator(".red-ui-popover-panel").getByText(make).click();
      await page.fill("#node-config-input-name", `New ${make}`);
      await page.fill(`#node-config-input-${field}`, "127.0.0.1");
      await leave("Add");
      await expect.poll(chosen).toBe(`New ${make}`);
      await press("Edit this connection");
      await page.waitForSelector("#node-config-input-name");
      await leave("Delete");
      await expect.poll(chosen).toBe("none");
    }
    await choose("ua");
    await press("Browse");
    await page.locator(".packml-pick-tree").getByText("Jam").click();
    await press("Take it");
    await screenshot(page, "item-on-opcua");
    await saveDialog(page);
    expect([await of("item", "address"), await users("ua")]).toEqual(["ns=1;s=Jam", ["capper", "item"]]);
  });

  it("keeps the users of a connection that is moved to their tab", async () => {
    await openDialog(page, "modbus");
    await page.selectOption("#red-ui-editor-config-scope", await of("pump", "z"));
    await saveDialog(page);
    expect([await users("modbus"), await of("pump", "connection")]).toEqual([["pump"], "modbus"]);
    await page.evaluate("RED.history.pop()");
  });

  it("exports a node with its connection, and gives an imported copy the new id", async () => {
    const { types, copies } = await page.evaluate<any>(`{
      const set = RED.nodes.createExportableNodeSet(["pump", "capper"].map(RED.nodes.node));
      const types = set.map(({ type }) => type);
      const importMap = { modbus: "copy", ua: "copy" };
      const { nodes } = RED.nodes.import(set, { generateIds: true, importMap });
      const copies = nodes.filter(({ plcAddress }) => plcAddress).map(({ id, connection }) => {
        const { type, users } = RED.nodes.node(connection);
        return [type, connection in importMap, users.map((user) => user.id === id)];
      });
      for (const { id } of nodes.toReversed()) RED.nodes.remove(id);
      ({ types, copies });
    }`);
    const kinds = ["packml-modbus-connection", "packml-opcua-connection"];
    expect(types).toEqual(expect.arrayContaining(kinds));
    expect(copies).toEqual(kinds.map((type) => [type, false, [true]]));
  });

  it("offers a subflow's own property of any kind", async () => {
    const env = [{ name: "PLC", type: "packml-modbus-connection", value: "", ui: { type: "conf-types" } }];
    const inner = { id: "inner", z: "lane", type: "packml-panel-item", connection: "${PLC}", address: "C1" };
    const subflow = [{ id: "lane", type: "subflow", name: "Lane", in: [], out: [], env }, inner];
    await page.evaluate(`RED.nodes.import(${JSON.stringify(subflow)}); RED.workspaces.show("lane")`);
    await openDialog(page, "inner");
    expect(await chosen()).toBe("[env] PLC");
    await saveDialog(page);
    expect(await of("inner", "connection")).toBe("${PLC}");
    await page.evaluate(`RED.subflow.removeSubflow("lane"); RED.workspaces.show(RED.nodes.node("pump").z)`);
  });

  it("fills an alarm table on OPC UA, whose bit then halts the machine", async () => {
    await openDialog(page, "table");
    await choose("ua");
    await press("Fill");
    await page.getByPlaceholder("Faults[0]").fill("ns=1;s=Faults[0]");
    await page.getByPlaceholder("Faults[119]").fill("ns=1;s=Faults[2]");
    await page.locator(".packml-table-box select").selectOption("Abort");
    await screenshot(page, "alarm-fill-on-opcua");
    await press("Add rows");
    await press("Browse");
    await page.locator(".packml-pick-tree").getByText("Jam").click();
    await press("Take it");
    await screenshot(page, "alarm-table-on-opcua");
    await saveDialog(page);
    expect((await of("table", "alarms")).at(-1)).toMatchObject({ id: 4, address: "ns=1;s=Jam" });
    await red.deploy(await page.evaluate("RED.nodes.createCompleteNodeSet()"), "nodes");
    await ua.call("set", "Faults", [false, false, true]);
    await untilStatus(red, "Aborted");
    await ua.call("set", "Faults", [false, false, false]);
  });

  it("restarts a connection's users when a deploy of modified nodes changes only the connection", async () => {
    const flow: any[] = await page.evaluate("RED.nodes.createCompleteNodeSet()");
    await red.deploy(
      flow.map((node) => (node.id === "modbus" ? { ...node, unitId: 2 } : node)),
      "nodes",
    );
    await expect.poll(() => devices[2].requests).toContain("3:500+2");
  });

  it("writes a table's number and a parameter on either make, and marks an address that is read-only", async () => {
    const flow: any[] = await page.evaluate("RED.nodes.createCompleteNodeSet()");
    const places = [
      ["modbus", "HR10:REAL", "HR20", () => [devices[1].get("HR10:REAL"), devices[1].get("HR20")]],
      ["ua", "/Speed", "/Gap", () => Promise.all([ua.call("get", "Speed"), ua.call("get", "Gap")])],
    ] as const;
    const nodesOn = (connection: string, speed: string, gap: string) => [
      ofUnit("rows", "panel-table", { connection, items: [{ id: 1, kind: "number", address: speed }] }),
      ofUnit("products", "products", {
        connection,
        parameters: [{ name: "Gap", min: 1, max: 9, value: 2, address: gap }],
      }),
    ];
    for (const [connection, speed, gap, inPlc] of places) {
      const added = [...nodesOn(connection, speed, gap), ofUnit("panel", "hmi", { access: "open" })];
      await red.deploy([...flow, ...added.map((node) => ({ ...node, z: flow[0].id, x: 1, y: 1 }))]);
      const give = () => post(`${red.url}/packml/item`, { id: "rows:1", value: 2.5 });
      await expect.poll(() => give().then(inPlc), { interval: 200 }).toEqual([2.5, 2]);
    }
    const wrong = nodesOn("modbus", "IR10", "IR20").map((node) => ({ ...node, x: 100, y: 400 }));
    await page.evaluate(`RED.nodes.import(${JSON.stringify(wrong)}) && 0`);
    await openDialog(page, "products");
    await expect.poll(() => page.textContent("#dialog-form")).toContain("Modbus can only read");
    await page.evaluate(`RED.editor.validateNode(RED.nodes.node("rows"))`);
    expect(String(await of("rows", "validationErrors"))).toContain("Modbus can only read");
  });

  it("builds a machine on Modbus, which maps its addresses and runs", async () => {
    await red.deploy([{ id: "status", type: "probe" }]);
    await page.close();
    ({ page, errors } = await openEditor(browser, red.url));
    const tray = page.locator(".packml-commissioning");
    const fill = (label: string, text: string) => tray.getByLabel(label, { exact: true }).fill(text);
    await page.evaluate(`RED.actions.invoke("packml:build-a-machine-from-a-list")`);
    await fill("Machine", "Sealer");
    await fill("Modules", "Infeed\n  Belt\n  Gate");
    await tray.getByLabel("Panel").selectOption("view");
    await tray.getByLabel("PLC", { exact: true }).selectOption("New OPC UA connection");
    await expect.poll(() => tray.textContent()).toContain("ns=3;s=Modules[2]–[3]");
    await screenshot(page, "builder-on-opcua");
    await tray.getByLabel("PLC", { exact: true }).selectOption("New Modbus connection");
    await fill("Host", "127.0.0.1");
    await fill("Port", String(modbus.port));
    await fill("Alarms", "ID,Address,Message,Reaction\n1,C7,Guard open,Abort");
    await expect.poll(() => tray.textContent()).toMatch(/HR502–HR503.*1 alarm, of which 1/s);
    await screenshot(page, "builder-on-modbus");
    await press("Build");
    await tray.waitFor({ state: "detached" });
    await page.click("#red-ui-header-button-deploy");
    await expect.poll(() => devices[1].requests.some((request) => /^(6|16):1\d{3}/.test(request))).toBe(true);
    await page.evaluate(`RED.actions.invoke("packml:show-address-map")`);
    await fill("Search", "40504");
    await expect
      .poll(() => tray.locator("tbody tr").allTextContents())
      .toEqual([expect.stringMatching(/^HR502–HR503readsInfeed \/ Gate/)]);
    expect(await tray.textContent()).not.toMatch(/MELSEC|GX Works/);
  });
});
