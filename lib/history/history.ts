import type { Cancel, Clock } from "../packml";
import type { Holder } from "../store/holder";
import { decodeAnswer } from "./answer-json";
import type { OnwardRecord } from "./answers";
import type { ClassRules } from "./classes";
import { Connection } from "./connection";
import type { Parcel, ParcelOrder } from "./outbox";
import {
  Trouble,
  type Opening,
  type Request,
  type Store,
  type Result,
  type StopChange,
  type TroubleKind,
} from "./protocol";
import { isLong, type Question, type StopEdit } from "./questions";
import type { Batch } from "./recording/events";
import type { Observer } from "./recording/observer";
import { MINUTE, SECOND } from "./time";
import { explainTrouble } from "./troubles";

/** Leaves a slow card as long again before 10 s are at stake. */
const WRITE_INTERVAL_MS = 5 * SECOND;
/** So that the record of a stop follows its end closely. */
const AFTER_CHANGE_MS = SECOND;
const SLOW_WRITE_MS = 10 * SECOND;
/** A deploy waits this long at most, as a PLC's watchdog runs meanwhile. The write then ends by itself. */
const CLOSE_PATIENCE_MS = 1.5 * SECOND;
const LEAD_WORTH_TELLING_MS = MINUTE;

export interface HistoryHealth {
  readonly trouble?: TroubleKind;
  readonly isSlow: boolean;
  readonly isOverflowing: boolean;
  /** By how many milliseconds the history is ahead of the clock, or 0. */
  readonly lead: number;
}

export interface HistoryOptions {
  readonly clock: Clock;
  /** With none, the history is kept in memory. */
  readonly path?: string;
  readonly openStore: (opening: Opening) => Store;
  readonly warn: (message: string) => void;
  /** Hears each finished or corrected record, once it is on the disk. */
  readonly onRecord: (record: OnwardRecord) => void;
  readonly onEdit?: () => void;
  /** Called after each attempt to write. */
  readonly onHealth: (health: HistoryHealth) => void;
}

/** Keeps what an observer sees, and answers questions about it. A failing disk only warns. */
export class History implements Holder {
  private readonly connection: Connection;
  private health: HistoryHealth = { isSlow: false, isOverflowing: false, lead: 0 };
  private timer?: { due: number; cancel: Cancel };
  private writing?: { since: number; done: Promise<void> };
  private backingUp?: Promise<string>;
  private isClosed = false;

  constructor(
    private readonly observer: Observer,
    private readonly options: HistoryOptions,
  ) {
    this.connection = new Connection(options.path, options.openStore, options.warn);
    observer.onChange = () => this.writeWithin(AFTER_CHANGE_MS);
    this.writeWithin(0);
  }

  get rules(): ClassRules {
    return this.observer.settings;
  }

  /** The answer as JSON, for whoever only passes it on. */
  async askJson(question: Question, signal?: AbortSignal): Promise<Uint8Array> {
    const { queue } = this.observer;
    // The batch must have room for the tick that brings it up to now.
    if (queue.length > queue.batchSize / 2) await this.write();
    const request = (): Request => {
      // Read before that tick, or the time since it would count as "no data".
      const now = queue.stamp().wall;
      return { kind: "ask", batch: this.batchUntilNow(), question, now };
    };
    const { json } = await this.connection.run(request, {
      rank: isLong(question) ? "long" : undefined,
      signal,
    });
    return json ?? new Uint8Array();
  }

  async ask<Answer>(question: Question): Promise<Answer> {
    return decodeAnswer(await this.askJson(question));
  }

  /** Resolves once the change is on the disk. */
  async edit(edit: StopEdit): Promise<StopChange[]> {
    const result = await this.connection.run(() => ({ kind: "edit", batch: this.batchUntilNow(), edit }));
    this.announce(result);
    this.options.onEdit?.();
    return result.changes ?? [];
  }

  /** The next records for whoever keeps the cursors. Writes and the panel's questions go before it. */
  async parcel(order: ParcelOrder, signal?: AbortSignal): Promise<Parcel> {
    const request = (): Request => ({ kind: "parcel", order });
    return (await this.connection.run(request, { rank: "long", signal })).parcel as Parcel;
  }

  /** Writes a whole copy beside the file, and resolves to its path. A second worker does that, so recording goes on. */
  backUp(): Promise<string> {
    return (this.backingUp ??= this.copy().finally(() => (this.backingUp = undefined)));
  }

  /** Resolves, even if the disk fails, once all that has happened has been tried. */
  async write(): Promise<void> {
    if (this.writing) await this.writing.done;
    this.writing ??= { since: this.options.clock.monotonic(), done: this.drain() };
    await this.writing.done;
  }

  save(): Promise<void> {
    return this.write();
  }

  closeUntil(until: Promise<boolean>): Promise<void> {
    return this.connection.closeUntil(until);
  }

  reload(): void {
    this.observer.restart();
    this.writeWithin(0);
    this.options.onEdit?.();
  }

  /** What could not be written stays with the observer. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.timer?.cancel();
    this.observer.onChange = undefined;
    this.observer.witness?.save();
    await new Promise<void>((resolve) => {
      const cancel = this.options.clock.after(CLOSE_PATIENCE_MS, resolve);
      void this.write()
        .then(() => this.connection.close())
        .finally(() => {
          cancel();
          resolve();
        });
    });
  }

  private batchUntilNow(): Batch {
    this.observer.tick();
    return this.observer.queue.batch();
  }

  private writeWithin(ms: number): void {
    const { clock } = this.options;
    const due = clock.monotonic() + ms;
    if (this.isClosed || (this.timer && this.timer.due <= due)) return;
    this.timer?.cancel();
    const cancel = clock.after(ms, () => {
      this.timer = undefined;
      this.observer.tick();
      this.writeWithin(WRITE_INTERVAL_MS);
      if (!this.writing) void this.write();
      else if (clock.monotonic() - this.writing.since > SLOW_WRITE_MS) this.setHealth({ isSlow: true });
    });
    this.timer = { due, cancel };
  }

  private async drain(): Promise<void> {
    const { queue } = this.observer;
    try {
      let batch: Batch | undefined;
      do {
        const result = await this.connection.run(
          () => ({ kind: "write", batch: (batch = this.batchUntilNow()) }),
          { rank: "write" },
        );
        if (batch) queue.confirm(batch);
        this.announce(result);
        const { lead = 0 } = result;
        this.setHealth({ trouble: undefined, isSlow: false, lead: lead < LEAD_WORTH_TELLING_MS ? 0 : lead });
      } while (batch?.events.length === queue.batchSize);
    } catch (thrown) {
      const trouble = thrown instanceof Trouble ? thrown : this.troubleOf("failed", String(thrown));
      if (trouble.kind !== this.health.trouble) this.options.warn(trouble.message);
      this.setHealth({ trouble: trouble.kind, isSlow: false });
    } finally {
      this.writing = undefined;
    }
  }

  private troubleOf(kind: TroubleKind, detail: string): Trouble {
    return new Trouble(kind, explainTrouble(kind, detail, this.options.path ?? "the history"));
  }

  private announce({ records = [] }: Result): void {
    for (const record of records) this.options.onRecord(record);
  }

  private setHealth(change: Partial<HistoryHealth>): void {
    const { warn, onHealth } = this.options;
    const [old, now] = [
      this.health,
      { ...this.health, ...change, isOverflowing: this.observer.isOverflowing },
    ];
    this.health = now;
    if (now.isSlow && !old.isSlow)
      warn("Writing the history has taken over 10 s. The records wait in memory. Check the disk.");
    if (now.isOverflowing && !old.isOverflowing)
      warn('No more records can wait in memory. Until the file can be written, time is "no data".');
    if (now.lead > 0 && old.lead === 0)
      warn(
        `The clock is ${Math.round(now.lead / MINUTE)} min behind the last record. The history carries on from that record. Check the clock.`,
      );
    onHealth(now);
  }

  private async copy(): Promise<string> {
    const { path, openStore } = this.options;
    if (!path) throw new Error("Node-RED has no user directory, so there is no file to back up");
    await this.write();
    const target = path.replace(/(\.sqlite)?$/, ".backup.sqlite");
    const port = openStore({ path, isApart: true });
    const { trouble } = await port.request({ kind: "backup", path: target });
    await port.close();
    if (trouble) throw new Error(`No backup was made, and the last one is kept: ${trouble.message}`);
    return target;
  }
}
