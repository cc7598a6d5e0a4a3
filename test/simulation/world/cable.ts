import type { Plc } from "./plc";
import type { Process } from "./process";
import type { Time } from "./time";

const ONE_WAY_MS = 3;
const RETRANSMIT_MS = 200;
/** By then a line that was mended has to work again. */
const RECOVERY_MS = 6000;
const LIVELY_MS = 350;

interface Listener {
  connected(): void;
  received(reply: any): void;
  wasReset(): void;
}

/** The way to one PLC, with all that can go wrong on it. */
export class Cable {
  repliesToLose = 0;
  /** Gives the milliseconds after which this request reaches the PLC unanswered, Infinity for never, or nothing. */
  delayOf?: (request: any) => number | undefined;
  /** Sees each request as it leaves the gateway. */
  onRequest?: (request: any) => void;
  private outages = 0;
  private troubleAt = 0;
  private repliedAt = -Infinity;
  private lateUntil = 0;
  private readonly resets = new Set<() => void>();

  constructor(
    private readonly time: Time,
    readonly plc: Plc,
  ) {}

  get isCut() {
    return this.outages > 0 || !this.plc.isOn;
  }

  /** Whether replies flow, or have no excuse not to. */
  get works() {
    const { now } = this.time;
    if (this.isCut || this.plc.refusesWrites || now < this.lateUntil) this.troubleAt = now;
    const isLively = this.repliedAt > this.troubleAt && now - this.repliedAt < LIVELY_MS;
    return isLively || now - this.troubleAt > RECOVERY_MS;
  }

  pullOut(ms: number) {
    this.outages++;
    this.time.after(ms, () => this.outages--);
  }

  /** The PLC keeps its replies for this long, and then sends them all in order. */
  holdReplies(ms: number) {
    this.lateUntil = Math.max(this.lateUntil, this.time.now + ms);
  }

  resetConnections() {
    this.troubleAt = this.time.now;
    this.resets.forEach((reset) => reset());
  }

  /** A request has reached the PLC. `send` carries its reply, and calls `arrived` if the gateway gets that. */
  serve(request: unknown, send: (reply: any, arrived: () => void) => void) {
    const { time, plc } = this;
    const delay = this.delayOf?.(request);
    if (delay !== undefined) {
      this.troubleAt = time.now;
      if (delay < Infinity) time.after(delay, () => plc.isOn && plc.answer(request));
      return;
    }
    const reply = plc.answer(request);
    if (this.repliesToLose > 0) {
      this.repliesToLose--;
      this.troubleAt = time.now;
    } else if (time.now < this.lateUntil) time.after(this.lateUntil - time.now, () => send(reply, () => {}));
    else send(reply, () => (this.repliedAt = time.now));
  }

  /** TCP. What is sent while the cable is out arrives when it is back, unless its socket was reset. */
  open(process: Process, listener: Listener) {
    const { time, plc } = this;
    let [isOpen, isReset, powerUps] = [true, false, -1];
    const carry = (arrive: () => void, ms = ONE_WAY_MS) =>
      time.after(ms, () => {
        if (!process.isAlive || isReset) this.resets.delete(reset);
        else if (this.isCut) carry(arrive, RETRANSMIT_MS);
        else arrive();
      });
    const tell = (event: () => void) => process.post(0, () => isOpen && event());
    const reset = () => carry(() => tell(listener.wasReset));
    const sendBack = (reply: unknown, arrived: () => void) =>
      carry(() =>
        tell(() => {
          arrived();
          listener.received(reply);
        }),
      );
    this.resets.add(reset);
    carry(() => {
      powerUps = plc.powerUps;
      tell(listener.connected);
    });
    return {
      send: (request: unknown) => {
        this.onRequest?.(request);
        carry(() => (powerUps === plc.powerUps ? this.serve(request, sendBack) : reset()));
      },
      close: (resets: boolean) => {
        isOpen = false;
        isReset ||= resets;
        this.resets.delete(reset);
      },
    };
  }
}
