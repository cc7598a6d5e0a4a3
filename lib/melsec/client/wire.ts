import { STILL_BUSY } from "../end-codes";
import { asMelsecError, type MelsecError } from "../errors";
import { codecFor } from "../frames/codec";
import { replyDataLength } from "../frames/data-length";
import type { Codec, Reply, Request } from "../frames/messages";
import { isSerialLine, sharesChannel, type LineSettings } from "../settings";
import { exchangeTime, QUIET_MS, transmissionTime } from "../timing";
import type { Channel } from "../../plc/wire/channel";
import { garbageError, lostReplyError, unansweredError } from "../transports/connection-errors";
import { openChannel } from "../transports/open-channel";
import { BusReader } from "./bus-reader";
import type { Pace } from "../../plc/client/pace";
import type { Reader, Wanted } from "./reader";
import { RewoundTimer } from "./rewound-timer";
import { DatagramReader, StreamReader } from "./socket-reader";

interface WireListener {
  opened(): void;
  /** This request's reply is no longer waited for, and may still come. */
  gaveUp(request: Request): void;
  /** Called once. */
  failed(error: MelsecError): void;
}

/** What to do about an overdue reply, on a line that can lose one. */
export interface Watch {
  /** The least time that the PLC has to think before its reply is overdue. */
  patience: number;
  /** A read whose reply looks like no other. A port answers in order, so its reply proves the first one lost. */
  probe?(): Request;
  /** The request only asks whether the PLC is there, so the probe's reply stands in for its own. */
  anyReplyWillDo: boolean;
  /** Nothing has come, and other stations should have the line meanwhile. */
  overstayed(): void;
}

interface Flight {
  /** The request, and then the probe that chases it. */
  wanted: [Wanted] | [Wanted, Wanted];
  watch: Watch | undefined;
  sentAt: number;
  /** What had come when it fell overdue. Later bytes may be other stations'. */
  heard?: Reader["heard"];
  hasOverstayed?: true;
  isAnswered?: true;
  settle(outcome: Reply | MelsecError): void;
}

const NOTHING_WANTED: readonly Wanted[] = [];
/** A serial read takes a thread's turn. */
const SERIAL_GRACE_MS = 20;

/** Shared by all wires, so that a new one does not repeat the 4E serial numbers of the last. */
let nextSerial = 0;

/** One opening of a line, with one request in flight at a time. Its first failure is final. */
export class Wire {
  failure: MelsecError | undefined;
  readonly channel: Channel;
  readonly reader: Reader;
  private readonly codec: Codec;
  private readonly frames = new WeakMap<Request, Buffer>();
  private readonly deadline: RewoundTimer;
  private readonly overdue: RewoundTimer;
  private flight: Flight | undefined;
  private heardAt = 0;

  constructor(
    private readonly settings: LineSettings,
    private readonly pace: Pace,
    private readonly listener: WireListener,
  ) {
    const grace = settings.transport === "serial" ? SERIAL_GRACE_MS : 0;
    this.deadline = new RewoundTimer(grace, () => this.expire());
    this.overdue = new RewoundTimer(grace, () => this.chase());
    this.codec = codecFor(settings);
    this.reader = readerFor(settings, this.codec);
    this.channel = openChannel(
      settings,
      {
        opened: () => listener.opened(),
        received: (bytes) => this.receive(bytes),
        broke: (error) => this.fail(asMelsecError(error)),
      },
      "client",
    );
  }

  /** Calls `settle` once. Throws, having sent nothing, if the wire has failed or the request has no frame. */
  send(request: Request, settle: Flight["settle"], watch?: Watch): void {
    if (this.failure) throw this.failure;
    const { settings } = this;
    const wanted = this.transmit(request, watch);
    this.flight = { wanted: [wanted], watch, sentAt: watch ? performance.now() : 0, settle };
    this.deadline.set(settings.timeout + this.longestTimeOnWire(request));
  }

  fail(error: MelsecError): void {
    if (this.failure) return;
    this.failure = error;
    const { flight } = this;
    this.flight = undefined;
    this.deadline.stop();
    this.overdue.stop();
    void this.channel.close(flight !== undefined);
    for (const { request } of flight?.wanted ?? []) this.listener.gaveUp(request);
    this.listener.failed(error);
    flight?.settle(error);
  }

  private transmit(request: Request, watch: Watch | undefined): Wanted {
    const { settings } = this;
    const serial = settings.frame === "4E" ? nextSerial++ & 0xffff : 0;
    // A plan sends the same request objects at every poll.
    const frame = this.frames.get(request) ?? this.codec.encodeRequest(request, serial);
    if (settings.frame !== "4E") this.frames.set(request, frame);
    this.reader.sent(frame);
    this.channel.send(frame);
    if (watch) {
      const sending = Math.ceil(transmissionTime(frame.length, settings)) + settings.messageWait;
      this.overdue.set(sending + this.pace.patience(watch.patience));
    }
    return { request, serial, reply: undefined };
  }

  /** The timeout is the PLC's time to think. At 9600 baud a long reply alone takes seconds. */
  private longestTimeOnWire(request: Request): number {
    const { settings } = this;
    if (!isSerialLine(settings)) return 0;
    // In binary, any byte of the reply may have to be sent twice.
    const doubled = settings.encoding === "binary" ? replyDataLength(request, false, settings.frame) : 0;
    return Math.ceil(exchangeTime(request, settings) + transmissionTime(doubled, settings));
  }

  private chase(): void {
    const { flight } = this;
    if (!flight?.watch) return;
    const { watch } = flight;
    const [first, probe] = flight.wanted;
    if (!flight.hasOverstayed && this.isStillArriving(flight, watch)) this.overdue.set(QUIET_MS / 2);
    else if (first.reply?.endCode === 0) this.land(flight, first.reply);
    else {
      flight.heard ??= this.reader.heard;
      if (watch.probe && !probe) {
        flight.wanted = [first, this.transmit(watch.probe(), { ...watch, patience: watch.patience / 2 })];
      } else {
        flight.hasOverstayed = true;
        watch.overstayed();
      }
    }
  }

  /** Sending now could collide with the reply. Noise cannot put the probe off for longer than a reply takes. */
  private isStillArriving({ wanted, sentAt }: Flight, { patience }: Watch): boolean {
    const now = performance.now();
    if (!isSerialLine(this.settings) || now - this.heardAt >= QUIET_MS) return false;
    const latest = sentAt + this.pace.patience(patience) + this.longestTimeOnWire(wanted[0].request);
    return this.reader.heard === "part" || now < latest;
  }

  private expire(): void {
    const { flight } = this;
    if (!flight) return;
    const { reply } = flight.wanted[0];
    if (reply?.endCode === 0) this.land(flight, reply);
    else this.fail(unansweredError(this.settings, flight.heard ?? this.reader.heard));
  }

  private receive(bytes: Buffer): void {
    if (this.failure) return;
    const { flight } = this;
    try {
      if (flight?.watch) this.heardAt = performance.now();
      const damage = this.reader.take(bytes, flight?.wanted ?? NOTHING_WANTED);
      if (damage !== undefined && !flight?.hasOverstayed) this.fail(garbageError(this.settings, damage));
      else if (flight) this.review(flight);
    } catch (error) {
      this.fail(asMelsecError(error));
    }
  }

  private review(flight: Flight): void {
    const [{ request, reply }, probe] = flight.wanted;
    const { watch } = flight;
    if (reply && watch && !flight.isAnswered) {
      flight.isAnswered = true;
      this.pace.note(this.heardAt - flight.sentAt - exchangeTime(request, this.settings));
      // It was only late. The probe's reply should follow, unless the busy port has dropped the probe.
      if (probe) this.overdue.set(watch.patience / 2);
    }
    if (reply) {
      if (!probe || probe.reply) this.land(flight, reply);
    } else if (probe?.reply && probe.reply.endCode !== STILL_BUSY) {
      if (watch?.anyReplyWillDo) this.land(flight, probe.reply);
      else this.fail(lostReplyError(this.settings, flight.heard ?? "nothing"));
    }
  }

  private land(flight: Flight, reply: Reply): void {
    this.flight = undefined;
    for (const wanted of flight.wanted) if (!wanted.reply) this.listener.gaveUp(wanted.request);
    flight.settle(reply);
  }
}

export function readerFor(settings: LineSettings, codec: Codec): Reader {
  if (settings.transport === "udp") return new DatagramReader(codec, settings.frame !== "1E");
  return sharesChannel(settings) ? new BusReader(codec) : new StreamReader(codec);
}
