// All that lies beyond the driver's seam: the worker thread with node-opcua, and the PLC's server.
import type { NodeRead, NodeValue, NodeWrite, Status } from "../../../../lib/opcua-client/session";
import { packerAddresses, packerVariables } from "../../../support/case-packer";
import type { Cable } from "../cable";
import { Plc } from "../plc";
import type { Process } from "../process";
import { LINK_TAGS } from "../programs";

const GOOD = { code: 0, name: "Good" };
const UNKNOWN = { code: 0x80340000, name: "BadNodeIdUnknown" };
const NOT_WRITABLE = { code: 0x803b0000, name: "BadNotWritable" };
const MISMATCH = { code: 0x80740000, name: "BadTypeMismatch" };
const SIZE = 10_000;
/** The thread is too busy for one write in this many. */
const STALE_EVERY = 50;

interface Variable {
  type: string;
  /** Its word or bit, if the world knows it. */
  number?: number;
  get(): any;
  set(value: any): void;
}

interface Request {
  service: string;
  nodes: readonly any[];
}

/** Its nodes are the link's, and `M100`, `D600` and `W500`, which is an array of the two words from D500. */
export class OpcUaPlc extends Plc<Request, unknown> {
  private readonly words = new Uint16Array(SIZE);
  private readonly bits = new Uint8Array(SIZE);
  private readonly others = new Map<string, unknown>();
  private readonly variables = new Map<string, Variable | undefined>();

  constructor(role: string) {
    super();
    const { tag } = packerAddresses("opcua", role);
    const numbers = new Map(Object.entries(LINK_TAGS).map(([name, number]) => [tag(name), number]));
    for (const [name, { type, value }] of Object.entries<any>(packerVariables(role))) {
      const nodeId = `ns=1;s=${name}`;
      const get = () => this.others.get(name) ?? value;
      const other = { type, get, set: (given) => this.others.set(name, given) };
      this.variables.set(nodeId, numbers.has(nodeId) ? this.variableAt(numbers.get(nodeId)!, type) : other);
    }
    this.variables.set("i=2259", { type: "Int32", get: () => 0, set: () => undefined });
  }

  answer({ service, nodes }: Request) {
    if (service === "read") return nodes.map((node) => this.read(node));
    // A server may take the nodes of one request in any order.
    if (service === "write")
      return [...nodes]
        .reverse()
        .map((node) => this.write(node))
        .reverse();
    if (service === "browse") return nodes.map(() => ({ status: GOOD, children: [] }));
    return { securities: ["none"], takesAnonymous: true };
  }

  writes({ service, nodes }: Request, word?: number) {
    const isIt = ({ nodeId }) => word === undefined || this.find(nodeId)?.number === word;
    return service === "write" && nodes.some(isIt);
  }

  d = (number: number) => this.words[number];
  m = (number: number) => this.bits[number] === 1;
  setD = (number: number, value: number) => void (this.words[number] = value);
  setM = (number: number, on: boolean) => void (this.bits[number] = Number(on));

  protected clear() {
    this.words.fill(0);
    this.bits.fill(0);
    this.others.clear();
  }

  private read({ nodeId, attribute, index }: NodeRead): NodeValue {
    const variable = this.find(nodeId);
    if (!variable) return { status: UNKNOWN, type: "Null" };
    if (attribute === "DataType") return { status: GOOD, type: "NodeId", value: "i=24" };
    if (attribute === "UserAccessLevel") return { status: GOOD, type: "Byte", value: 3 };
    const value = variable.get();
    return { status: GOOD, type: variable.type, value: index === undefined ? value : [value[index]] };
  }

  private write({ nodeId, type, value }: NodeWrite): Status {
    const variable = this.find(nodeId);
    if (!variable) return UNKNOWN;
    if (this.refusesWrites) return NOT_WRITABLE;
    if (type !== variable.type) return MISMATCH;
    variable.set(value);
    return GOOD;
  }

  private find(nodeId: string) {
    if (!this.variables.has(nodeId)) {
      const [, letter, digits] = /^ns=1;s=([MDW])(\d{1,4})$/.exec(nodeId) ?? [];
      const type = { M: "Boolean", D: "UInt16", W: "Words" }[letter];
      this.variables.set(nodeId, type ? this.variableAt(Number(digits), type) : undefined);
    }
    return this.variables.get(nodeId);
  }

  private variableAt(number: number, type: string): Variable {
    const pair = () => [this.d(number), this.d(number + 1)];
    const [get, set] = {
      Boolean: [this.m, this.setM],
      Float: [this.real, this.setReal],
      Int32: [() => this.d(number) | (this.d(number + 1) << 16), this.setDouble],
      Words: [pair, () => undefined],
    }[type] ?? [this.d, this.setD];
    return {
      ...{ number, type: type === "Words" ? "UInt16" : type },
      get: () => (get as any).call(this, number),
      set: (value) => (set as any).call(this, number, value),
    };
  }
}

/** What the product gets from `dialerOf`. `Failure` is its own `SessionFailure`. */
export function simulatedDialer(process: Process, cableAt: (port: number) => Cable, Failure) {
  let writes = 0;
  function dial({ endpoint }, lost) {
    let answered: (reply: unknown) => void;
    let connected!: () => void;
    const connecting = new Promise<void>((resolve) => (connected = resolve));
    const connection = cableAt(Number(endpoint.split(":")[2])).open(process, {
      connected,
      received: (reply) => answered(reply),
      wasReset: () => lost(new Failure("read ECONNRESET", { socket: "ECONNRESET" })),
    });
    const ask = (service: string, nodes: readonly unknown[] = []) =>
      new Promise((resolve) => {
        answered = resolve;
        connection.send({ service, nodes });
      });
    const stale = () => new Promise((resolve) => process.post(50, () => resolve("stale")));
    return {
      reach: () => connecting.then(() => ask("hello")).then(() => ask("open").then(() => ask("endpoints"))),
      logIn: () => ask("create").then(() => ask("activate")),
      read: (nodes) => ask("read", nodes),
      write: (nodes) => (++writes % STALE_EVERY === 0 ? stale() : ask("write", nodes)),
      browse: (nodeIds) => ask("browse", nodeIds),
      logOut: () => ask("close"),
      drop: () => connection.close(true),
    };
  }
  return { prepare: async () => undefined, dial };
}
