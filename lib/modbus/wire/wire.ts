import type { Cancel } from "../../packml/clock";
import type { PlcError } from "../../plc/errors";
import type { Timers } from "../../plc/timing";
import type { Channel } from "../../plc/wire/channel";
import { garbageError, unansweredError } from "../errors";
import { timeOnWire, type Reply, type Request } from "../requests";
import type { ModbusSettings } from "../settings";
import { Codec } from "./codec";
import type { Framing } from "./framing";
import type { OpenChannel } from "./open-channel";

export interface WireParts {
  readonly settings: ModbusSettings;
  readonly clock: Timers;
  readonly open: OpenChannel;
}

interface WireListener {
  opened(): void;
  /** A frame of this unit that is not the reply to a request in flight. */
  stray(frame: Buffer): void;
  /** Called once. The reply to `unanswered` may still come. */
  failed(error: PlcError, unanswered: Request | undefined): void;
}

export interface Answer {
  readonly reply: Reply;
  readonly frame: Buffer;
}

interface Flight {
  readonly request: Request;
  resolve(answer: Answer): void;
  reject(error: PlcError): void;
}

/** If this process was busy, a reply may be waiting to be read. */
const GRACE_MS = 20;

/** One opening of a line, with one request in flight at a time. Its first failure is final. */
export class Wire {
  failure: PlcError | undefined;
  /** Whether to look at bytes while no request is in flight. */
  isListening = true;
  readonly channel: Channel;
  private readonly codec: Codec;
  private flight: Flight | undefined;
  private cancelDeadline: Cancel | undefined;

  constructor(
    private readonly parts: WireParts,
    private readonly framing: Framing,
    private readonly listener: WireListener,
  ) {
    this.codec = new Codec(parts.settings.unitId);
    this.channel = parts.open(parts.settings, {
      opened: () => listener.opened(),
      received: (bytes) => this.receive(bytes),
      broke: (error) => this.fail(error),
    });
  }

  /** `beforeSending` can throw to keep the request back. */
  ask(request: Request, beforeSending?: () => void): Promise<Answer> {
    const { settings, clock } = this.parts;
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      beforeSending?.();
      const bytes = this.framing.wrap(this.codec.encode(request), request);
      this.flight = { request, resolve, reject };
      this.channel.send(bytes);
      // The timeout is the device's time to think. At 1200 baud a long reply alone takes seconds.
      this.cancelDeadline = clock.after(settings.timeout + timeOnWire(request, settings), () => {
        this.cancelDeadline = clock.after(GRACE_MS, () => this.expire());
      });
    });
  }

  fail(error: PlcError): void {
    if (this.failure) return;
    this.failure = error;
    const flight = this.land();
    void this.channel.close(flight !== undefined);
    this.listener.failed(error, flight?.request);
    flight?.reject(inDoubt(error, flight.request));
  }

  private land(): Flight | undefined {
    const { flight } = this;
    this.flight = undefined;
    this.cancelDeadline?.();
    return flight;
  }

  private expire(): void {
    const { settings } = this.parts;
    if (!this.flight) return;
    const why = "it is cut short, garbled, or meant for another";
    this.fail(this.framing.hasLeftovers ? garbageError(settings, why) : unansweredError(settings));
  }

  private receive(bytes: Buffer): void {
    if (this.failure || !(this.flight || this.isListening)) return;
    try {
      for (const frame of this.framing.take(bytes)) {
        const reply = this.flight && this.codec.decode(frame, this.flight.request);
        if (reply === undefined) this.listener.stray(frame);
        else this.land()?.resolve({ reply, frame });
      }
    } catch (error) {
      this.fail(garbageError(this.parts.settings, (error as Error).message));
    }
  }
}

/** The failure of a request that was sent and not surely answered. */
export function inDoubt(error: PlcError, request: Request): PlcError {
  return request.data ? error.reworded(error.message, true) : error;
}
