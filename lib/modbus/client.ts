import { KeptLine, type Follows } from "../plc/client/kept-line";
import { Pace } from "../plc/client/pace";
import { asPlcError, withOutcome } from "../plc/errors";
import type { WriteOptions } from "../plc/port";
import type { Timers } from "../plc/timing";
import { isBadRange } from "./errors";
import { Holes } from "./planner/holes";
import { readRun, type Run, type RunRead } from "./planner/runs";
import { planWrite, runWrite, type ModbusWriteItem } from "./planner/writes";
import type { Request } from "./requests";
import type { ModbusSettings } from "./settings";
import { openChannel, type OpenChannel } from "./wire/open-channel";
import { ignoreRefusal, PROBE, RtuSession, TcpSession, type Session } from "./wire/session";

/** The line to one Modbus unit, which it keeps up by itself. It never emits "error". */
export class ModbusClient extends KeptLine<Request, Uint16Array> {
  readonly holes = new Holes();
  private readonly pace = new Pace();

  constructor(
    readonly settings: ModbusSettings,
    readonly clock: Timers,
    private readonly open: OpenChannel = openChannel,
  ) {
    super(clock, asPlcError);
  }

  /** One read as it is. Rejects with the device's refusal or the line's failure. */
  read(request: Request): Promise<Uint16Array> {
    return this.submit("read", (exchange) => exchange(request));
  }

  /** One step of a plan, which takes more requests if it lies across a hole. */
  readRun(run: Run): Promise<RunRead[]> {
    return this.submit("read", (exchange) => readRun(run, this.holes, exchange));
  }

  /** Rejects if the device refuses a read for another reason than its address. */
  async checkHealth(): Promise<void> {
    await this.read(PROBE).catch((error: unknown) => {
      if (!isBadRange(error)) throw error;
    });
  }

  /** Checks every value first, then writes in the order given. Never repeated, and never kept for later. */
  async write(items: readonly ModbusWriteItem[], { unless }: WriteOptions = {}): Promise<void> {
    try {
      const runs = planWrite(items, this.settings);
      await this.submit("write", (exchange) => runWrite(runs, this.settings, exchange, unless));
    } catch (error) {
      throw withOutcome(asPlcError(error));
    }
  }

  ping(): Promise<number> {
    return this.submit("read", async (exchange) => {
      const started = this.clock.monotonic();
      await exchange(PROBE).catch(ignoreRefusal);
      return this.clock.monotonic() - started;
    });
  }

  protected connect(follows: Follows): void {
    const { settings, clock, open, pace } = this;
    const session: Session = new (settings.transport === "tcp" ? TcpSession : RtuSession)({
      ...{ settings, clock, open, pace, follows },
      ready: () => this.connectionUp(session.exchange),
      ended: (error) => this.connectionDown(error),
    });
    this.session = session;
  }
}
