// packml-opcua-connection as it is built: its thread, and its dialog.
import { X509Certificate } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { post } from "../lib/hmi/rig";
import { launchBrowser, openDialog, openEditor, saveDialog, screenshot, showTab } from "../support/browser";
import { MACHINE, machineWith, ofUnit } from "../support/kept-plant";
import { untilStatus } from "../support/machine";
import { NodeRed, ROOT } from "../support/node-red";
import { freePort } from "../support/ports";
import { describeWith } from "../support/tools";
import { settingsFor, uaServer } from "../support/ua-plc";

let plc: Awaited<ReturnType<typeof uaServer>>;

beforeAll(async () => {
  const variables = {
    "Filler.Speed": { type: "Float", value: 12.5 },
    "Filler.Faults": { type: "UInt16", value: [0, 4] },
    "Filler.<b>Lot</b>": { type: "String", value: "<i>7</i>" },
  };
  plc = await uaServer(variables, { secure: true, users: { gateway: "s3cret" } });
});
afterAll(() => plc.stop());

it("never sends a write that has waited in the thread's queue, and outlives its thread", async () => {
  const { ThreadDialer } = require(join(ROOT, "dist/lib/opcua-client/thread-dialer"));
  const { OpcUaClient } = require(join(ROOT, "dist/lib/opcua-client/client"));
  const { parseAddress } = require(join(ROOT, "dist/lib/opcua-client/address"));
  const { systemClock } = require(join(ROOT, "dist/lib/packml/clock"));
  const folder = mkdtempSync(join(tmpdir(), "packml-ua-"));
  const dialer = new ThreadDialer(folder, () => undefined);
  const client = new OpcUaClient(settingsFor(plc.port), dialer, systemClock);
  onTestFinished(async () => {
    await client.close();
    await dialer.stop();
    rmSync(folder, { recursive: true });
  });
  const write = (value: number) =>
    client.write([{ address: parseAddress("/Filler/Speed"), value }]).catch((error) => error);
  // Each message then seems to have waited for long.
  const clock = vi.spyOn(process.hrtime, "bigint").mockReturnValue(0n);
  const late = await write(1);
  clock.mockRestore();
  await dialer.worker.terminate();
  expect([late.outcome, client.state]).toEqual(["unsent", "disconnected"]);
  await expect.poll(() => write(12.5), { timeout: 60_000 }).toBeUndefined();
  expect(plc.writes).toEqual([["Filler.Speed", 12.5]]);
});

it("carries parameters and alarms whose types nobody has typed", async () => {
  const held = { Seal: "Int16", Dwell: "Float", Glue: "Boolean", Film: "Byte", Oil: "Double" };
  for (const [name, type] of Object.entries(held))
    plc.add(`Recipe.${name}`, { type, value: type === "Boolean" ? false : 0 });
  plc.add("Recipe.Lot", { type: "String", value: "" });
  const parameters = [
    { name: "Seal", min: 0, max: 40_000, value: 150 },
    { name: "Dwell", min: 0, max: 5, value: 0.1 },
    { name: "Glue", type: "bool", value: true },
    { name: "Film", type: "choice", choices: ["PE", "PP"], value: "PP" },
    { name: "Lot", type: "text", value: "007" },
  ].map((parameter) => ({ ...parameter, address: `/Recipe/${parameter.name}` }));
  const alarms = [
    { id: 1, message: "Guard", address: "/Filler/Faults[0].3", reaction: "Abort" },
    { id: 2, message: "Oil", address: "/Recipe/Oil", when: ">", limit: 80, reaction: "Stop" },
  ];
  const endpoint = `opc.tcp://127.0.0.1:${plc.port}`;
  const { red, reach, product } = await machineWith(
    { type: "packml-opcua-connection", endpoint, security: "none", timeout: 10_000 },
    [
      ofUnit("products", "products", { connection: "plc", parameters }),
      ofUnit("alarms", "alarm-table", { connection: "plc", alarms }),
    ],
  );
  const inPlc = () => parameters.map(({ name }) => plc.get(`Recipe.${name}`));
  await expect.poll(inPlc, { timeout: 60_000 }).toEqual([150, Math.fround(0.1), true, 1, "007"]);
  for (const Seal of [1.5, 40_000])
    expect((await product({ set: { Seal } })).error).toContain("cannot hold that");
  await product({ set: { Seal: 160 } });
  await expect.poll(() => plc.get("Recipe.Seal")).toBe(160);
  await reach("Reset", "Idle");
  await reach("Start", "Execute");
  plc.set("Recipe.Oil", 80.5);
  await untilStatus(red, "Stopped");
  // A guard that cannot be read counts as open.
  plc.set("Filler.Faults", [0, 4], "BadSensorFailure");
  onTestFinished(() => plc.set("Filler.Faults", [0, 4]));
  await untilStatus(red, "Aborted");
});

describeWith("chromium", "the OPC UA connection's dialog", () => {
  it("trusts a certificate only when told to, browses, and keeps the saved password for its server", async () => {
    const endpoint = `opc.tcp://127.0.0.1:${plc.port}`;
    const credentials = { user: "gateway", password: "s3cret" };
    const connection = { id: "plc", type: "packml-opcua-connection", endpoint };
    const item = ofUnit("speed", "panel-item", {
      kind: "value",
      connection: "plc",
      address: "/Filler/Speed",
      home: true,
    });
    const red = await NodeRed.start([...MACHINE, { ...connection, credentials }, item]);
    onTestFinished(() => red.stop());
    await expect.poll(() => red.statuses.plc?.text, { timeout: 60_000 }).toBe("disconnected: not trusted");

    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page, errors } = await openEditor(browser, red.url);
    const press = (name: string) => page.getByRole("button", { name }).last().click();
    const result = () => page.locator("#packml-ua-result").innerText();
    const { fingerprint, fingerprint256 } = new X509Certificate(plc.server.getCertificate());
    await openDialog(page, "plc");
    await press("Test connection");
    await expect.poll(result).toContain(fingerprint);
    await screenshot(page, "opcua-connection-trust");
    expect(plc.logins).toEqual([]);
    await press("Trust");
    await expect.poll(result).toContain("answered in");
    await screenshot(page, "opcua-connection");

    await showTab(page, "packml-ua-tabs", "Tags");
    await press("Add from the server");
    const row = (name: string) => page.locator(".packml-pick .red-ui-treeList-label", { hasText: name });
    await row("Filler").locator(".red-ui-treeList-icon").first().click();
    await row("Speed").click();
    expect(await row("Lot").innerText()).toMatch(/<b>Lot<\/b>.*String = <i>7<\/i>/);
    await row("Faults").locator(".red-ui-treeList-icon").first().click();
    await row("Faults[1]").waitFor();
    await row("Speed").click();
    await screenshot(page, "opcua-picker");
    await press("Take it");
    await screenshot(page, "opcua-connection-tags");
    await saveDialog(page);
    expect(await page.evaluate(`RED.nodes.convertNode(RED.nodes.node("plc"), false)`)).toMatchObject({
      security: "encrypt",
      trusted: fingerprint256,
      tags: [{ name: "Speed", address: "ns=1;s=Filler.Speed" }],
    });
    await page.click("#red-ui-header-button-deploy");
    await expect.poll(() => red.statuses.speed?.text).toContain("12.5");
    expect(errors).toEqual([]);

    const ask = (route: string, more: object) =>
      post(`${red.url}/packml-editor/opcua-connection/${route}`, {
        connection: { ...connection, trusted: fingerprint256, ...more },
        address: "/Filler",
      });
    expect((await ask("variables", {})).nodes.map(({ name }) => name)).toContain("Faults[1]");
    for (const change of [{ endpoint: `opc.tcp://127.0.0.1:${await freePort()}` }, { clearPassword: true }])
      expect((await ask("test", change)).error).toContain("Type the password again");
  }, 240_000);

  it("closes the server's tree with no error while a long branch is still being drawn", async () => {
    for (let at = 0; at < 200; at++) plc.add(`Many.Tag${at}`, { type: "Int16", value: at });
    const endpoint = `opc.tcp://127.0.0.1:${plc.port}`;
    const connection = {
      id: "plc",
      type: "packml-opcua-connection",
      endpoint,
      security: "none",
      timeout: 10_000,
    };
    const [red, browser] = await Promise.all([NodeRed.start([connection]), launchBrowser()]);
    onTestFinished(async () => void (await Promise.all([browser.close(), red.stop()])));
    const { page, errors } = await openEditor(browser, red.url);
    await openDialog(page, "plc");
    await showTab(page, "packml-ua-tabs", "Tags");
    await page.getByRole("button", { name: "Add from the server" }).click();
    // Node-RED draws 30 rows at a time. This cancels after the first 30, and waits past the next ones.
    const drawnAtCancel = page.evaluate(`new Promise((resolve) => {
      const watcher = new MutationObserver(() => {
        const drawn = $(".packml-pick .red-ui-treeList-label").length;
        if (drawn < 30) return;
        watcher.disconnect();
        $(".ui-dialog:visible button:contains(Cancel)").trigger("click");
        setTimeout(resolve, 500, drawn);
      });
      watcher.observe($(".packml-pick")[0], { childList: true, subtree: true });
    })`);
    const many = page.locator(".packml-pick .red-ui-treeList-label", { hasText: "Many" });
    await many.locator(".red-ui-treeList-icon").first().click({ timeout: 60_000 });
    expect(await drawnAtCancel).toBeLessThan(200);
    expect([await page.locator(".packml-pick-tree").count(), errors]).toEqual([0, []]);
  });
});
