import { describe, expect, it, onTestFinished } from "vitest";
import { EXAMPLES, isolatedExample } from "../support/examples";
import { tap, untilStatus } from "../support/machine";
import { NodeRed, readExample } from "../support/node-red";
import { click, runToExecute, templateMachine } from "../support/template";

async function start(flow: any[]) {
  const red = await NodeRed.start(flow);
  onTestFinished(() => red.stop());
  return red;
}

describe("the examples", () => {
  it("can be imported side by side, and name no host but this one", () => {
    const nodes = EXAMPLES.flatMap(readExample);
    expect(new Set(nodes.map((node) => node.id)).size).toBe(nodes.length);
    const hosts = nodes
      .map((node) => (node.type === "mqtt-broker" ? node.broker : node.host))
      .filter(Boolean);
    expect([...new Set(hosts)]).toEqual(["127.0.0.1"]);
  });

  it("share no unit's name, no panel's path and no simulator's port", () => {
    const all = (type: string, property: string) =>
      EXAMPLES.flatMap(readExample).flatMap((node) =>
        node.type === type && node[property] ? [String(node[property])] : [],
      );
    for (const taken of [
      all("packml-unit", "name"),
      all("packml-hmi", "path"),
      all("melsec-simulator", "port"),
    ])
      expect(taken.filter((one, index) => taken.indexOf(one) < index)).toEqual([]);
  });

  it("all run in one real Node-RED, with every node well and nothing started", async () => {
    const flows = await Promise.all(EXAMPLES.map(isolatedExample));
    const red = await start(flows.flat());
    // With no cable, a serial line is rightly red. So is a link on Modbus, which has no simulator, and it aborts its unit.
    const lacksPlc = (node) => node.transport === "serial" || node.id === "modbus-plc";
    const unplugged = flows.filter((flow) => flow.some(lacksPlc)).flat();
    const ours = flows.flat().filter((node) => /^(packml|melsec)-/.test(node.type) && node.wires);
    const isWell = (node) =>
      red.statuses[node.id]?.text && (red.statuses[node.id].fill !== "red" || unplugged.includes(node));
    const unwell = () => ours.filter((node) => !isWell(node)).map(({ id }) => [id, red.statuses[id]]);
    await expect.poll(unwell, { timeout: 90_000 }).toEqual([]);
    for (const { id } of ours.filter((node) => node.type === "packml-mode-state-manager")) {
      expect(red.statuses[id].text, id).toMatch(id === "modbus-manager" ? /Stopped|Abort/ : /Stopped/);
    }
    const isExcused = (line: string) =>
      unplugged.some(({ id, type, name }) => line.includes(`[${type}:${name || id}]`));
    expect(red.log.split("\n").filter((line) => line.includes("[error]") && !isExcused(line))).toEqual([]);
    expect(red.log).not.toMatch(/TypeError|missing types/);
  });

  it("first-flow reaches Execute with its five nodes", async () => {
    const flow = readExample("first-flow");
    expect(flow.filter((node) => node.wires)).toHaveLength(5);
    const red = await start(tap(flow, "first-manager", "status"));
    await click(red, "first-reset");
    await untilStatus(red, "Idle");
    await click(red, "first-start");
    await untilStatus(red, "Execute");
  });

  it("template-machine runs on through a full deploy, and is held by a jam", async () => {
    const flow = await templateMachine();
    const red = await start(flow);
    await runToExecute(red);
    await red.deploy(flow);
    await click(red, "template-jam-fault");
    await untilStatus(red, "Held");
    await untilStatus(red, { allowedCommands: ["Stop", "Unhold", "Abort"] });
    await click(red, "template-unhold");
    await untilStatus(red, "Execute");
    expect(red.messages("status").map((msg) => msg.payload.state)).not.toContain("Aborting");
  });
});
