// A machine in a real Node-RED, led on OPC UA servers that we did not write.
import { describe, expect, it, onTestFinished } from "vitest";
import { buildLayout } from "../../lib/layout/layout";
import { opcuaScheme } from "../../lib/layout/opcua-scheme";
import { PLC_HEARTBEAT, slotNamed, STATE } from "../../lib/link/slot";
import { NodeAddressing, type NodePoint } from "../../lib/opcua-client/address";
import { Unit } from "../../lib/packml";
import { cableTo } from "../support/tcp-cable";
import { leadThroughTrial } from "../support/trial";
import { UaProcess, uaPort, type Variables } from "../support/ua-plc";

const NS = "ns=1;s=";
const link = { bases: { node: `${NS}PackML` } };
const { slots } = buildLayout(new Unit({}).tags.catalog, opcuaScheme(new NodeAddressing()), {
  role: "lead",
  ...link,
});
const placeOf = (tag: string) => (slotNamed(slots, tag)!.address as NodePoint).node;
const nameOf = (address: string) => address.replace(NS, "").replace(/^\//, "").replaceAll("/", ".");

const TYPES = { BOOL: "Boolean", INT: "Int16", DINT: "Int32", UDINT: "UInt32", REAL: "Float" };
const blank = (type: string) => ({ type, value: type === "Boolean" ? false : 0 });
const variables: Variables = {
  ...Object.fromEntries(
    slots.map(({ tag, address }) => [nameOf(placeOf(tag.name)), blank(TYPES[address.type])]),
  ),
  "Io.Capper": { type: "UInt16", value: [0, 0] },
  "Io.Decoy": { type: "Int16", value: [0, 0] },
  "Io.Jog": blank("Boolean"),
  "Io.Lamp": blank("Boolean"),
};
const at = {
  ...{ module: `${NS}Io.Capper`, commands: `${NS}Io.Capper[0]`, done: `${NS}Io.Capper[1]` },
  ...{ decoy: "/Io/Decoy[0]", decoyCommands: "/Io/Decoy[0]", key: "/Io/Jog", lamp: `${NS}Io.Lamp` },
  ...{ state: placeOf(STATE), plcBeat: placeOf(PLC_HEARTBEAT) },
};

async function serverOf(python?: string) {
  const server = await UaProcess.start(variables, {}, python);
  onTestFinished(() => server.stop());
  return server;
}

async function trialOn(server: UaProcess) {
  const cable = await cableTo(server.port);
  const partsOf = (address: string) => /^(.*?)(?:\[(\d)\])?$/.exec(nameOf(address))!.slice(1);
  const plc = {
    get: (address: string) => server.call("get", nameOf(address)),
    async set(address: string, value: unknown) {
      const [name, index] = partsOf(address);
      return server.call("set", name, index ? (await server.call("get", name)).with(index, value) : value);
    },
    writesTo: async (address: string) =>
      (await server.call("writes")).filter(([name]) => name === nameOf(address)).map(([, value]) => value),
    kill: () => server.kill(),
    launch: () => server.launch(),
  };
  const endpoint = `opc.tcp://127.0.0.1:${cable.port}`;
  const connection = { type: "packml-opcua-connection", endpoint, security: "none" };
  await leadThroughTrial({ plc, cable, connection, link, at });
}

const TRIAL = "is led through split replies, a late reply, a kill and a write during the outage";

describe("a machine on node-opcua's server", () => {
  it(TRIAL, async () => trialOn(await serverOf()), 240_000);
});

const PYTHON = process.env.ASYNCUA_PYTHON;

describe("a machine on asyncua", () => {
  if (!PYTHON) return void it.skip("needs ASYNCUA_PYTHON, the path of a Python that has asyncua");

  it(TRIAL, async () => trialOn(await serverOf(PYTHON)), 240_000);

  it("keeps its arrays, though the server would take one element for the whole", async () => {
    const server = await serverOf(PYTHON);
    const port = uaPort(server.port);
    const failure = await port.write([{ address: port.resolve(at.done), value: 5 }]).catch((error) => error);
    expect([failure?.outcome, await server.call("get", "Io.Capper")]).toEqual(["unsent", [0, 0]]);
  });
});
