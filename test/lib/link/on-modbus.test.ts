import { describe, expect, it, onTestFinished } from "vitest";
import { keeperOf } from "../../../lib/deploy/keeper";
import { buildLayout } from "../../../lib/layout/layout";
import { modbusScheme } from "../../../lib/layout/modbus-scheme";
import { openLink, type RunningLink } from "../../../lib/link";
import { ModbusPort } from "../../../lib/modbus/port";
import { MANAGER, Unit } from "../../../lib/packml";
import { simulatedModbus } from "../modbus/rig";

const [BEAT, STATE] = ["HR1024", "HR1038"];
const COUNTS = Array.from({ length: 9 }, (_, index) => 1055 + 4 * index);

/** A unit in Execute, with modules and alarms on its connection, whose PLC takes this long over each request. */
async function running(delay: number) {
  const rig = await simulatedModbus();
  const { plc, line, clock, items, pass } = rig;
  const unit = new Unit(
    { initialMode: 1, remoteCommands: true },
    { clock: { ...clock, wall: () => 1.7e12 + clock.monotonic() } },
  );
  const states: string[] = [];
  let link: RunningLink | undefined;
  function deploy(port = rig.port, role: "lead" | "follow" = "lead") {
    void link?.stop();
    link = openLink({
      ...{ unit, port, id: "link", role, reaction: "Abort" },
      ...{ interval: 100, plcWatchdog: 5000, commandTimeout: 2000 },
      layout: buildLayout(unit.tags.catalog, modbusScheme(port), { role, countsFromPlc: true }),
      onHealth: ({ state }) => states.push(state),
    });
    unit.setModules([{ id: "cm", name: "CM", kind: "control", parents: [MANAGER], states: [] }] as any);
    link.start();
    keeperOf(unit).sweep((thrown) => expect.soft(thrown).toBeUndefined());
  }
  onTestFinished(() => link?.stop());
  line.sent = () => plc.set(BEAT, (plc.get(BEAT) % 9999) + 1);
  rig.port.poll(
    { items: items(["HR996,28", "C1000,120"]), interval: 100, canHalt: () => true },
    { read: () => undefined, failed: () => undefined },
  );
  unit.tags.impose([["Status.MachSpeed", 30]]);
  deploy();
  await pass(500);
  for (const command of ["Reset", "Start"]) {
    void unit.send(command);
    await pass(500);
  }
  line.carry = (reply) => line.deliver(reply, delay);
  await pass(3000);
  expect([unit.status.state, plc.get(STATE)]).toEqual(["Execute", 6]);
  states.length = 0;
  return { ...rig, unit, states, deploy };
}

describe.each([20, 100, 150])("a Modbus PLC that takes %i ms a request", (delay) => {
  it("runs on through a socket that drops, and through a deploy", async () => {
    const { unit, plc, line, pass, states, deploy } = await running(delay);
    for (let round = 0; round < 4; round++) {
      plc.set("HR1089:DINT", 77);
      if (round % 2) deploy();
      else line.break();
      await pass(300 * delay + 37 * round);
      expect(plc.get("HR1089:DINT")).toBe(0);
    }
    expect(states).not.toContain("lost");
    expect(unit.status.state).toBe("Execute");
  });

  it("is given a halt within two requests, while all its counts move", async () => {
    const { unit, plc, line, pass } = await running(delay);
    const { sent } = line;
    let [made, left] = [0, 0];
    let stop: number | undefined;
    line.sent = (request) => {
      sent(request);
      for (const count of COUNTS) plc.set(`HR${count}:DINT`, Math.floor(made));
      made += delay / 500;
      // Just as the first of the sums leaves.
      if (request.readUInt16BE(8) !== 1057 || stop !== undefined || left++ < 1) return;
      stop = plc.requests.length;
      queueMicrotask(() => void unit.send("Abort"));
    };
    await pass(900 * delay);
    expect(plc.requests.slice(stop).findIndex((request) => /^1?6:1038/.test(request))).toBe(1);
    expect(plc.get(STATE)).toBe(9);
  });
});

it.each([200, 300])("comes back on a PLC that takes %i ms a request", async (delay) => {
  const { line, pass, states, unit } = await running(delay);
  line.break();
  await pass(30_000);
  states.length = 0;
  await pass(60_000);
  expect([states, unit.alarms.active()]).toEqual([[], []]);
});

describe("a state register that somebody else overwrites", () => {
  it.each([0, 2, 3])("with %i in Execute halts the unit, and never gets Execute back", async (value) => {
    const { plc, line, unit, pass } = await running(5);
    const { sent } = line;
    const seen = new Set<number>();
    line.sent = (request) => (sent(request), void seen.add(plc.get(STATE)));
    plc.set(STATE, value);
    line.break();
    await pass(3000);
    expect([unit.status.state, plc.get(STATE), seen.has(6)]).toEqual(["Aborted", 9, false]);
    expect(unit.tags.get("Admin.StopReason.Message")).toContain("overwritten");
  });

  it("is noticed across a deploy", async () => {
    const { plc, unit, pass, deploy } = await running(5);
    plc.set(STATE, 0);
    deploy();
    await pass(1000);
    expect(unit.status.state).toBe("Aborted");
  });

  it("gets a state at rest back, with no alarm", async () => {
    const { plc, unit, pass, states } = await running(5);
    void unit.send("Stop");
    await pass(2000);
    plc.set(STATE, 6);
    await pass(200);
    expect([unit.status.state, plc.get(STATE), states]).toEqual(["Stopped", 2, []]);
  });

  it("is told from a server that shows a write half a second late", async () => {
    const { plc, unit, pass, states } = await running(5);
    for (const command of ["Hold", "Unhold"]) {
      void unit.send(command);
      await pass(command === "Hold" ? 2000 : 150);
    }
    plc.set(STATE, 11);
    await pass(500);
    plc.set(STATE, 6);
    await pass(2000);
    expect([unit.status.state, states]).toEqual(["Execute", []]);
  });
});

describe("a deploy that changes the word order", () => {
  async function swapped() {
    const rig = await running(5);
    async function turnTo(wordOrder: string, role?: "follow") {
      Object.assign(rig.client.settings, { wordOrder });
      rig.deploy(new ModbusPort(rig.client), role);
      await rig.pass(2000);
    }
    return { ...rig, turnTo };
  }

  it("halts the machine before the PLC is given numbers in the new order", async () => {
    const { plc, line, unit, turnTo } = await swapped();
    const { sent } = line;
    const speeds = new Set<number>();
    line.sent = (request) => {
      sent(request);
      if (plc.get(STATE) === 6) speeds.add(plc.get("HR1041:REAL"));
    };
    await turnTo("low-first");
    expect([unit.status.state, [...speeds]]).toEqual(["Aborted", [30]]);
  });

  it("adds nothing to what a followed PLC has made", async () => {
    const { plc, unit, pass, turnTo } = await swapped();
    await turnTo("high-first", "follow");
    plc.set("HR1067:DINT", 110);
    await pass(1000);
    for (const order of ["low-first", "high-first"]) await turnTo(order, "follow");
    expect(unit.tags.counts.output().processed).toBe(110);
  });

  it("takes no count and no setpoint from the same registers read the other way", async () => {
    const { plc, unit, pass, turnTo } = await swapped();
    plc.set("HR1067:DINT", 110);
    plc.set("HR1029:REAL", 20);
    await pass(1000);
    for (const order of ["low-first", "high-first"]) {
      await turnTo(order);
      const seen = ["Admin.ProdProcessedCount[0].Count", "Status.MachSpeed"].map((name) =>
        unit.tags.get(name),
      );
      expect(seen).toEqual([110, 20]);
    }
  });
});
