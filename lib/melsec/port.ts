import type { EventEmitter } from "node:events";
import type { Cancel } from "../packml/clock";
import type * as plc from "../plc/port";
import type { Timers } from "../plc/timing";
import { portionOnCable } from "../plc/wire/settings";
import type { Address } from "./address";
import type { MelsecClient } from "./client/client";
import { inCodePage } from "../plc/values/data-types";
import { encodeValue } from "./values";
import type { ReadItem } from "./planner/read-layout";
import type { WriteItem } from "./planner/write-pieces";
import { MelsecScan } from "./polling/scan";
import { limitsOf } from "./series";
import { describeLine, isSerialLine, type LineSettings } from "./settings";
import { lastPointAt, TagBook } from "./tag-book";
import type { Tag } from "./tag-files/types";
import { fitText } from "../plc/values/text";
import { lostReplyCost, requestTime } from "./timing";

/** What the port needs of a `MelsecClient`. A test may bring its own. */
export type PortClient = Pick<
  MelsecClient,
  "settings" | "state" | "lastError" | "cpu" | "request" | "write"
> &
  Pick<EventEmitter, "on" | "off">;

function timingOf(settings: LineSettings): plc.PortTiming {
  const { readWords, writeWords } = limitsOf(settings);
  const isSlow = isSerialLine(settings);
  const onSerial = portionOnCable(settings.baudRate, settings.encoding === "ascii" ? 4 : 2);
  return {
    timeout: settings.timeout,
    isSlow,
    portion: Math.min(readWords, writeWords, isSlow ? onSerial : Infinity),
    requestTime: (words) => requestTime(settings, words),
    lostReplyCost: (words) => lostReplyCost(settings, words),
  };
}

function identityOf(settings: LineSettings): string {
  const { station, network, pc, moduleIo, moduleStation } = settings;
  return [describeLine(settings), station, network, pc, moduleIo, moduleStation].join();
}

/** The port to a MELSEC PLC. Its owner starts and closes the client. */
export class MelsecPort extends TagBook implements plc.Port {
  readonly plc: string;
  readonly timing: plc.PortTiming;
  readonly scan: MelsecScan;

  constructor(
    private readonly client: PortClient,
    clock: Timers,
    tags: readonly Tag[] = [],
  ) {
    const { settings } = client;
    super(tags, settings.series, settings.codePage);
    this.plc = identityOf(settings);
    this.timing = timingOf(settings);
    this.scan = new MelsecScan(client, clock);
  }

  get state(): plc.PortState {
    return this.client.state;
  }

  get lastError(): PortClient["lastError"] {
    return this.client.lastError;
  }

  get isCpuStopped(): boolean {
    const { mode } = this.client.cpu;
    return mode === "STOP" || mode === "PAUSE";
  }

  on<Event extends keyof plc.PortEvents>(
    event: Event,
    listener: (...args: plc.PortEvents[Event]) => void,
  ): Cancel {
    const untyped = listener;
    this.client.on(event, untyped);
    return () => void this.client.off(event, untyped);
  }

  poll(spec: plc.PollSpec, listener: plc.PollListener): plc.PollHandle {
    return this.scan.add(spec, listener);
  }

  reader(items: readonly ReadItem[]): () => Promise<plc.ReadResult> {
    const plan = this.scan.plan(items);
    return () => this.scan.read(plan);
  }

  write(items: readonly WriteItem[], options?: plc.WriteOptions): Promise<void> {
    return this.client.write(items, options);
  }

  checkValue(address: Address, value: unknown): void {
    encodeValue(inCodePage(address, this.client.settings.codePage), value);
  }

  fitText(address: Address, text: string): string {
    return fitText(inCodePage(address, this.client.settings.codePage), text);
  }

  /** A device has no holes, so its highest address stands for all. */
  endsOf(items: readonly ReadItem[]): ReadItem[] {
    const highest = new Map<string, ReadItem>();
    for (const { name, address } of items) {
      const last = lastPointAt(address);
      const device = `${address.device} ${address.via}`;
      if (last.number >= (highest.get(device)?.address.number ?? 0))
        highest.set(device, { name, address: last });
    }
    return [...highest.values()];
  }
}
