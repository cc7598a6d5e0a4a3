// Rules 2, 4 and 9 to 13, in a real Node-RED, judged at the PLC's registers.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { machineWith, ofUnit, plcOnCable, sleep } from "../support/kept-plant";
import { change, lastPayload, untilStatus } from "../support/machine";
import { pacedLine } from "../support/paced-line";

const bound = (id: string, kind: string, address: string, more = {}) =>
  ofUnit(id, "panel-item", { kind, connection: "plc", address, ...more });
const WIRED_KEY = [
  ofUnit("jog", "panel-item", { kind: "hold", wires: [["write"]] }),
  { id: "write", type: "melsec-write", connection: "plc", address: "M2", wires: [[]] },
];
const products = (more = {}) =>
  ofUnit("products", "products", { parameters: [{ name: "Gap", min: 1, max: 9, value: 2 }], ...more });
const link = (more = {}) => ofUnit("link", "plc-link", { connection: "plc", role: "lead", ...more });
const WIRED_PRODUCTS = [
  products({ wires: [["map"]] }),
  {
    id: "map",
    type: "function",
    func: "return { payload: { D700: msg.payload.values.Gap } };",
    outputs: 1,
    wires: [["write"]],
  },
  { id: "write", type: "melsec-write", connection: "plc", wires: [[]] },
];
const [GAP, STATE, ASKED_GAP, ASKED_PRODUCT] = ["D2208:REAL", "D2162", "D1044:REAL", "D1122:DINT"];

async function start(nodes: object[], given?: { plc: any; line: object }) {
  const { plc, line, cable } = { cable: undefined as any, ...(given ?? (await plcOnCable())) };
  let beat = 0;
  const timer = setInterval(() => plc.set("D2150", (++beat % 9999) + 1), 50);
  onTestFinished(() => clearInterval(timer));
  const machine = await machineWith(line, nodes);
  const until = (address: string, value: unknown) => expect.poll(() => plc.get(address)).toBe(value);
  async function select(name: string, Gap: number) {
    await machine.product({ save: name, values: { Gap } });
    return machine.product({ select: name });
  }
  return { ...machine, plc, cable, line, until, select };
}

describe("a halt", () => {
  it("comes as a Buffer, to the manager or a module", async () => {
    const { red, reach } = await start([
      {
        id: "serial",
        type: "function",
        func: "return { payload: Buffer.from(msg.payload) };",
        outputs: 1,
        wires: [["manager"]],
      },
      {
        id: "tcp",
        type: "function",
        func: "return { payload: Buffer.from(msg.payload) };",
        outputs: 1,
        wires: [["module"]],
      },
    ]);
    red.send("serial", { payload: "Abort\r\n" });
    await untilStatus(red, "Aborted");
    await reach("Clear", "Stopped");
    red.send("tcp", { payload: "Abort" });
    await untilStatus(red, "Aborted");
  });

  it("is held by an Abort table with no connection and no wire", async () => {
    const { red } = await start([
      ofUnit("table", "alarm-table", { alarms: [{ id: 1, address: "Guard", reaction: "Abort" }] }),
    ]);
    await untilStatus(red, "Aborted");
    expect(red.messages("status").map(({ payload }) => payload.cause.source)).toContain("alarm 9004");
  });

  it.each([
    ["a command word of FFFF", "D500", -1],
    ["a CPU in STOP, with no link", "SD203", 2],
  ])("is held by %s", async (_name, address, value) => {
    const { red, plc, reach } = await start([
      ofUnit("axis", "control-module", {
        connection: "plc",
        plcAddress: "D500",
        wires: [["manager"], [], []],
      }),
    ]);
    await reach("Reset", "Idle");
    plc.set(address, value);
    await untilStatus(red, "Aborted");
    expect(red.messages("status").map(({ payload }) => payload.cause.source)).toContain("alarm 9004");
  });
});

it("obeys no command word on which an alarm has a bit", async () => {
  const alarms = [1, 2].map((id) => ({ id, address: `D500.${id}`, message: "Glue low" }));
  const { red, plc } = await start([
    ofUnit("axis", "control-module", { connection: "plc", plcAddress: "D500", wires: [["manager"], [], []] }),
    ofUnit("table", "alarm-table", { connection: "plc", alarms }),
  ]);
  await expect.poll(() => red.statuses.axis?.text).toMatch(/D500.1 is on bit 1 .* Reset/);
  plc.set("D500", 0b10);
  await untilStatus(red, "Aborted");
  expect(red.messages("status").map(({ payload }) => payload.state)).not.toContain("Resetting");
});

describe("memory with two meanings", () => {
  const axis = (id: string, plcAddress: string) =>
    ofUnit(id, "control-module", { connection: "plc", plcAddress, wires: [["manager"], [], []] });
  const warningAt = (address: string) =>
    ofUnit("table", "alarm-table", { connection: "plc", alarms: [{ id: 1, address, message: "Glue low" }] });
  const statesOf = (red: any) => red.messages("status").map(({ payload }: any) => payload.state);

  it.each([
    ["an alarm in its done word", "D500", warningAt("D501.2"), /D501.2 is in this module's done word/],
    ["another module's done word", "D500", axis("other", "D499"), /module at D499 is on bit 0/],
    ["a tag that the link reads", "D1006", link(), /Command.CntrlCmd is on bit 0/],
  ])("makes a module unread: %s", async (_name, address, other, cause) => {
    const { red, plc } = await start([axis("axis", address), other]);
    await expect.poll(() => red.statuses.axis?.text).toMatch(cause);
    plc.set(address, 0b10);
    await untilStatus(red, "Aborted");
    expect(statesOf(red)).not.toContain("Resetting");
  });

  it("is no request to a link, which still obeys a halt and is up again once the alarm has moved", async () => {
    const withAlarmAt = (address: string) => [link({ reaction: "none" }), warningAt(address)];
    const { red, plc, flow, until } = await start(withAlarmAt("M8101"));
    await expect.poll(() => red.statuses.link?.text).toMatch(/M8101 is on Command.CmdChangeRequest/);
    plc.set("D1006:DINT", 1);
    plc.set("M8101", true);
    await sleep(600);
    expect([statesOf(red).includes("Resetting"), plc.get("M8101")]).toEqual([false, true]);
    plc.set("D1006:DINT", 8);
    await untilStatus(red, "Aborted");

    plc.set("D1006:DINT", 9);
    await sleep(600);
    await red.deploy([...flow.slice(0, -2), ...withAlarmAt("M50")], "nodes");
    await until("M8101", false);
    await expect.poll(() => red.statuses.link?.fill).toBe("green");
    expect(statesOf(red)).not.toContain("Clearing");
    plc.set("M8101", true);
    await untilStatus(red, "Stopped");
  });

  it("is written by no panel item, where a link holds the state there", async () => {
    const items = (address: string) => [
      bound("key", "hold", address),
      bound("number", "number", address),
      bound("switch", "switch", address, { offWhenBarred: true }),
    ];
    const { red, plc, flow, reach, until, give } = await start([link(), ...items(STATE)]);
    await expect.poll(() => red.statuses.link?.fill).toBe("green");
    await reach("Reset", "Idle");
    for (const [id, value] of [
      ["number", 6],
      ["key", true],
      ["switch", false],
    ] as const) {
      const error = expect.stringMatching(/same address as .*Status.StateCurrent/);
      expect(await give(id, value)).toMatchObject({ accepted: false, error });
      expect(red.statuses[id]).toMatchObject({ fill: "red", text: error });
    }
    await sleep(600);
    expect(plc.get(STATE)).toBe(4);

    await red.deploy([...flow.slice(0, -3), ...items("D600")], "nodes");
    await expect.poll(() => red.statuses.key?.fill).toBe("green");
    expect(plc.get(STATE)).toBe(4);
    // The link moves onto the items and off them again, and they do not restart.
    const moved = link({ tags: [{ name: "Status.StateCurrent", address: "D600" }] });
    await red.deploy([...flow.slice(0, -4), moved, ...items("D600")], "nodes");
    await expect.poll(() => red.statuses.key?.fill).toBe("red");
    await red.deploy([...flow.slice(0, -3), ...items("D600")], "nodes");
    await expect.poll(() => give("switch", true)).toMatchObject({ accepted: true });
    await until("D600", 1);
  });

  it("is no fault where an alarm gives a material interlock a text", async () => {
    const tags = [{ name: "Command.MaterialInterlocks", address: "D600:DINT" }];
    const { red, reach } = await start([link({ tags }), warningAt("D600.1")]);
    await reach("Reset", "Idle");
    await expect.poll(() => red.statuses.link?.fill).toBe("green");
  });
});

describe("an off", () => {
  it("is written again when a late write brings a hold key's bit back", async () => {
    const { plc, hold, until } = await start([bound("jog", "hold", "D100.0")]);
    await (
      await hold("jog")
    )();
    await until("D100", 0);
    plc.set("D100", 0b101);
    await until("D100", 0b100);
  });

  it("of a wired key is owed through a refusal", async () => {
    const { plc, hold, until } = await start(WIRED_KEY);
    const lift = await hold("jog");
    await until("M2", true);
    plc.onlineChange = false;
    await lift();
    await sleep(500);
    plc.onlineChange = true;
    await until("M2", false);
  });

  it.each([
    ["a wired key's write node is moved", WIRED_KEY, (flow) => change(flow, "write", { address: "M3" })],
    ["a bound key is moved", [bound("jog", "hold", "M2")], (flow) => change(flow, "jog", { address: "M3" })],
    ["the connection's last user is removed", [bound("jog", "hold", "M2")], (flow) => flow.slice(0, -1)],
  ])("is owed through an outage in which %s", async (_name, nodes, edit) => {
    const { red, flow, cable, hold, until } = await start(nodes);
    await hold("jog");
    await until("M2", true);
    cable.pull();
    await red.deploy(edit(flow));
    cable.plug();
    await until("M2", false);
  });
});

describe("a wired item", () => {
  it("writes no on after its finger has lifted, however slow the cable", async () => {
    const { plc, settings } = await pacedLine({ transport: "serial-tcp", baudRate: 1200 });
    const { red, give } = await start(WIRED_KEY, { plc, line: settings });
    await expect.poll(() => red.statuses.write?.fill).toBe("green");
    for (const press of "abcdefgh") for (const value of [true, false]) await give("jog", value, { press });
    await sleep(1500);
    const seen = new Set();
    for (let look = 0; look < 300; look++) seen.add(await sleep(10).then(() => plc.get("M2")));
    expect([...seen]).toEqual([false]);
  });

  it("lets go at an outage", async () => {
    const { cable, hold, until } = await start(WIRED_KEY);
    await hold("jog");
    await until("M2", true);
    cable.pull();
    await sleep(300);
    cable.plug();
    await until("M2", false);
  });

  it("turns a switch off when a deploy moves its write node", async () => {
    const { red, flow, give, until } = await start(
      change(WIRED_KEY, "jog", { kind: "switch", offWhenBarred: true }),
    );
    await give("jog", true);
    await until("M2", true);
    await red.deploy(change(flow, "write", { address: "M3" }), "nodes");
    await until("M2", false);
  });
});

describe("a manual output", () => {
  const axis = ofUnit("axis", "control-module", {
    connection: "plc",
    plcAddress: "D500",
    wires: [["manager"], [], []],
  });

  it.each([
    ["Stop", "Stopped", 1 << 3],
    ["Abort", "Aborted", 1 << 8],
  ])("ends at a module's %s bit in %s, which then bars it", async (command, state, word) => {
    const { plc, give, hold, reach, until } = await start([
      axis,
      bound("jog", "hold", "M2"),
      bound("free", "hold", "M3", { underHalt: true }),
    ]);
    await reach(command, state);
    await hold("jog");
    await until("M2", true);
    plc.set("D500", word);
    await until("M2", false);
    await sleep(700);
    expect((await give("jog", true, { press: "new" })).error).toBe(`${command} is held by axis`);
    await hold("free");
    await until("M3", true);
  });

  it("ends with its mode, and takes Off in any", async () => {
    const { red, plc, give, until } = await start([
      bound("new", "switch", "M2", { modes: [3], offWhenBarred: true }),
      bound("released", "switch", "M3", { modes: [3] }),
    ]);
    red.send("manager", { payload: { mode: 3 } });
    for (const id of ["new", "released"])
      await expect.poll(async () => (await give(id, true)).accepted).toBe(true);
    red.send("manager", { payload: { mode: 1 } });
    await until("M2", false);
    expect([plc.get("M3"), (await give("released", false)).accepted, plc.get("M3")]).toEqual([
      true,
      true,
      false,
    ]);
  });
});

describe("setpoints", () => {
  it("that go by wire bar Start until the PLC has them, and are sent again", async () => {
    const { red, plc, cable, select, reach, until } = await start(WIRED_PRODUCTS);
    await until("D700", 2);
    await reach("Reset", "Idle");
    cable.pull();
    await select("Large", 7);
    red.send("manager", { payload: "Start" });
    await expect.poll(() => lastPayload(red, "refusals")?.reason).toMatch(/does not have the setpoints/);
    cable.plug();
    await until("D700", 7);
    plc.set("D700", 0);
    await select("Large", 7);
    await until("D700", 7);
    plc.set("D700", 0);
    await reach("Stop", "Stopped");
    await reach("Reset", "Idle");
    await until("D700", 7);
  });

  it("bar Start while their write node is disabled", async () => {
    const { red, reach } = await start(change(WIRED_PRODUCTS, "write", { d: true }));
    await reach("Reset", "Idle");
    red.send("manager", { payload: "Start" });
    await expect.poll(() => lastPayload(red, "refusals")?.reason).toMatch(/is disabled/);
  });

  it("are in the PLC before a state that moves, at 19,200 baud and just after the link is up", async () => {
    const { plc, settings } = await pacedLine({ transport: "serial-tcp" });
    const { red, select, reach, until } = await start([products(), link()], { plc, line: settings });
    await until(STATE, 2);
    await reach("Reset", "Idle");
    const gaps = new Set();
    const timer = setInterval(() => [3, 6].includes(plc.get(STATE) as number) && gaps.add(plc.get(GAP)), 1);
    onTestFinished(() => clearInterval(timer));
    await select("Large", 7);
    red.send("manager", { payload: "Start" });
    await expect.poll(() => [...gaps]).toEqual([7]);
  });

  it("that a followed PLC has refused do not act at its next stop", async () => {
    const given = await plcOnCable();
    for (const [address, value] of Object.entries({ D2160: 1, [STATE]: 6, [GAP]: 3, [ASKED_GAP]: 3 }))
      given.plc.set(address, value);
    const { red, plc, product, until } = await start(
      [products({ changeStates: ["Idle"] }), link({ role: "follow" })],
      given,
    );
    await untilStatus(red, { state: "Execute", stale: false });
    await expect
      .poll(async () => (await (await fetch(`${red.url}/packml/products`)).json()).values.Gap)
      .toBe(3);
    const answer = product({ set: { Gap: 8 } });
    await until(ASKED_GAP, 8);
    expect((await answer).error).toBe("The PLC has not taken the new value");
    await until(ASKED_GAP, 3);

    plc.set(STATE, 4);
    await untilStatus(red, "Idle");
    const second = product({ set: { Gap: 9 } });
    await until(ASKED_GAP, 9);
    red.send("manager", { payload: "Start" });
    await second;
    expect([lastPayload(red, "refusals").reason, plc.get("D1006")]).toEqual([
      expect.stringMatching(/setpoints|not taken/),
      0,
    ]);

    await product({ save: "Same" });
    expect((await product({ select: "Same" })).accepted).toBe(false);
    await until(ASKED_PRODUCT, 0);
    expect(plc.get(GAP)).toBe(3);
  });

  it("stay after a restart, whatever product the PLC once asked for", async () => {
    const { red, plc, select, until } = await start([products(), link()]);
    await select("One", 3);
    await select("Two", 4);
    await until(GAP, 4);
    await sleep(1000);
    plc.set(ASKED_PRODUCT, 1);
    await until(GAP, 3);
    await select("Two", 4);
    await until(GAP, 4);
    await red.kill();
    await red.launch();
    await sleep(3000);
    expect(plc.get(GAP)).toBe(4);
  });

  it("are set only as a question showed them", async () => {
    const { red, product } = await start([products()]);
    const look = async () => (await fetch(`${red.url}/packml/product-values?name=Large`)).json();
    await product({ save: "Large", values: { Gap: 7 } });
    const shown = { product: await look() };
    await product({ save: "Large", values: { Gap: 8 } });
    expect((await product({ select: "Large", shown })).error).toMatch(/changed this meanwhile/);
    expect((await product({ save: "Large", shown: { product: null } })).error).toMatch(/already/);
    expect(
      (await product({ select: "Large", shown: { product: await look(), present: [0, 3] } })).accepted,
    ).toBe(false);
    const fresh = { product: await look() };
    await product({ delete: "Large" });
    expect((await product({ save: "Large", values: { Gap: 1 }, shown: fresh })).accepted).toBe(false);
    expect((await fetch(`${red.url}/packml/product-values?name=Large`)).status).toBe(404);
  });
});

describe("a copy or a blank gateway", () => {
  it("leaves the running machine its link and its panel, and takes over when that is deleted", async () => {
    const { red, flow, plc, reach, until } = await start([products(), link(), ofUnit("history", "history")]);
    await until(STATE, 2);
    await reach("Reset", "Idle");
    await reach("Start", "Execute");
    const configs = flow.filter(({ wires, type }) => !wires && type !== "probe");
    const copies = flow
      .filter(({ wires }) => wires)
      .map((node) => ({
        ...{ ...node, id: `${node.id}2`, z: "copy", x: 0, y: 0 },
        wires: node.wires.map((next) => next.filter((id) => id === "manager").map(() => "manager2")),
      }));
    const tab = { id: "copy", type: "tab" };
    const original = flow.map((node) =>
      configs.includes(node) ? node : { x: 0, y: 0, wires: [], ...node, z: "tab" },
    );
    await red.deploy([tab, ...copies, { id: "tab", type: "tab" }, ...original]);
    await sleep(4000);
    expect([lastPayload(red, "status").state, plc.get(STATE)]).toEqual(["Execute", 6]);
    for (const id of ["link", "panel", "products", "history"])
      expect([id, red.statuses[id].fill === "red", red.statuses[`${id}2`].fill]).toEqual([id, false, "red"]);

    await red.deploy([tab, ...copies, ...configs], "nodes");
    await expect
      .poll(() => ["link2", "panel2", "products2", "history2"].map((id) => red.statuses[id].fill))
      .not.toContain("red");
    expect((await fetch(`${red.url}/packml`)).status).toBe(200);
  });

  it.each([
    ["a link", [products(), link()], GAP, /took the PLC's: Gap/],
    ["a write node", WIRED_PRODUCTS, "D700", /no stored setpoints/],
  ])("leaves the PLC's recipe alone, with %s", async (_name, nodes, address, said) => {
    const { red, plc, product, select, until } = await start(nodes);
    await select("Large", 7);
    await until(address, 7);
    await red.kill();
    rmSync(join(red.userDir, "packml"), { recursive: true });
    await red.launch();
    await expect.poll(() => red.log).toMatch(said);
    await product({ speed: 3 });
    await sleep(1500);
    expect(plc.get(address)).toBe(7);
  });
});

it("finds a built-in alarm in the history by the words that a Japanese panel shows", async () => {
  const { red, plc } = await start([
    ofUnit("history", "history"),
    ofUnit("axis", "control-module", { connection: "plc", plcAddress: "D500", wires: [["manager"], [], []] }),
  ]);
  plc.set("D500", -1);
  const found = async (language: string) =>
    (
      await (await fetch(`${red.url}/packml/history-alarms?search=指令ワード&language=${language}`)).json()
    ).rows?.map(({ id }) => id);
  await expect.poll(() => found("ja")).toContain(9004);
  expect(await found("de")).toEqual([]);
});
