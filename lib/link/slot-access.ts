import type { Problems } from "../follow/problems";
import type { TagValue } from "../packml";
import { PlcError } from "../plc/errors";
import type { PlcValue, Port, ReadItem, ReadResult, Span, WriteItem } from "../plc/port";
import type { Slot } from "./slot";
import { toPlc } from "./values";

/** What the PLC holds, by tag name. Words that are no value of their type, such as bad BCD, read as NaN. */
export type TagValues = Readonly<Record<string, PlcValue>>;

export type Read = () => Promise<TagValues>;

export function describeSlot(port: Port, { tag, address }: Slot): string {
  return `${tag.name} (${port.format(address)})`;
}

/** Two links must not write the same registers, by any connection to their PLC. Gives the claim, and its refusal. */
export function writeClaimOf(
  port: Port,
  writes: readonly Slot[],
  spans: readonly Span[] = writes.map(({ footprint }) => port.spanOf(footprint)),
): [{ what: string; spans: readonly Span[] }, (place: number) => string] {
  return [
    { what: `PLC ${port.plc}`, spans },
    (place) =>
      `Another PLC link to this PLC writes ${describeSlot(port, writes[place] as Slot)}. Move the bases of one.`,
  ];
}

export const itemsOf = (slots: readonly Slot[]): ReadItem[] =>
  slots.map(({ tag, address }) => ({ name: tag.name, address }));

/** Throws if the PLC has refused an address. */
export function readingOf({ values, refused }: ReadResult): TagValues {
  if (refused.length === 0) return values;
  for (const { error } of refused) if (error.kind !== "value") throw error;
  return { ...values, ...Object.fromEntries(refused.map(({ name }) => [name, NaN])) };
}

/** One link's reads and writes of its slots, through a port that it shares with others. */
export class SlotAccess {
  /** The most words that a cycle spends on what can wait. */
  readonly portion: number;
  private isShut = false;

  constructor(
    readonly port: Port,
    private readonly problems: Problems,
    /** The PLC has answered a read or a write. */
    private readonly onAnswer = (): void => undefined,
  ) {
    this.portion = port.timing.portion;
  }

  wordsOf({ footprint }: Slot): number {
    const { start, end } = this.port.spanOf(footprint);
    return Math.ceil((end - start) / 16);
  }

  /** Whether a write of `slot` can share the request of the slot before it. */
  sharesRequest(before: Slot, slot: Slot): boolean {
    if (!this.port.timing.writesRuns) return true;
    const [first, second] = [this.port.spanOf(before.footprint), this.port.spanOf(slot.footprint)];
    return first.memory === second.memory && first.end === second.start;
  }

  /** Plans a read once, for any number of uses. */
  reader(slots: readonly Slot[]): Read {
    return this.readerOf(itemsOf(slots));
  }

  /** Plans a read that fails unless the PLC has the highest address that these slots use of each device. */
  fitCheck(slots: readonly Slot[]): Read {
    const byName = new Map(slots.map((slot) => [slot.tag.name, slot]));
    const ends = this.port.endsOf(
      slots.map(({ tag, footprint }) => ({ name: tag.name, address: footprint })),
    );
    return this.readerOf(
      ends.map(({ name, address }) => {
        const slot = byName.get(name);
        return {
          name: `The layout does not fit the PLC at ${slot ? describeSlot(this.port, slot) : name}`,
          address,
        };
      }),
    );
  }

  /** The result of `work`, or nothing if it throws, which is then this slot's problem until it succeeds. */
  attempt<T>(slot: Slot, work: () => T): T | undefined {
    return this.problems.attempt(slot.tag.name, work, () => describeSlot(this.port, slot));
  }

  /** The write that gives a slot this value, or none if it does not fit. */
  itemsFor(slot: Slot, value: TagValue): WriteItem[] {
    return this.attempt(slot, () => [toPlc(this.port, slot, value)]) ?? [];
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
      if (!unless() && items.length > 0) {
        await this.port.write(items, { unless });
        this.onAnswer();
      }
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
    if (this.isShut) throw new PlcError("closed", "The PLC link has stopped.", "stopped");
  }

  private readerOf(items: readonly ReadItem[]): Read {
    const read = this.port.reader(items);
    return async () => {
      this.assertOpen();
      const result = await read();
      this.assertOpen();
      this.onAnswer();
      return readingOf(result);
    };
  }
}
