import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { parseAddress } from "../../lib/modbus/address";
import { casePackerOn, DRIVE_FAULT, JAM, packerAddresses, PackerProgram } from "../support/case-packer";
import { packerVariables, uaMemory, type PackerMake, type PackerMemory } from "../support/case-packer";
import { lastPayload, tap, untilStatus } from "../support/machine";
import { ModbusDevice, serveModbus } from "../support/modbus-device";
import { NodeRed, readExample } from "../support/node-red";
import { uaServer } from "../support/ua-plc";

interface Served {
  connection: object;
  memory: PackerMemory;
  /** Every request so far, and the places that one reads or writes. */
  requests: any[];
  reads(request: any, address: string): boolean;
  writes(request: any, address: string): boolean;
  stop(): unknown;
}

const SERVE: Record<PackerMake, (role?: string) => Promise<Served>> = {
  async modbus() {
    const memory = new ModbusDevice("low-first");
    const { port, stop } = await serveModbus({ 1: memory });
    const connection = { transport: "tcp", host: "127.0.0.1", port, wordOrder: "low-first", timeout: 10_000 };
    const has = (codes: Record<string, number[]>) => (request: string, address: string) => {
      const [[code, start, count], { table, number }] = [
        request.split(/\D/).map(Number),
        parseAddress(address),
      ];
      return codes[table].includes(code) && number >= start && number < start + count;
    };
    return {
      connection,
      memory,
      requests: memory.requests,
      reads: has({ HR: [3], C: [1] }),
      writes: has({ HR: [6, 16] }),
      stop,
    };
  },
  async opcua(role) {
    const plc = await uaServer(packerVariables(role));
    const connection = { endpoint: `opc.tcp://127.0.0.1:${plc.port}`, security: "none", timeout: 10_000 };
    const has = (service: string) => (request: string[], address: string) =>
      request[0] === service && request.includes(address.replace(/^ns=1;s=|\[\d+]$/g, ""));
    return {
      connection,
      memory: uaMemory(plc),
      requests: plc.requests,
      reads: has("Read"),
      writes: has("Write"),
      stop: plc.stop,
    };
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
    const bare = (node) =>
      JSON.stringify(node, (key, value) => (/^(address|plcAddress|bases|g)$/.test(key) ? undefined : value));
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
      program.cases = 700;
      await expect.poll(() => program.get("Admin.ProdProcessedCount[0].AccCount")).toBe(700);
    });

    it("takes three requests a cycle or fewer", async () => {
      const [first, since] = [plc.requests.length, performance.now()];
      const beat = program.at.tag("Link.PlcHeartbeat");
      const cycles = () => plc.requests.slice(first).filter((request) => plc.reads(request, beat)).length;
      await expect.poll(cycles).toBeGreaterThanOrEqual(30);
      // The rest go by the clock, so they count for each interval: a busy box has fewer cycles than intervals.
      const polls = make === "modbus" ? 2 : 1;
      const rest = plc.requests.length - first - polls * cycles();
      expect(polls + rest / ((performance.now() - since) / 100)).toBeLessThanOrEqual(3);
    });

    it("is held by a jam", async () => {
      program.raise(JAM);
      await untilBelt(false);
      await untilStatus(red, "Held");
      program.raise(JAM, false);
      await press(UNHOLD, "Unhold", "Execute");
      await untilBelt(true);
    });

    it("is given Aborting within two requests of the one that finds a fault, which Clearing resets", async () => {
      const first = plc.requests.length;
      program.raise(DRIVE_FAULT);
      await untilBelt(false);
      const since = plc.requests.slice(first);
      const written = since.findIndex((request) =>
        plc.writes(request, program.at.tag("Status.StateCurrent")),
      );
      const asked = since
        .slice(0, written)
        .map((request) => plc.reads(request, program.at.alarm(DRIVE_FAULT)));
      // An OPC UA server may answer a request some time after it came, so there the read before may have found it.
      const found = make === "modbus" ? asked.indexOf(true) : asked.lastIndexOf(true);
      expect([1, 2]).toContain(written - found);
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
      .map(({ g, ...node }) =>
        node.id === "packer-link" ? { ...node, role: "follow", commandTimeout: 20_000 } : node,
      );
    const tags = {
      id: "tags",
      type: "packml-tags",
      z: "packer-tab",
      x: 9,
      y: 9,
      unit: "packer-unit",
      wires: [[]],
    };
    const follower = await NodeRed.start(
      tap(tap([...flow, tags], "tags", "tag"), "packer-manager", "status"),
    );
    onTestFinished(() => follower.stop());
    await expect
      .poll(() => lastPayload(follower, "status"), { timeout: 60_000 })
      .toMatchObject({ state: "Execute" });
    await expect
      .poll(() => {
        follower.send("tags", { topic: "Admin.Alarm[0].ID", action: "get" });
        return lastPayload(follower, "tag");
      })
      .toBe(70_001);
    follower.send("packer-manager", { payload: "Stop" });
    await expect.poll(() => Number(memory.get(tag("Command.CmdChangeRequest")))).toBe(1);
    expect(memory.get(tag("Command.CntrlCmd"))).toBe(3);
    memory.set(tag("Status.StateCurrent"), 2);
    await untilStatus(follower, "Stopped");
  });
});
