import type { Browser } from "playwright-core";
import { openDialog, openEditor } from "../support/browser";
import { ModbusDevice, serveModbus } from "../support/modbus-device";
import { NodeRed } from "../support/node-red";

/** Test connection, on a device whose list counts from 1 and whose low word comes first. */
export async function shootModbusTest(browser: Browser, path: string) {
  const device = new ModbusDevice("low-first");
  device.set("HR99:DINT", 123_456);
  const server = await serveModbus({ 1: device });
  const connection = { id: "plc", type: "packml-modbus-connection", host: "127.0.0.1", port: server.port };
  const red = await NodeRed.start([{ id: "tab", type: "tab" }, connection]);
  try {
    const { page } = await openEditor(browser, red.url);
    await openDialog(page, "plc");
    await page.fill("#modbus-address", "HR100:DINT");
    await page.fill("#modbus-expected", "123456");
    await page.click("#modbus-test");
    await page.waitForSelector(".modbus-survey");
    await page.locator("#modbus-line").screenshot({ path });
  } finally {
    server.stop();
    await red.stop();
  }
}
