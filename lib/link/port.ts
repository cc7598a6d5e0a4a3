import type { Problems } from "../follow/problems";
import { MelsecError } from "../melsec/errors";
import { limitsOf } from "../melsec/series";
import type { LineSettings, PlcValue, ReadItem, ReadResult, WriteItem } from "../melsec";
import { ReadPlan } from "../melsec/client/read-plan";
import type { Scan } from "../melsec/polling";
import { isSerialLine } from "../melsec/settings";
import type { TagValue } from "../packml";
import { describeSlot, lastPointOf, rangesOf } from "./layout/ranges";
import type { Slot } from "./layout/slot";
import { toPlc } from "./values";

/** What a link needs of a connection. A simulation brings its own. */
export interface LinkLine {
  readonly scan: Pick<Scan, "settings" | "add" | "read">;
  readonly client: {
    /** Writes in the order given. Before each request it asks `unless`, and rejects if that gives a reason. */
    write(items: readonly WriteItem[], options?: { unless?: () => string | undefined }): Promise<void>;
  };
}

/** What the PLC holds, by tag name. Words that are no value of their type, such as bad BCD, read as NaN. */
export type Reading = Readonly<Record<string, PlcValue>>;

export type Read = () => Promise<Reading>;

/** At this many baud a word, a portion occupies a serial line for about 75 ms. */
const BAUD_A_WORD = 300;
const SMALLEST_PORTION = 40;

/** The most words that a cycle spends on what can wait. */
export function portionFor(settings: LineSettings): number {
  const { readWords, writeWords } = limitsOf(settings);
  const onSerial = settings.baudRate / BAUD_A_WORD / (settings.encoding === "ascii" ? 2 : 1);
  const wanted = isSerialLine(settings) ? Math.max(SMALLEST_PORTION, onSerial) : Infinity;
  return Math.min(readWords, writeWords, wanted);
}

export const itemsOf = (slots: readonly Slot[]): ReadItem[] =>
  slots.map(({ tag, address }) => ({ name: tag.name, address }));

/** Throws if the PLC has refused an address. */
export function readingOf({ values, refused }: ReadResult): Reading {
  for (const { name, error } of refused) {
    if (error.kind !== "value") throw error;
    values[name] = NaN;
  }
  return values;
}

/** A link's use of a line that it shares with others. */
export class Port {
  readonly settings: LineSettings;
  readonly portion: number;
  private isShut = false;

  constructor(
    private readonly line: LinkLine,
    private readonly problems: Problems,
  ) {
    this.settings = line.scan.settings;
    this.portion = portionFor(this.settings);
  }

  /** Plans a read once, for any number of uses. */
  reader(slots: readonly Slot[]): Read {
    return this.readerOf(itemsOf(slots));
  }

  /** Plans a read that fails unless the PLC has the highest address that these slots use of each device. */
  fitCheck(slots: readonly Slot[]): Read {
    const highest = new Map(rangesOf(slots).map((range) => [range.last.address.device, range]));
    return this.readerOf(
      [...highest.values()].map((range) => ({
        name: `The layout does not fit the PLC at ${describeSlot(range.last)}`,
        address: lastPointOf(range),
      })),
    );
  }

  /** The result of `work`, or nothing if it throws, which is then this slot's problem until it succeeds. */
  attempt<T>(slot: Slot, work: () => T): T | undefined {
    return this.problems.attempt(slot.tag.name, work, () => describeSlot(slot));
  }

  /** The write that gives a slot this value, or none if it does not fit. */
  itemsFor(slot: Slot, value: TagValue): WriteItem[] {
    return this.attempt(slot, () => [toPlc(slot, value, this.settings.codePage)]) ?? [];
  }

  /** Resolves to false if `isWanted` no longer held when a request's turn came. Those before it have been written. */
  async write(items: readonly WriteItem[], isWanted = (): boolean => true): Promise<boolean> {
    this.assertOpen();
    const outcome = { isWithheld: false };
    const unless = (): string | undefined => {
      outcome.isWithheld ||= !isWanted();
      return outcome.isWithheld ? "It is out of date." : undefined;
    };
    try {
      if (!unless() && items.length > 0) await this.line.client.write(items, { unless });
    } catch (error) {
      if (!outcome.isWithheld) throw error;
    }
    return !outcome.isWithheld;
  }

  /** Ends a cycle that is under way at its next step. */
  shut(): void {
    this.isShut = true;
  }

  assertOpen(): void {
    if (this.isShut) throw new MelsecError("closed", "The PLC link has stopped.", "stopped");
  }

  private readerOf(items: readonly ReadItem[]): Read {
    const plan = new ReadPlan(items, this.settings);
    return async () => {
      this.assertOpen();
      const result = await this.line.scan.read(plan);
      this.assertOpen();
      return readingOf(result);
    };
  }
}
