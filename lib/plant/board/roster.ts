import type { Clock } from "../../packml";
import { Allowance } from "../../packml/allowance";
import { quote } from "../../packml/input";
import { readSummary } from "../summary/check";
import { placeOfTopic } from "../summary/place";
import { SILENT_AFTER_MS, oeeOf, provesLife, type Summary } from "../summary/summary";
import { MAX_MACHINES, type Machine } from "./protocol";
import type { Known, Remembered } from "./remembered";

const MAX_RUNS_IN_A_PLACE = 4;
const MAX_FORGOTTEN = 1000;
const MAX_TOPICS = 2000;
const MAX_TOPIC_SHOWN = 250;
/** Summaries a second. Twice as many may come at once. */
export const MAX_RATE = { topic: 20, all: 1000 };
const FULL_SHOWN_MS = 60_000;

/** A unit of the board's own Node-RED. */
export interface OwnUnit {
  summary: Summary;
  /** Its panel's, unless its plant node gives a URL. */
  path?: string;
}

/** One run of one gateway's unit. */
interface Source extends Known {
  /** Absent if only the board's file knows of it. */
  last?: { summary: Summary; at: number };
  firstAt: number;
  /** When it last proved that it is alive. */
  aliveAt: number;
  path?: string;
}

const allowanceOf = (perSecond: number): Allowance => new Allowance(2 * perSecond, 1000 / perSecond);
const lastAt = ({ last }: Source): number => last?.at ?? -Infinity;
/** Subtraction would not do: both may be infinite. */
const isLater = (a: Source, b: Source): boolean =>
  a.aliveAt === b.aliveAt ? lastAt(a) > lastAt(b) : a.aliveAt > b.aliveAt;

/** What must be on the board at once. Counts and times can wait for the next beat. */
const gistOf = ({ place, state, stale, linkLost, down }: Summary): string =>
  JSON.stringify([place, state, stale, linkLost, down?.why?.message]);

/** Among a hundred gateways, only the topic tells which one sent a bad summary. */
function summaryOn(topic: unknown, payload: unknown): Summary | null {
  try {
    return readSummary(payload);
  } catch (cause) {
    if (typeof topic !== "string" || topic === "") throw cause;
    throw new Error(`On ${JSON.stringify(topic.slice(-MAX_TOPIC_SHOWN))}: ${(cause as Error).message}`, {
      cause,
    });
  }
}

/** Cloned cards have one host name, but their panels have different addresses. */
function namesOf(rivals: readonly Source[]): string[] {
  const isShared = (name: string): boolean => rivals.filter(({ gateway }) => gateway === name).length > 1;
  return rivals
    .map(({ gateway, panel }) => (panel && isShared(gateway) ? new URL(panel).host : gateway))
    .sort();
}

/** The plant's machines, as their summaries tell of them. It outlasts a deploy, and has no timer. */
export class Roster {
  /** By run. */
  private readonly sources = new Map<string, Source>();
  /** Runs that stay off the board until they prove life, although a broker may still keep their last summary. */
  private readonly forgotten: Set<string>;
  private readonly rates = new Map<unknown, Allowance>();
  private readonly rate = allowanceOf(MAX_RATE.all);
  private own: Source[] = [];
  private refusedAt = -Infinity;

  constructor(
    private readonly clock: Clock,
    { machines, forgotten }: Remembered = { machines: [], forgotten: [] },
  ) {
    this.forgotten = new Set(forgotten);
    for (const known of machines.slice(0, MAX_MACHINES))
      this.sources.set(known.run, { ...known, firstAt: -Infinity, aliveAt: -Infinity });
  }

  /** A machine was turned away of late. */
  get isFull(): boolean {
    return this.now - this.refusedAt < FULL_SHOWN_MS;
  }

  /** Takes a message as `mqtt in` gives it. True if the pages should hear at once. Throws what is wrong with it. */
  take(payload: unknown, topic?: unknown): boolean {
    this.checkRate(topic);
    const summary = summaryOn(topic, payload);
    if (summary) return this.hear(summary);
    const sources = this.places().get(placeOfTopic(topic) ?? "") ?? [];
    // Of two that claim a place, one may leave it. The other stays.
    if (this.rivalsIn(sources).length < 2) for (const { run } of sources) this.sources.delete(run);
    return true;
  }

  /** These are alive for as long as they are given. Their summaries may also come round by the broker. */
  setOwn(units: readonly OwnUnit[]): void {
    const { now } = this;
    this.own = units.map(({ summary, path }) => {
      const { run, place, gateway, panel } = summary;
      this.sources.delete(run);
      return {
        run,
        place,
        gateway,
        panel,
        path,
        last: { summary, at: now },
        firstAt: -Infinity,
        aliveAt: now,
      };
    });
  }

  /** Takes a silent machine off the board. Throws if it is not there, or not silent. */
  forget(place: unknown): void {
    const sources = typeof place === "string" ? this.places().get(place) : undefined;
    if (!sources) throw new Error(`The board has no machine at ${quote(place)}. Give its whole place`);
    if (sources.some((source) => this.isAlive(source)))
      throw new Error(`${quote(place)} is not silent. Remove its plant node or its unit first`);
    for (const { run } of sources) this.forgotten.add(run);
    for (const run of [...this.forgotten].slice(0, -MAX_FORGOTTEN)) {
      this.forgotten.delete(run);
      this.sources.delete(run);
    }
    this.refusedAt = -Infinity;
  }

  /** One for each place. */
  machines(): Machine[] {
    this.dropFormerRuns();
    return [...this.places().values()].map((sources) => this.machineOf(sources));
  }

  /** What must outlast a restart. It changes only when a machine comes, goes, falls silent or wakes. */
  remembered(): Remembered {
    const machines = [...this.places().values()].flatMap(([source]) => {
      if (this.own.includes(source)) return [];
      const { run, place, gateway, panel, heard } = source;
      return [{ run, place, gateway, panel, heard: this.isAlive(source) ? undefined : heard }];
    });
    return { machines, forgotten: [...this.forgotten] };
  }

  private get now(): number {
    return this.clock.monotonic();
  }

  private isAlive({ aliveAt }: Source): boolean {
    return this.now - aliveAt < SILENT_AFTER_MS;
  }

  /** The topic's own limit comes first, so that one flood does not use up the share of all. */
  private checkRate(topic: unknown): void {
    const { rates, now } = this;
    if (typeof topic === "string" && topic !== "") {
      const key = topic.slice(-1000);
      if (rates.size >= MAX_TOPICS) rates.clear();
      const rate = rates.get(key) ?? allowanceOf(MAX_RATE.topic);
      rates.set(key, rate);
      if (!rate.take(now))
        throw new Error(
          `${quote(topic)} has over ${MAX_RATE.topic} messages a second, and some are dropped. Look for a loop`,
        );
    }
    if (!this.rate.take(now))
      throw new Error(
        `Over ${MAX_RATE.all} messages come a second, and some are dropped. Subscribe to the summaries only`,
      );
  }

  private hear(summary: Summary): boolean {
    const { run, place, gateway, panel } = summary;
    if (this.own.some((unit) => unit.run === run)) return false;
    const known = this.sources.get(run);
    const [last, next] = [known?.last, { summary, at: this.now }];
    // A broker hands out what it has kept at each subscription, also from a place that was renamed since.
    if (last && summary.uptime <= last.summary.uptime) return false;
    const isProof = provesLife(last, next);
    const wasShown = known !== undefined && !this.forgotten.has(run);
    if ((isProof || !this.forgotten.has(run)) && !(wasShown && known.place === place)) this.makeRoom(place);
    const source: Source = {
      firstAt: next.at,
      aliveAt: -Infinity,
      ...known,
      run,
      place,
      gateway,
      panel,
      last: next,
    };
    if (isProof) {
      Object.assign(source, { aliveAt: next.at, heard: this.clock.wall() });
      this.forgotten.delete(run);
    }
    this.sources.set(run, source);
    return !known || !last || (isProof && !this.isAlive(known)) || gistOf(last.summary) !== gistOf(summary);
  }

  private makeRoom(place: string): void {
    const places = this.places();
    const there = places.get(place);
    const least = there?.at(-1);
    if (there && least && there.length >= MAX_RUNS_IN_A_PLACE) {
      if (this.isAlive(least))
        throw new Error(
          `Over ${MAX_RUNS_IN_A_PLACE} gateways claim ${quote(place)}. Give each its own place`,
        );
      this.sources.delete(least.run);
    }
    if (there || places.size < MAX_MACHINES) return;
    this.refusedAt = this.now;
    throw new Error(
      `The board has ${MAX_MACHINES} machines, and no room for ${quote(place)}. Forget those that are gone, or subscribe to a part of the plant`,
    );
  }

  /** In each place, the one that was last known to be alive is first. */
  private places(): Map<string, [Source, ...Source[]]> {
    const places = new Map<string, [Source, ...Source[]]>();
    for (const source of [...this.own, ...this.sources.values()]) {
      if (this.forgotten.has(source.run)) continue;
      const there = places.get(source.place);
      if (there) there.push(source);
      else places.set(source.place, [source]);
    }
    for (const there of places.values()) there.sort((a, b) => Number(isLater(b, a)) - Number(isLater(a, b)));
    return places;
  }

  /** A gateway that restarts has a new run. The one before must not come back as a silent machine. */
  private dropFormerRuns(): void {
    for (const [first, ...others] of this.places().values()) {
      if (!this.isAlive(first)) continue;
      for (const other of others)
        if (this.now - lastAt(other) >= SILENT_AFTER_MS) this.sources.delete(other.run);
    }
  }

  /** Those that have run at the same time. A restart also gives two runs, but the first ends before the second begins. */
  private rivalsIn(sources: readonly Source[]): Source[] {
    const alive = sources.filter((source) => this.isAlive(source));
    return alive.filter((a) => alive.some((b) => a !== b && a.aliveAt > b.firstAt && b.aliveAt > a.firstAt));
  }

  private machineOf(sources: readonly [Source, ...Source[]]): Machine {
    const [source] = sources;
    const { place, gateway, panel, path, heard, last } = source;
    const rivals = this.rivalsIn(sources);
    if (rivals.length > 0) return { place, is: "clash", gateways: namesOf(rivals) };
    const link = path === undefined ? { panel } : { path };
    if (!last || !this.isAlive(source)) {
      const silence = heard === undefined ? -1 : Math.floor((this.clock.wall() - heard) / 1000);
      return { place, is: "silent", gateway, seconds: silence < 0 ? null : silence, ...link };
    }
    const { state, stateName, mode, stale, linkLost, down, job, product, count, target, shift } =
      last.summary;
    const since = Math.floor((this.now - last.at) / 1000);
    return {
      place,
      is: "live",
      ...{ state, stateName, mode, stale, linkLost, job, product, count, target },
      down: down && { ...down, seconds: down.seconds + since },
      oee: shift && oeeOf([shift]),
      ...link,
    };
  }
}
