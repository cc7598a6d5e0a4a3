import { describe, expect, it, onTestFinished } from "vitest";
import { MelsecSimulator, resolveSettings } from "../../lib/melsec";
import { callsOf, collect, helper, useNodes } from "../support/helper";
import { change } from "../support/machine";
import { onOneTab } from "../support/node-red";

const load = useNodes(
  "packml-unit",
  "packml-mode-state-manager",
  "melsec-connection",
  "packml-plc-link",
  "packml-products",
);
const unit = () => require("../../dist/nodes/shared/packml/registry.js").unitHostOf({ unit: "unit" }).unit;
const alarms = () =>
  unit()
    .alarms.active()
    .map(({ id, message }) => `${id} ${message}`);
const status = (id = "link") => callsOf(id, "status").at(-1)?.text;
const deploy = (flow: any[], type = "full") => helper.setFlows(onOneTab(flow), type);

async function start(link: object, others: object[] = [], settings: object = {}) {
  const plc = new MelsecSimulator(resolveSettings({ port: 0 }, "simulator"));
  await plc.start();
  let beat = 0;
  const program = setInterval(() => plc.set("D2150", ++beat), 20);
  onTestFinished(() => {
    clearInterval(program);
    return plc.stop();
  });
  const flow = [
    { id: "unit", type: "packml-unit", ...settings },
    { id: "plc", type: "melsec-connection", host: "127.0.0.1", port: plc.port },
    { id: "link", type: "packml-plc-link", unit: "unit", connection: "plc", wires: [["out"]], ...link },
    { id: "out", type: "helper", wires: [] },
    ...others,
  ];
  await load(flow);
  return { plc, flow, out: collect("out") };
}

it.each([
  [{}, "No role"],
  [{ role: "both" }, "role must be one of lead, follow"],
  [{ role: "lead", interval: "1000", timeout: "2000" }, "timeout must be a number from 4000"],
  [{ role: "lead", bases: { status: "D1000" } }, "overlaps"],
  [{ role: "lead", bases: { stats: "D1" } }, 'bases has no member "stats"'],
  [{ role: "lead", plcWatchdog: 0 }, "plcWatchdog must be a number from 500"],
  [{ role: "lead", reaction: "Halt" }, "reaction must be one of"],
  [{ role: "lead", connection: "" }, "No connection"],
])("refuses %j at start, and holds its reaction", async (link, cause) => {
  await start(link);
  expect(callsOf("link", "error")).toEqual([expect.stringContaining(cause)]);
  await expect.poll(alarms).toEqual(["9002 PLC link lost: its settings are not valid"]);
  expect(unit().status.state).toBe("Aborting");
});

describe("leading", () => {
  it("works with every default, and shows and sends its state", async () => {
    const { plc, out } = await start({ role: "lead" });
    await expect.poll(status).toBe("leading");
    expect(plc.get("D2160:DINT,2")).toEqual([3, 2]);
    await plc.stop();
    await expect
      .poll(() => out.at(-1)?.payload)
      .toEqual({ state: "lost", reason: expect.stringContaining("127.0.0.1") });
    expect([status(), unit().status.state]).toEqual([expect.stringMatching(/^lost: /), "Aborting"]);
  });

  it("keeps its alarm over a deploy, and takes it along when it is removed", async () => {
    const { plc, flow } = await start({ role: "lead", interval: "50", timeout: "1000" });
    await plc.stop();
    await expect.poll(alarms).toHaveLength(1);
    await deploy(flow);
    await expect.poll(status).toMatch(/^lost/);
    expect(unit().alarms.history()).toMatchObject([{ id: 9002, active: true }]);
    await deploy(
      flow.filter((node: any) => node.id !== "link"),
      "nodes",
    );
    await expect.poll(alarms).toEqual([]);
  });

  it("counts as lost when a deploy spoils its settings, until one mends them", async () => {
    const { flow } = await start({ role: "lead" });
    await deploy(change(flow, "link", { bases: { admin: "D1000" } }), "nodes");
    await expect.poll(alarms).toEqual(["9002 PLC link lost: its settings are not valid"]);
    await deploy(flow, "nodes");
    await expect.poll(alarms).toEqual([]);
  });

  it("takes from the PLC only the setpoints that are within their limits", async () => {
    const parameters = ["Fill", "Heat"].map((name) => ({ name, min: 0, max: 10, value: 1 }));
    const products = { id: "products", type: "packml-products", unit: "unit", parameters, wires: [] };
    const { plc } = await start({ role: "lead" }, [products], { remoteCommands: true });
    await expect.poll(status).toBe("leading");
    plc.set("D1044:REAL", 99);
    plc.set("D1082:REAL", 7);
    await expect.poll(() => [plc.get("D2208:REAL"), plc.get("D2246:REAL")]).toEqual([1, 7]);
  });

  it("refuses a second link on the same registers", async () => {
    await start({ role: "lead" }, [
      { id: "other", type: "packml-unit" },
      { id: "second", type: "packml-plc-link", unit: "other", connection: "plc", role: "lead", wires: [] },
    ]);
    expect(status("second")).toContain("Another PLC link");
  });
});

describe("following", () => {
  it("says why it is stale, and hands the unit back Stopped and without the PLC's alarms", async () => {
    const { plc, flow } = await start({ role: "follow" });
    await expect.poll(status).toBe("stale: Status.StateCurrent is 0");
    plc.set("D2160:DINT,2", [1, 6]);
    plc.set("D3900:DINT", 7);
    await expect.poll(alarms).toEqual(["7 PLC alarm 7"]);
    expect([status(), unit().status.state]).toEqual(["following", "Execute"]);
    await deploy(
      flow.filter((node: any) => node.id !== "link"),
      "nodes",
    );
    await expect.poll(alarms).toEqual([]);
    expect(unit().status).toMatchObject({ state: "Stopped", stale: false });
  });

  it("leaves the unit stale, not in charge, while its settings are not valid", async () => {
    await start({ role: "follow", tags: [{ name: "Status", address: "" }] });
    expect(status()).toContain("needs Status.StateCurrent");
    expect((await unit().send("Reset")).reason).toBe("the PLC link is down");
  });
});

it("logs the new cause when the PLC is back from an outage, and the link stays lost", async () => {
  const { plc } = await start({ role: "follow" });
  plc.set("D2160", 1);
  plc.set("D2162", 2);
  await expect.poll(status).toBe("following");
  await plc.stop();
  await expect.poll(status).toContain("stale");
  plc.set("D2162", 99);
  await plc.start();
  await expect
    .poll(() => callsOf("link", "warn").at(-1))
    .toMatch(/^The link stays lost\. Status\.StateCurrent is 99/);
});
