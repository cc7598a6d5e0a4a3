// The talk with a device from one connect to the next failure. A request's reply is its own, or it fails.
import type { Follows } from "../../plc/client/kept-line";
import type { Pace } from "../../plc/client/pace";
import { asPlcError, isRefusal, type PlcError } from "../../plc/errors";
import type { EndTurn } from "../../plc/wire/channel";
import { exceptionError, garbageError } from "../errors";
import { readOf, timeOnWire, transmissionTime, type Reply, type Request } from "../requests";
import { RtuFraming, TcpFraming, type Framing } from "./framing";
import { LateReplies } from "./late-replies";
import { inDoubt, Wire, type Answer, type WireParts } from "./wire";

/** No address is in every device. But an exception shows as well as data that the device is there. */
export const PROBE = readOf("HR", 0, 1);

export function ignoreRefusal(error: unknown): void {
  if (!isRefusal(error)) throw error;
}

export interface SessionParts extends WireParts {
  readonly pace: Pace;
  readonly follows: Follows;
  /** The device has answered. */
  ready(): void;
  /** Called once, also if it never became ready. */
  ended(error: PlcError): void;
}

export abstract class Session {
  protected readonly wire: Wire;
  protected isReady = false;

  constructor(
    protected readonly parts: SessionParts,
    framing: Framing,
  ) {
    this.wire = new Wire(parts, framing, {
      opened: () => void this.greet(),
      stray: (frame) => this.stray(frame),
      failed: (error, unanswered) => {
        if (unanswered) this.gaveUp?.(unanswered);
        parts.ended(error);
      },
    });
  }

  /** Gives a read's elements. Rejects with the device's refusal or the line's failure. */
  readonly exchange = async (request: Request, beforeSending?: () => void): Promise<Uint16Array> => {
    const reply = await this.replyTo(request, beforeSending);
    if (typeof reply !== "number") return reply;
    const error = exceptionError(reply, request);
    if (error.isOutage) this.wire.fail(error);
    throw error;
  };

  async end(error: PlcError): Promise<void> {
    this.wire.fail(error);
    await this.wire.channel.close();
  }

  protected abstract replyTo(request: Request, beforeSending?: () => void): Promise<Reply>;
  protected abstract stray(frame: Buffer): void;
  protected gaveUp?(request: Request): void;

  protected failAsGarbage(why: string): PlcError {
    const error = this.wire.failure ?? garbageError(this.parts.settings, why);
    this.wire.fail(error);
    return error;
  }

  private async greet(): Promise<void> {
    try {
      await this.exchange(PROBE).catch(ignoreRefusal);
      if (this.wire.failure) return;
      this.isReady = true;
      this.wire.channel.markLive?.();
      this.parts.ready();
    } catch (error) {
      this.wire.fail(asPlcError(error));
    }
  }
}

/** Replies are told by their transaction numbers, and each failure brings a new socket. */
export class TcpSession extends Session {
  constructor(parts: SessionParts) {
    super(parts, new TcpFraming(parts.settings.unitId));
  }

  protected async replyTo(request: Request, beforeSending?: () => void): Promise<Reply> {
    return (await this.wire.ask(request, beforeSending)).reply;
  }

  protected stray(): void {
    this.failAsGarbage("it does not suit the request");
  }
}

/** The silence that ends a frame: 3.5 characters, and no less than this many milliseconds. */
const SHORTEST_SILENCE_MS = 1.75;
const MOST_PROBES = 3;

/** Takes turns with the other units of its line, and makes sure of each reply that could be a late one. */
export class RtuSession extends Session {
  private readonly late: LateReplies;
  private endTurn: EndTurn | undefined;
  /** Since the request that is being asked or confirmed went out. */
  private strays = 0;

  constructor(
    parts: SessionParts,
    private readonly framing = new RtuFraming(parts.settings.unitId),
  ) {
    super(parts, framing);
    this.late = new LateReplies(parts.settings, parts.clock);
    this.wire.isListening = false;
  }

  protected replyTo(request: Request, beforeSending?: () => void): Promise<Reply> {
    const { wire, late } = this;
    return late.alone(async () => {
      try {
        const { reply, frame } = await this.askInTurn(request, () => {
          beforeSending?.();
          this.framing.clear();
          this.strays = 0;
          wire.isListening = true;
        });
        // Nothing is taken from the greeting's reply, so a late one will do.
        if (this.isReady && late.couldBe(frame)) await this.confirm(request, reply);
        return reply;
      } finally {
        this.giveTurn(wire.isListening && wire.failure !== undefined);
        wire.isListening = false;
      }
    });
  }

  protected stray(frame: Buffer): void {
    this.strays++;
    if (this.isReady && !this.late.couldBe(frame))
      this.failAsGarbage("nobody here asked for it. Another master or another device may use this unit ID");
  }

  protected override gaveUp(request: Request): void {
    this.late.expect(request);
  }

  /**
   * A probe with another look follows a reply that could be a late one. A device answers in order, so if the wrong
   * reply was taken, the right one arrives ahead of the probe's.
   */
  private async confirm(request: Request, reply: Reply): Promise<void> {
    const { late } = this;
    let hasRead = !request.data && typeof reply !== "number";
    for (let tries = 0; tries < MOST_PROBES; tries++) {
      const probe = late.distinctProbe(request, hasRead);
      const answer = probe && (await this.askInTurn(probe).catch(() => undefined));
      if (!answer) break;
      if (this.strays === 0 && !late.couldBe(answer.frame)) return;
      // The probe's own reply may still come, or the device has refused it.
      late.expect(probe);
      if (this.strays > 0) break;
      hasRead = false;
    }
    late.expect(request);
    throw inDoubt(this.failAsGarbage("it may be a late reply to an earlier request"), request);
  }

  /** A unit that is slow to answer gives up the line, and goes on listening until its timeout. */
  private async askInTurn(request: Request, beforeSending?: () => void): Promise<Answer> {
    const { settings, clock, pace, follows } = this.parts;
    if (this.wire.failure) throw this.wire.failure;
    this.endTurn ??= await this.wire.channel.acquire?.(!this.isReady && follows === "failed attempt");
    const silence = Math.max(SHORTEST_SILENCE_MS, transmissionTime(3.5, settings));
    await new Promise<void>((resolve) => clock.after(silence, resolve));
    const onWire = timeOnWire(request, settings);
    const patience = pace.patience(settings.timeout / (this.isReady ? 4 : 8));
    const cancel = clock.after(onWire + patience, () => this.giveTurn(true));
    const sentAt = clock.monotonic();
    try {
      const answer = await this.wire.ask(request, beforeSending);
      pace.note(clock.monotonic() - sentAt - onWire);
      return answer;
    } finally {
      cancel();
    }
  }

  private giveTurn(isUnanswered: boolean): void {
    if (this.endTurn) this.framing.endTurn();
    this.endTurn?.(isUnanswered && !this.isReady ? "wasted" : undefined);
    this.endTurn = undefined;
  }
}
