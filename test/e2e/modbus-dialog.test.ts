import { expect, it, onTestFinished } from "vitest";
import { launchBrowser, openDialog, openEditor, saveDialog, screenshot, showTab } from "../support/browser";
import { machineWith, ofUnit } from "../support/kept-plant";
import { modbusOnCable } from "../support/modbus-line";
import { describeWith } from "../support/tools";

const TYPE = "packml-modbus-connection";

describeWith("chromium", "the Modbus connection's dialog", () => {
  it("finds the counting and the word order on the deployed socket, and saves what works", async () => {
    const { plc, server, line } = await modbusOnCable();
    plc.wordOrder = "low-first";
    plc.set("HR99:DINT", 123_456);
    const tags = [{ name: "Count", address: "40100:DINT" }];
    const { red } = await machineWith({ type: TYPE, ...line, timeout: 20_000, tags }, [
      ofUnit("count", "panel-item", { kind: "value", connection: "plc", address: "Count" }),
    ]);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page, errors } = await openEditor(browser, red.url);
    const field = (name: string) => page.locator(`#node-config-input-${name}`);
    const result = () => page.textContent("#modbus-result");
    await openDialog(page, "plc");
    expect([await field("unitId").inputValue(), await field("path").isVisible()]).toEqual(["1", false]);

    await page.fill("#modbus-address", "HR100:DINT");
    await page.fill("#modbus-expected", "123456");
    await page.click("#modbus-test");
    await expect.poll(result).toMatch(/is at HR99:DINT.*counts from 1.*Set the word order to Low word first/);
    await screenshot(page, "modbus-test");
    expect([server.sockets.size, plc.requests.filter((request) => !request.startsWith("3:"))]).toEqual([
      1,
      [],
    ]);

    await field("transport").selectOption("serial");
    await field("unitId").fill("0");
    expect([await result(), await field("host").isVisible()]).toEqual(["", false]);
    expect(await page.innerText("#modbus-line")).toMatch(/path is missing[^]*1 to 247/);
    await screenshot(page, "modbus-serial");

    await field("transport").selectOption("tcp");
    await field("unitId").fill("7");
    await field("timeout").fill("100");
    await page.click("#modbus-test");
    await expect.poll(result).toMatch(/No reply from 127.0.0.1:\d+ \(unit 7\).*Check the unit ID/);

    await field("unitId").fill("1");
    await field("timeout").fill("20000");
    await field("wordOrder").selectOption("low-first");
    await showTab(page, "modbus-tabs", "Tags");
    await screenshot(page, "modbus-tags");
    await saveDialog(page);
    expect(await page.evaluate(`RED.nodes.node("plc").valid`)).toBe(true);
    await red.deploy(await page.evaluate("RED.nodes.createCompleteNodeSet()"));
    await expect.poll(() => red.statuses.count?.text).toMatch(/123,?456/);
    expect(errors.filter((error) => !error.includes("modbus/test"))).toEqual([]);
  });
});
