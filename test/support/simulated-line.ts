import { EventEmitter } from "node:events";
import { type LineSettings, MelsecError, parseAddress, resolveSettings } from "../../lib/melsec";
import { wordsFor } from "../../lib/plc/values/bits";
import { runWrite } from "../../lib/melsec/client/run-write";
import { planWrite } from "../../lib/melsec/planner/write-group";
import { inCodePage } from "../../lib/plc/values/data-types";
import { endCodeError } from "../../lib/melsec/end-codes";
import type { Request } from "../../lib/melsec/frames/messages";
import { MelsecPort } from "../../lib/melsec/port";
import { type CpuOptions, SimulatedCpu } from "../../lib/melsec/simulator/cpu";
import type { SimulatedClock } from "../../lib/packml/simulated-clock";
import type { ScanClient } from "../../lib/plc/scan/driver";

/** A scan's client with a simulated CPU behind it, on a simulated clock. It starts connected. */
export class SimulatedLine extends EventEmitter implements ScanClient {
  readonly settings: LineSettings;
  readonly cpu: SimulatedCpu;
  state: ScanClient["state"] = "connected";
  lastError: MelsecError | undefined;
  readonly requests: { at: number; request: Request }[] = [];
  /** Milliseconds that a request takes. The memory is read at its start. */
  latency: (request: Request) => number = () => 10;
  /** An end code with which to refuse a request that the CPU would accept. */
  objection: (request: Request) => number | undefined = () => undefined;

  constructor(
    private readonly clock: SimulatedClock,
    settings: object = {},
    options: CpuOptions = {},
  ) {
    super();
    this.setMaxListeners(0);
    this.settings = resolveSettings({ host: "127.0.0.1", ...settings });
    this.cpu = new SimulatedCpu(this.settings, options);
  }

  readonly address = (text: string) => parseAddress(text, this.settings.series);

  /** Sets one word, or one bit of a bit device. */
  set(text: string, value: number | boolean) {
    const address = this.address(text);
    const bits = address.type === "BOOL" ? 1 : 16;
    this.cpu.memory.write(address, bits, wordsFor(bits).fill(Number(value)));
  }

  async request(request: Request) {
    if (this.lastError) throw this.lastError;
    this.requests.push({ at: this.clock.monotonic(), request });
    const { reply } = this.cpu.execute({ request, frameReply: () => Buffer.of() }, { unlocked: true });
    const endCode = this.objection(request) ?? reply.endCode;
    await new Promise<void>((resolve, reject) => {
      this.once("outage", reject);
      this.clock.after(this.latency(request), () => {
        this.off("outage", reject);
        resolve();
      });
    });
    if (endCode !== 0) throw endCodeError(this.settings.frame, endCode, undefined);
    return reply.data;
  }

  /** What the CPU has said of itself. */
  readonly cpuInfo: any = {};
  /** Called when a write's request has waited for its turn, and when it has been answered. */
  beforeWrite?: (items: any[]) => void;
  afterWrite?: () => void;
  private writing: Promise<unknown> = Promise.resolve();

  write(items, { unless }: any = {}) {
    const exchange = async (request, check) => {
      this.beforeWrite?.(items);
      check?.();
      const result = await this.request(request);
      this.afterWrite?.();
      return result;
    };
    const write = this.writing.then(() =>
      runWrite(
        planWrite(
          items.map((item) => ({ ...item, address: inCodePage(item.address, this.settings.codePage) })),
          this.settings,
        ),
        this.settings,
        exchange,
        unless,
      ),
    );
    this.writing = write.catch(() => {});
    return write;
  }

  port(tags: any[] = [], clock: any = this.clock) {
    const client = new Proxy(this, {
      get: (line, name) =>
        name === "cpu" ? line.cpuInfo : typeof line[name] === "function" ? line[name].bind(line) : line[name],
    });
    return new MelsecPort(client as any, clock, tags);
  }

  cut() {
    this.state = "disconnected";
    this.lastError = new MelsecError("connection", "The cable is out.", "cable out");
    this.emit("outage", this.lastError);
  }

  mend() {
    this.state = "connected";
    this.lastError = undefined;
    this.emit("connect");
  }
}

/** Moves the clock a millisecond at a time, and lets promises settle after each. */
export async function pass(clock: SimulatedClock, ms: number) {
  for (let left = ms; left > 0; left--) {
    clock.advance(1);
    for (let turn = 0; turn < 40; turn++) await undefined;
  }
}
