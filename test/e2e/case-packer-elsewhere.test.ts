import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { casePackerOn, DRIVE_FAULT, JAM, packerAddresses, PackerProgram } from "../support/case-packer";
import { packerVariables, uaMemory, type PackerMake, type PackerMemory } from "../support/case-packer";
import { lastPayload, tap, untilStatus } from "../support/machine";
import { ModbusDevice, serveModbus } from "../support/modbus-device";
import { NodeRed, readExample } from "../support/node-red";
import { uaServer } from "../support/ua-plc";

interface Served {
  connection: object;
  memory: PackerMemory;
  /** Every request so far. */
  requests: unknown[];
  /** Whether a request is the read of the link's heartbeat, with which each cycle begins. */
  isPoll(request: any): boolean;
  stop(): unknown;
}

const SERVE: Record<PackerMake, (role?: string) => Promise<Served>> = {
  async modbus() {
    const memory = new ModbusDevice("low-first");
    const { port, stop } = await serveModbus({ 1: memory });
    const connection = { transport: "tcp", host: "127.0.0.1", port, wordOrder: "low-first", timeout: 10_000 };
    const isPoll = (request: string) => {
      const [code, start, count] = request.split(/\D/).map(Number);
      return code === 3 && start <= 1052 && start + count > 1052;
    };
    return { connection, memory, requests: memory.requests, isPoll, stop };
  },
  async opcua(role) {
    const plc = await uaServer(packerVariables(role));
    const connection = { endpoint: `opc.tcp://127.0.0.1:${plc.port}`, security: "none", timeout: 10_000 };
    const isPoll = (request: string[]) => request[0] === "Read" && request.includes("PackML.Link_PlcHeartbeat");
    return { connection, memory: uaMemory(plc), requests: plc.requests, isPoll, stop: plc.stop };
  },
};

const { alarms: ALARMS } = readExample("case-packer").find(({ id }) => id === "packer-alarms");
const [RESET, START, UNHOLD, CLEAR] = [1, 2, 5, 9];

describe.each(["modbus", "opcua"] as const)("the case packer on %s", (make) => {
  let plc: Served, program: PackerProgram, red: NodeRed, scans: NodeJS.Timeout;
  const untilBelt = (runs: boolean) => expect.poll(() => program.belt).toBe(runs);
  async function press(number: number, name: string, state: string) {
    await expect.poll(() => lastPayload(red, "status")?.allowedCommands).toContain(name);
    await expect.poll(() => program.get("Command.CmdChangeRequest")).toBe(0);
    program.request(number);
    await untilStatus(red, state);
  }

  it("differs from the example only in its connection and its addresses", () => {
    const example = new Map(readExample("case-packer").map((node) => [node.id, node]));
    const bare = (node) => JSON.stringify(node, (key, value) => (/^(address|plcAddress|bases|g)$/.test(key) ? undefined : value));
    const changed = casePackerOn(make, {}).filter((node) => bare(node) !== bare(example.get(node.id)));
    expect(changed.map(({ id }) => id)).toEqual(["packer-plc"]);
  });

  describe("led", () => {
    beforeAll(async () => {
      plc = await SERVE[make]();
      program = new PackerProgram(make, plc.memory);
      scans = setInterval(() => program.scan(performance.now()), 20);
      red = await NodeRed.start(tap(casePackerOn(make, plc.connection), "packer-manager", "status"));
    });
    afterAll(async () => {
      clearInterval(scans);
      await red?.stop();
      await plc?.stop();
    });

    it("starts from the PLC's buttons, on its recipe, and counts", async () => {
      await expect.poll(() => red.statuses["packer-link"]?.fill, { timeout: 60_000 }).toBe("green");
      // On a busy box, the first connection may take long enough to abort the unit.
      if (/Abort/.test(lastPayload(red, "status").state)) await press(CLEAR, "Clear", "Stopped");
      await press(RESET, "Reset", "Idle");
      await press(START, "Start", "Execute");
      await untilBelt(true);
      expect([program.get("Status.MachSpeed"), program.get("Status.Parameter[1].Value")]).toEqual([30, 150]);
      program.cases = 70_000;
      await expect.poll(() => program.get("Admin.ProdProcessedCount[0].AccCount")).toBe(70_000);
    });

    it("takes three requests a cycle or fewer", async () => {
      const first = plc.requests.length;
      const cycles = () => plc.requests.slice(first).filter(plc.isPoll).length;
      await expect.poll(cycles).toBeGreaterThanOrEqual(30);
      console.log(make, (plc.requests.length - first) / cycles(), plc.requests.slice(-22).map((r: any) => String(r).slice(0, 50)));
      expect((plc.requests.length - first) / cycles()).toBeLessThanOrEqual(3);
    });

    it("is held by a jam", async () => {
      program.raise(JAM);
      await untilBelt(false);
      await untilStatus(red, "Held");
      program.raise(JAM, false);
      await press(UNHOLD, "Unhold", "Execute");
      await untilBelt(true);
    });

    it("is aborted by a fault, which Clearing resets", async () => {
      program.raise(DRIVE_FAULT);
      await untilBelt(false);
      await expect.poll(() => program.get("Admin.StopReason.ID")).toBe(ALARMS[DRIVE_FAULT].id);
      await press(CLEAR, "Clear", "Stopped");
      expect(plc.memory.get(program.at.alarm(DRIVE_FAULT))).toBe(false);
      expect(red.log).not.toMatch(/TypeError|\[error]/);
    });
  });

  it("is followed, with its alarms, and takes a command", async () => {
    const { connection, memory, stop } = await SERVE[make]("follow");
    onTestFinished(async () => void (await stop()));
    const { tag } = packerAddresses(make, "follow");
    const held = { "Status.StateCurrent": 6, "Status.UnitModeCurrent": 1, "Admin.Alarm[0].ID": 70_001 };
    for (const [name, value] of Object.entries(held)) memory.set(tag(name), value);
    const flow = casePackerOn(make, connection)
      .filter(({ id }) => /-(tab|unit|plc|link|manager)$/.test(id))
      .map(({ g, ...node }) => (node.id === "packer-link" ? { ...node, role: "follow", commandTimeout: 20_000 } : node));
    const tags = { id: "tags", type: "packml-tags", unit: "packer-unit", wires: [[]] };
    const follower = await NodeRed.start(tap(tap([...flow, tags], "tags", "tag"), "packer-manager", "status"));
    onTestFinished(() => follower.stop());
    await expect.poll(() => lastPayload(follower, "status"), { timeout: 60_000 }).toMatchObject({ state: "Execute" });
    await expect.poll(() => {
      follower.send("tags", { topic: "Admin.Alarm[0].ID", action: "get" });
      return lastPayload(follower, "tag");
    }).toBe(70_001);
    follower.send("packer-manager", { payload: "Stop" });
    await expect.poll(() => Number(memory.get(tag("Command.CmdChangeRequest")))).toBe(1);
    expect(memory.get(tag("Command.CntrlCmd"))).toBe(3);
    memory.set(tag("Status.StateCurrent"), 2);
    await untilStatus(follower, "Stopped");
  });
});
