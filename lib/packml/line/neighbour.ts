import type { RootCause } from "./cause";
import type { LineContext } from "./context";
import type { LineMessage, News, Stamp } from "./message";
import type { Side } from "./settings";

const BEATS_PER_SILENCE = 5;
const MAX_ECHOES = 3;

/** Decides which of a neighbour's messages count, and when it is due one of ours. */
export class Neighbour {
  /** The newest message that counted. */
  latest?: LineMessage;
  /** Goes up whenever the neighbour is heard after a silence or a restart. */
  contact = 0;
  /** By our own clock, `latest` was written after this moment. */
  private provenAt = -Infinity;
  private sessionSince = -Infinity;
  private formerSession?: string;
  private twinSeenAt = -Infinity;
  private readonly stamps = new Map<string, number>();
  private sent?: { news: string; at: number };

  constructor(
    readonly side: Side,
    readonly name: string,
    private readonly context: LineContext,
  ) {}

  get isHeard(): boolean {
    return !this.hasTwin && this.isRecent(this.provenAt);
  }

  get cause(): RootCause | null {
    if (!this.isHeard) {
      const reason = this.hasTwin ? `two machines are named ${this.name}` : "";
      return { machine: this.name, state: "silent", reason };
    }
    const cause = this.latest?.cause ?? null;
    // In a ring, our own stoppage comes back to us.
    return cause?.machine === this.context.machine ? null : cause;
  }

  get echoes(): Stamp[] {
    return [...this.stamps].map(([session, time]) => ({ session, time }));
  }

  /** Returns whether the message counts: it is young, and newer than all before it. */
  hear(message: LineMessage): boolean {
    this.noteStamp(message);
    const { session, deadlines, times } = this.context;
    const { now } = deadlines;
    const echo = message.echoes.find((stamp) => stamp.session === session)?.time;
    if (echo === undefined || echo > now || !this.isNewest(message, echo)) return false;
    const isSameSession = message.session === this.latest?.session;
    const isUnbroken = isSameSession && this.isHeard;
    // A message that is all but too old must not end a silence, only for it to begin again.
    if (now - echo >= times.silence * (isUnbroken ? 1000 : 500)) return false;
    if (!isSameSession) this.changeSession(message.session);
    if (!isUnbroken) this.contact++;
    if (!isUnbroken && !this.hasTwin) this.sent = undefined;
    this.latest = message;
    this.provenAt = echo;
    return true;
  }

  /** A copy of the news, once, if it is new to the neighbour or a heartbeat is due. */
  takeTurn(news: News): News | undefined {
    const { deadlines, times } = this.context;
    const beat = Math.min(times.silence, this.latest?.silence ?? Infinity) / BEATS_PER_SILENCE;
    const text = JSON.stringify(news);
    if (this.sent?.news === text && !deadlines.passed(this.sent.at, beat)) return undefined;
    this.sent = { news: text, at: deadlines.now };
    deadlines.wakeAfter(this.sent.at, beat);
    return JSON.parse(text) as News;
  }

  private get hasTwin(): boolean {
    return this.isRecent(this.twinSeenAt);
  }

  private isRecent(moment: number): boolean {
    return !this.context.deadlines.passed(moment, this.context.times.silence);
  }

  /** Another session is the later one only if it has heard us since we first heard this one. */
  private isNewest({ session, sequence }: LineMessage, echo: number): boolean {
    return session === this.latest?.session ? sequence > this.latest.sequence : echo > this.sessionSince;
  }

  private changeSession(session: string): void {
    this.sessionSince = this.context.deadlines.now;
    if (session === this.formerSession) this.twinSeenAt = this.sessionSince;
    this.formerSession = this.latest?.session;
  }

  /** A stamp is echoed even if its message does not count, or no first message ever could. */
  private noteStamp({ session, time }: Stamp): void {
    const known = this.stamps.get(session);
    this.stamps.set(session, Math.max(time, known ?? time));
    if (known !== undefined) return;
    this.sent = undefined;
    const oldest = [...this.stamps.keys()].find((other) => other !== this.latest?.session);
    if (oldest !== undefined && this.stamps.size > MAX_ECHOES) this.stamps.delete(oldest);
  }
}
