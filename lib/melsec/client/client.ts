import { closedError, notConnectedError, withOutcome } from "../../plc/errors";
import { backOff } from "../../plc/timing";
import { inCodePage } from "../../plc/values/data-types";
import { asMelsecError, MelsecError } from "../errors";
import type { Request } from "../frames/messages";
import type { ReadItem } from "../planner/read-layout";
import { ReadPlan, type ReadResult } from "../planner/planner";
import { planWrite } from "../planner/write-group";
import type { WriteItem } from "../planner/write-pieces";
import { SafeEmitter } from "../../plc/client/safe-emitter";
import type { LineSettings } from "../settings";
import { FIRST_RETRY_MS } from "../timing";
import { CpuMonitor } from "./cpu-monitor";
import type { CpuInfo } from "./cpu-questions";
import { type Exchange, ignoreRefusal, ONE_WORD } from "./exchange";
import { JobQueue, type Lane } from "../../plc/client/job-queue";
import { Pace } from "../../plc/client/pace";
import { PasswordMemory } from "./refused-passwords";
import { runWrite, type WriteOptions } from "./run-write";
import { type Attempt, Session } from "./session";

export type LineState = "connecting" | "connected" | "disconnected" | "closed";

export interface ClientOptions {
  /** The remote password. Only frames 3E and 4E can send one. */
  password?: string;
  /** An idle line is probed after one to two times this many milliseconds. Default 1000. */
  keepAlive?: number;
}

export interface ClientEvents {
  /** Also raised while disconnected, when `lastError` comes to have another status text. */
  state: [state: LineState];
  /** The PLC has answered, at the start or after an outage. */
  connect: [];
  /** Once for each outage, however many attempts it takes to end it. */
  outage: [error: MelsecError];
  /** `cpu` has changed. */
  cpu: [cpu: CpuInfo];
}

/** How long closing waits for the writes that it has accepted. */
const CLOSE_GRACE_MS = 500;

/** A line to one PLC, which it keeps up by itself. It never emits "error". */
export class MelsecClient extends SafeEmitter<ClientEvents> {
  private currentState: LineState = "connecting";
  private failure: MelsecError | undefined;
  private readonly queue = new JobQueue<Request, Uint16Array>(asMelsecError);
  private session: Session | undefined;
  private failedAttempts = 0;
  private retryTimer: NodeJS.Timeout | undefined;
  private keepAliveTimer: NodeJS.Timeout | undefined;
  private closing: Promise<void> | undefined;
  private readonly attempt: Attempt;
  private readonly passwords: PasswordMemory;
  private awaitsUser = false;
  private standingAside = 0;
  private readonly cpuMonitor: CpuMonitor;

  constructor(
    readonly settings: LineSettings,
    private readonly options: ClientOptions = {},
  ) {
    super();
    // Every node that uses the connection listens.
    this.setMaxListeners(0);
    this.attempt = { password: options.password ?? "", pace: new Pace(), follows: "nothing" };
    this.passwords = new PasswordMemory(settings, this.attempt.password);
    this.cpuMonitor = new CpuMonitor(settings, {
      read: (work) => this.submit("read", work),
      changed: (cpu) => this.announce("cpu", cpu),
    });
  }

  /** "connecting" lasts for the first attempt only, and reads and writes wait for it. */
  get state(): LineState {
    return this.currentState;
  }

  /** Why the line is down. Undefined while it is up. */
  get lastError(): MelsecError | undefined {
    return this.failure;
  }

  /** What the CPU last said of itself. Empty while the line is down. */
  get cpu(): CpuInfo {
    return this.cpuMonitor.info;
  }

  /** The first read, write or ping does this too. */
  start(): void {
    if (this.keepAliveTimer || this.closing) return;
    let seen = -1;
    this.keepAliveTimer = setInterval(() => {
      // A failure is told by the events.
      if (this.currentState === "connected" && this.queue.idle && this.queue.sequence === seen)
        this.ping().catch(() => undefined);
      seen = this.queue.sequence;
    }, this.options.keepAlive ?? 1000);
    this.connect();
  }

  /** Tries a password that the PLC has refused once more. Call it only when a person asks. */
  retryPassword(): void {
    this.passwords.forget();
    if (!this.awaitsUser || this.closing) return;
    this.awaitsUser = false;
    this.failure = undefined;
    this.currentState = "connecting";
    this.announce("state", "connecting");
    this.connect();
  }

  /** While the line is down, leaves its port free for `work`, which may try other settings there. */
  async standAside<T>(work: () => Promise<T>): Promise<T> {
    if (!this.failure) return work();
    this.standingAside++;
    try {
      await this.session?.end(this.failure);
      // A PLC takes a moment to see that its port is free.
      await new Promise((resolve) => setTimeout(resolve, FIRST_RETRY_MS));
      return await work();
    } finally {
      this.standingAside--;
    }
  }

  /** Keeps `cpu` up to date from now on, with one small read every 2 s. It does not open the line. */
  watchCpu(): void {
    this.cpuMonitor.watch();
  }

  /** Asks the CPU for its model and mode now. */
  readCpu(): Promise<CpuInfo> {
    return this.cpuMonitor.read();
  }

  /** Final. Resolves when the socket or serial port is free. */
  close(): Promise<void> {
    if (!this.closing) {
      this.currentState = "closed";
      this.closing = this.shutDown();
      this.announce("state", "closed");
    }
    return this.closing;
  }

  planRead(items: readonly ReadItem[]): ReadPlan {
    return new ReadPlan(this.inOwnCodePage(items), this.settings);
  }

  /** All values come from one connection. Rejects if the line fails; a refused address is in `refused`. */
  read(plan: ReadPlan): Promise<ReadResult> {
    if (plan.settings !== this.settings) {
      return Promise.reject(
        new MelsecError("settings", "The plan is another line's. Use this client's planRead.", "wrong plan"),
      );
    }
    return this.submit("read", (exchange) => plan.run(exchange, this.session));
  }

  /** Checks every value first, then writes in the order given. Never repeated, and never kept for later. */
  async write(items: readonly WriteItem[], { unless }: WriteOptions = {}): Promise<void> {
    try {
      const groups = planWrite(this.inOwnCodePage(items), this.settings);
      await this.submit("write", (exchange) => runWrite(groups, this.settings, exchange, unless));
    } catch (error) {
      throw withOutcome(asMelsecError(error));
    }
  }

  /** One read request of a plan made elsewhere. Rejects with the PLC's refusal or the line's failure. */
  request(request: Request): Promise<Uint16Array> {
    return this.submit("read", (exchange) => this.cpuMonitor.carry(request, exchange));
  }

  /** Reads one word, and gives the round trip in milliseconds. */
  ping(): Promise<number> {
    return this.submit("read", async (exchange) => {
      const started = performance.now();
      await exchange(ONE_WORD).catch(ignoreRefusal);
      return performance.now() - started;
    });
  }

  private inOwnCodePage<Item extends ReadItem | WriteItem>(items: readonly Item[]): readonly Item[] {
    const { codePage } = this.settings;
    if (codePage === "Latin-1") return items;
    return items.map((item) => ({ ...item, address: inCodePage(item.address, codePage) }));
  }

  private submit<T>(lane: Lane, work: (exchange: Exchange) => Promise<T>): Promise<T> {
    this.start();
    if (this.closing) return Promise.reject(asMelsecError(closedError()));
    return this.failure
      ? Promise.reject(asMelsecError(notConnectedError(this.failure)))
      : this.queue.add(lane, work);
  }

  private connect(): void {
    if (this.standingAside > 0) {
      this.retryTimer = setTimeout(() => this.connect(), FIRST_RETRY_MS);
      return;
    }
    const { refusal } = this.passwords;
    if (refusal) {
      this.connectionDown(refusal, true);
      return;
    }
    try {
      const session: Session = new Session(
        this.settings,
        { ...this.attempt },
        {
          ready: () => this.connectionUp(session),
          ended: (error, passwordRefused) =>
            this.connectionDown(passwordRefused ? this.giveUpPassword(error) : error, passwordRefused),
        },
      );
      this.session = session;
    } catch (error) {
      this.connectionDown(asMelsecError(error));
    }
  }

  /** A PLC locks everybody out after a few wrong passwords. */
  private giveUpPassword(cause: MelsecError): MelsecError {
    const error = cause.reworded(
      `${cause.message} This password is not sent again until you change it or press Test connection.`,
    );
    this.passwords.remember(error);
    return error;
  }

  private connectionUp(session: Session): void {
    if (this.closing) return;
    this.cpuMonitor.connectionUp(this.currentState === "disconnected");
    this.failure = undefined;
    this.failedAttempts = 0;
    this.currentState = "connected";
    this.queue.resume(session.exchange);
    this.announce("state", "connected");
    if (this.state === "connected") this.announce("connect");
  }

  private connectionDown(error: MelsecError, awaitsUser = false): void {
    this.queue.halt(asMelsecError(notConnectedError(error)));
    if (this.closing) return;
    const before = this.failure;
    this.failure = error;
    this.attempt.follows = this.currentState === "connected" ? "outage" : "failed attempt";
    this.currentState = "disconnected";
    this.awaitsUser = awaitsUser;
    this.cpuMonitor.connectionDown();
    const wait = backOff(FIRST_RETRY_MS, this.failedAttempts++);
    if (!awaitsUser) this.retryTimer = setTimeout(() => this.connect(), wait);
    if (before?.statusText !== error.statusText) this.announce("state", "disconnected");
    if (!before) this.announce("outage", error);
  }

  private async shutDown(): Promise<void> {
    clearTimeout(this.retryTimer);
    this.cpuMonitor.connectionDown();
    clearInterval(this.keepAliveTimer);
    this.queue.dismiss("read", asMelsecError(closedError()));
    let grace: NodeJS.Timeout | undefined;
    await Promise.race([
      this.queue.drained(),
      new Promise((resolve) => (grace = setTimeout(resolve, CLOSE_GRACE_MS))),
    ]);
    clearTimeout(grace);
    this.queue.halt(asMelsecError(closedError()));
    await this.session?.end(asMelsecError(closedError()));
  }
}
