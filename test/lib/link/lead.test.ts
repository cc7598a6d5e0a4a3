import { describe, expect, it } from "vitest";
import { fromPlc } from "../../../lib/link/values";
import { BUILT_IN_ALARMS } from "../../../lib/packml";
import { describeWith } from "../../support/tools";
import { INTERVAL, linkRig, TIMEOUT } from "./rig";

const PAST_TIMEOUT = TIMEOUT / INTERVAL + 4;
const [BIT, NUMBER] = ["Command.CmdChangeRequest", "Command.CntrlCmd"];
const request = (command: number) => ({ [NUMBER]: command, [BIT]: true });

async function leading(options: object = {}) {
  const rig = await linkRig("lead", options);
  await rig.deploy();
  await rig.cycle(30);
  expect(rig.link.health).toEqual({ state: "up", problems: [] });
  return rig;
}

async function executing(options: object = {}) {
  const rig = await leading(options);
  await rig.send("Reset", "StateComplete", "Start", "StateComplete");
  await rig.cycle(5);
  return rig;
}

const alarmIds = ({ unit }) => unit.alarms.active().map(({ id }) => id);
const raise = ({ unit }, id: number, message: string) =>
  unit.alarms.raise("test", { id, message, category: 2, reaction: "none" });

describe("writing Status and Admin", () => {
  it("gives the PLC every value, over whatever it held, and touches nothing else", async () => {
    const rig = await linkRig("lead", { unit: { designSpeed: 60 } });
    rig.plc.set("D0,12288", Array(12288).fill(0x4141));
    rig.plc.set("D1000,1050", Array(1050).fill(0));
    void rig.unit.tags.set("Status.Parameter[1]", { ID: 7, Name: "Fill", Unit: "ml", Value: 0.1 });
    raise(rig, 42, "Jam");
    await rig.deploy();
    await rig.cycle(30);

    const slots = rig.layout.writes.filter(({ tag }) => tag.path[0] !== "Link" && tag.type !== "date");
    const timeless = slots.filter(({ tag }) => !tag.name.includes("Time"));
    const held = timeless.map((slot) => [slot.tag, fromPlc({}, slot, rig.get(slot.tag.name))]);
    expect(held).toEqual(rig.unit.tags.entries(timeless.map(({ tag }) => tag)));
    expect(rig.get("Admin.Alarm[0].TimeEvent")).toBe("2023-11-14T22:13:20Z");
    expect(rig.get("Admin.StateCumulativeTime[1,2]")).toBeGreaterThan(0);
    const words = rig.plc.get("D0,12288") as number[];
    const untouched = [
      ...words.slice(0, 1000),
      ...words.slice(2050, 2150),
      ...words.slice(2153, 2160),
      ...words.slice(3214, 3300),
      ...words.slice(11_532),
    ];
    expect(new Set(untouched)).toEqual(new Set([0x4141]));
    expect(words.slice(3300, 11_532)).not.toContain(0x4141);
  });

  it("writes the state first, and then only what has changed", async () => {
    const rig = await leading();
    expect(rig.writes[0]![0]).toBe("D2162");
    rig.writes.length = 0;
    rig.unit.tags.add("Admin.ProdProcessedCount[0].Count", 5);
    await rig.send("Reset");
    await rig.cycle(3);
    expect(rig.writes[0]![0]).toBe("D2162");
    expect(rig.get("Status.StateCurrent")).toBe(15);
    expect(rig.get("Admin.ProdProcessedCount[0].AccCount")).toBe(5);
    expect(rig.writes.flat().length).toBeLessThan(30);
  });

  it("writes a new state without waiting for the interval", async () => {
    const rig = await leading();
    await rig.send("Abort");
    await rig.settled();
    expect(rig.get("Status.StateCurrent")).toBe(8);
  });

  it("cuts a message, and passes over a number that does not fit without stopping the rest", async () => {
    const rig = await leading({ tags: [{ name: "Admin.Alarm[0].ID", address: "D500" }] });
    raise(rig, 70_000, `扉 🙂 70 °C ${"x".repeat(100)}`);
    await rig.cycle(4);
    expect(rig.get("Admin.Alarm[0].Message")).toBe(`? ? 70 °C ${"x".repeat(30)}`);
    expect(rig.get("Admin.AlarmHistory[0].ID")).toBe(70_000);
    expect(rig.link.health).toMatchObject({
      state: "up",
      problems: [expect.stringMatching(/Alarm\[0\].ID \(D500\)/)],
    });
    rig.unit.alarms.clear("test", 70_000);
    await rig.cycle(4);
    expect(rig.link.health.problems).toEqual([]);
  });

  it("writes nothing to a PLC that is too small for the layout", async () => {
    const rig = await linkRig("lead", { bases: { admin: "D73300" } });
    await rig.deploy();
    await rig.until(() => rig.link.health.state === "lost");
    expect(rig.link.health.trouble?.message).toMatch(
      /does not fit the PLC at Admin.StateCumulativeTime.*D81530/,
    );
    expect(rig.writes).toEqual([]);
  });

  it("works at D73300 in a PLC that has it", async () => {
    const rig = await leading({ bases: { admin: "D73300" }, simulator: { deviceSizes: { D: 90_000 } } });
    expect(rig.plc.get("D73310:DINT")).toBe(96);
  });

  it("works over frames that have no random access", async () => {
    const rig = await linkRig("lead", { line: { series: "Q", frame: "1E" } });
    await rig.deploy();
    await rig.cycle(3);
    rig.set(request(1));
    await rig.until(() => rig.get("Status.StateCurrent") === 15 && rig.get("Admin.AlarmExtent") === 96);
  });
});

async function steadyCost(options: object) {
  const rig = await linkRig("lead", { ...options, countsFromPlc: true, speedFromPlc: true });
  await rig.deploy();
  await rig.cycle(3);
  await rig.send("Reset", "StateComplete", "Start", "StateComplete");
  await rig.cycle(400);
  const { counters } = rig.plc;
  const bytes = () => counters.bytesReceived + counters.bytesSent;
  const cycles: { requests: number; bytes: number }[] = [];
  for (let made = 1; made <= 100; made++) {
    const before = { requests: counters.requests, bytes: bytes() };
    rig.set({ "Admin.ProdProcessedCount[0].Count": made, "Status.CurMachSpeed": 60 + made / 10 });
    await rig.cycle();
    cycles.push({ requests: counters.requests - before.requests, bytes: bytes() - before.bytes });
  }
  expect(rig.unit.oee().good).toBe(100);
  expect(rig.link.health.state).toBe("up");
  return cycles;
}

it("takes at most 3 requests a cycle in steady Execute", async () => {
  const cycles = await steadyCost({});
  expect(Math.max(...cycles.map(({ requests }) => requests))).toBeLessThanOrEqual(3);
});

describeWith("socat", "on a serial line", () => {
  it("takes at most 3 requests and 350 bytes a cycle", async () => {
    const cycles = await steadyCost({ line: { transport: "serial" } });
    expect(Math.max(...cycles.map(({ requests }) => requests))).toBeLessThanOrEqual(3);
    expect(Math.max(...cycles.map(({ bytes }) => bytes))).toBeLessThanOrEqual(350);
  });
});

describe("requests", () => {
  it("obeys a command and a mode, and clears each bit after the new state is written", async () => {
    const rig = await leading();
    rig.set({ "Command.UnitMode": 2, "Command.UnitModeChangeRequest": true });
    await rig.cycle();
    expect([rig.get("Status.UnitModeCurrent"), rig.get("Command.UnitModeChangeRequest")]).toEqual([2, false]);
    rig.writes.length = 0;
    rig.set(request(1));
    await rig.cycle();
    expect(rig.unit.status).toMatchObject({ state: "Resetting", cause: { source: "PLC" } });
    const order = rig.writes
      .map(([first]) => first)
      .filter((first) => first === "D2162" || first === "M8101");
    expect(order).toEqual(["D2162", "M8101"]);
  });

  it("takes the number that is read after the bit", async () => {
    const rig = await leading();
    rig.set(request(1));
    rig.afterNextRead(() => rig.set({ [NUMBER]: 8 }));
    await rig.cycle();
    expect(rig.unit.status.state).toBe("Aborting");
  });

  it("has a recipe in force before the request that came with it", async () => {
    const rig = await leading();
    let valueThen: unknown;
    rig.unit.on(
      "transition",
      () => (valueThen = rig.unit.tags.get("Status.Product[1].Ingredients[2].Parameter[2].Value")),
    );
    rig.set({ "Command.Product[1].Ingredients[2].Parameter[2].Value": 2.5, ...request(1) });
    await rig.cycle();
    expect(valueThen).toBe(2.5);
  });

  it("clears a bit that is on at connect without obeying it, and obeys the next", async () => {
    const rig = await linkRig("lead");
    rig.set(request(1));
    await rig.deploy();
    await rig.cycle();
    expect([rig.unit.status.state, rig.get(BIT)]).toEqual(["Stopped", false]);
    expect(rig.warnings).toEqual([expect.stringContaining("not obeyed")]);
    rig.set(request(1));
    await rig.cycle();
    expect(rig.unit.status.state).toBe("Resetting");
  });

  it("never obeys a bit that the program holds on", async () => {
    const rig = await linkRig("lead");
    rig.set(request(1));
    rig.plc.on("write", () => rig.set(request(1)));
    await rig.deploy();
    await rig.cycle(10);
    expect(rig.unit.status.state).toBe("Stopped");
    expect(rig.link.health.problems).toEqual([expect.stringContaining("held on")]);
  });

  it("obeys once when the bit cannot be cleared", async () => {
    const rig = await leading();
    rig.plc.onlineChange = false;
    rig.set(request(1));
    await rig.cycle(3);
    expect([rig.unit.status.state, rig.get(BIT)]).toEqual(["Resetting", true]);
    await rig.send("Stop", "StateComplete");
    rig.plc.onlineChange = true;
    await rig.cycle(5);
    expect([rig.unit.status.state, rig.get(BIT), rig.refusals]).toEqual(["Stopped", false, []]);
  });

  it("does not replay what was asked while the gate was shut", async () => {
    const rig = await leading({ unit: { remoteCommands: false } });
    rig.set({ "Command.MachSpeed": 90, ...request(1) });
    await rig.cycle(3);
    expect(rig.refusals.map(({ command }) => command)).toEqual(["Command.MachSpeed", "Reset"]);
    rig.unit.configure({ remoteCommands: true });
    await rig.deploy();
    await rig.cycle(10);
    expect([rig.unit.status.state, rig.get(BIT), rig.unit.tags.get("Status.MachSpeed")]).toEqual([
      "Stopped",
      false,
      0,
    ]);
  });

  it("does not replay what was asked while the line was down, however briefly", async () => {
    const rig = await leading();
    await rig.unplug();
    rig.set(request(1));
    await rig.plug();
    await rig.cycle(3);
    expect([rig.unit.status.state, rig.get(BIT), alarmIds(rig)]).toEqual(["Stopped", false, []]);
  });

  it("refuses a number that is no command", async () => {
    const rig = await leading();
    rig.set(request(77));
    await rig.cycle();
    expect([rig.refusals[0]?.reason, rig.get(BIT)]).toEqual([expect.stringContaining("77"), false]);
  });
});

describe("settings and supplied values", () => {
  it("shows the PLC's settings in Status, a change to zero too", async () => {
    const rig = await leading();
    rig.set({ "Command.Parameter[2].Name": "Fill", "Command.Parameter[2].Value": 0.1 });
    await rig.until(() => rig.get("Status.Parameter[2].Name") === "Fill");
    expect(rig.unit.tags.get("Status.Parameter[2].Value")).toBe(0.1);
    rig.set({ "Command.Parameter[2].Value": 0 });
    await rig.until(() => rig.unit.tags.get("Status.Parameter[2].Value") === 0);
  });

  it("keeps stored settings against the zeros of a fresh or restarted PLC", async () => {
    const rig = await linkRig("lead");
    await rig.unit.tags.set("Command.Parameter[0].Value", 12);
    rig.set({ "Command.MachSpeed": 90, "Command.Parameter[1].Value": 5 });
    await rig.deploy();
    const names = ["Parameter[0].Value", "Parameter[1].Value", "MachSpeed"];
    const shown = () => names.map((name) => rig.unit.tags.get(`Status.${name}`));
    await rig.cycle(30);
    expect(shown()).toEqual([12, 5, 90]);

    // The restart falls after a poll, so that the rest of that cycle reads its zeros.
    for (let phase = 0; phase < 6; phase++) {
      rig.afterNextRead(() => rig.plc.clearMemory());
      await rig.cycle(21);
      expect(shown()).toEqual([12, 5, 90]);
      rig.set({ "Command.MachSpeed": 90, "Command.Parameter[1].Value": 5 });
      await rig.cycle(10 + phase);
    }
  });

  it("does not undo at a deploy what another remote system has set since", async () => {
    const rig = await leading();
    rig.set({ "Command.MachSpeed": 90 });
    await rig.cycle(2);
    await rig.unit.tags.set("Command.MachSpeed", 70);
    await rig.deploy();
    await rig.cycle(10);
    expect(rig.unit.tags.get("Status.MachSpeed")).toBe(70);
  });

  it("takes counts across an outage and a counter reset, and survives a NaN", async () => {
    const rig = await leading({ countsFromPlc: true, speedFromPlc: true, interlocksFromPlc: true });
    const count = "Admin.ProdProcessedCount[0].Count";
    rig.set({ [count]: 10, "Status.CurMachSpeed": 59.5 });
    await rig.cycle();
    rig.plc.set("D2168:UDINT", 0x7fc00000);
    rig.set({ [count]: 3, "Status.EquipmentInterlock.Blocked": true });
    await rig.cycle(3);
    expect(rig.unit.tags.get("Status")).toMatchObject({
      CurMachSpeed: 59.5,
      EquipmentInterlock: { Blocked: true },
    });
    expect(rig.warnings).toEqual([expect.stringMatching(/CurMachSpeed.*NaN/)]);
    await rig.unplug();
    rig.set({ [count]: 8 });
    await rig.plug();
    await rig.cycle(3);
    expect([rig.unit.tags.get(count), rig.get(count)]).toEqual([18, 8]);
  });
});

describe("a lost link", () => {
  it("aborts, bars Clear until the PLC is back, and restarts nothing", async () => {
    const rig = await executing();
    await rig.unplug();
    await rig.cycle(3);
    expect(rig.unit.status.state).toBe("Execute");
    await rig.cycle(PAST_TIMEOUT);
    await rig.send("StateComplete");
    expect(rig.unit.stopReason?.id).toBe(BUILT_IN_ALARMS.plcLinkLost);
    expect((await rig.unit.send("Clear"))?.reason).toContain("PLC link lost");
    rig.plc.clearMemory();
    await rig.plug();
    await rig.cycle(30);
    expect([alarmIds(rig), rig.unit.status.state]).toEqual([[], "Aborted"]);
    expect([rig.get("Status.StateCurrent"), rig.get("Admin.AlarmExtent")]).toEqual([9, 96]);
    expect(rig.unit.alarms.history()).toHaveLength(1);
  });

  it("counts a PLC in STOP as lost, with the chosen reaction, and ignores the request that it wakes with", async () => {
    const rig = await executing({ reaction: "Hold" });
    rig.runs = false;
    await rig.cycle(PAST_TIMEOUT);
    expect(rig.link.health).toMatchObject({ state: "lost", trouble: { brief: "no heartbeat" } });
    await rig.send("StateComplete");
    rig.runs = true;
    rig.set(request(5));
    await rig.cycle(3);
    expect([rig.link.health.state, rig.unit.status.state, rig.get(BIT)]).toEqual(["up", "Held", false]);
  });

  it("is lost when the PLC refuses writes, though its heartbeat runs", async () => {
    const rig = await executing();
    rig.plc.onlineChange = false;
    await rig.cycle(PAST_TIMEOUT + 5);
    expect(rig.link.health).toMatchObject({
      state: "lost",
      trouble: { message: expect.stringContaining("0055") },
    });
  });

  it("never tells a PLC that restarted between two polls to Execute", async () => {
    const rig = await executing();
    const states = new Set();
    rig.plc.on("write", () => states.add(rig.get("Status.StateCurrent")));
    rig.plc.clearMemory();
    await rig.cycle(30);
    expect([...states]).toEqual([8]);
    expect(rig.unit.stopReason?.message).toBe("PLC link lost: PLC restarted");
    expect([alarmIds(rig), rig.get("Admin.AlarmHistoryExtent")]).toEqual([[], 96]);
  });

  it("is not tripped by a deploy", async () => {
    const rig = await executing();
    await rig.link.stop();
    rig.clock.advance(3000);
    await rig.deploy();
    await rig.cycle(PAST_TIMEOUT);
    expect([rig.unit.status.state, rig.unit.alarms.history()]).toEqual(["Execute", []]);
  });

  it("is tripped by a PLC that was never there, and keeps its alarm over a deploy", async () => {
    const rig = await linkRig("lead");
    await rig.unplug();
    await rig.deploy();
    await rig.until(() => alarmIds(rig).length === 1);
    await rig.deploy({ reaction: "Stop" });
    await rig.cycle();
    expect(rig.unit.alarms.history()).toMatchObject([{ active: true, reaction: "Stop" }]);
    await rig.plug();
    await rig.until(() => alarmIds(rig).length === 0);
  });

  it("works with a PLC that only echoes the heartbeat", async () => {
    const rig = await linkRig("lead");
    rig.runs = false;
    rig.plc.on("write", () => rig.set({ "Link.PlcHeartbeat": rig.get("Link.GatewayHeartbeat") }));
    await rig.deploy();
    await rig.cycle(3 * PAST_TIMEOUT);
    expect([rig.link.health.state, rig.unit.alarms.history()]).toEqual(["up", []]);
  });
});
