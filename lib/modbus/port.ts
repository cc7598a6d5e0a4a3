import type { EventEmitter } from "node:events";
import type { Cancel } from "../packml/clock";
import type { PlcError } from "../plc/errors";
import type { Tag } from "../plc/named-points";
import type * as plc from "../plc/port";
import type { Planner, ScanClient } from "../plc/scan/driver";
import { Scan } from "../plc/scan/scan";
import { encodeValue } from "../plc/values/encode-value";
import { fitText } from "../plc/values/text";
import { scalingKey } from "../plc/values/type-text";
import { formatAddress, ModbusAddressing, plainAt, sizeOf, type ModbusAddress } from "./address";
import type { ModbusClient } from "./client";
import { ModbusLayout, type ModbusItem } from "./planner/read-layout";
import type { Run } from "./planner/runs";
import type { ModbusWriteItem } from "./planner/writes";
import { timingOf } from "./requests";
import { describeDevice } from "./settings";

const HEALTH_CHECK = {};

function scanOf(client: ModbusClient, { isSlow, portion }: plc.PortTiming): Scan {
  const planner: Planner = {
    lay: (groups: readonly (readonly ModbusItem[])[], most) =>
      new ModbusLayout(groups, client.settings, client.holes, most),
    portion: isSlow ? portion : Infinity,
    probe: HEALTH_CHECK,
    own: (address) => ({ ...address }),
    whyNot: () => undefined,
    keyOf: (address: ModbusAddress) => formatAddress(address) + scalingKey(address),
    format: formatAddress,
  };
  const line: ScanClient = {
    get state() {
      return client.state;
    },
    get lastError() {
      return client.lastError;
    },
    on: (event, listener) => client.on(event, listener),
    async request(run) {
      if (run === HEALTH_CHECK) return client.checkHealth();
      const reads = await client.readRun(run as Run);
      // It lay across a hole.
      if (reads.length > 1) scan.replan();
      return reads;
    },
  };
  const scan = new Scan(line, planner, client.clock);
  return scan;
}

/** The port to a Modbus unit. Its owner starts and closes the client. */
export class ModbusPort extends ModbusAddressing implements plc.Port {
  readonly plc: string;
  readonly coding: string;
  readonly timing: plc.PortTiming;
  /** Modbus has no way to ask. */
  readonly isCpuStopped = false;
  private readonly scan: Scan;

  constructor(
    private readonly client: ModbusClient,
    tags: readonly Tag[] = [],
  ) {
    super(tags);
    this.plc = describeDevice(client.settings);
    this.coding = client.settings.wordOrder;
    this.timing = timingOf(client.settings);
    this.scan = scanOf(client, this.timing);
  }

  get state(): plc.PortState {
    return this.client.state;
  }

  get lastError(): PlcError | undefined {
    return this.client.lastError;
  }

  on<Event extends keyof plc.PortEvents>(
    event: Event,
    listener: (...args: plc.PortEvents[Event]) => void,
  ): Cancel {
    const emitter = this.client as EventEmitter;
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

  write(items: readonly ModbusWriteItem[], options?: plc.WriteOptions): Promise<void> {
    return this.client.write(items, options);
  }

  checkValue(address: ModbusAddress, value: unknown): void {
    encodeValue(address, value);
  }

  fitText(address: ModbusAddress, text: string): string {
    return fitText(address, text);
  }

  /** A table may have holes, so each block of neighbours is tried at both its ends. */
  endsOf(items: readonly ModbusItem[]): ModbusItem[] {
    const blocks: { first: ModbusItem; last: ModbusItem; end: number }[] = [];
    const sorted = [...items].sort(
      ({ address: a }, { address: b }) => a.table.localeCompare(b.table) || a.number - b.number,
    );
    for (const item of sorted) {
      const { table, number } = item.address;
      const end = number + sizeOf(item.address);
      const block = blocks.at(-1);
      if (block?.first.address.table !== table || number > block.end)
        blocks.push({ first: item, last: item, end });
      else if (end > block.end) Object.assign(block, { last: item, end });
    }
    return blocks.flatMap(({ first, last, end }) => {
      const { table, number } = first.address;
      const tail = { name: last.name, address: plainAt(table, end - 1) };
      return first === last ? [tail] : [{ name: first.name, address: plainAt(table, number) }, tail];
    });
  }
}
