import { quote, toNumber } from "../input";
import type { Totals, Production } from "../production/production";
import type { Tag } from "./catalog";
import type { CounterBits } from "./counter-step";
import { RunningCounter, type Advance } from "./running-counter";
import type { TagsSnapshot } from "./snapshot";
import type { TagValues } from "./tag-values";
import { MAX_INT, toTagValue } from "./values";
import type { MachineView } from "./view";

type CountsSnapshot = Omit<TagsSnapshot, "values">;

const JUMP_WARNING_GAP_MS = 60_000;
/** Index 0 may count cases, and so begin later than an index that counts their bottles. */
const FIRST_COUNT_WAIT_MS = 60_000;

export const isCount = (tag: Tag): boolean => tag.path.at(-1) === "Count";

/** Adding to tags, and following a PLC's counters. */
export class Counts {
  private readonly counters = new Map<string, RunningCounter>();
  /** For Counts that a flow sets outright, whose rises are production too. */
  private readonly overwritten = new Map<string, RunningCounter>();
  private mirrored = new Map<string, number>();
  private readonly warnedAt = new Map<string, number>();
  /** When each Count that OEE does not use first rose. Infinity once that has been warned of. */
  private readonly unusedSince = new Map<string, number>();

  constructor(
    private readonly machine: Pick<MachineView, "clock" | "events">,
    private readonly store: TagValues,
    private readonly production: Production,
    stored?: CountsSnapshot,
  ) {
    this.restore(stored);
  }

  restore(stored?: CountsSnapshot): void {
    const { clock } = this.machine;
    this.counters.clear();
    this.overwritten.clear();
    for (const [name, value] of Object.entries(stored?.readings ?? {})) {
      const age = Math.max(0, clock.wall() - (stored?.readAt?.[name] ?? Infinity));
      this.counters.set(name, new RunningCounter({ value, at: clock.monotonic() - age }));
    }
    this.mirrored = new Map(Object.entries(stored?.mirrored ?? {}));
  }

  /** Adding to a Count adds to its AccCount too. Both go to 0 past the largest 32-bit integer. */
  add(tag: Tag, amount: number, unseen = false): void {
    const accumulated = isCount(tag)
      ? this.store.catalog.tag(tag.name.replace(/Count$/, "AccCount"))
      : undefined;
    const sumOf = (target: Tag): number => Number(this.store.valueOf(target)) + amount;
    if (!accumulated) {
      this.store.put(tag, toTagValue(tag, sumOf(tag)));
      return;
    }
    const isRollingOver = sumOf(tag) > MAX_INT;
    this.store.put(tag, toTagValue(tag, sumOf(tag) % (MAX_INT + 1)));
    this.store.put(accumulated, Math.max(0, sumOf(accumulated) % (MAX_INT + 1)));
    this.overwritten.delete(tag.name);
    this.record(tag.name, amount, unseen);
    if (isRollingOver) this.production.restart(tag.name);
  }

  /** Call before a Count is set outright. */
  overwrite(tag: Tag, count: number): void {
    if (count < Number(this.store.valueOf(tag))) this.production.restart(tag.name);
    for (const { amount } of this.advances(this.overwritten, tag, count, 32))
      this.record(tag.name, amount, false);
  }

  /** The first reading only sets the starting point. */
  total(tag: Tag, value: unknown, bits?: CounterBits): void {
    const reading = toNumber(value);
    const width = bits ?? 32;
    const fits = reading !== undefined && reading >= -(2 ** (width - 1)) && reading < 2 ** width;
    if (!fits || !Number.isInteger(reading)) {
      throw new Error(
        `A running counter is a whole number of ${bits ?? "16 or 32"} bits, not ${quote(value)}`,
      );
    }
    for (const { amount, unseen } of this.advances(this.counters, tag, reading, bits)) {
      // Most counters stand still at most polls.
      if (amount !== 0) this.add(tag, amount, unseen);
      else this.overwritten.delete(tag.name);
    }
  }

  forget(name: string): void {
    this.counters.delete(name);
  }

  /** A mirrored Count runs from the PLC's last reset, so OEE needs its own sum over the period timed here. */
  mirror(tag: Tag, reading: number, bits?: CounterBits): void {
    const { name } = tag;
    if (!this.mirrored.has(name)) {
      this.mirrored.set(name, 0);
      this.counters.delete(name);
      this.production.restart(name);
    }
    for (const { amount, unseen } of this.advances(this.counters, tag, reading, bits)) {
      this.mirrored.set(name, (this.mirrored.get(name) ?? 0) + amount);
      this.record(name, amount, unseen);
    }
  }

  /** What a PLC makes while its time is not counted must not count as performance. */
  interruptMirror(): void {
    for (const name of this.mirrored.keys()) this.counters.get(name)?.interrupt();
  }

  endMirror(): void {
    for (const [name, count] of this.mirrored) {
      this.counters.delete(name);
      this.store.putByName(name, count);
    }
    this.mirrored.clear();
  }

  /** What OEE counts, since the last reset. */
  output(): Totals {
    return this.production.output(
      (name) => this.mirrored.get(name) ?? Number(this.store.values.get(name) ?? 0),
    );
  }

  reset(): void {
    for (const tag of this.store.catalog.tags.filter(isCount)) {
      if (this.mirrored.has(tag.name)) this.mirrored.set(tag.name, 0);
      else this.store.put(tag, 0);
      this.production.restart(tag.name);
    }
  }

  snapshot(): CountsSnapshot {
    const { clock } = this.machine;
    const readings: Record<string, number> = {};
    const readAt: Record<string, number> = {};
    for (const [name, { last }] of this.counters) {
      if (!last) continue;
      readings[name] = last.value;
      readAt[name] = Math.round(clock.wall() - (clock.monotonic() - last.at));
    }
    const mirrored = Object.fromEntries(this.mirrored);
    return { readings, readAt, mirrored, shares: this.production.snapshot() };
  }

  private record(name: string, amount: number, unseen: boolean): void {
    this.production.record(name, amount, unseen);
    if (amount > 0 && !this.production.isForOee(name)) this.warnOfUnusedIndex(name);
  }

  /** A PLC whose arrays count from 1 would otherwise give an OEE of 0, and no hint why. */
  private warnOfUnusedIndex(name: string): void {
    const first = name.replace(/\[\d+\]/, "[0]");
    if (!this.production.isForOee(first) || this.production.hasCounted(first)) return;
    const now = this.machine.clock.monotonic();
    const since = this.unusedSince.get(name) ?? now;
    const isMissing = this.mirrored.has(name) && !this.mirrored.has(first);
    const isLate = name.includes("Processed") && now - since >= FIRST_COUNT_WAIT_MS;
    const isDue = since < Infinity && (isMissing || isLate);
    this.unusedSince.set(name, isDue ? Infinity : since);
    if (!isDue) return;
    this.machine.events.emit(
      "warning",
      `Counts arrive at ${name}, but none at index 0, which is the only one that OEE uses. ` +
        `If the PLC's arrays count from 1, map that count to ${first}. Or set the unit's OEE counts to all indexes`,
    );
  }

  private advances(
    counters: Map<string, RunningCounter>,
    { name }: Tag,
    value: number,
    bits?: CounterBits,
  ): Advance[] {
    const counter = counters.get(name) ?? new RunningCounter();
    counters.set(name, counter);
    const speed = this.production.isForOee(name) ? this.production.product.designSpeed : 0;
    const isBounded = /^Admin\.Prod(Processed|Defective)Count/.test(name);
    const advances = counter.read({ value, at: this.machine.clock.monotonic() }, { bits, speed, isBounded });
    for (const { jump } of advances) if (jump && counters === this.counters) this.warnOfJump(name, jump);
    return advances;
  }

  private warnOfJump(name: string, { from, to }: { from: number; to: number }): void {
    const now = this.machine.clock.monotonic();
    if (now - (this.warnedAt.get(name) ?? -Infinity) < JUMP_WARNING_GAP_MS) return;
    this.warnedAt.set(name, now);
    this.machine.events.emit(
      "warning",
      `The counter of ${name} went from ${from} to ${to}, a step that the machine could not have made. ` +
        `It is not counted, and counting goes on from ${to}. Check the counter's address and type, and the design speed`,
    );
  }
}
