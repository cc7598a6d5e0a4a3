import { randomBytes } from "node:crypto";
import type { Clock } from "../../packml";
import type { Author } from "../log/entry";
import { MAX_KEY_AGE_MS, type Beat } from "../protocol";

export interface SectionSource<Value = unknown, Trigger = string> {
  /** What can make it out of date. "beat" is the passing of time. */
  readonly after: readonly Trigger[];
  /** If it cannot be read it is null, and the rest of the page carries on. */
  readonly isOptional?: boolean;
  read(): Value;
}

export type Sources = Readonly<Record<string, SectionSource>>;

const eventText = (name: string, value: unknown): string =>
  `event: ${name}\ndata: ${JSON.stringify(value)}\n\n`;

/** The latest of each section as an event, made once for all viewers. */
export class Bulletin {
  readonly run = randomBytes(6).toString("hex");
  /** Goes up with each section that changes, so that one number says what a viewer has. */
  version = 0;
  private readonly events = new Map<string, { text: string; version: number }>();
  private readonly triggered = new Set<string>();
  /** Most viewers need the same bytes. */
  private readonly batches = new Map<string, Buffer>();
  private readonly failing = new Set<string>();
  private now = 0;

  constructor(
    private readonly sources: Sources,
    private readonly clock: Clock,
    private readonly onFault: (thrown: unknown) => void,
  ) {}

  note(trigger: string): void {
    this.triggered.add(trigger);
  }

  /** Reads what is out of date. */
  refresh(): void {
    for (const [name, source] of Object.entries(this.sources)) {
      const known = this.events.get(name);
      if (known && !source.after.some((trigger) => this.triggered.has(trigger))) continue;
      const text = eventText(name, this.read(name, source));
      if (text !== known?.text) this.events.set(name, { text, version: ++this.version });
    }
    this.triggered.clear();
    this.batches.clear();
    this.now = Math.floor(this.clock.monotonic());
  }

  /** What has changed since a version, and then a beat. */
  batchAfter(seen: number, { level, user }: Author): Buffer {
    const key = `${seen} ${level ?? ""} ${user ?? ""}`;
    const known = this.batches.get(key);
    if (known) return known;
    const { run, now, version } = this;
    const beat: Beat = { run, now, version, mayOperate: level !== null, level, user };
    const news = [...this.events.values()].map((event) => (event.version > seen ? event.text : ""));
    const batch = Buffer.from(news.join("") + eventText("beat", beat));
    this.batches.set(key, batch);
    return batch;
  }

  /** Whether a beat, as `run:now`, is one of these and recent. */
  isRecent(beat: string): boolean {
    const [run, time] = beat.split(":");
    return run === this.run && this.clock.monotonic() - Number(time) <= MAX_KEY_AGE_MS;
  }

  forget(): void {
    this.events.clear();
    this.batches.clear();
  }

  private read(name: string, source: SectionSource): unknown {
    try {
      const value = source.read();
      this.failing.delete(name);
      return value;
    } catch (thrown) {
      if (!source.isOptional) throw thrown;
      if (!this.failing.has(name)) this.onFault(thrown);
      this.failing.add(name);
      return null;
    }
  }
}
