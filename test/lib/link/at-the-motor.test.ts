import { describe, expect, it } from "vitest";
import { LineMember } from "../../../lib/packml/line/member";
import { AT } from "../../support/motor-plc";
import { simulatedLink } from "./simulated-rig";

const [START, STOP, HOLD, ABORT] = [2, 3, 4, 8];
const alarm = (id, reaction) => ({ id, message: "Test", category: 0, reaction });

async function running(options: object = {}) {
  const rig = await simulatedLink("lead", options);
  await rig.send("Reset", "Start");
  await rig.pass(300);
  expect([rig.plc.motor, rig.plc.starts]).toEqual([true, 1]);
  return rig;
}

async function expectHalted(rig, state: string) {
  await rig.pass(1500);
  expect([rig.plc.motor, rig.plc.starts, rig.unit.status.state]).toEqual([false, 1, state]);
  expect([rig.health.state, rig.unit.alarms.active()]).toEqual(["up", []]);
}

const GAPS = {
  "a disabled link": async (rig) => {
    rig.deploy("none");
    await rig.pass(6000);
    rig.deploy();
  },
  "a long deploy": async (rig) => {
    rig.close();
    await rig.pass(6000);
    rig.deploy();
  },
  "a blocked thread": async (rig) => rig.stall(6000),
  "a stall while a beat waits for its turn": async (rig) => {
    rig.beforeWrite = (items) => {
      if (items.at(-1).name !== "Link.GatewayHeartbeat") return;
      rig.beforeWrite = undefined;
      rig.stall(6000);
    };
    await rig.pass(700);
  },
  "a cable that is out": (rig) => rig.outage(6000),
};

describe.each(Object.entries(GAPS))("after %s, the motor stays off", (_name, gap) => {
  it.each([
    [{ reaction: "Abort" }, "Aborted"],
    [{ reaction: "Abort", timeout: 60_000 }, "Aborted"],
    [{ reaction: "Stop" }, "Stopped"],
    [{ reaction: "Hold" }, "Held"],
    [{ reaction: "Suspend" }, "Suspended"],
    [{ reaction: "Hold", unit: { initialMode: 3 } }, "Stopped"],
    [{ reaction: "Suspend", unit: { initialMode: 2 } }, "Stopped"],
    [{ reaction: "Hold", work: ["Starting"] }, "Stopped"],
    [{ reaction: "Suspend", work: ["Starting"] }, "Stopped"],
  ])("with %j", async (options, state) => {
    const rig = await running(options);
    await gap(rig);
    await expectHalted(rig, state);
    expect(rig.unit.stopReason?.id).toBe(9002);
  });
});

describe("a leading link", () => {
  it("rides out gaps that the PLC's watchdog does", async () => {
    const rig = await running();
    rig.stall(3500);
    await rig.pass(1000);
    rig.deploy("none");
    await rig.pass(3000);
    rig.deploy();
    await rig.pass(6000);
    await rig.outage(1000);
    await rig.pass(4000);
    expect([rig.plc.motor, rig.plc.starts, rig.unit.alarms.history()]).toEqual([true, 1, []]);
  });

  it("goes by plcWatchdog, and beats often enough for it whatever the interval", async () => {
    const rig = await running({ plcWatchdog: 1000, interval: 5000 });
    await rig.pass(5000);
    expect([rig.plc.motor, rig.plc.starts]).toEqual([true, 1]);
    rig.stall(1100);
    await expectHalted(rig, "Aborted");
  });

  it("never starts a PLC that it first meets while the unit runs", async () => {
    const rig = await simulatedLink("lead", { first: "none" });
    await rig.send("Reset", "Start");
    rig.deploy();
    await rig.pass(1000);
    expect([rig.plc.starts, rig.unit.stopReason?.message]).toEqual([
      0,
      "PLC link lost: PLC first met in Execute",
    ]);
  });

  it.each([
    ["a sound line opens", false, "Idle"],
    ["the line is down", true, "Aborted"],
  ])("given Reset as it starts, while %s, ends in the right state", async (_when, isDown, state) => {
    const rig = await simulatedLink("lead", { first: "none", work: ["Resetting"] });
    if (isDown) rig.line.cut();
    rig.deploy();
    void rig.unit.send("Reset");
    await rig.pass(100);
    if (isDown) rig.line.mend();
    await rig.pass(300);
    await rig.unit.sendToModule("cm", { payload: "StateComplete" });
    expect(rig.unit.status.state).toBe(state);
  });

  it("takes a Reset that comes as soon as the PLC has been told Stopped", async () => {
    const rig = await simulatedLink("lead", { first: "none" });
    rig.beforeWrite = () => void (rig.memory.get(AT.state) === 2 && rig.unit.send("Reset"));
    rig.deploy();
    await rig.pass(500);
    expect([rig.memory.get(AT.state), rig.unit.alarms.history()]).toEqual([4, []]);
  });

  it("meets a PLC for the first time when a deploy moves its registers", async () => {
    const rig = await running();
    rig.deploy({ bases: { link: "D2140" } });
    await rig.pass(200);
    expect([rig.plc.motor, rig.unit.status.state]).toEqual([false, "Aborted"]);
  });

  it("notices a PLC that restarted within a deploy", async () => {
    const rig = await running();
    rig.close();
    rig.line.cpu.memory.clear();
    await rig.pass(100);
    rig.deploy();
    await expectHalted(rig, "Aborted");
  });

  it("does not write a Start that a Stop has overtaken", async () => {
    const rig = await simulatedLink("lead");
    await rig.send("Reset");
    await rig.pass(100);
    rig.beforeWrite = ([{ value }]) => void (value === 6 && rig.unit.send("Stop"));
    await rig.send("Start");
    await rig.pass(500);
    expect([rig.plc.starts, rig.memory.get(AT.state)]).toEqual([0, 2]);
  });

  it("writes a halt with its very next request", async () => {
    const rig = await running();
    await rig.pass(50);
    const before = rig.line.requests.length;
    await rig.send("Abort");
    await new Promise(setImmediate);
    expect([rig.line.requests.length - before, rig.memory.get(AT.state)]).toEqual([1, 9]);
  });

  it("shares its poll with the others on the line", async () => {
    const rig = await running({ countsFromPlc: true });
    const items = [{ name: "module", address: rig.line.address("D500") }];
    rig.scan.add({ items, interval: 100, canHalt: () => true }, { read() {}, failed() {} });
    await rig.pass(1000);
    const perCycle: number[] = [];
    for (let cycle = 0; cycle < 30; cycle++) {
      const before = rig.line.requests.length;
      await rig.pass(100);
      perCycle.push(rig.line.requests.length - before);
    }
    expect([Math.min(...perCycle), Math.max(...perCycle) <= 3]).toEqual([1, true]);
  });

  it("holds its reaction while it is invalid, from the start", async () => {
    const rig = await simulatedLink("lead", { first: "invalid", reaction: "Stop" });
    expect((await rig.unit.send("Reset"))?.reason).toContain("its settings are not valid");
    rig.deploy();
    await rig.pass(500);
    await rig.send("Reset");
  });

  it("keeps the line from unsuspending a machine that was out of sight", async () => {
    const rig = await running({ reaction: "Suspend" });
    const times = { delay: 0, silence: 0.5, stepTimeout: 5 };
    const member = new LineMember(rig.unit, { machine: "A", upstream: "B", downstream: "" }, times, "a");
    let report;
    member.attach({ send() {}, report: (latest) => (report = latest) });
    await rig.pass(1000);
    expect(report.suspendedByLine).toBe(true);
    rig.stall(6000);
    await rig.pass(1000);
    expect(report).toMatchObject({
      suspendedByLine: false,
      obstacle: expect.stringContaining("link was lost"),
    });
  });

  it.each(["lost", "removed", "no longer asked for them"])(
    "drops the PLC's live values once it is %s",
    async (how) => {
      const rig = await running({ speedFromPlc: true, interlocksFromPlc: true });
      const live = () =>
        ["CurMachSpeed", "EquipmentInterlock.Starved"].map((name) => rig.unit.tags.get(`Status.${name}`));
      rig.memory.set("D2168:REAL", 60);
      rig.memory.set("M8106", true);
      await rig.pass(300);
      expect(live()).toEqual([60, true]);
      if (how === "lost") rig.line.cut();
      else rig.deploy(how === "removed" ? "none" : { speedFromPlc: false, interlocksFromPlc: false });
      await rig.pass(3500);
      expect(live()).toEqual([0, false]);
    },
  );

  it("writes and reads text in the connection's code page, and as WSTRING", async () => {
    const tags = [{ name: "Admin.StopReason.Message", address: "D100:WSTRING(4)" }];
    const rig = await running({ tags, line: { codePage: "Shift-JIS" }, unit: { limits: {} } });
    rig.unit.alarms.raise("door", { ...alarm(1, "Stop"), message: "扉が開いています".repeat(3) });
    rig.memory.set("D1010:STRING(60,Shift-JIS)", "充填量");
    await rig.pass(2000);
    expect(rig.memory.get("D3904:STRING(40,Shift-JIS)")).toBe("扉が開いています扉が開いています扉が開い");
    expect(rig.memory.get("D100:WSTRING(4)")).toBe("扉が開い");
    expect(rig.unit.tags.get("Status.Parameter[0].Name")).toBe("充填量");
  });
});

describe.each([
  ["Abort", ABORT, "Aborted"],
  ["Stop", STOP, "Stopped"],
])("a led PLC's %s request acts", (_name, number, state) => {
  it("when it is found at a reconnect", async () => {
    const rig = await running();
    await rig.outage(200, () => rig.plc.request(number));
    await expectHalted(rig, state);
    expect(rig.memory.get(AT.bit)).toBe(false);
  });

  it("when it is found after a deploy", async () => {
    const rig = await running();
    rig.close();
    rig.plc.request(number);
    rig.deploy();
    await expectHalted(rig, state);
  });

  it("when it overwrites a lesser request whose bit is being cleared", async () => {
    const rig = await running();
    rig.plc.request(HOLD);
    rig.beforeWrite = ([{ name }]) => {
      if (name !== "Command.CmdChangeRequest") return;
      rig.beforeWrite = undefined;
      rig.plc.request(number);
    };
    await expectHalted(rig, state);
  });

  it("again and again while the program holds it on", async () => {
    const rig = await running();
    const scan = rig.plc.scan.bind(rig.plc);
    rig.plc.scan = (now) => (rig.plc.request(number), scan(now));
    await rig.pass(500);
    for (const command of ["Clear", "Reset"]) await rig.unit.send(command);
    await expectHalted(rig, state);
  });
});

describe("a followed PLC", () => {
  const following = (options = {}) => simulatedLink("follow", options);
  const pulse = async (rig, flag: string, ms: number) => {
    await rig.unit.sendToModule("cm", { payload: { [flag]: true } }).catch(() => {});
    await rig.pass(ms);
    await rig.unit.sendToModule("cm", { payload: { [flag]: false } });
  };

  it("gets a short Cmd_Stop that comes just behind a Hold alarm", async () => {
    const rig = await following();
    rig.unit.alarms.raise("jam", alarm(1, "Hold"));
    await rig.pass(50);
    await pulse(rig, "Cmd_Stop", 500);
    await rig.pass(300);
    expect(rig.plc.state).toBe(2);
  });

  it("gets a second pulse that comes soon after the first", async () => {
    const rig = await following();
    await pulse(rig, "Cmd_Stop", 100);
    await rig.pass(100);
    rig.plc.state = 6;
    await pulse(rig, "Cmd_Stop", 10);
    await rig.pass(300);
    expect([rig.plc.motor, rig.plc.taken]).toEqual([false, [STOP, STOP]]);
  });

  it.each([0, 40])("gets an Abort, and nothing lesser, while its mode word is %i", async (mode) => {
    const rig = await following();
    rig.plc.mode = mode;
    await rig.pass(200);
    expect((await rig.unit.send("Hold"))?.reason).toBe("the PLC link is down");
    const outcome = rig.unit.send("Abort");
    await rig.pass(300);
    expect([rig.unit.status.stale, rig.plc.taken, await outcome]).toEqual([true, [ABORT], undefined]);
  });

  it("gets an Abort that is given during a reconnect or a deploy", async () => {
    const rig = await following();
    await rig.outage(1000, () => void rig.unit.send("Abort"));
    await rig.pass(300);
    expect([rig.plc.taken, rig.refusals]).toEqual([[ABORT], []]);
    for (const isBefore of [true, false]) {
      rig.plc.state = 6;
      await rig.pass(1200);
      if (isBefore) void rig.unit.send("Stop");
      rig.close();
      if (!isBefore) void rig.unit.send("Stop");
      await rig.pass(3000);
      rig.deploy();
      await rig.pass(500);
      expect(rig.plc.motor).toBe(false);
    }
    expect(rig.plc.taken).toEqual([ABORT, STOP, STOP]);
  });

  it("tells the sender of a Stop that a long outage has kept it from the PLC", async () => {
    const rig = await following();
    await rig.outage(6000, () => void rig.unit.send("Stop"));
    expect(rig.refusals).toMatchObject([{ command: "Stop", reason: "the PLC link is down" }]);
  });

  it.each([
    ["Abort", ABORT],
    ["Stop", STOP],
  ])("gets %s while it refuses every read", async (command, number) => {
    const rig = await following();
    rig.line.objection = ({ op }) => (op.startsWith("read") ? 0xc059 : undefined);
    await rig.pass(6000);
    void rig.unit.send(command);
    await rig.pass(1000);
    expect([rig.unit.status.stale, [...new Set(rig.plc.taken)], rig.plc.motor]).toEqual([
      true,
      [number],
      false,
    ]);
  });

  it("tells the sender of a Stop that the PLC refuses writes", async () => {
    const rig = await following();
    rig.line.cpu.onlineChange = false;
    void rig.unit.send("Stop");
    await rig.pass(3000);
    expect(rig.refusals).toMatchObject([{ command: "Stop" }]);
  });

  it("gets the Stop of a flag that came and went in a long outage, which has no sender to tell", async () => {
    const rig = await following();
    rig.line.cut();
    await pulse(rig, "Cmd_Stop", 200);
    await rig.pass(10_000);
    rig.line.mend();
    await rig.pass(3000);
    expect([rig.plc.taken, rig.unit.status.cause]).toEqual([[STOP], { command: "Stop", source: "CM" }]);
  });

  it("keeps an Abort that it is slow to take, over an outage and a deploy", async () => {
    const rig = await following();
    rig.plc.listens = false;
    void rig.unit.send("Abort");
    await rig.pass(3000);
    await rig.outage(500);
    await rig.pass(500);
    rig.deploy();
    await rig.pass(500);
    rig.plc.listens = true;
    await rig.pass(100);
    expect(rig.plc.taken).toEqual([ABORT]);
  });

  it("does not get a Start that waited through a stall", async () => {
    const rig = await following({ state: 4 });
    rig.beforeWrite = ([{ name }]) => {
      if (name !== "Command.CntrlCmd") return;
      rig.beforeWrite = undefined;
      rig.stall(6000);
    };
    const outcome = rig.unit.send("Start");
    await rig.pass(1000);
    expect([rig.plc.taken, (await outcome)?.reason]).toEqual([
      [],
      expect.stringContaining("could not be written"),
    ]);
  });

  it("is left no number of a withdrawn request", async () => {
    const rig = await following({ state: 4 });
    rig.plc.listens = false;
    void rig.unit.send("Start");
    await rig.pass(500);
    expect(rig.memory.get(AT.number)).toBe(START);
    await rig.pass(2000);
    expect([rig.memory.get(AT.bit), rig.memory.get(AT.number)]).toEqual([false, 0]);
  });

  it("that never clears the bit has it cleared once it has obeyed", async () => {
    const rig = await following();
    rig.plc.listens = false;
    const outcome = rig.unit.send("Stop");
    await rig.pass(300);
    rig.plc.state = 2;
    await rig.pass(300);
    expect([await outcome, rig.memory.get(AT.bit)]).toEqual([undefined, false]);
  });

  it.each([9, 2, 11])("that is in state %i at the start gives its stop reason", async (state) => {
    const rig = await following({ state, first: "none" });
    rig.memory.set("D3314:DINT", 12);
    rig.memory.set("D3318:STRING(40)", "Door open");
    rig.deploy();
    await rig.pass(500);
    expect(rig.unit.stopReason).toMatchObject({ id: 12, message: "Door open", active: true });
  });

  it("shows no speed while it is out of sight", async () => {
    const rig = await following();
    rig.memory.set("D2168:REAL", 60);
    await rig.pass(200);
    await rig.outage(200, () => expect(rig.unit.tags.get("Status.CurMachSpeed")).toBe(0));
    await rig.pass(300);
    expect(rig.unit.tags.get("Status.CurMachSpeed")).toBe(60);
  });
});

it("waits at rest for a driver that loads for seconds, but no longer than it takes to connect", async () => {
  const rig = await simulatedLink("lead", { first: "none" });
  Object.assign(rig.port.timing, { opening: 30_000 });
  rig.line.state = "connecting";
  rig.plc.runs = false;
  rig.deploy();
  await rig.pass(8000);
  expect([rig.health.state, rig.unit.status.state]).toEqual(["connecting", "Stopped"]);
  rig.line.state = "connected";
  rig.line.emit("connect");
  await rig.pass(8000);
  expect([rig.health.state, rig.unit.status.state]).toEqual(["lost", "Aborted"]);
});
