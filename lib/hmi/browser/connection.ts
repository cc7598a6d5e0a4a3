import { english, type HasSaid } from "../../packml/messages/say";
import { BEAT_HEADER, SILENCE_MS, type Answer, type Beat, type Posts } from "../protocol";
import { NO_SERVER, PAGE_HEADERS, Receiver, errorIn, pause, type Live } from "./network/receiver";
import { StreamShare } from "./network/stream-share";
import { urlOf, type Query } from "./network/url";

export { urlOf, type Live, type Query };

export interface Link<Heard = Live> extends HasSaid {
  /** The last that was heard. */
  live?: Heard;
  /** Why that is not current, in English. */
  lost?: string;
}

const RETRY_MS = 1000;
const HALT_RETRY_MS = 300;
/** The first batch is the largest, and the page shows nothing as live meanwhile. */
const FIRST_BEAT_MS = 6000;
const ANSWER_MS = 15_000;
const NO_ANSWER = english("serverSilent");

/** The page's line to the server. It mends itself, and keeps no key for later but Stop and Abort. */
export class Connection<Heard extends { beat: Beat } = Live> {
  private link: Link<Heard> = {};
  private share?: StreamShare;
  private listening?: AbortController;
  private timer?: ReturnType<typeof setTimeout>;
  private lastGet: Promise<unknown> = Promise.resolve();
  private readonly halts = new Map<string, AbortController>();

  constructor(private readonly onChange: (link: Link<Heard>) => void) {}

  /** Also for starting afresh, as after a login. */
  open(): void {
    this.listening?.abort();
    const { signal } = (this.listening = new AbortController());
    this.expectBeat(this.link.live && !this.link.lost ? SILENCE_MS : FIRST_BEAT_MS);
    const receiver = new Receiver<Heard>((this.share ??= new StreamShare()), signal, (live) => {
      this.expectBeat(SILENCE_MS);
      this.show({ live });
    });
    void receiver
      .run()
      .catch((): Error & HasSaid => new Error(NO_SERVER))
      .then(({ message, said }) => {
        if (!signal.aborted) this.lose(message, said);
      });
  }

  /** A page that nobody sees should cost the server nothing. */
  suspend(): void {
    this.listening?.abort();
    this.share?.leave();
    this.share = undefined;
    clearTimeout(this.timer);
    this.show({ live: this.link.live, lost: english("connecting") });
  }

  async post<Route extends keyof Posts>(route: Route, body: Posts[Route]): Promise<Answer> {
    const isCutOff = !this.link.live || this.link.lost;
    if (isCutOff && route !== "login") return { accepted: false, error: english("keyNotSent") };
    return (await this.send(route, body, new AbortController())) ?? { accepted: false, error: NO_ANSWER };
  }

  /** Tries until the panel has answered, as through a deploy or an outage. A second press takes over from the first. */
  async halt(command: "Stop" | "Abort"): Promise<Answer> {
    this.halts.get(command)?.abort();
    for (;;) {
      const request = new AbortController();
      this.halts.set(command, request);
      const answer = await this.send("command", { command }, request);
      if (answer) return answer;
      await pause(HALT_RETRY_MS);
      if (this.halts.get(command) !== request) return { accepted: true };
    }
  }

  /** One at a time, so that slow queries cannot take the connections that a key needs. */
  get<Result>(route: string, query: Query = {}, signal?: AbortSignal): Promise<Result> {
    const result = this.lastGet.then(async () => {
      const response = await fetch(urlOf(route, query), { headers: PAGE_HEADERS, signal }).catch(
        (thrown: unknown) => {
          throw signal?.aborted ? thrown : new Error(NO_SERVER);
        },
      );
      if (!response.ok) throw await errorIn(response);
      return (await response.json()) as Result;
    });
    this.lastGet = Promise.race([result.catch(() => undefined), pause(ANSWER_MS)]);
    return result;
  }

  /** Nothing, unless it was the panel that answered. */
  private async send(route: string, body: object, request: AbortController): Promise<Answer | undefined> {
    const { run = "", now = 0 } = this.link.live?.beat ?? {};
    const timer = setTimeout(() => request.abort(), ANSWER_MS);
    try {
      const response = await fetch(urlOf(route), {
        method: "POST",
        headers: { "content-type": "application/json", [BEAT_HEADER]: `${run}:${now}` },
        body: JSON.stringify(body),
        priority: "high",
        signal: request.signal,
      });
      const answer = (await response.json()) as Partial<Answer>;
      return response.ok || answer.accepted === false ? { accepted: true, ...answer } : undefined;
    } catch {
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  private expectBeat(within: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.lose(NO_SERVER), within);
  }

  private lose(reason: string, said?: Link["said"]): void {
    this.listening?.abort();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.open(), RETRY_MS);
    this.show({ live: this.link.live, lost: reason, said });
  }

  private show(link: Link<Heard>): void {
    this.link = link;
    this.onChange(link);
  }
}
