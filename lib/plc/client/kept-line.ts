import type { Cancel } from "../../packml/clock";
import { closedError, notConnectedError, type PlcError } from "../errors";
import type { PortState } from "../port";
import { backOff, FIRST_RETRY_MS, type Timers } from "../timing";
import { JobQueue, type Exchange, type Lane } from "./job-queue";
import { SafeEmitter } from "./safe-emitter";

export interface LineEvents<Failure = PlcError> {
  /** Also raised while disconnected, when `lastError` comes to have another status text. */
  state: [state: PortState];
  /** The PLC has answered, at the start or after an outage. */
  connect: [];
  /** Once for each outage, however many attempts it takes to end it. Once more for each cause that is news. */
  outage: [error: Failure];
}

/** How the attempt before this one ended, if there was one. */
export type Follows = "nothing" | "outage" | "failed attempt";

/** How long closing waits for the writes that it has accepted. */
const CLOSE_GRACE_MS = 500;

/** A line that takes one request at a time, and keeps itself up. A driver's client adds the talk with its PLC. */
export abstract class KeptLine<
  Request,
  Reply,
  Failure extends PlcError = PlcError,
  Events extends LineEvents<Failure> & Record<keyof Events, unknown[]> = LineEvents<Failure>,
> extends SafeEmitter<Events> {
  /** The talk from one connect to the next failure. `end` resolves when its socket or serial port is free. */
  protected session: { end(error: Failure): Promise<void> } | undefined;
  private currentState: PortState = "connecting";
  private failure: Failure | undefined;
  private readonly queue: JobQueue<Request, Reply>;
  private follows: Follows = "nothing";
  private failedAttempts = 0;
  private standingAside = 0;
  private cancelRetry: Cancel | undefined;
  private cancelKeepAlive: Cancel | undefined;
  private closing: Promise<void> | undefined;

  /** An idle line is probed after one to two times `keepAlive` milliseconds. */
  constructor(
    private readonly timers: Pick<Timers, "after">,
    private readonly asFailure: (thrown: unknown) => Failure,
    private readonly keepAlive = 1000,
  ) {
    super();
    // Every node that uses the connection listens.
    this.setMaxListeners(0);
    this.queue = new JobQueue(asFailure);
  }

  /** "connecting" lasts for the first attempt only, and reads and writes wait for it. */
  get state(): PortState {
    return this.currentState;
  }

  /** Why the line is down. Undefined while it is up. */
  get lastError(): Failure | undefined {
    return this.failure;
  }

  /** The first read, write or ping does this too. */
  start(): void {
    if (this.cancelKeepAlive || this.closing) return;
    this.probeWhenIdle(-1);
    this.tryToConnect();
  }

  /** While the line is down, leaves its port free for `work`, which may try other settings there. */
  async standAside<T>(work: () => Promise<T>): Promise<T> {
    if (!this.failure) return work();
    this.standingAside++;
    try {
      await this.session?.end(this.failure);
      // A PLC takes a moment to see that its port is free.
      await new Promise<void>((resolve) => this.timers.after(FIRST_RETRY_MS, resolve));
      return await work();
    } finally {
      this.standingAside--;
    }
  }

  /** Final. Resolves when the socket or serial port is free. */
  close(): Promise<void> {
    if (!this.closing) {
      this.currentState = "closed";
      this.closing = this.shutDown();
      this.tell("state", "closed");
    }
    return this.closing;
  }

  /** Makes one small read, and gives the round trip in milliseconds. */
  abstract ping(): Promise<number>;

  /** Makes a `session`, which calls `connectionUp` or `connectionDown` later. It may throw instead. */
  protected abstract connect(follows: Follows): void;

  /** These two are called before anybody else hears of it. */
  protected comingUp?(afterOutage: boolean): void;
  protected goneDown?(): void;

  protected submit<T>(lane: Lane, work: (exchange: Exchange<Request, Reply>) => Promise<T>): Promise<T> {
    this.start();
    if (this.closing) return Promise.reject(this.asFailure(closedError()));
    if (this.failure) return Promise.reject(this.asFailure(notConnectedError(this.failure)));
    return this.queue.add(lane, work);
  }

  protected connectionUp(exchange: Exchange<Request, Reply>): void {
    if (this.closing) return;
    this.comingUp?.(this.currentState === "disconnected");
    this.failure = undefined;
    this.failedAttempts = 0;
    this.currentState = "connected";
    this.queue.resume(exchange);
    this.tell("state", "connected");
    if (this.state === "connected") this.tell("connect");
  }

  /** Unless it `retries`, the line stays down until `startOver`. A cause that `isNews` is told also within an outage. */
  protected connectionDown(error: Failure, retries = true, isNews = false): void {
    this.queue.halt(this.asFailure(notConnectedError(error)));
    if (this.closing) return;
    const before = this.failure;
    this.failure = error;
    this.follows = this.currentState === "connected" ? "outage" : "failed attempt";
    this.currentState = "disconnected";
    this.goneDown?.();
    const wait = backOff(FIRST_RETRY_MS, this.failedAttempts++);
    if (retries) this.cancelRetry = this.timers.after(wait, () => this.tryToConnect());
    if (before?.statusText !== error.statusText) this.tell("state", "disconnected");
    if (!before || isNews) this.tell("outage", error);
  }

  protected startOver(): void {
    if (this.closing) return;
    this.failure = undefined;
    this.currentState = "connecting";
    this.tell("state", "connecting");
    this.tryToConnect();
  }

  private tell<Name extends keyof LineEvents>(name: Name, ...args: LineEvents<Failure>[Name]): void {
    this.announce(name, ...(args as Events[Name]));
  }

  private probeWhenIdle(seen: number): void {
    this.cancelKeepAlive = this.timers.after(this.keepAlive, () => {
      // A failure is told by the events.
      if (this.currentState === "connected" && this.queue.idle && this.queue.sequence === seen)
        this.ping().catch(() => undefined);
      if (!this.closing) this.probeWhenIdle(this.queue.sequence);
    });
  }

  private tryToConnect(): void {
    try {
      if (this.standingAside === 0) this.connect(this.follows);
      else this.cancelRetry = this.timers.after(FIRST_RETRY_MS, () => this.tryToConnect());
    } catch (error) {
      this.connectionDown(this.asFailure(error));
    }
  }

  private async shutDown(): Promise<void> {
    const closed = this.asFailure(closedError());
    this.cancelRetry?.();
    this.goneDown?.();
    this.cancelKeepAlive?.();
    this.queue.dismiss("read", closed);
    let cancelGrace: Cancel | undefined;
    await Promise.race([
      this.queue.drained(),
      new Promise<void>((resolve) => (cancelGrace = this.timers.after(CLOSE_GRACE_MS, resolve))),
    ]);
    cancelGrace?.();
    this.queue.halt(closed);
    await this.session?.end(closed);
  }
}
