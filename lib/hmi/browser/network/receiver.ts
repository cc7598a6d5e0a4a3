import { english, withSaid, type HasSaid } from "../../../packml/messages/say";
import { PAGE_HEADER, RECEIPT_MS, SILENCE_MS, type Answer, type Beat, type Sections } from "../../protocol";
import type { StreamShare } from "./stream-share";
import { urlOf } from "./url";

export type Live = Sections & { beat: Beat };

export const NO_SERVER = english("noServer");
const POLL_MS = 250;
/** After a stream has ended, or was refused, or was held back by a proxy. */
const STREAM_PAUSE_MS = { ended: 1000, useless: 30_000 };
const CROWDED_POLL_MS = 1000;

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** With these, the server gives the code of an error. */
export const PAGE_HEADERS = { [PAGE_HEADER]: "1" };

/** The server's own word for why it said no. */
export async function errorIn(response: Response): Promise<Error & HasSaid> {
  const answer = (await response.json().catch(() => null)) as Answer | null;
  return withSaid(new Error(answer?.error ?? NO_SERVER), answer?.said);
}

/** Reads server-sent events. Unlike EventSource, fetch lets the page tell why it was turned away. */
async function readEvents(
  { body }: Response,
  onEvent: (name: string, value: unknown) => void,
): Promise<void> {
  if (!body) return;
  const [reader, decoder] = [body.getReader(), new TextDecoder()];
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const events = (rest + decoder.decode(chunk.value, { stream: true })).split("\n\n");
    rest = events.pop() ?? "";
    for (const event of events) {
      const [, name, data] = /^event: (\w+)\ndata: (.*)$/s.exec(event) ?? [];
      if (name && data) onEvent(name, JSON.parse(data));
    }
  }
}

/** Brings the server's news: by a stream when this window may hold one, and else by polls, which hold no connection. */
export class Receiver<Heard extends { beat: Beat }> {
  private readonly heard: Partial<Heard> = {};
  private leastDelay = Infinity;
  private noStreamUntil = 0;
  private isCrowded = false;

  constructor(
    private readonly share: StreamShare,
    private readonly signal: AbortSignal,
    private readonly onLive: (live: Heard) => void,
  ) {}

  /** Resolves, when the server is out of reach, to why it is. */
  async run(): Promise<Error & HasSaid> {
    while (!this.signal.aborted) {
      if (this.share.hasTurn && performance.now() >= this.noStreamUntil) await this.stream();
      const { run = "", version = 0 } = this.heard.beat ?? {};
      const query = { viewer: this.share.id, seen: `${run}:${version}` };
      const response = await fetch(urlOf("poll", query), {
        headers: PAGE_HEADERS,
        signal: this.signal,
        cache: "no-store",
      });
      if (!response.ok) return errorIn(response);
      await readEvents(response, (name, value) => this.hear(name, value));
      await pause(this.isCrowded ? CROWDED_POLL_MS : POLL_MS);
    }
    return new Error(NO_SERVER);
  }

  private async stream(): Promise<void> {
    const stream = new AbortController();
    const end = (): void => stream.abort();
    const firstBeat = setTimeout(end, SILENCE_MS / 2);
    const query = { viewer: this.share.id };
    let [rest, receiptAt] = [STREAM_PAUSE_MS.useless, performance.now()];
    this.signal.addEventListener("abort", end);
    try {
      const response = await fetch(urlOf("events", query), { signal: stream.signal, cache: "no-store" });
      this.isCrowded = response.status === 503;
      await readEvents(response, (name, value) => {
        this.hear(name, value);
        if (name !== "beat") return;
        clearTimeout(firstBeat);
        rest = STREAM_PAUSE_MS.ended;
        if (!this.share.hasTurn) end();
        if (performance.now() - receiptAt < RECEIPT_MS) return;
        receiptAt = performance.now();
        fetch(urlOf("poll", { ...query, receipt: 1 }), { signal: stream.signal, cache: "no-store" }).catch(
          end,
        );
      });
    } catch {
      // The poll that follows tells whether the server has gone.
    }
    clearTimeout(firstBeat);
    this.signal.removeEventListener("abort", end);
    this.noStreamUntil = performance.now() + rest;
  }

  private hear(name: string, value: unknown): void {
    if (name === "beat" && (value as Beat).run !== this.heard.beat?.run) this.leastDelay = Infinity;
    Object.assign(this.heard, { [name]: value });
    if (name !== "beat" || this.signal.aborted) return;
    // On a choked connection beats keep coming, but ever later. The least delay creeps up to allow for clock drift.
    const delay = performance.now() - (value as Beat).now;
    this.leastDelay = Math.min(delay, this.leastDelay + 1);
    if (delay - this.leastDelay <= SILENCE_MS) this.onLive({ ...this.heard } as Heard);
  }
}
