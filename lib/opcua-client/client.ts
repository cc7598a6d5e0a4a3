import type { Cancel } from "../packml/clock";
import { JobQueue, type Lane } from "../plc/client/job-queue";
import { SafeEmitter } from "../plc/client/safe-emitter";
import { asPlcError, closedError, notConnectedError, PlcError, withOutcome } from "../plc/errors";
import type { PlcValue, PortEvents, PortState, WriteOptions } from "../plc/port";
import { backOff, type Timers } from "../plc/timing";
import type { NodePoint } from "./address";
import { Line, type Ask, type Call } from "./line";
import { NodeBook, type Cell, type Place } from "./node-book";
import { Server, valueOf } from "./server";
import { isGood, type Dialer, type NodeValue } from "./session";
import type { ClientSettings } from "./settings";
import { checkRoughly, elementsOf, fromNode, toNode } from "./values";
import { labelOf, Writer, type NodeWriteItem } from "./write";

export interface ReadRequest {
  readonly points: readonly NodePoint[];
}

/** For each point its value, or why it has none. */
export type ReadReply = (PlcValue | PlcError)[];

interface ClientEvents extends PortEvents {
  /** While disconnected, `lastError` has come to have another status text. */
  state: [];
}

/** All that belongs to one session. */
interface Visit {
  readonly server: Server;
  readonly book: NodeBook;
  readonly writer: Writer;
}

export const FIRST_RETRY_MS = 100;
/** After a refused certificate, which costs a PLC seconds to check. */
const BARRED_RETRY_MS = 5000;
/** A PLC may lock a user out after a few wrong passwords. */
const LOGIN_RETRY_MS = 60_000;
/** How long closing waits for the writes that it has accepted. */
const CLOSE_GRACE_MS = 500;
/** How often the server is asked whether it runs. That also keeps an idle session. */
const STATE_MS = 1000;
const SERVER_STATE = "i=2259";
const RUNNING = 0;

/** A connection to one OPC UA server, which it keeps up by itself, with a new session after each failure. */
export class OpcUaClient extends SafeEmitter<ClientEvents> {
  state: PortState = "connecting";
  lastError: PlcError | undefined;
  isCpuStopped = false;
  private readonly queue = new JobQueue<Call, unknown>(asPlcError);
  private readonly refusedWrites = new Set<string>();
  private line: Line | undefined;
  /** The last one stays during an outage, for its types. */
  private visit: Visit | undefined;
  private failedAttempts = 0;
  private cancelTimer: Cancel | undefined;
  private stateAskedAt = -Infinity;
  private closing: Promise<void> | undefined;

  constructor(
    readonly settings: ClientSettings,
    private readonly dialer: Dialer,
    private readonly clock: Timers,
  ) {
    super();
    this.setMaxListeners(0);
  }

  /** The first read or write does this too. */
  start(): void {
    if (!this.line && !this.closing) void this.connect();
  }

  retryNow(): void {
    // Replaced with the shared line.
  }

  /** Final. Resolves when the session is given back. */
  close(): Promise<void> {
    this.state = "closed";
    return (this.closing ??= this.shutDown());
  }

  /** Where the server last said that the point lies. */
  cellsOf(point: NodePoint): readonly Cell[] | undefined {
    const place = this.visit?.book.known(point);
    return place instanceof PlcError ? undefined : place;
  }

  checkValue(point: NodePoint, value: unknown): void {
    const cells = this.cellsOf(point);
    try {
      for (const [at, element] of elementsOf(point, value).entries()) {
        if (cells?.[at]) toNode(point, cells[at], element);
        else checkRoughly(point, element);
      }
    } catch (thrown) {
      // The PLC's program may be given a wider type.
      if (cells) this.visit?.book.doubt(point);
      throw thrown;
    }
  }

  request({ points }: ReadRequest): Promise<ReadReply> {
    return this.submit("read", (ask, visit) => this.read(ask, visit, points));
  }

  async write(items: readonly NodeWriteItem[], { unless }: WriteOptions = {}): Promise<void> {
    try {
      for (const item of items) this.checkItem(item);
      await this.submit("write", (ask, { writer }) => writer.write(ask, items, unless));
    } catch (thrown) {
      throw withOutcome(asPlcError(thrown));
    }
  }

  private checkItem(item: NodeWriteItem): void {
    try {
      for (const element of elementsOf(item.address, item.value)) checkRoughly(item.address, element);
    } catch (thrown) {
      throw asPlcError(thrown).about(labelOf(item));
    }
  }

  /** An array is read whole, and once: not every server gives a part of one. */
  private async read(ask: Ask, { server, book }: Visit, points: readonly NodePoint[]): Promise<ReadReply> {
    const places = await book.placesOf(ask, points);
    const nodeIds: string[] = [];
    const joined = new Set<number>();
    const shared = new Map<string, number>();
    const starts = places.map((place, at) => {
      if (place instanceof PlcError || points[at]?.isProbe) return [];
      const ids = place.map(({ variable }) => variable.nodeId);
      const [first = ""] = ids;
      if (ids.every((id) => id === first)) {
        if (!shared.has(first)) shared.set(first, nodeIds.push(first) - 1);
        return ids.map(() => shared.get(first) as number);
      }
      const own = ids.map((id) => nodeIds.push(id) - 1);
      for (const later of own.slice(1)) joined.add(later);
      return own;
    });
    const asksState = this.clock.monotonic() - this.stateAskedAt >= STATE_MS || points.length === 0;
    if (asksState) {
      this.stateAskedAt = this.clock.monotonic();
      nodeIds.push(SERVER_STATE);
    }
    const values = await server.read(ask, nodeIds.map(valueOf), (at) => joined.has(at));
    if (asksState) this.noteState(values.at(-1) as NodeValue);
    return points.map((point, at) => {
      const place = places[at] as Place;
      if (place instanceof PlcError) return place;
      if (point.isProbe) return true;
      const reads = (starts[at] ?? []).map((where) => values[where] as NodeValue);
      try {
        const list = place.map((cell, element) => fromNode(point, cell, reads[element] as NodeValue));
        return point.count === 1 ? (list[0] as PlcValue) : list;
      } catch (thrown) {
        book.doubt(point);
        return asPlcError(thrown);
      }
    });
  }

  private noteState({ status, value }: NodeValue): void {
    const isStopped = isGood(status) && typeof value === "number" && value !== RUNNING;
    if (isStopped === this.isCpuStopped) return;
    this.isCpuStopped = isStopped;
    this.announce("cpu");
  }

  private submit<T>(lane: Lane, work: (ask: Ask, visit: Visit) => Promise<T>): Promise<T> {
    this.start();
    if (this.closing) return Promise.reject(closedError());
    if (this.lastError) return Promise.reject(notConnectedError(this.lastError));
    return this.queue.add(lane, (ask) => work(ask, this.visit as Visit));
  }

  private async connect(): Promise<void> {
    const line: Line = new Line(this.settings, this.dialer, this.clock, (error) => this.down(error));
    this.line = line;
    const server = new Server(line);
    try {
      await line.open();
      await server.meet(line.ask);
    } catch (thrown) {
      const error = asPlcError(thrown);
      line.end(error.isOutage ? error : new PlcError("connection", error.message, error.status));
      return;
    }
    if (this.closing || line.hasEnded) return;
    const book = new NodeBook(server, this.clock);
    this.visit = { server, book, writer: new Writer(server, book, this.refusedWrites) };
    [this.state, this.lastError, this.failedAttempts, this.stateAskedAt] = [
      "connected",
      undefined,
      0,
      -Infinity,
    ];
    this.keepAlive();
    this.queue.resume(line.ask);
    this.announce("state");
    this.announce("connect");
  }

  private keepAlive(): void {
    this.cancelTimer = this.clock.after(STATE_MS, () => {
      this.keepAlive();
      const isDue = this.queue.idle && this.clock.monotonic() - this.stateAskedAt >= 2 * STATE_MS;
      // A failure is told by the events.
      if (isDue) this.request({ points: [] }).catch(() => undefined);
    });
  }

  private down(error: PlcError): void {
    this.queue.halt(notConnectedError(error));
    if (this.closing) return;
    const before = this.lastError;
    [this.state, this.lastError, this.isCpuStopped] = ["disconnected", error, false];
    const barredFor = error.endCode === undefined ? BARRED_RETRY_MS : LOGIN_RETRY_MS;
    const wait = error.kind === "password" ? barredFor : backOff(FIRST_RETRY_MS, this.failedAttempts++);
    this.cancelTimer?.();
    this.cancelTimer = this.clock.after(wait, () => void this.connect());
    if (!before) this.announce("outage", error);
    this.announce("state");
  }

  private async shutDown(): Promise<void> {
    this.cancelTimer?.();
    this.queue.dismiss("read", closedError());
    await new Promise<void>((resolve) => {
      const cancel = this.clock.after(CLOSE_GRACE_MS, resolve);
      void this.queue.drained().then(() => resolve(cancel()));
    });
    this.queue.halt(closedError());
    await this.line?.close();
  }
}
