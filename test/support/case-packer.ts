// The case packer of the examples on another make of PLC, and a program for that PLC. The benchmark uses both too.
import { buildLayout } from "../../lib/layout/layout";
import { ModbusAddressing } from "../../lib/modbus/address";
import { NodeAddressing } from "../../lib/opcua-client/address";
import { DEFAULT_LIMITS, DEFAULT_MODES, TagCatalog } from "../../lib/packml";
import { layoutOptionsOf, schemeOf } from "../../nodes/packml-plc-link/settings";
import { readExample } from "./node-red";

const MODULES = 14;
const ALARMS = 120;
const UA_NODE = "ns=1;s=PackML";

/** On Modbus the modules' words lie just below the link, so that one request reads both. */
const MAKES = {
  modbus: {
    type: "packml-modbus-connection",
    addressing: new ModbusAddressing(),
    bases: { registers: `HR${1024 + 2 * MODULES}` },
    word: (index: number) => `HR${1024 + index}`,
    alarm: (index: number) => `C${1000 + index}`,
    jog: `C${1000 + ALARMS}`,
  },
  opcua: {
    type: "packml-opcua-connection",
    addressing: new NodeAddressing(),
    bases: { node: UA_NODE },
    word: (index: number) => `${UA_NODE}.Modules[${index}]`,
    alarm: (index: number) => `${UA_NODE}.Alarms[${index}]`,
    jog: `${UA_NODE}.Jog`,
  },
};

export type PackerMake = keyof typeof MAKES;

/** Places in the alarm table. */
export const JAM = 9;
export const DRIVE_FAULT = 64;

/** examples/case-packer.json without its simulated MELSEC. Only its connection and its addresses change. */
export function casePackerOn(make: PackerMake, connection: object): any[] {
  const { type, bases, word, alarm, jog } = MAKES[make];
  const number = (address: string) => Number(address.slice(1));
  return readExample("case-packer").flatMap(({ g, ...rest }) => {
    const node = g ? { ...rest, g } : rest;
    if (node.id === "packer-samples") return [rest];
    if ([node.id, g].includes("packer-stand-in")) return [];
    if (node.id === "packer-plc") return [{ id: node.id, name: node.name, type, ...connection }];
    if (node.id === "packer-link") return [{ ...node, bases }];
    if (node.id === "packer-jog") return [{ ...node, address: jog }];
    if (node.plcAddress) return [{ ...node, plcAddress: word(number(node.plcAddress) - 500) }];
    const alarms = node.alarms?.map((row) => ({ ...row, address: alarm(number(row.address) - 1000) }));
    return [alarms ? { ...node, alarms } : node];
  });
}

/** The link's slots, each with its address as a text. */
function slotsOn(make: PackerMake, role = "lead") {
  const { type, addressing, bases } = MAKES[make];
  const catalog = TagCatalog.of({ limits: DEFAULT_LIMITS, modes: DEFAULT_MODES });
  const scheme = schemeOf(type, addressing);
  return buildLayout(catalog, scheme, layoutOptionsOf({ role, bases })).slots.map((slot) => ({
    ...slot,
    text: scheme.notation.format(slot.address),
  }));
}

/** Where the PLC has each thing. `tag` takes a PackTag's name. */
export function packerAddresses(make: PackerMake, role = "lead") {
  const texts = new Map(slotsOn(make, role).map(({ tag, text }) => [tag.name, text]));
  return { ...MAKES[make], tag: (name: string) => texts.get(name)! };
}

/** What an OPC UA server must have for it, in the form of ua-server.js. */
export function packerVariables(role = "lead") {
  const types = {
    INT: "Int16",
    DINT: "Int32",
    UDINT: "UInt32",
    REAL: "Float",
    BOOL: "Boolean",
    STRING: "String",
  };
  const tags = slotsOn("opcua", role).map(({ text, address: { type } }) => [
    text.replace("ns=1;s=", ""),
    { type: types[type], value: { BOOL: false, STRING: "" }[type] ?? 0 },
  ]);
  return {
    ...Object.fromEntries(tags),
    "PackML.Modules": { type: "Int16", value: Array(2 * MODULES).fill(0) },
    "PackML.Alarms": { type: "Boolean", value: Array(ALARMS).fill(false) },
    "PackML.Jog": { type: "Boolean", value: false },
  };
}

/** A PLC's memory, by the addresses of its make. */
export interface PackerMemory {
  get(address: string): unknown;
  set(address: string, value: unknown): void;
}

/** The memory of a server from `uaServer`. */
export function uaMemory(server: {
  get(name: string): any;
  set(name: string, value: unknown): void;
}): PackerMemory {
  const partsOf = (address: string) => /^ns=1;s=(.*?)(?:\[(\d+)])?$/.exec(address)!.slice(1);
  const get = (address: string) => {
    const [name, index] = partsOf(address);
    return index ? server.get(name)[index] : server.get(name);
  };
  return {
    get,
    set(address, value) {
      const [name, index] = partsOf(address);
      if (get(address) === value) return;
      const elements = index && server.get(name).with(index, value);
      server.set(name, !elements ? value : name.endsWith("Modules") ? Int16Array.from(elements) : elements);
    },
  };
}

const [AT_REST, HALTING, WORKING] = [
  [2, 4, 9, 11, 17],
  [7, 8, 10],
  [1, 3, 7, 8, 10, 12, 15],
];

/** The logic of the exported watchdog, a belt, and modules whose work takes no time. Call `scan` every 20 ms or so. */
export class PackerProgram {
  belt = false;
  cases = 0;
  readonly at: ReturnType<typeof packerAddresses>;
  private isArmed = false;
  private plcBeat = 0;
  private beat: unknown = 0;
  private beatAt = -Infinity;

  constructor(
    make: PackerMake,
    private readonly memory: PackerMemory,
  ) {
    this.at = packerAddresses(make);
  }

  get(tag: string) {
    return Number(this.memory.get(this.at.tag(tag)));
  }

  scan(now: number) {
    const { memory, at } = this;
    const [beat, given] = [this.get("Link.GatewayHeartbeat"), this.get("Status.StateCurrent")];
    const wasAlive = now - this.beatAt < 5000;
    if (beat !== this.beat) [this.beat, this.beatAt] = [beat, now];
    const isAlive = now - this.beatAt < 5000;
    this.isArmed = isAlive && ((wasAlive && this.isArmed) || AT_REST.includes(given));
    const isTripped = isAlive && !this.isArmed && !HALTING.includes(given);
    const state = isAlive && !isTripped ? given : 0;
    if (!this.isArmed) memory.set(at.jog, false);
    this.belt = state === 6 && (this.get("Status.UnitModeCurrent") !== 3 || Boolean(memory.get(at.jog)));
    for (let module = 0; module < MODULES; module++) {
      memory.set(at.word(2 * module), isTripped ? 256 : 0);
      memory.set(at.word(2 * module + 1), WORKING.includes(state) ? state : 0);
    }
    if (state === 1) this.raise(DRIVE_FAULT, false);
    memory.set(at.tag("Link.PlcHeartbeat"), (this.plcBeat = (this.plcBeat % 10_000) + 1));
    memory.set(at.tag("Status.CurMachSpeed"), this.belt ? this.get("Status.MachSpeed") : 0);
    memory.set(at.tag("Admin.ProdProcessedCount[0].Count"), this.cases);
  }

  raise(alarm: number, isOn = true) {
    this.memory.set(this.at.alarm(alarm), isOn);
  }

  /** As a push button does. */
  request(command: number) {
    this.memory.set(this.at.tag("Command.CntrlCmd"), command);
    this.memory.set(this.at.tag("Command.CmdChangeRequest"), this.at.bases === MAKES.opcua.bases ? true : 1);
  }
}
