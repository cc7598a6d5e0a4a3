import { KeptLine, type Follows, type LineEvents } from "../../plc/client/kept-line";
import { withOutcome } from "../../plc/errors";
import type { Timers } from "../../plc/timing";
import { inCodePage } from "../../plc/values/data-types";
import { asMelsecError, MelsecError } from "../errors";
import type { Request } from "../frames/messages";
import type { ReadItem } from "../planner/read-layout";
import { ReadPlan, type ReadResult } from "../planner/planner";
import { planWrite } from "../planner/write-group";
import type { WriteItem } from "../planner/write-pieces";
import type { LineSettings } from "../settings";
import { CpuMonitor } from "./cpu-monitor";
import type { CpuInfo } from "./cpu-questions";
import { ignoreRefusal, ONE_WORD } from "./exchange";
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

export interface ClientEvents extends LineEvents<MelsecError> {
  /** `cpu` has changed. */
  cpu: [cpu: CpuInfo];
}

/** Unlike the system clock's, these timers keep a script alive while it waits for its PLC. */
const TIMERS: Pick<Timers, "after"> = {
  after(ms, run) {
    const timer = setTimeout(run, ms);
    return () => clearTimeout(timer);
  },
};

/** A line to one PLC, which it keeps up by itself. It never emits "error". */
export class MelsecClient extends KeptLine<Request, Uint16Array, MelsecError, ClientEvents> {
  private readonly attempt: Omit<Attempt, "follows">;
  private readonly passwords: PasswordMemory;
  private awaitsUser = false;
  private readonly cpuMonitor: CpuMonitor;

  constructor(
    readonly settings: LineSettings,
    options: ClientOptions = {},
  ) {
    super(TIMERS, asMelsecError, options.keepAlive);
    this.attempt = { password: options.password ?? "", pace: new Pace() };
    this.passwords = new PasswordMemory(settings, this.attempt.password);
    this.cpuMonitor = new CpuMonitor(settings, {
      read: (work) => this.submit("read", work),
      changed: (cpu) => this.announce("cpu", cpu),
    });
  }

  /** What the CPU last said of itself. Empty while the line is down. */
  get cpu(): CpuInfo {
    return this.cpuMonitor.info;
  }

  /** Tries a password that the PLC has refused once more. Call it only when a person asks. */
  retryPassword(): void {
    this.passwords.forget();
    if (!this.awaitsUser) return;
    this.awaitsUser = false;
    this.startOver();
  }

  /** Keeps `cpu` up to date from now on, with one small read every 2 s. It does not open the line. */
  watchCpu(): void {
    this.cpuMonitor.watch();
  }

  /** Asks the CPU for its model and mode now. */
  readCpu(): Promise<CpuInfo> {
    return this.cpuMonitor.read();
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

  protected override connect(follows: Follows): void {
    const { refusal } = this.passwords;
    if (refusal) {
      this.sessionEnded(refusal, true);
      return;
    }
    const session: Session = new Session(
      this.settings,
      { ...this.attempt, follows },
      {
        ready: () => this.connectionUp(session.exchange),
        ended: (error, passwordRefused) =>
          this.sessionEnded(passwordRefused ? this.giveUpPassword(error) : error, passwordRefused),
      },
    );
    this.session = session;
  }

  protected override comingUp(afterOutage: boolean): void {
    this.cpuMonitor.connectionUp(afterOutage);
  }

  protected override goneDown(): void {
    this.cpuMonitor.connectionDown();
  }

  /** A PLC locks everybody out after a few wrong passwords. */
  private giveUpPassword(cause: MelsecError): MelsecError {
    const error = cause.reworded(
      `${cause.message} This password is not sent again until you change it or press Test connection.`,
    );
    this.passwords.remember(error);
    return error;
  }

  private sessionEnded(error: MelsecError, awaitsUser: boolean): void {
    this.awaitsUser = awaitsUser;
    this.connectionDown(error, !awaitsUser);
  }
}
