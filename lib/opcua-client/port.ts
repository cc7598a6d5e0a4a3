import type { Cancel } from "../packml/clock";
import { PlcError } from "../plc/errors";
import type { Tag } from "../plc/named-points";
import type * as plc from "../plc/port";
import type { Planner, ReadLayout, ReadStep } from "../plc/scan/driver";
import { Scan } from "../plc/scan/scan";
import { FIRST_RETRY_MS, type Timers } from "../plc/timing";
import { scalingKey } from "../plc/values/type-text";
import { formatAddress, NodeAddressing, type NodePoint } from "./address";
import type { OpcUaClient } from "./client";
import type { ReadReply } from "./read";
import { MOST_NODES } from "./server";
import { serverOf } from "./settings";
import { dataTypeOf, fitText } from "./values";
import type { NodeWriteItem } from "./write";

/** A guess, for a PLC's server. */
const REQUEST_MS = 10;
/** From the socket to the first value, with security. */
const REQUESTS_TO_CONNECT = 15;
/** node-opcua loads for seconds, and makes a key at its first use. */
const OPENING_MS = 30_000;
/** A node counts as two words. */
const PORTION = MOST_NODES.write * 2;

/** A step holds the points of so many nodes. The client splits it again where the server's limit is lower. */
function lay(groups: readonly (readonly plc.ReadItem[])[]): ReadLayout {
  const steps: ReadStep[] = [];
  const places = new Map<plc.ReadItem, { step: ReadStep; at: number }>();
  const replies = new Map<ReadStep, ReadReply>();
  for (const group of groups) {
    let open: { step: ReadStep; items: plc.ReadItem[]; points: NodePoint[]; nodes: Set<string> } | undefined;
    for (const item of group) {
      const point = item.address as NodePoint;
      if (!open || (open.nodes.size >= MOST_NODES.read - 1 && !open.nodes.has(point.node))) {
        const [items, points] = [[] as plc.ReadItem[], [] as NodePoint[]];
        open = { step: { request: { points }, items }, items, points, nodes: new Set() };
        steps.push(open.step);
      }
      places.set(item, { step: open.step, at: open.items.push(item) - 1 });
      open.points.push(point);
      open.nodes.add(point.node);
    }
  }
  return {
    steps,
    store: (step, reply) => void replies.set(step, reply as ReadReply),
    decoderOf(item) {
      const { step, at } = places.get(item) as { step: ReadStep; at: number };
      return () => {
        const value = replies.get(step)?.[at] ?? new PlcError("refused", "It was not read.", "not read");
        if (value instanceof PlcError) throw value;
        return value;
      };
    },
  };
}

/** A server gives each node its own status, so a refused address never spoils a request. */
const PLANNER: Planner = {
  lay,
  portion: Infinity,
  probe: { points: [] },
  own: (point) => point,
  whyNot: () => undefined,
  keyOf: (point: NodePoint) =>
    [formatAddress(point), point.type, point.isUntyped, point.isProbe, scalingKey(point)].join(),
  format: (point: NodePoint) => formatAddress(point),
};

/** The port to an OPC UA server. Its owner starts and closes the client. */
export class OpcUaPort extends NodeAddressing implements plc.Port {
  readonly plc: string;
  readonly timing: plc.PortTiming;
  readonly scan: Scan;

  constructor(
    private readonly client: OpcUaClient,
    clock: Timers,
    tags: readonly Tag[] = [],
  ) {
    super(tags);
    const { endpoint, timeout } = client.settings;
    this.plc = serverOf(endpoint);
    this.timing = {
      timeout,
      opening: OPENING_MS,
      isSlow: false,
      portion: PORTION,
      requestTime: () => REQUEST_MS,
      lostReplyCost: () => timeout + FIRST_RETRY_MS + REQUESTS_TO_CONNECT * REQUEST_MS,
    };
    this.scan = new Scan(client, PLANNER, clock);
  }

  get state(): plc.PortState {
    return this.client.state;
  }

  get lastError(): PlcError | undefined {
    return this.client.lastError;
  }

  get isCpuStopped(): boolean {
    return this.client.isCpuStopped;
  }

  on<Event extends keyof plc.PortEvents>(
    event: Event,
    listener: (...args: plc.PortEvents[Event]) => void,
  ): Cancel {
    const emitter: NodeJS.EventEmitter = this.client;
    emitter.on(event, listener);
    return () => void emitter.off(event, listener);
  }

  poll(spec: plc.PollSpec, listener: plc.PollListener): plc.PollHandle {
    return this.scan.add(spec, listener);
  }

  reader(items: readonly plc.ReadItem[]): () => Promise<plc.ReadResult> {
    const plan = this.scan.plan(items);
    return () => this.scan.read(plan);
  }

  write(items: readonly NodeWriteItem[], options?: plc.WriteOptions): Promise<void> {
    return this.client.write(items, options);
  }

  learntType(point: NodePoint): plc.DataType | undefined {
    const [cell] = this.client.cellsOf(point) ?? [];
    return cell && dataTypeOf(cell);
  }

  checkValue(point: NodePoint, value: unknown): void {
    this.client.checkValue(point, value);
  }

  /** A server does not say how long a text may be. */
  fitText(_point: NodePoint, text: string): string {
    return fitText(text);
  }

  /** No node stands for another, so this asks for each. That teaches the client their types. */
  endsOf(items: readonly plc.ReadItem[]): plc.ReadItem[] {
    return items.map(({ name, address }) => ({ name, address: { ...address, isProbe: true } }));
  }
}
