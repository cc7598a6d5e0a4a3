import { once } from "node:events";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { AT, OwnPlc } from "../support/motor-plc";
import { NodeRed } from "../support/node-red";
import { MODBUS_NODES, installPalettes } from "../support/npm";
import { freePort } from "../support/ports";
import { cableTo } from "../support/tcp-cable";

let userDir: string;
const load = (name: string) => createRequire(join(userDir, "package.json"))(name);

beforeAll(async () => {
  userDir = await installPalettes({ ...MODBUS_NODES, "node-red-contrib-opcua": "0.2.354" });
  // Where node-opcua keeps its certificates.
  process.env.XDG_CONFIG_HOME = join(userDir, "config");
});
afterAll(() => rmSync(userDir, { recursive: true, force: true }));

const KEYS = {
  [AT.state]: "state",
  [AT.mode]: "mode",
  [AT.plcBeat]: "beat",
  [AT.number]: "number",
  [AT.bit]: "bit",
};

/** A PackML machine in Execute. `values` is its memory, which a server shows. */
function machine(values: Record<string, any>) {
  const plc = new OwnPlc({ get: (at) => values[KEYS[at]], set: (at, value) => (values[KEYS[at]] = value) });
  const scan = setInterval(() => {
    plc.scan();
    if (plc.motor) values.count++;
  }, 50);
  onTestFinished(() => clearInterval(scan));
  return plc;
}

const common = (name: string, follow: object) => [
  { id: `unit-${name}`, type: "packml-unit", name, initialMode: 1 },
  {
    id: "manager",
    type: "packml-mode-state-manager",
    unit: `unit-${name}`,
    wires: [["status"], ["refusals"]],
  },
  { id: "oee", type: "packml-oee", unit: `unit-${name}`, interval: 1, wires: [["figures"]] },
  {
    id: "follow",
    type: "packml-follow",
    unit: `unit-${name}`,
    commands: true,
    commandTimeout: 10_000,
    ...follow,
  },
  { id: "line-state", type: "status", scope: ["read"], wires: [["follow"]] },
  ...["status", "refusals", "figures"].map((id) => ({ id, type: "probe" })),
];

async function followThroughTrouble(
  flow: object[],
  plc: OwnPlc,
  values: Record<string, any>,
  cable,
  spareName: string,
) {
  const red = await NodeRed.start(flow, {}, [], { userDir });
  onTestFinished(() => red.kill());
  const last = (id: string) => red.messages(id).at(-1)?.payload;
  const reaches = (status: object) =>
    expect
      .poll(() => ({ ...last("status"), node: red.statuses.follow }), { timeout: 90_000 })
      .toMatchObject(status);
  // The writing node reconnects in its own time, and only a write shows that it has.
  const canWrite = () => {
    if (values.spare === 1) return true;
    red.send("to-write", { payload: { [spareName]: 1 } });
    return false;
  };
  const command = async (payload: string, state: string) => {
    values.spare = 0;
    await expect.poll(canWrite, { timeout: 90_000, interval: 1000 }).toBe(true);
    red.send("manager", { payload });
    await reaches({ state, stale: false });
    await expect.poll(() => values.number).toBe(0);
  };
  await reaches({ state: "Execute", stale: false });
  // At their very first start, two OPC UA clients make the same certificate, and one of them fails.
  await red.deploy(flow);
  await expect.poll(() => red.statuses.follow?.text, { timeout: 90_000 }).toBe("following");
  await expect.poll(() => last("figures")?.good).toBeGreaterThan(0);

  values.reason = 12;
  plc.state = 9;
  await reaches({ state: "Aborted" });
  await expect.poll(() => last("figures").stops).toMatchObject([{ id: 12, count: 1 }]);
  values.reason = 0;
  await command("Clear", "Stopped");
  await command("Reset", "Idle");

  cable.pull();
  await reaches({ state: "Idle", stale: true });
  red.send("manager", { payload: "Start" });
  await expect
    .poll(() => last("refusals"))
    .toMatchObject({ command: "Start", reason: "the PLC link is down" });
  cable.plug();
  await reaches({ state: "Idle", stale: false });

  await command("Start", "Execute");
  await command("Stop", "Stopped");
  expect([plc.taken, plc.motor, red.messages("refusals").length]).toEqual([[9, 1, 2, 3], false, 1]);
}

it("follows a machine through node-red-contrib-modbus", async () => {
  const holding = Buffer.alloc(100);
  const values: Record<string, any> = {};
  ["state", "mode", "beat", "reason", "count", "number", "bit", "spare"].forEach((key, register) =>
    Object.defineProperty(values, key, {
      get: () => holding.readUInt16BE(2 * register),
      set: (value) => holding.writeUInt16BE(Number(value), 2 * register),
    }),
  );
  const server = createServer((socket) => socket.on("error", () => {}));
  new (load("jsmodbus").server.TCP)(server, { holding });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const cable = await cableTo((server.address() as AddressInfo).port);
  const tags = [
    "StateCurrent",
    "UnitModeCurrent",
    "",
    "StopReason.ID",
    "ProdProcessedCount",
    "CntrlCmd",
    "CmdChangeRequest",
  ];
  const map = tags.map((tag, register) => ({ name: `plc[${register}]`, tag }));
  const func = `const [[name, value]] = Object.entries(msg.payload);
    const address = Number(name.match(/\\d+/)[0]);
    return { payload: { value: Number(value), fc: 6, unitid: 1, address, quantity: 1 } };`;
  const flow = [
    ...common("Modbus", { map, heartbeat: "plc[2]", timeout: 5, wires: [["to-write"]] }),
    {
      ...{
        id: "client",
        type: "modbus-client",
        clienttype: "tcp",
        tcpHost: "127.0.0.1",
        tcpPort: cable.port,
      },
      ...{ tcpType: "DEFAULT", unit_id: 1, commandDelay: 1, clientTimeout: 5000, bufferCommands: true },
      ...{ reconnectOnTimeout: true, reconnectTimeout: 500, parallelUnitIdsAllowed: true },
    },
    {
      ...{
        id: "read",
        type: "modbus-read",
        server: "client",
        topic: "plc",
        dataType: "HoldingRegister",
        unitid: "1",
      },
      ...{ adr: "0", quantity: "7", rate: "200", rateUnit: "ms", wires: [["follow"], []] },
    },
    { id: "to-write", type: "function", func, outputs: 1, wires: [["write"]] },
    { id: "write", type: "modbus-flex-write", server: "client", wires: [[], []] },
  ];
  await followThroughTrouble(flow, machine(values), values, cable, "plc[7]");
});

it("follows a machine through node-red-contrib-opcua", async () => {
  const { OPCUAServer, Variant, StatusCodes } = load("node-opcua");
  const values: Record<string, any> = {
    spare: 0,
    state: 6,
    mode: 1,
    beat: 0,
    reason: 0,
    count: 0,
    number: 0,
    bit: false,
  };
  // The state comes before its reason, in a message of its own.
  const names = {
    state: "PackML.Status.StateCurrent",
    mode: "PackML.Status.UnitModeCurrent",
    beat: "Heartbeat",
    reason: "PackML.Admin.StopReason.ID",
    count: "PackML.Admin.ProdProcessedCount[0].Count",
    number: "PackML.Command.CntrlCmd",
    bit: "PackML.Command.CmdChangeRequest",
  };
  const port = await freePort();
  const server = new OPCUAServer({ port, host: "127.0.0.1", hostname: "127.0.0.1" });
  await server.initialize();
  const { addressSpace } = server.engine;
  for (const [key, name] of Object.entries({ ...names, spare: "Spare" })) {
    const dataType = key === "bit" ? "Boolean" : "Int32";
    addressSpace.getOwnNamespace().addVariable({
      ...{ organizedBy: addressSpace.rootFolder.objects, browseName: key, nodeId: `s=${name}`, dataType },
      minimumSamplingInterval: 50,
      value: {
        get: () => new Variant({ dataType, value: values[key] }),
        set: ({ value }) => ((values[key] = value), StatusCodes.Good),
      },
    });
  }
  await server.start();
  onTestFinished(() => server.shutdown(0));
  const cable = await cableTo(port);
  const client = { type: "OpcUa-Client", endpoint: "endpoint", time: 200, timeUnit: "ms", certificate: "n" };
  const subscribe = `return [${JSON.stringify(Object.values(names))}.map((name) => ({ topic: "ns=1;s=" + name }))];`;
  const toWrite = `const [[topic, payload]] = Object.entries(msg.payload);
    return { topic, payload, datatype: typeof payload === "boolean" ? "Boolean" : "Int32" };`;
  const flow = [
    ...common("OPC UA", { heartbeat: "ns=1;s=Heartbeat", timeout: 5, wires: [["to-write"]] }),
    {
      ...{ id: "endpoint", type: "OpcUa-Endpoint", endpoint: `opc.tcp://127.0.0.1:${cable.port}` },
      ...{ secpol: "None", secmode: "None", none: true },
    },
    { id: "once", type: "inject", props: [], once: true, onceDelay: 0.1, wires: [["subscribe"]] },
    { id: "subscribe", type: "function", func: subscribe, outputs: 1, wires: [["read"]] },
    { id: "read", ...client, action: "subscribe", wires: [["follow"], [], []] },
    { id: "to-write", type: "function", func: toWrite, outputs: 1, wires: [["write"]] },
    { id: "write", ...client, action: "write", wires: [[], [], []] },
  ];
  await followThroughTrouble(flow, machine(values), values, cable, "ns=1;s=Spare");
});
