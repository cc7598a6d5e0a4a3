// What a dialog asks of a server, each time in a session of its own.
import { asPlcError, PlcError } from "../plc/errors";
import type { Timers } from "../plc/timing";
import { formatAddress, parseAddress } from "./address";
import { statusError } from "./failures";
import { Line } from "./line";
import { MOST_LISTED, MOST_SEARCHED, type ListedNode, type Listing, type TestResult } from "./listing";
import { allowsWrite, Lookup, OBJECTS_FOLDER } from "./lookup";
import { Server, valueOf } from "./server";
import { isGood, type Child, type Children, type Dialer, type NodeValue } from "./session";
import type { ClientSettings } from "./settings";

const DEEPEST = 10;
/** Of one array, in a search. No array of the PackTags is longer. */
const MOST_ELEMENTS = 256;
const SHOWN_CHARACTERS = 60;
const PRODUCT_NAME = "i=2261";
const SERVER_OBJECT = "i=2253";

function listed({ nodeId: address, name }: Child, read: NodeValue | undefined): ListedNode {
  if (!read) return { address, name };
  const { status, type, value } = read;
  const length = typeof value === "object" ? value.length : undefined;
  const first = typeof value === "object" ? value.slice(0, 10).join(", ") : String(value ?? "");
  const text = type === "DateTime" && typeof value === "number" ? new Date(value).toISOString() : first;
  const shown = isGood(status) ? text.slice(0, SHOWN_CHARACTERS) : status.name;
  return { address, name, type: length === undefined ? type : `${type}[${length}]`, value: shown, length };
}

/** An element's own name is 3 or [3], or repeats its array's, as in Alarm[3]. */
function nameBelow(parent: string, child: string): string {
  if (/^\d+$/.test(child)) return `${parent}[${child}]`;
  const [, array, index] = /^(.*)(\[\d+\])$/s.exec(child) ?? [];
  return index && parent.endsWith(array ?? "") ? parent + index : `${parent}.${child}`;
}

export class Explorer {
  private readonly line: Line;
  private readonly server: Server;

  constructor(
    settings: ClientSettings,
    dialer: Dialer,
    private readonly clock: Timers,
  ) {
    this.line = new Line(settings, dialer, clock);
    this.server = new Server(this.line);
  }

  /** Ends what is under way. */
  close(): Promise<void> {
    return this.line.close();
  }

  async test(): Promise<TestResult> {
    const { line, server, clock } = this;
    try {
      await this.open();
      const started = clock.monotonic();
      const [product] = await server.read(line.ask, [valueOf(PRODUCT_NAME)]);
      return {
        offer: line.offer,
        milliseconds: clock.monotonic() - started,
        product: String(product?.value ?? ""),
        namespaces: server.namespaces.map(String),
      };
    } catch (thrown) {
      return { offer: line.offer, error: asPlcError(thrown).message };
    }
  }

  /** The children of a node, or of the Objects folder. */
  async list(address: string): Promise<Listing> {
    const { children, next } = await this.childrenAt(address);
    const nodes = await this.withRights(await this.described(children.slice(0, MOST_LISTED)));
    return { nodes, isCut: next !== undefined || children.length > MOST_LISTED };
  }

  /** Every variable below a node that holds one value, by a name such as Admin.Alarm[0].ID. */
  async search(address: string): Promise<Listing> {
    const top = await this.childrenAt(address);
    const seen = new Set([SERVER_OBJECT]);
    const leaves: Child[] = [];
    let isCut = top.next !== undefined;
    let level = top.children;
    for (let depth = 1; level.length > 0 && depth <= DEEPEST; depth++) {
      const fresh = level.filter(({ nodeId }) => !seen.has(nodeId) && seen.add(nodeId));
      if (seen.size > MOST_SEARCHED) return { nodes: [], isCut: true };
      const results = await this.server.browse(
        this.line.ask,
        fresh.map(({ nodeId }) => nodeId),
      );
      level = fresh.flatMap((parent, at) => {
        const { children, next } = results[at] as Children;
        isCut ||= next !== undefined;
        if (children.length === 0 && parent.isVariable) leaves.push(parent);
        return children.map((child) => ({ ...child, name: nameBelow(parent.name, child.name) }));
      });
    }
    const nodes = (await this.described(leaves)).flatMap(({ address: node, name, type, length }) =>
      length === undefined
        ? [{ address: node, name, type }]
        : Array.from({ length: Math.min(length, MOST_ELEMENTS) }, (_, at) => ({
            address: `${node}[${at}]`,
            name: `${name}[${at}]`,
            type: type?.replace(/\[.*/, ""),
          })),
    );
    return { nodes: nodes.slice(0, MOST_SEARCHED), isCut: isCut || nodes.length > MOST_SEARCHED };
  }

  private async open(): Promise<void> {
    await this.line.open();
    await this.server.meet(this.line.ask);
  }

  private async childrenAt(address: string): Promise<Children> {
    const node = address.trim() === "" ? OBJECTS_FOLDER : formatAddress(parseAddress(address));
    await this.open();
    const [nodeId = ""] = await new Lookup(this.server).nodeIds(this.line.ask, [node]);
    if (nodeId instanceof PlcError) throw nodeId;
    const [result] = (await this.server.browse(this.line.ask, [nodeId])) as [Children];
    if (!isGood(result.status)) throw statusError(result.status).about(node);
    return result;
  }

  private async withRights(nodes: readonly ListedNode[]): Promise<ListedNode[]> {
    const variables = nodes.filter(({ type }) => type !== undefined);
    const levels = await this.server.read(
      this.line.ask,
      variables.map(({ address: nodeId }) => ({ nodeId, attribute: "UserAccessLevel" })),
    );
    const readOnly = new Set(variables.filter((_, at) => !allowsWrite(levels[at])));
    return nodes.map((node) => (readOnly.has(node) ? { ...node, isReadOnly: true } : node));
  }

  private async described(children: readonly Child[]): Promise<ListedNode[]> {
    const variables = children.filter(({ isVariable }) => isVariable);
    const values = await this.server.read(
      this.line.ask,
      variables.map(({ nodeId }) => valueOf(nodeId)),
    );
    const reads = new Map(variables.map((child, at) => [child, values[at]]));
    return children.map((child) => listed(child, reads.get(child)));
  }
}
