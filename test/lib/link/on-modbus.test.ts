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
  function deploy(port = rig.port) {
    void link?.stop();
    link = openLink({
      ...{ unit, port, id: "link", role: "lead", reaction: "Abort" },
      ...{ interval: 100, plcWatchdog: 5000, commandTimeout: 2000 },
      layout: buildLayout(unit.tags.catalog, modbusScheme(port), { role: "lead", countsFromPlc: true }),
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

describe("a deploy that changes the word order", () => {
  async function swapped() {
    const rig = await running(5);
    async function turnTo(wordOrder: string) {
      Object.assign(rig.client.settings, { wordOrder });
      rig.deploy(new ModbusPort(rig.client));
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
