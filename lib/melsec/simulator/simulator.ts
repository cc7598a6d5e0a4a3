import { type Address, formatPoint, parseAddress } from "../address";
import { wordsFor } from "../../plc/values/bits";
import { elementBits, inCodePage } from "../../plc/values/data-types";
import { decodeAt, encodeValue, type PlcScalar, type PlcValue } from "../values";
import { pointAt } from "../devices";
import { asMelsecError, MelsecError } from "../errors";
import { codecFor } from "../frames/codec";
import { type Incoming, NO_DATA } from "../frames/messages";
import { SafeEmitter } from "../../plc/client/safe-emitter";
import { describeLine, type LineSettings } from "../settings";
import { connectionError } from "../transports/connection-errors";
import { type CpuOptions, SimulatedCpu } from "./cpu";
import { type Fault, FaultInjector } from "./faults";
import { listen, type Listener, type Peer, resetSocket } from "./listeners";
import type { ClientState } from "./password-lock";
import { RequestReader } from "./request-reader";

export interface SimulatorOptions extends CpuOptions {
  /** TCP clients at once; more are accepted and closed. A real port takes one for each entry of its settings. */
  maxConnections?: number;
}

export interface SimulatorEvents {
  /** What one request wrote, by point: bits as booleans and words as INT. */
  write: [values: Record<string, PlcScalar>];
  /** Its serial port has gone. It opens the port again when it is back. */
  outage: [error: MelsecError];
  /** It has begun to listen, also after an outage. */
  listening: [];
}

const REOPEN_MS = 500;
const NOT_REACHED = 0x4b00;

/** A PLC's port and memory, without a program. */
export class MelsecSimulator extends SafeEmitter<SimulatorEvents> {
  /** Totals since it was made. A UDP sender or an opening of the serial port counts as a connection. */
  readonly counters = { requests: 0, bytesReceived: 0, bytesSent: 0, connections: 0 };
  private readonly cpu: SimulatedCpu;
  private readonly faults = new FaultInjector();
  private listener: Listener | undefined;
  private boundPort: number;
  private reopenTimer: NodeJS.Timeout | undefined;
  private wanted = false;
  private changing: Promise<unknown> = Promise.resolve();

  constructor(
    readonly settings: LineSettings,
    private readonly options: SimulatorOptions = {},
  ) {
    super();
    this.cpu = new SimulatedCpu(settings, options);
    this.boundPort = settings.port;
  }

  /** The port that it listens on. One that the system chose is kept across stop and start. */
  get port(): number {
    return this.boundPort;
  }

  /** TCP clients connected now. */
  get openConnections(): number {
    return this.listener?.sockets.size ?? 0;
  }

  get onlineChange(): boolean {
    return this.cpu.onlineChange;
  }

  set onlineChange(enabled: boolean) {
    this.cpu.onlineChange = enabled;
  }

  start(): Promise<void> {
    this.wanted = true;
    return this.inTurn(() => this.open());
  }

  /** Like switching the PLC off, except that its memory stays. */
  stop(): Promise<void> {
    this.wanted = false;
    return this.inTurn(() => this.shut());
  }

  clearMemory(): void {
    this.cpu.memory.clear();
  }

  set(addressText: string, value: unknown): void {
    const { address, bitCount } = this.find(addressText);
    let words: Uint16Array;
    try {
      words = encodeValue(address, value);
    } catch (error) {
      throw asMelsecError(error).about(addressText);
    }
    this.cpu.memory.write(address, bitCount, words, address.bit);
  }

  get(addressText: string): PlcValue {
    const { address, bitCount } = this.find(addressText);
    const { bit = 0 } = address;
    const words = wordsFor(bit + bitCount);
    this.cpu.memory.read(address, bit + bitCount, words);
    return decodeAt(address, words, bit);
  }

  injectFault(fault: Fault): void {
    this.faults.set(fault);
  }

  /** Replies that are already late still come. */
  clearFault(): void {
    this.faults.set(undefined);
  }

  resetConnections(): void {
    this.listener?.sockets.forEach(resetSocket);
  }

  private find(addressText: string): { address: Address; bitCount: number } {
    const { series, codePage } = this.settings;
    const address = inCodePage(parseAddress(addressText, series), codePage);
    const bitCount = address.count * elementBits(address);
    if (this.cpu.memory.holds(address, (address.bit ?? 0) + bitCount)) return { address, bitCount };
    const { device, via } = address;
    const size = this.cpu.memory.sizeOf(address);
    const missing = via === undefined ? device : "such module or network";
    const range =
      size === 0 ? `has no ${missing}` : `goes up to ${formatPoint(pointAt(address, size - 1), series)}`;
    throw new MelsecError(
      "address",
      `${addressText} is not in the simulated PLC, which ${range}.`,
      "address out of range",
    );
  }

  /** Starts and stops take effect in the order of the calls. */
  private inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.changing.then(change);
    this.changing = done.catch(() => undefined);
    return done;
  }

  private async open(): Promise<void> {
    if (this.listener) return;
    const settings = { ...this.settings, port: this.boundPort };
    const host = {
      accept: (peer: Peer) => this.accept(peer),
      lost: (error: MelsecError) => this.recover(error),
    };
    try {
      this.listener = await listen(settings, host, this.options.maxConnections ?? Infinity);
    } catch (error) {
      if (error instanceof MelsecError) throw error;
      const { message } = asMelsecError(error);
      throw connectionError(
        `The simulator cannot listen on ${describeLine(settings)} (${message}). Choose a free port on an address of this computer.`,
        "cannot listen",
      );
    }
    this.boundPort = this.listener.port;
    this.announce("listening");
  }

  private async shut(): Promise<void> {
    const { listener } = this;
    this.listener = undefined;
    clearTimeout(this.reopenTimer);
    this.faults.dropLateReplies();
    await listener?.close();
  }

  private recover(error: MelsecError): void {
    const reopen = (): void => {
      if (this.wanted)
        this.reopenTimer = setTimeout(() => void this.inTurn(() => this.open()).catch(reopen), REOPEN_MS);
    };
    void this.inTurn(() => this.shut()).then(reopen);
    this.announce("outage", error);
  }

  private accept(peer: Peer): (bytes: Buffer) => void {
    const { counters } = this;
    const reader = new RequestReader(codecFor(this.settings), this.settings.transport === "udp", () =>
      peer.reset(),
    );
    const client: ClientState = { unlocked: false };
    const send = (bytes: Buffer): void => {
      counters.bytesSent += bytes.length;
      peer.send(bytes);
    };
    const counted = { send, reset: () => peer.reset() };
    counters.connections++;
    return (bytes) => {
      counters.bytesReceived += bytes.length;
      try {
        for (const incoming of reader.take(bytes)) this.serve(incoming, client, counted);
      } catch (error) {
        process.emitWarning(asMelsecError(error));
        peer.reset();
      }
    };
  }

  private serve(incoming: Incoming, client: ClientState, peer: Peer): void {
    const { request } = incoming;
    this.counters.requests++;
    const fault = this.faults.strike(typeof request !== "string" && request.op.startsWith("write"));
    if (fault?.kind === "silence") return;
    const { reply, written } =
      fault?.kind === "refuse"
        ? { reply: { endCode: fault.endCode ?? NOT_REACHED, data: NO_DATA }, written: [] }
        : this.cpu.execute(incoming, client);
    if (written.length > 0 && this.listenerCount("write") > 0)
      this.announce("write", this.cpu.describe(written));
    this.faults.deliver(incoming.frameReply(reply), peer, fault, incoming.wait);
  }
}
