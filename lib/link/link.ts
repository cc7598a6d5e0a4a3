import { troubleOf, Contact, type ContactHealth, type Reports, type Trouble } from "../follow/contact";
import type { Cancel, Unit } from "../packml";
import { say } from "../packml/messages/say";
import { asPlcError, type PlcError } from "../plc/errors";
import type { PollHandle, Port, PortTiming, ReadResult } from "../plc/port";
import { PLC_HEARTBEAT, slotNamed, type Layout, type Slot } from "./slot";
import { describeSlot, itemsOf, readingOf, SlotAccess, type Read, type TagValues } from "./slot-access";
import { BEAT_MS, timeoutRange, type Timing } from "./timing";

export interface LinkOptions extends Timing, Reports {
  readonly unit: Unit;
  readonly port: Port;
  readonly layout: Layout;
  /** Owns the link's alarms in the unit, where they outlast the link. */
  readonly owner: string;
}

/** The longest that one lost reply leaves between the last sign of life and the next answer. */
function lostReplyWait(timing: PortTiming, interval: number): number {
  const words = timing.portion;
  return Math.ceil(BEAT_MS + 2 * interval + timing.lostReplyCost(words) + 4 * timing.requestTime(words));
}

/** What both roles share: a poll in the connection's scan, a cycle for each reading, and the watch on the PLC. */
export abstract class Link {
  /** How many cycles have begun. */
  cycles = 0;
  protected readonly unit: Unit;
  protected readonly access: SlotAccess;
  protected readonly contact: Contact;
  protected readonly subscriptions: Cancel[] = [];
  /** False from any break until the PLC is read again: what it holds may then be anything. */
  protected isInStep = false;
  /** What has broken since the PLC was last found alive. */
  protected failure?: Trouble;
  private readonly heartbeat: Slot | undefined;
  private readonly checkFit: Read;
  private readonly lostReplyWait: number;
  private poll?: PollHandle;
  /** Between these moments the heartbeat was read without a break, and did not move. */
  private still?: { from: number; to: number };
  private hasHadGrace = false;
  /** The last cycle in which each answer of the PLC wins time. */
  private lastCycleOfGrace = 0;

  constructor(private readonly options: LinkOptions) {
    const { unit, port, layout, interval } = options;
    this.unit = unit;
    this.lostReplyWait = lostReplyWait(port.timing, interval);
    const timeout = options.timeout ?? Math.max(timeoutRange(interval).fallback, this.lostReplyWait);
    const owner = {
      explainSilence: () => this.silence(),
      onLost: (trouble: Trouble) => this.onLost(trouble),
    };
    this.contact = new Contact(unit.clock, timeout, owner, options);
    this.access = new SlotAccess(port, this.contact.problems, () => this.extendGrace());
    this.heartbeat = slotNamed(layout.reads, PLC_HEARTBEAT);
    this.checkFit = this.access.fitCheck([...new Set([...layout.reads, ...layout.writes])]);
  }

  get health(): ContactHealth {
    return this.contact.health;
  }

  abstract start(): void;

  /** Final. The link's alarms stay on, for the link that replaces it. */
  stop(): Promise<void> {
    this.access.shut();
    this.contact.stop();
    this.poll?.stop();
    this.poll = undefined;
    for (const cancel of this.subscriptions.splice(0)) cancel();
    return Promise.resolve();
  }

  /** Acts on one reading. Resolves to whether work is left that should not wait for the interval. */
  protected abstract cycle(reading: TagValues): Promise<boolean>;

  protected abstract onLost(trouble: Trouble): void;

  protected startPolling(slots: readonly Slot[], interval: number): void {
    const { port } = this.options;
    const opening = port.state === "connecting" ? port.timing.opening : undefined;
    // The connection may have yet to open.
    this.contact.start(opening ?? port.timing.timeout);
    if (opening) this.whenOpened(() => this.contact.allow(port.timing.timeout));
    this.poll = port.poll(
      { items: itemsOf(slots), interval, canHalt: () => true },
      { read: (result) => this.run(result), failed: (error) => this.fail(error) },
    );
  }

  /** Runs the next cycle as soon as possible. */
  protected hurry(): void {
    this.poll?.hurry();
  }

  /** Whether the PLC's heartbeat has moved since the last reading. Without one, any answer counts. */
  protected hasBeaten(reading: TagValues): boolean {
    const beat = reading[PLC_HEARTBEAT];
    const hasBeaten = this.contact.hasBeaten(beat) || beat === undefined;
    const now = this.unit.clock.monotonic();
    this.still = { from: (!hasBeaten && this.still?.from) || now, to: now };
    return hasBeaten;
  }

  /** Call when a cycle has found the PLC alive. */
  protected confirm(): void {
    this.failure = undefined;
    this.hasHadGrace = false;
    this.lastCycleOfGrace = 0;
    this.contact.confirm();
  }

  protected breakStep(): void {
    this.isInStep = false;
    this.still = undefined;
    this.contact.forgetBeat();
  }

  /** Call when the connection or a request has failed. The timeout decides whether that loses the link. */
  protected fail({ status, message }: PlcError): void {
    this.breakStep();
    this.failure = troubleOf(status, message);
    this.contact.note(this.failure);
  }

  protected failWith(thrown: unknown): void {
    if (this.poll) this.fail(asPlcError(thrown));
  }

  /** Call when the connection works again, so that an outage that is over is not blamed for a frozen heartbeat. */
  protected answersAgain(): void {
    const { contact } = this;
    if (!contact.trouble || contact.trouble.said?.code === "noHeartbeat") return;
    contact.note(undefined);
    if (contact.state === "lost") contact.allow();
  }

  /** At the end of the connection's first attempt, however that went. */
  private whenOpened(then: () => void): void {
    const cancels = (["connect", "outage"] as const).map((event) =>
      this.options.port.on(event, () => {
        for (const cancel of cancels) cancel();
        then();
      }),
    );
    this.subscriptions.push(...cancels);
  }

  private silence(): Trouble {
    const { timeout, trouble } = this.contact;
    const now = this.unit.clock.monotonic();
    const { from = now, to = -Infinity } = this.still ?? {};
    if (this.heartbeat && to - from >= timeout / 2) {
      const message = `${describeSlot(this.options.port, this.heartbeat)} does not change. Check that the PLC is in RUN and that its program counts there.`;
      return troubleOf(say("noHeartbeat"), message);
    }
    const cause = trouble ?? this.failure;
    if (cause) return cause;
    const cure =
      timeout < this.lostReplyWait
        ? ` One lost reply can cost ${this.lostReplyWait} ms on this line, which is more than the link's timeout: leave that empty.`
        : "";
    return troubleOf(say("noAnswer"), `The PLC does not answer in time. Check the line and its load.${cure}`);
  }

  /** The heartbeat can be judged only by a second reading, and that must not come too late after one failure. */
  private allowForOneFailure(): void {
    if (this.cycles === 1) this.lastCycleOfGrace = 2;
    if (!this.failure || this.hasHadGrace || this.contact.state !== "up") return;
    this.hasHadGrace = true;
    this.lastCycleOfGrace = this.cycles + 1;
    this.extendGrace();
  }

  /** The two cycles after a start or a failure take many requests. A slow PLC that answers them is not silent. */
  private extendGrace(): void {
    if (this.cycles <= this.lastCycleOfGrace) this.contact.allowAtLeast(this.contact.timeout / 2);
  }

  private async run(result: ReadResult): Promise<void> {
    this.cycles++;
    try {
      // What else was served from the same reply acts first.
      await Promise.resolve();
      if (!this.isInStep) {
        this.allowForOneFailure();
        await this.checkFit();
      }
      this.access.assertOpen();
      if (await this.cycle(readingOf(result))) this.hurry();
    } catch (error) {
      this.failWith(error);
    }
  }
}
