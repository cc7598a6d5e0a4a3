import { describe, expect, it } from "vitest";
import { MessageFollower } from "../../../lib/follow/message-follower";
import { SimulatedClock, Unit } from "../../../lib/packml";
import { settingsOf } from "../../../nodes/packml-follow/settings";

const [BIT, NUMBER] = ["Command.CmdChangeRequest", "Command.CntrlCmd"];
const COUNT = "Admin.ProdProcessedCount[0].Count";

function follow(config: object = {}, settings: object = {}) {
  const clock = new SimulatedClock();
  const onFault = (thrown) => expect.soft(thrown).toBeUndefined();
  const unit = new Unit(
    { initialMode: 1, remoteCommands: true, designSpeed: 60, ...settings },
    { clock, onFault },
  );
  const [sent, warnings]: any[][] = [[], []];
  const follower = new MessageFollower({
    ...{ unit, owner: "follow", settings: settingsOf({ ...config }) },
    send: (values) => sent.push(values),
    onWarning: (warning) => warnings.push(warning),
  });
  follower.start();
  return {
    ...{ unit, follower, sent, warnings },
    give: (payload: unknown, topic?: string) => follower.take({ payload, topic }),
    shown: () => (unit.status.stale ? "stale" : unit.status.state),
    async pass(ms: number) {
      for (let left = ms; left >= 0; left -= 50) {
        await new Promise(setImmediate);
        clock.advance(Math.min(50, left));
      }
    },
  };
}

describe("names", () => {
  it.each([
    [{ "Status.StateCurrent": 6 }],
    [{ Status: { StateCurrent: "6" } }],
    [{ statecurrent: "execute" }],
    [{ Sta_StateCurrent: 6 }],
    [{ Filler_Status_StateCurrent: 6 }],
    [{ status: { state_current: 6 } }],
    [{ "Program:Main.PackML.Status.StateCurrent": 6 }],
    [{ StateCurrent: { name: "Execute", value: 6 } }],
    [{ StateCurrent: 6 }, "GVL.PackTags.Status"],
    [6, 'ns=3;s="PackML_DB"."Status"."StateCurrent";datatype=Int32'],
    [6n, "plant/filler/Status/StateCurrent"],
  ])("finds the state in %o %s", (payload, topic = undefined) => {
    const rig = follow();
    rig.give(payload, topic);
    expect([rig.shown(), rig.warnings]).toEqual(["Execute", []]);
  });

  it.each([
    [{ Admin: { ProdProcessedCount: [{ Count: 7 }] } }],
    [{ Adm_ProdProcessedCount_0_Count: 7 }],
    [{ "UN.Admin.ProdProcessedCount[0]": 7 }],
    [{ ProdProcessedCount: 7 }],
    [{ Admin: { ProductData: [{ ProcessedCount: 7 }] } }],
    [{ "ProductData.ProcessedCount": 7 }],
    [{ ProdProcessedCount: 7, "Admin.ProductData[0].ProcessedCount": 9 }],
  ])("finds the count in %j", (payload) => {
    const rig = follow();
    rig.give({ StateCurrent: 6, ...payload });
    expect(rig.unit.tags.get(COUNT)).toBe(7);
  });

  it.each([
    ["Admin.ProductData[1].DefectiveCount", "Admin.ProdDefectiveCount[1].Count"],
    ["Admin.ProductData[0].ConsumedCount", "Admin.ProdConsumedCount[0].Count"],
    ["Admin.ProductData[0].AccProcessedCount", "Admin.ProdProcessedCount[0].AccCount"],
    ["Admin.ProductData[2].Id", "Admin.ProdProcessedCount[2].ID"],
    ["Status.MaterialInterlock", "Status.MaterialInterlocks"],
    ["Status.Parameter_Real[1].Value", "Status.Parameter[1].Value"],
    ["Admin.Parameter_DINT[0].Value", "Admin.Parameter[0].Value"],
    ["Status.MachineSpeed", "Status.MachSpeed"],
    ["CurMachineSpeed", "Status.CurMachSpeed"],
    ["Status.EquipmentStarved", "Status.EquipmentInterlock.Starved"],
  ])("takes %s for %s", (name, tag) => {
    const rig = follow();
    rig.give({ StateCurrent: 6, [name]: 1 });
    expect([Number(rig.unit.tags.get(tag)), rig.warnings]).toEqual([1, []]);
  });

  it("says nothing of the PackTags of 2022 that a unit does not keep", () => {
    const rig = follow();
    const parameters = { Parameter_REAL: [{ ID: 1, Value: 5 }] };
    const recipe = { ID: 1, PrimaryQty: 6, ProcessVariables: parameters, Ingredients: parameters };
    rig.give({
      Status: { StateCurrent: 6, RecipeCurrent: 1, Recipe: [recipe], StackLight: [3] },
      Admin: {
        PlcDateTime: [2026, 1, 2, 3, 4, 5, 6],
        ModeCummulativeTime: { 1: 5 },
        StopReason: { DateTime: { Year: 2026 }, AckDateTime: { mSec: 0 } },
        CumulativeTimes: [{ AccTimeSinceReset: 9, ModeStateTimes: [{ Mode: 1, State: [1, 2] }] }],
      },
    });
    expect([rig.shown(), rig.unit.tags.get("Status.Parameter[0].Value"), rig.warnings]).toEqual([
      "Execute",
      0,
      [],
    ]);
  });

  it("prefers the REAL among the four arrays of parameters, in whatever order they come", () => {
    const rig = follow();
    rig.give({ StateCurrent: 6, "Status.Parameter_STRING[0].Value": "blue" });
    rig.give({ "Status.Parameter_REAL[0].Value": 2.5, "Status.Parameter_DINT[0].Value": 9 });
    rig.give({ "Status.Parameter_STRING[0].Value": "red" });
    expect([rig.unit.tags.get("Status.Parameter[0].Value"), rig.follower.health.problems]).toEqual([2.5, []]);
  });

  it.each([
    [{ "StopReason[1].Id": 42 }, 42],
    [{ "StopReason[1].Id": 42, "StopReason[0].Id": 7 }, 7],
  ])("takes the first stop reason of %j", (reasons, id) => {
    const rig = follow();
    rig.give({ StateCurrent: 6 });
    rig.give({ StateCurrent: 11, ...reasons });
    expect(rig.unit.tags.get("Admin.StopReason.ID")).toBe(id);
  });

  describe("counts at an index that OEE does not use", () => {
    async function warningsOf(oeeCounts: string, countsAt: (second: number) => object, seconds: number) {
      const rig = follow({}, { oeeCounts });
      const warnings: string[] = [];
      rig.unit.on("warning", (warning) => warnings.push(warning));
      for (let second = 0; second < seconds; second++) {
        rig.give({ StateCurrent: 6, ProductData: countsAt(second) });
        await rig.pass(1000);
      }
      return warnings;
    }
    const counts = (...made: (number | undefined)[]) =>
      Object.fromEntries(
        made.flatMap((count, at) => (count === undefined ? [] : [[at, { ProcessedCount: count }]])),
      );
    const WARNED = [
      expect.stringMatching(/^Counts arrive at Admin.ProdProcessedCount\[1\].Count, but none at index 0/),
    ];

    it("warns once if index 0 is not sent", async () =>
      expect(await warningsOf("first", (second) => counts(undefined, second), 5)).toEqual(WARNED));
    it("warns after a minute if index 0 stays at 0", async () =>
      expect(await warningsOf("first", (second) => counts(0, second), 70)).toEqual(WARNED));
    it("does not warn if index 0 counts cases", async () =>
      expect(await warningsOf("first", (second) => counts(Math.floor(second / 24), second), 70)).toEqual([]));
    it("does not warn if OEE sums all indexes", async () =>
      expect(await warningsOf("all", (second) => counts(undefined, second), 5)).toEqual([]));
  });

  it("maps registers of a list, and a symbol that stands in for a topic", () => {
    const map = [
      { name: "polling[1]", tag: "Status.StateCurrent" },
      { name: "polling[0]", tag: "" },
      { name: "MAIN.nMade", tag: "ProdProcessedCount" },
    ];
    const rig = follow({ map });
    rig.give([99, 11], "polling");
    rig.follower.take({ payload: 5, symbol: { name: "MAIN.nMade" } });
    expect([rig.shown(), rig.unit.tags.get(COUNT), rig.warnings]).toEqual(["Held", 5, []]);
  });

  it("reports once each name, value and row that it cannot use, and takes the rest", () => {
    const rig = follow({ map: [{ name: "x", tag: "Status.Speeed" }] });
    for (const speed of ["fast", 5, NaN, null])
      rig.give({
        Oil: 1,
        MachSpeed: 3,
        CurMachSpeed: speed,
        "StopReason.ID": "none",
        StateCurrent: 6,
        [COUNT]: 4,
      });
    expect([rig.shown(), rig.unit.tags.get(COUNT)]).toEqual(["Execute", 4]);
    expect(rig.warnings).toEqual([
      expect.stringMatching(/^x is not mapped.*Did you mean/),
      expect.stringMatching(/^StopReason.ID is passed over/),
      expect.stringMatching(
        /^Not used: Oil \(.*MachSpeed \(it could be Command.MachSpeed or Status.MachSpeed/,
      ),
      expect.stringMatching(/^CurMachSpeed is passed over/),
    ]);
  });

  it("never takes two names for one tag, and prefers the one that says its group", () => {
    const rig = follow();
    for (let round = 0; round < 2; round++)
      rig.give({
        EM1: { StateCurrent: 2 },
        Status: { StateCurrent: 6 },
        Capper: { Status: { StateCurrent: 9 } },
      });
    expect([rig.shown(), rig.warnings]).toEqual(["Execute", [expect.stringMatching(/EM1.*Capper/)]]);
  });

  it("refuses a message that means nothing, or is too large", () => {
    const rig = follow();
    const circle: any = {};
    circle.a = circle.b = circle.c = circle;
    expect(() => rig.give(6)).toThrow(/6 has no name. Send an object/);
    expect(() => rig.follower.take({ connected: "maybe" })).toThrow(/true or false/);
    for (const payload of [new Array(1e8), circle])
      expect(() => rig.give(payload)).toThrow(/more than 50000 values/);
  });
});

describe("mirroring", () => {
  const fault = { StopReason: { ID: 12, Message: "Jam" }, Alarm: [{ ID: 12, Message: "Jam" }, { ID: 0 }] };

  it("applies an object as a whole, whatever its order", () => {
    const rig = follow();
    rig.give({ StateCurrent: 6, UnitModeCurrent: 2 });
    let seen;
    rig.unit.on(
      "transition",
      () => (seen = [rig.unit.stopReason?.id, rig.unit.alarms.isOn(12), rig.unit.tags.get(COUNT)]),
    );
    rig.give({ StateCurrent: 9, Admin: fault, [COUNT]: 3 });
    expect([seen, rig.unit.status.mode]).toEqual([[12, true, 3], "Maintenance"]);
    rig.give(0, "Admin.Alarm[0].ID");
    expect(rig.unit.alarms.active()).toEqual([]);
  });

  it("has the stop reason of a PLC that is aborted at the start", () => {
    const rig = follow();
    rig.give({ StateCurrent: 9, Admin: fault });
    expect(rig.unit.stopReason).toMatchObject({ id: 12, message: "Jam", active: true });
  });

  it("takes a stop reason that comes just after its state, but not the next fault's", async () => {
    const rig = follow();
    rig.give({ StateCurrent: 6, "StopReason.ID": 3 });
    rig.give(9, "StateCurrent");
    await rig.pass(100);
    rig.give(12, "StopReason.ID");
    rig.give("Jam", "StopReason.Message");
    await rig.pass(4900);
    rig.give(13, "StopReason.ID");
    expect(rig.unit.oee().stops).toMatchObject([{ id: 12, reason: "Jam", count: 1, time: 5 }]);
  });
});

describe("a map of states", () => {
  const stateMap = [
    { name: "running", state: "Execute" },
    { name: "faulted", state: "Aborted" },
    { name: "starved", state: "Suspended" },
  ];

  it("makes states from plain bits, and names the bit as the reason", () => {
    const rig = follow({ stateMap });
    rig.give({ running: true });
    expect([rig.shown(), rig.follower.health.trouble?.brief]).toEqual(["stale", "waiting for faulted"]);
    const states = [{ faulted: 0, starved: 0 }, { starved: 1 }, { faulted: true }, { faulted: null }].map(
      (bits) => {
        rig.give(bits);
        return rig.shown();
      },
    );
    expect(states).toEqual(["Execute", "Suspended", "Aborted", "stale"]);
    rig.give({ running: false, faulted: false, starved: false });
    expect([rig.shown(), rig.unit.stopReason?.message]).toEqual(["Stopped", "Abort by PLC: faulted"]);
    expect(rig.warnings).toEqual([]);
  });

  it("is stale when a bit that never came would decide", () => {
    const rig = follow({ stateMap });
    expect([true, false].map((faulted) => (rig.give({ faulted }), rig.shown()))).toEqual([
      "Aborted",
      "stale",
    ]);
  });

  it("maps a PLC's own numbers, and does not take its 6 for Execute where 4 is", () => {
    const rig = follow({ stateMap: { 4: "Execute", 20: "Held" } });
    const states = [4, 20, 9, 6].map((StateCurrent) => (rig.give({ StateCurrent }), rig.shown()));
    expect(states).toEqual(["Execute", "Held", "Aborted", "stale"]);
  });

  it("has a state for when no row holds", () => {
    const rig = follow({ stateMap: [{ name: "step", value: "Run", state: "Execute" }, { state: "Idle" }] });
    expect(["RUN", "wait"].map((step) => (rig.give({ step }), rig.shown()))).toEqual(["Execute", "Idle"]);
  });
});

describe("staleness", () => {
  it.each([
    { connected: false },
    { status: { fill: "red", text: "offline", source: {} } },
    { status: { fill: "yellow", text: "reconnecting after 2000 msec.", source: {} } },
    { topic: "StateCurrent", payload: 6, statusCode: { value: 0x80050000 } },
    { payload: { UnitModeCurrent: 0 } },
  ])("begins at %j, and ends only with a fresh state", (msg) => {
    const rig = follow();
    rig.give({ StateCurrent: 6, CurMachSpeed: 60 });
    rig.follower.take(msg);
    rig.follower.take({ connected: true });
    rig.follower.take({ status: { fill: "green", text: "online", source: {} } });
    rig.give({ [COUNT]: 5 });
    expect([rig.shown(), rig.unit.tags.get("Status.CurMachSpeed")]).toEqual(["stale", 0]);
    rig.give({ StateCurrent: 6, UnitModeCurrent: 1 });
    expect([rig.shown(), rig.unit.tags.get("Status.CurMachSpeed")]).toEqual(["Execute", 60]);
  });

  it("comes with silence only where there is a timeout", async () => {
    const rigs = [follow({ timeout: 2 }), follow({ timeout: 0 })];
    for (const rig of rigs) {
      rig.give({ StateCurrent: 6 });
      await rig.pass(2100);
    }
    expect(rigs.map(({ shown }) => shown())).toEqual(["stale", "Execute"]);
  });

  it("comes with a frozen heartbeat, and ends with two beats from a node that sends only changes", async () => {
    const rig = follow({ heartbeat: "beat", timeout: 1 });
    for (const beat of [1, 2]) rig.give({ StateCurrent: 6, beat });
    expect(rig.shown()).toBe("Execute");
    for (let round = 0; round < 6; round++) {
      await rig.pass(250);
      rig.give({ StateCurrent: 6, beat: 2 });
    }
    expect([rig.shown(), rig.follower.health.trouble?.brief]).toEqual(["stale", "no heartbeat"]);
    for (const beat of [3, 4]) rig.give(beat, "beat");
    expect(rig.shown()).toBe("Execute");
  });

  it("keeps what was made in an outage out of the performance", async () => {
    const rig = follow();
    rig.give({ StateCurrent: 6, [COUNT]: 100 });
    await rig.pass(10_000);
    rig.give({ [COUNT]: 105 });
    rig.follower.take({ connected: false });
    rig.give(6, "StateCurrent");
    rig.give(900, COUNT);
    expect(rig.unit.oee().performance).toBe(0.5);
  });
});

describe("commands", () => {
  it("writes nothing while they are off", async () => {
    const rig = follow();
    rig.give({ StateCurrent: 6, [BIT]: true, "Command.MachSpeed": 1 });
    await rig.unit.tags.set("Command.MachSpeed", 5);
    expect((await rig.unit.send("Abort"))?.reason).toContain("turn on its commands");
    await rig.pass(3000);
    rig.follower.stop();
    expect(rig.sent).toEqual([]);
  });

  it("go as a number and then a bit, by the PLC's names, and are done when the bit has been on and off", async () => {
    const rig = follow({ commands: true, map: [{ name: "N7:1", tag: NUMBER }] });
    rig.give({ StateCurrent: 4, Cmd_CmdChangeRequest: false });
    let outcome: unknown = "open";
    void rig.unit.send("Start").then((refusal) => (outcome = refusal));
    for (const bit of [false, true, false]) {
      expect(outcome).toBe("open");
      await rig.pass(100);
      rig.give({ Cmd_CmdChangeRequest: bit });
    }
    await rig.pass(3000);
    expect([outcome, rig.sent]).toEqual([
      undefined,
      [{ "N7:1": 2 }, { Cmd_CmdChangeRequest: true }, { "N7:1": 0 }],
    ]);
  });

  it("are done when the state shows it, where the bit is not read", async () => {
    const rig = follow({ commands: true });
    rig.give({ StateCurrent: 6 });
    const outcome = rig.unit.send("Hold", { source: "panel" });
    await rig.pass(100);
    rig.give({ StateCurrent: 10 });
    expect([await outcome, rig.unit.status.cause.source]).toEqual([undefined, "panel"]);
    expect(rig.sent).toEqual([{ [NUMBER]: 4 }, { [BIT]: true }, { [BIT]: false }, { [NUMBER]: 0 }]);
  });

  it.each(["time", "an outage", "a deploy"])(
    "take back a Start after %s, and never repeat it",
    async (after) => {
      const rig = follow({ commands: true });
      rig.give({ StateCurrent: 4 });
      const outcome = rig.unit.send("Start");
      await rig.pass(100);
      if (after === "an outage") rig.follower.take({ connected: false });
      if (after === "a deploy") rig.follower.stop();
      await rig.pass(3000);
      rig.give({ StateCurrent: 4 });
      await rig.pass(3000);
      expect(await outcome).toBeDefined();
      const withdrawal = [{ [BIT]: false }, { [NUMBER]: 0 }];
      const again = after === "an outage" ? withdrawal : [];
      expect(rig.sent).toEqual([{ [NUMBER]: 2 }, { [BIT]: true }, ...withdrawal, ...again]);
    },
  );

  it("leave an Abort standing, and send it while the mode is unknown", async () => {
    const rig = follow({ commands: true });
    rig.give({ StateCurrent: 6, UnitModeCurrent: 0 });
    const outcome = rig.unit.send("Abort");
    await rig.pass(3000);
    rig.follower.take({ connected: false });
    rig.give({ StateCurrent: 6, UnitModeCurrent: 1, [BIT]: true, [NUMBER]: 8 });
    await rig.pass(3000);
    expect([(await outcome)?.reason, rig.sent]).toEqual([
      expect.stringContaining("left standing"),
      [{ [NUMBER]: 8 }, { [BIT]: true }],
    ]);
  });

  it("send a Stop to a PLC whose heartbeat has frozen while its messages still come", async () => {
    const rig = follow({ commands: true, heartbeat: "beat", timeout: 1 });
    for (const beat of [1, 2]) rig.give({ StateCurrent: 6, beat });
    await rig.pass(1500);
    rig.give({ StateCurrent: 6, beat: 2 });
    void rig.unit.send("Stop");
    await rig.pass(100);
    expect([rig.shown(), rig.sent]).toEqual(["stale", [{ [NUMBER]: 3 }, { [BIT]: true }]]);
  });

  describe.each([
    ["Abort", 8, 9],
    ["Stop", 3, 2],
  ])("send %s at once", (command, number, halted) => {
    const request = [{ [NUMBER]: number }, { [BIT]: true }];
    const withdrawal = [{ [BIT]: false }, { [NUMBER]: 0 }];
    const silent = async (config = {}) => {
      const rig = follow({ commands: true, timeout: 5, ...config });
      for (const beat of [1, 2]) rig.give({ StateCurrent: 6, [BIT]: false, beat });
      await rig.pass(6000);
      return rig;
    };

    it.each([
      ["no value has come for 6 s", () => silent()],
      ["no heartbeat has come for 6 s", () => silent({ heartbeat: "beat" })],
      ["no value has ever come", async () => follow({ commands: true })],
      ...[{ connected: true }, { status: { fill: "green", source: {} } }].map((msg): any => [
        `the connection is back by ${JSON.stringify(msg)}, but no value is`,
        async () => {
          const rig = await silent();
          for (const each of [{ connected: false }, msg]) rig.follower.take(each);
          return rig;
        },
      ]),
    ])("when %s", async (_case, arrange) => {
      const rig = await arrange();
      expect((await rig.unit.send("Hold"))?.reason).toBe("the PLC link is down");
      const outcome = rig.unit.send(command);
      await rig.pass(0);
      expect(rig.sent).toEqual(request);
      await rig.pass(3000);
      expect([(await outcome)?.reason, rig.sent]).toEqual([
        expect.stringContaining("left standing"),
        request,
      ]);
    });

    it.each([
      ["has halted", halted, withdrawal],
      ["runs on, as the write was lost", 6, [...withdrawal, ...request]],
    ])("to a silent PLC, which then %s", async (_case, StateCurrent, then) => {
      const rig = await silent();
      void rig.unit.send(command);
      await rig.pass(500);
      rig.give({ StateCurrent, [BIT]: false });
      await rig.pass(500);
      expect(rig.sent).toEqual([...request, ...then]);
    });

    const running = async (values: object = { [BIT]: false }) => {
      const rig = follow({ commands: true });
      rig.give({ StateCurrent: 6, ...values });
      const outcome = rig.unit.send(command);
      await rig.pass(100);
      return { ...rig, outcome };
    };

    it.each([
      ["runs on, as the write was lost", 6, [...withdrawal, ...request]],
      ["has halted", halted, withdrawal],
    ])("just before an outage, to a PLC which then %s", async (_case, StateCurrent, then) => {
      const rig = await running();
      rig.follower.take({ connected: false });
      await rig.pass(5000);
      rig.give({ StateCurrent, [BIT]: false });
      await rig.pass(500);
      expect(rig.sent).toEqual([...request, ...then]);
    });

    it("and once more, if neither the bit nor the state shows it", async () => {
      const rig = await running();
      await rig.pass(10_000);
      expect([(await rig.outcome)?.reason, rig.sent]).toEqual([
        expect.stringContaining(`${command} is sent once more`),
        [...request, ...withdrawal, ...request, ...withdrawal],
      ]);
    });

    it("and again for a later Stop, where the bit is not read", async () => {
      const rig = await running({});
      await rig.pass(5000);
      void rig.unit.send("Stop");
      await rig.pass(100);
      expect(rig.sent).toEqual([...request, ...withdrawal, ...request]);
    });

    it("but not while the connection is known to be down", async () => {
      const rig = follow({ commands: true, timeout: 1 });
      rig.follower.take({ connected: false });
      await rig.pass(1500);
      const outcome = rig.unit.send(command);
      await rig.pass(3000);
      rig.give({ StateCurrent: 6 });
      await rig.pass(100);
      expect([(await outcome)?.reason, rig.sent]).toEqual(["the PLC link is down", []]);
    });
  });

  it("pass on a setpoint that the PLC has, and no other", async () => {
    const rig = follow({ commands: true });
    rig.give({ StateCurrent: 6, Cmd: { MachSpeed: 40 } });
    await rig.unit.tags.set("Command", { MachSpeed: 55, MaterialInterlocks: 3 });
    await rig.pass(100);
    expect(rig.sent).toEqual([{ "Cmd.MachSpeed": 55 }]);
  });
});
