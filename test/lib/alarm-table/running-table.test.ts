import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { melsecBits } from "../../support/alarm-lists";
import { carriersOf, valueIn } from "../../../lib/alarm-table/sent-names";
import { Source } from "../../../lib/packml";
import { machine } from "./rig";

const GUARD = { id: 1, address: "M1", message: "Guard open", reaction: "Abort" };
const JAM = { id: 2, address: "D300.5", message: "Jam", reaction: "Hold" };
const LOW = { id: 3, address: "M3", message: "Glue low" };

describe("a table with a connection", () => {
  it("raises and clears its rows, and restarts nothing", async () => {
    const { set, on, state, unit } = await machine([GUARD, JAM, LOW]);
    await set("M3", true);
    expect([state(), on()]).toEqual(["Execute", ["3 none"]]);
    await set("D300", 32);
    expect([state(), unit.stopReason?.message]).toEqual(["Held", "Jam"]);
    await set("D300", 0);
    expect([state(), on()]).toEqual(["Held", ["3 none"]]);
  });

  it("lets the strongest halt of one reading act first", async () => {
    const { set, plc, unit } = await machine([JAM, GUARD]);
    const states: string[] = [];
    unit.on("status", ({ state }) => states.push(state));
    plc.set("D300", 32);
    await set("M1", true);
    expect(states.filter((state) => state.startsWith("H"))).toEqual([]);
    expect(unit.stopReason?.id).toBe(1);
  });

  it("takes a bit that is off for an active-low alarm", async () => {
    const { set, on } = await machine([{ ...GUARD, activeLow: true }]);
    expect(on()).toEqual(["1 Abort"]);
    await set("M1", true);
    expect(on()).toEqual([]);
  });

  it("waits for the delay, which a blink starts again and a deploy does not", async () => {
    const rows = [{ ...LOW, delay: 1 }];
    const { set, on, wait, deploy } = await machine(rows);
    await set("M3", true);
    await wait(700);
    await set("M3", false);
    await set("M3", true);
    await wait(700);
    deploy(rows);
    expect(on()).toEqual([]);
    await wait(300);
    expect(on()).toEqual(["3 none"]);
  });

  it("lets Clearing reset a latched fault, for its clear time", async () => {
    const { set, unit, state, wait } = await machine([{ ...GUARD, clearTime: 1 }]);
    await set("M1", true);
    unit.send("Clear");
    expect(state()).toBe("Clearing");
    await wait(1010);
    expect(state()).toBe("Aborted");
    unit.send("Clear");
    await set("M1", false);
    expect(state()).toBe("Stopped");
  });

  it.each([
    [{}, "Aborted", "9004 Abort"],
    [{ onInputLost: "none" }, "Execute", "9004 none"],
  ])("keeps its alarms when the line is lost, with %j", async (settings, expected, lost) => {
    const { set, plc, wait, state, on } = await machine([GUARD, LOW], settings);
    await set("M3", true);
    plc.cut();
    await wait(2300);
    expect(state()).toBe("Execute");
    await wait(400);
    expect([state(), on()]).toEqual([expected, ["3 none", lost]]);
    plc.mend();
    await wait(200);
    expect([state(), on()]).toEqual([expected, ["3 none"]]);
  });

  it("holds only the reaction of a bit that the PLC refuses, and reads the others", async () => {
    const { set, wait, on, unit } = await machine([GUARD, { ...JAM, address: "D99999.0" }, LOW]);
    await wait(2600);
    await set("M3", true);
    expect(on()).toEqual(["3 none", "9004 Hold"]);
    expect(unit.alarms.holderOf("Hold")?.message).toContain("D99999.0");
  });

  it("reads 5,000 rows, and can raise them all", async () => {
    const rows = melsecBits("D0", "D312.7", "L").map((address, index) => ({
      id: index + 1,
      address,
      activeLow: true,
    }));
    const { unit } = await machine(rows);
    expect(unit.alarms.activeCount).toBe(5000);
  });
});

describe("a table that is not valid", () => {
  it.each([
    [{ ...JAM, address: "D300" }, "Hold", /Row 2: "D300" is not one bit/],
    [{ ...JAM, address: "" }, "Hold", /no address/],
    [{ ...JAM, delay: "soon" }, "Hold", /delay must be a number from 0 to 86400/],
    [{ ...JAM, activeLow: "perhaps" }, "Hold", /Active low/],
    [{ ...JAM, id: 3 }, "Hold", /Row 1 has the same ID/],
    [{ ...JAM, reaction: "Abrot" }, "Abort", /"Abrot"/],
    [null, "none", /Row 2/],
    [{ id: 2, message: "Only a text" }, "none", /no address/],
    [{ ...JAM, when: ">", limit: 1 }, "Hold", /not one number/],
    [{ ...JAM, address: "D300", when: "about", limit: 1 }, "Hold", /When must be one of/],
    [{ ...JAM, address: "D300", when: ">" }, "Hold", /no limit/],
    [{ ...JAM, address: "D300", when: ">", limit: "1,250" }, "Hold", /thousands mark/],
    [{ ...JAM, address: "D300", when: "deviates", limit: 1 }, "Hold", /Give the band/],
    [{ ...JAM, address: "D300", when: "deviates", limit: 1, band: 2, hysteresis: 2 }, "Hold", /less than/],
    [{ ...JAM, limit: 80 }, "Hold", /no When/],
    [{ ...JAM, states: ["Running"] }, "Hold", /not a state/],
    [{ ...JAM, texts: { ja: "詰まり" } }, "none", /Write the texts as/],
  ])("holds the reaction of the row %j, and watches the others", async (row, reaction, cause) => {
    const { set, on, unit, deploy } = await machine([LOW, row, GUARD]);
    await set("M3", true);
    expect(on()).toEqual(["3 none", `9003 ${reaction}`]);
    expect(unit.alarms.active().at(-1)?.message).toMatch(cause);
    deploy([LOW, GUARD]);
    expect(on()).toEqual(["3 none"]);
  });

  it.each([
    ["a broken connection", [LOW, JAM], { port: new Error("No connection.") }, "Hold"],
    ["a bad interval", [LOW, JAM], { problem: "interval must be a number" }, "Hold"],
    ["rows that are no list", "M1", {}, "Abort"],
    [
      "5,001 rows",
      [...Array.from({ length: 5000 }, (_, i) => ({ id: i + 9, address: "M9" })), JAM],
      {},
      "Hold",
    ],
  ])("holds its strongest reaction for %s", async (_what, rows, settings, reaction) => {
    const { on, state } = await machine(rows, settings);
    expect(on()).toEqual([`9003 ${reaction}`]);
    expect(state()).not.toBe("Execute");
  });
});

describe("a deploy", () => {
  it("keeps an alarm as it is, through other rows, texts and delays", async () => {
    const { set, unit, deploy, send, wait } = await machine([GUARD]);
    await set("M1", true);
    send("Ack");
    const [{ serial }] = unit.alarms.active();
    deploy([LOW, { ...GUARD, message: "Door", delay: 60 }]);
    await wait(200);
    expect(unit.alarms.history()).toMatchObject([
      { serial, active: true, acknowledged: true, message: "Door" },
    ]);
  });

  it("renumbers an alarm with no gap, and clears that of a deleted row", async () => {
    const { set, on, deploy } = await machine([GUARD, LOW]);
    await set("M1", true);
    await set("M3", true);
    deploy([{ ...GUARD, id: 7 }]);
    expect(on()).toEqual(["7 Abort"]);
  });

  it("that takes the connection away leaves the rows unread, until they come by wire", async () => {
    const { on, deploy, wait, send, state } = await machine([GUARD]);
    deploy([GUARD], { port: undefined });
    await wait(1000);
    deploy([GUARD], { port: undefined });
    await wait(1700);
    expect([state(), on()]).toEqual(["Aborted", ["9004 Abort"]]);
    send({ M1: false });
    await wait(100);
    expect(on()).toEqual([]);
  });

  it("does not bring back the bits of a table that was disabled", async () => {
    const { send, on, deploy } = await machine([GUARD], { port: undefined });
    send({ M1: true });
    deploy(null);
    deploy([GUARD]);
    expect(on()).toEqual([]);
  });
});

describe("a table with no connection", () => {
  const sent = { port: undefined };

  it("takes the bits that a message holds, and keeps the others", async () => {
    const { send, on, deploy } = await machine([{ ...GUARD, address: "DB1,X0.0" }, LOW], sent);
    send({ M3: 1, other: "text" });
    send(true, { topic: "DB1,X0.0" });
    deploy([{ ...GUARD, address: "DB1,X0.0" }, LOW]);
    expect(on()).toEqual(["1 Abort", "3 none"]);
    send({ M3: "false" });
    expect(on()).toEqual(["1 Abort"]);
    expect(() => send(true)).toThrow(/Send an object of bits/);
  });

  it("counts a value that is no bit as unread, and takes the rest of the message", async () => {
    const { send, on, wait } = await machine([GUARD, JAM, LOW], sent);
    expect(() => send({ "D300.5": "BAD 255", M1: false, M3: true })).toThrow(/D300.5 is "BAD 255"/);
    await wait(2600);
    expect(on()).toEqual(["3 none", "9004 Hold"]);
    send({ "D300.5": false });
    await wait(100);
    expect(on()).toEqual(["3 none"]);
  });

  it("halts after its longest silence, which Ack does not break", async () => {
    const { send, state, wait } = await machine([GUARD], { ...sent, inputTimeout: 1 });
    send({ M1: false });
    await wait(900);
    send("Ack");
    expect(state()).toBe("Execute");
    await wait(200);
    expect(state()).toBe("Aborted");
  });

  it("misses a row that no message ever holds", async () => {
    const { send, on, wait } = await machine([GUARD, JAM], { ...sent, inputTimeout: 1 });
    for (let round = 0; round < 8; round++) {
      send({ M1: false });
      await wait(500);
    }
    expect(on()).toEqual(["9004 Hold"]);
  });

  it.each(["M1", "M1.0"])("lets go of %s when its read goes", async (address) => {
    const source = new Source({ id: "read", name: "read", names: ["M1"], period: 0 });
    const { send, on, deploy } = await machine([{ ...GUARD, address }], { ...sent, feeds: [{ source }] });
    send({ M1: 1 }, { packmlSource: "read" });
    expect(on()).toEqual(["1 Abort"]);
    deploy([{ ...GUARD, address }], sent);
    expect(on()).toEqual([]);
  });

  it.each<[string, unknown, unknown]>([
    ["Faults.3", 8, 7],
    ["Faults.15", -32768, 32767],
    ["Faults.40", 2n ** 40n, "8"],
    ["Faults[2]", [0, 0, true], [1, 1, false]],
    ["Faults[1].3", Uint16Array.of(0, 8), [8, 0]],
  ])("finds %s in the value that carries it", async (address, faulty, well) => {
    const { send, on, state } = await machine([{ ...GUARD, address }], sent);
    send({ Faults: well });
    expect(state()).toBe("Execute");
    send({ Faults: faulty });
    expect([state(), on()]).toEqual(["Aborted", ["1 Abort"]]);
    send(well, { topic: "Faults" });
    expect(on()).toEqual([]);
  });

  it("prefers a value of that very name, also in later messages and after a deploy", async () => {
    const rows = [{ ...GUARD, address: "Faults.3" }];
    const { send, on, deploy } = await machine(rows, sent);
    send({ "Faults.3": true, Faults: 0 });
    deploy(rows);
    send({ Faults: 0 });
    expect(on()).toEqual(["1 Abort"]);
  });

  it.each([
    [{ address: "Faults.3" }, 1.5],
    [{ address: "Faults.3" }, null],
    [{ address: "Faults.3" }, false],
    [{ address: "Faults[2]" }, [true]],
    [{ address: "Faults", when: ">", limit: 5 }, false],
    [{ address: "Faults", when: ">", limit: 5 }, NaN],
  ])("counts %j as unread in %j", async (row, Faults) => {
    const { send, on, wait } = await machine([{ ...GUARD, ...row }], sent);
    expect(() => send({ Faults })).toThrow(row.address);
    await wait(2600);
    expect(on()).toEqual(["9004 Abort"]);
  });

  it("halts when the read of a bit's word fails", async () => {
    const source = new Source({ id: "read", name: "read", names: ["Faults"], period: 0 });
    const { on, wait } = await machine([{ ...GUARD, address: "Faults.3" }], { ...sent, feeds: [{ source }] });
    source.failed("no answer");
    await wait(2600);
    expect(on()).toEqual(["9004 Abort"]);
  });

  it("takes any value under any address for a number, or says why not", () => {
    const address = fc.string({ unit: fc.constantFrom(..."F1.[]A9"), minLength: 1 });
    fc.assert(
      fc.property(address, fc.anything({ withBigInt: true, withTypedArray: true }), (name, value) => {
        for (const carrier of carriersOf(name)) {
          expect(name.startsWith(carrier.name)).toBe(true);
          let number;
          try {
            number = valueIn(value, carrier, name, false);
          } catch (error) {
            expect((error as Error).message).toContain(name);
            continue;
          }
          expect(number).not.toBeNaN();
        }
      }),
    );
  });
});
