import type { ServerResponse } from "node:http";
import type { Cancel, Clock } from "../../packml";
import { say } from "../../packml/messages/say";
import { HttpError } from "../http/reply";
import { BEAT_MS } from "../protocol";
import { BacklogWatch } from "./backlog";
import { Bulletin, type Sources } from "./bulletin";
import { MAX_STALL_MS, Viewer, type Visitor } from "./viewer";

/** Streams for anybody, and further ones for those who have logged in. */
export const MAX_VIEWERS = 200;
export const RESERVED_VIEWERS = 50;
/** Pages that have no stream, and ask again and again. Those who have logged in are never refused. */
export const MAX_POLLERS = 200;
const POLLER_GONE_MS = 3000;
/** Changes within this time go out as one batch. */
export const GATHER_MS = 50;

/** What a feed tells of: a unit, or a plant. */
export interface Subject {
  readonly clock: Clock;
  /** Names each event that makes a section out of date, until it is cancelled. */
  watch(note: (trigger: string) => void): Cancel[];
}

export interface FeedListener {
  onViewers(count: number): void;
  onFault(thrown: unknown): void;
}

const full = (): HttpError =>
  new HttpError(503, say("tooManyViewers", { number: MAX_VIEWERS }), {
    "retry-after": "5",
  });

/** Keeps a page's viewers up to date. With none, it does not even listen to its subject. */
export class Feed {
  private readonly bulletin: Bulletin;
  private readonly viewers = new Set<Viewer>();
  /** When each last asked, by its id. */
  private readonly pollers = new Map<string, number>();
  private readonly backlog = new BacklogWatch();
  private subscriptions: Cancel[] = [];
  private cancelFlush?: Cancel;
  private isBroken = false;

  constructor(
    private readonly subject: Subject,
    sources: Sources,
    private readonly listener: FeedListener,
  ) {
    this.bulletin = new Bulletin(sources, subject.clock, (thrown) => listener.onFault(thrown));
  }

  add(response: ServerResponse, visitor: Visitor): void {
    if (this.viewers.size >= MAX_VIEWERS && !visitor.isLoggedIn()) throw full();
    // It may have gone while its credentials were being checked, and would then never be heard to close.
    if (response.destroyed) return;
    if (this.viewers.size >= MAX_VIEWERS + RESERVED_VIEWERS) this.makeRoom();
    const viewer = new Viewer(response, visitor, this.now);
    this.viewers.add(viewer);
    this.pollers.delete(visitor.id ?? "");
    response.on("close", () => this.viewers.delete(viewer) && this.recount());
    this.recount();
    this.flush([viewer]);
  }

  /** One batch, at once: what is newer than `seen`, which is `run:version` of the last beat. */
  poll(seen: string, visitor: Visitor): Buffer {
    const { bulletin, pollers } = this;
    const id = visitor.id ?? "";
    const isNew = !pollers.has(id);
    const hasRoom = !isNew || pollers.size < MAX_POLLERS;
    if (!hasRoom && !visitor.isLoggedIn()) throw full();
    if (hasRoom) pollers.set(id, this.now);
    if (hasRoom && isNew) {
      this.recount();
      this.flush([]);
    }
    if (this.isBroken) throw new HttpError(500, say("panelFailed"));
    const [run, version] = seen.split(":");
    const isKnown = run === bulletin.run && Number(version) <= bulletin.version;
    return bulletin.batchAfter(isKnown ? Math.max(0, Math.floor(Number(version))) : 0, visitor.who());
  }

  /** A page says that it still reads its stream. */
  takeReceipt(id: string | undefined): void {
    for (const viewer of this.viewers) if (viewer.visitor.id === id) viewer.heard = this.now;
  }

  isRecent(beat: string): boolean {
    return this.bulletin.isRecent(beat);
  }

  close(): void {
    this.viewers.forEach((viewer) => viewer.end());
    this.viewers.clear();
    this.pollers.clear();
    this.sleep();
  }

  private get now(): number {
    return this.subject.clock.monotonic();
  }

  /** A page that loses its stream goes on by polling. */
  private makeRoom(): void {
    const all = [...this.viewers];
    const viewer = all.find(({ visitor }) => !visitor.isLoggedIn()) ?? all[0];
    if (viewer && this.viewers.delete(viewer)) viewer.end();
  }

  private recount(): void {
    const count = this.viewers.size + this.pollers.size;
    if (count === 0) this.sleep();
    else if (this.subscriptions.length === 0) this.wake();
    this.listener.onViewers(count);
  }

  private wake(): void {
    this.subscriptions = [
      ...this.subject.watch((trigger) => this.note(trigger)),
      this.every(BEAT_MS, () => this.beat()),
      this.every(MAX_STALL_MS, () => void this.dropStalled()),
    ];
  }

  private sleep(): void {
    for (const cancel of [...this.subscriptions, this.cancelFlush]) cancel?.();
    this.subscriptions = [];
    this.cancelFlush = undefined;
    this.bulletin.forget();
  }

  private every(ms: number, run: () => void): Cancel {
    const tick = (): void => {
      cancel = this.subject.clock.after(ms, tick);
      run();
    };
    let cancel = this.subject.clock.after(ms, tick);
    return () => cancel();
  }

  private beat(): void {
    this.bulletin.note("beat");
    this.flush(this.viewers);
    const gone = [...this.pollers].filter(([, asked]) => this.now - asked >= POLLER_GONE_MS);
    for (const [id] of gone) this.pollers.delete(id);
    if (gone.length > 0) this.recount();
  }

  private async dropStalled(): Promise<void> {
    const programs = [...this.viewers].filter(({ visitor }) => visitor.id === undefined);
    const stalled = await this.backlog.findStalled(programs.flatMap(({ response }) => response.socket ?? []));
    for (const socket of stalled) socket.destroy();
  }

  /** Runs inside the unit's own events, ahead of an Abort's messages: it must do no more than this. */
  private note(trigger: string): void {
    this.bulletin.note(trigger);
    this.cancelFlush ??= this.subject.clock.after(GATHER_MS, () => {
      this.cancelFlush = undefined;
      this.flush(this.viewers);
    });
  }

  /** After a fault there is no beat, so the pages grey out and show nothing old as live. */
  private flush(viewers: Iterable<Viewer>): void {
    try {
      this.bulletin.refresh();
      const { now } = this;
      for (const viewer of viewers) viewer.update(this.bulletin, now);
      this.isBroken = false;
    } catch (thrown) {
      if (!this.isBroken) this.listener.onFault(thrown);
      this.isBroken = true;
    }
  }
}
