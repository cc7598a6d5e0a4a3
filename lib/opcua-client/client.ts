import type { Cancel } from "../packml/clock";
import { KeptLine, type LineEvents } from "../plc/client/kept-line";
import { asPlcError, PlcError, withOutcome } from "../plc/errors";
import type { WriteOptions } from "../plc/port";
import type { Timers } from "../plc/timing";
import type { NodePoint } from "./address";
import { Line, type Call } from "./line";
import { NodeBook, type Cell } from "./node-book";
import { readPoints, type ReadReply, type ReadRequest } from "./read";
import { Server } from "./server";
import { isGood, type Dialer, type NodeValue } from "./session";
import type { ClientSettings } from "./settings";
import { checkRoughly, elementsOf, toNode } from "./values";
import { labelOf, Writer, type NodeWriteItem } from "./write";

interface ClientEvents extends LineEvents {
  cpu: [];
}

/** All that the client has learnt in one session. */
interface Visit {
  readonly server: Server;
  readonly book: NodeBook;
  readonly writer: Writer;
}

/** After a refused certificate, which costs a PLC seconds to check. */
const BARRED_RETRY_MS = 5000;
/** A PLC may lock a user out after a few wrong passwords. */
const LOGIN_RETRY_MS = 60_000;
/** How often a read also asks whether the server runs. */
const STATE_MS = 1000;
const SERVER_STATE = "i=2259";
const RUNNING = 0;

/** A connection to one OPC UA server, which it keeps up by itself, with a new session after each failure. */
export class OpcUaClient extends KeptLine<Call, unknown, PlcError, ClientEvents> {
  /** The server has said that it is in another state than Running. */
  isCpuStopped = false;
  private readonly refusedWrites = new Set<string>();
  /** The causes that have been told in this outage. */
  private readonly told = new Set<string>();
  /** The last one stays during an outage, for its types. */
  private visit: Visit | undefined;
  private cancelSlowRetry: Cancel | undefined;
  private stateAskedAt = -Infinity;

  constructor(
    readonly settings: ClientSettings,
    private readonly dialer: Dialer,
    private readonly clock: Timers,
  ) {
    super(clock, asPlcError);
  }

  /** Tries a login or a certificate that was refused, without the usual wait. Call it only when a person asks. */
  retryNow(): void {
    if (this.cancelSlowRetry) this.connect();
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
    return this.submit("read", async (ask) => {
      const now = this.clock.monotonic();
      const asksState = points.length === 0 || now - this.stateAskedAt >= STATE_MS;
      if (asksState) this.stateAskedAt = now;
      const rider = asksState ? SERVER_STATE : undefined;
      const { reply, ridden } = await readPoints(ask, this.visit as Visit, points, rider);
      if (ridden) this.noteState(ridden);
      return reply;
    });
  }

  async write(items: readonly NodeWriteItem[], { unless }: WriteOptions = {}): Promise<void> {
    try {
      items.forEach(checkItem);
      await this.submit("write", (ask) => (this.visit as Visit).writer.write(ask, items, unless));
    } catch (thrown) {
      throw withOutcome(asPlcError(thrown));
    }
  }

  async ping(): Promise<number> {
    const started = this.clock.monotonic();
    await this.request({ points: [] });
    return this.clock.monotonic() - started;
  }

  protected connect(): void {
    this.goneDown();
    const line: Line = new Line(this.settings, this.dialer, this.clock, (error) => this.down(error, line));
    this.session = { end: () => line.close() };
    this.open(line).catch((thrown: unknown) => {
      const error = asPlcError(thrown);
      line.end(error.isOutage ? error : new PlcError("connection", error.message, error.status));
    });
  }

  protected override goneDown(): void {
    this.cancelSlowRetry?.();
    [this.cancelSlowRetry, this.isCpuStopped, this.stateAskedAt] = [undefined, false, -Infinity];
  }

  private async open(line: Line): Promise<void> {
    const server = new Server(line);
    await line.open();
    await server.meet(line.ask);
    if (line.hasEnded) return;
    const book = new NodeBook(server, this.clock, this.visit?.book);
    this.visit = { server, book, writer: new Writer(server, book, this.refusedWrites) };
    this.told.clear();
    this.connectionUp(line.ask);
  }

  private down(error: PlcError, { offer }: Line): void {
    const isBarred = error.kind === "password";
    // After a download, a PLC may come back with another certificate, or without our user.
    const isNews = offer !== undefined && error.kind !== "timeout" && !this.told.has(error.message);
    if (isNews) this.told.add(error.message);
    this.connectionDown(error, !isBarred, isNews);
    if (!isBarred || this.state === "closed") return;
    const wait = error.endCode === undefined ? BARRED_RETRY_MS : LOGIN_RETRY_MS;
    this.cancelSlowRetry = this.clock.after(wait, () => this.connect());
  }

  private noteState({ status, value }: NodeValue): void {
    const isStopped = isGood(status) && typeof value === "number" && value !== RUNNING;
    if (isStopped === this.isCpuStopped) return;
    this.isCpuStopped = isStopped;
    this.announce("cpu");
  }
}

function checkItem(item: NodeWriteItem): void {
  try {
    for (const element of elementsOf(item.address, item.value)) checkRoughly(item.address, element);
  } catch (thrown) {
    throw asPlcError(thrown).about(labelOf(item));
  }
}
