import { asPlcError, isRefusal, PlcError } from "../errors";
import type { PlcValue, ReadItem, ReadResult, Refusal } from "../port";
import type { Exchange, Planner, ReadLayout } from "./driver";

interface Decoder {
  readonly item: ReadItem;
  readonly decode: () => PlcValue;
  last: PlcValue;
}

/** How often one refused address is tried again. */
export const RETRY_MS = 5000;
/** Each round shrinks or splits a plan, so only a PLC that keeps changing its mind needs more. */
export const MOST_ROUNDS = 8;

/** A list of tags to read, and what the PLC has said of them. */
export class ReadList {
  /** Those that this connection can name. */
  readonly items: ReadItem[] = [];
  /** The PLC accepts an item that has a party only in requests with the rest of that party. */
  readonly parties = new Map<ReadItem, object>();
  /** What can never be read with these settings. */
  private readonly impossible: Refusal[];
  private readonly refused = new Map<ReadItem, PlcError>();

  constructor(
    items: readonly ReadItem[],
    private readonly planner: Planner,
    faulty: readonly Refusal[] = [],
  ) {
    this.impossible = [...faulty];
    for (const { item, ambiguous } of oneForEachName(items, planner)) {
      const error = ambiguous ? ambiguousNameError() : planner.whyNot(item.address);
      if (error) this.impossible.push({ name: item.name, error: this.named(error, item) });
      else this.items.push(item);
    }
  }

  get readable(): ReadItem[] {
    return this.items.filter((item) => !this.refused.has(item));
  }

  get hasRefused(): boolean {
    return this.refused.size > 0;
  }

  refuse(item: ReadItem, error: PlcError): void {
    this.refused.set(item, this.named(error, item));
  }

  forgetRefusals(): void {
    this.refused.clear();
  }

  setApart(items: readonly ReadItem[], party: object): void {
    for (const item of items) this.parties.set(item, party);
  }

  rejoin(items: readonly ReadItem[]): void {
    if (this.parties.size > 0) for (const item of items) this.parties.delete(item);
  }

  /** Tries the refused item that has waited longest. */
  async oneIsBack(exchange: Exchange): Promise<boolean> {
    const [oldest] = this.refused;
    if (!oldest) return false;
    const [item, error] = oldest;
    // To the back, so that each gets its turn.
    this.refused.delete(item);
    this.refused.set(item, error);
    return (await findRefused([item], this.planner, exchange)).refused.size === 0;
  }

  /** A function that gives the result from the replies stored last in a layout of what is readable now. */
  resultFrom(layout: ReadLayout): () => ReadResult {
    const { readable } = this;
    const decoders = readable.map((item): Decoder => ({ item, decode: layout.decoderOf(item), last: false }));
    // Storing by name is slow and copying is quick, so only changes are stored. It is safe for a name such as __proto__.
    const latest: Record<string, PlcValue> = Object.fromEntries(readable.map(({ name }) => [name, false]));
    const unread = [...this.impossible];
    for (const item of this.items) {
      const error = this.refused.get(item);
      if (error) unread.push({ name: item.name, error });
    }
    // Most readings of an alarm table or a link repeat the last one, and copies of those would fill the heap.
    let unchanged: ReadResult | undefined;
    return () => {
      const undecoded: Refusal[] = [];
      for (const decoder of decoders) {
        const { item } = decoder;
        try {
          const value = decoder.decode();
          if (Object.is(value, decoder.last)) continue;
          latest[item.name] = decoder.last = value;
          unchanged = undefined;
        } catch (error) {
          undecoded.push({ name: item.name, error: this.named(asPlcError(error), item) });
        }
      }
      if (undecoded.length === 0) return (unchanged ??= { values: { ...latest }, refused: unread });
      const values = { ...latest };
      for (const { name } of undecoded) Reflect.deleteProperty(values, name);
      return { values, refused: unread.concat(undecoded) };
    };
  }

  private named(error: PlcError, { name, address }: ReadItem): PlcError {
    const text = this.planner.format(address);
    const isNamed = name === text || name.toUpperCase() === text || name.endsWith(`(${text})`);
    return error.about(isNamed ? name : `${name} (${text})`);
  }
}

/** The items of these lists that may share requests: all, unless the PLC has refused some of them together. */
export function groupsOf(lists: readonly ReadList[]): ReadItem[][] {
  const groups = new Map<object | undefined, ReadItem[]>();
  for (const list of lists) {
    for (const item of list.readable) {
      const party = list.parties.get(item);
      const group = groups.get(party);
      if (group) group.push(item);
      else groups.set(party, [item]);
    }
  }
  return [...groups.values()];
}

function oneForEachName(
  items: readonly ReadItem[],
  planner: Planner,
): Iterable<{ item: ReadItem; ambiguous: boolean }> {
  const byName = new Map<string, { item: ReadItem; ambiguous: boolean }>();
  for (const { name, address: given } of items) {
    const address = planner.own(given);
    const known = byName.get(name);
    if (!known) byName.set(name, { item: { name, address }, ambiguous: false });
    else if (planner.keyOf(known.item.address) !== planner.keyOf(address)) known.ambiguous = true;
  }
  return byName.values();
}

function ambiguousNameError(): PlcError {
  return new PlcError("address", "Another address has the same name. Rename one of them.", "name used twice");
}

interface Findings {
  /** Items that the PLC refuses even alone. */
  refused: Map<ReadItem, PlcError>;
  /** The others, in groups that it accepted. */
  accepted: ReadItem[][];
}

/** Fills the layout's image, up to the first request that fails. */
export async function readLayout(layout: ReadLayout, exchange: Exchange): Promise<void> {
  for (const step of layout.steps) layout.store(step, await exchange(step.request));
}

/** A refusal does not say which address it is about, so this reads halves until each culprit stands alone. */
export async function findRefused(
  items: ReadItem[],
  planner: Planner,
  exchange: Exchange,
): Promise<Findings> {
  const findings: Findings = { refused: new Map(), accepted: [] };
  const groups = [items];
  for (let group = groups.pop(); group; group = groups.pop()) {
    try {
      await readLayout(planner.lay([group]), exchange);
      findings.accepted.push(group);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const half = Math.floor(group.length / 2);
      if (half > 0) groups.push(group.slice(half), group.slice(0, half));
      else for (const item of group) findings.refused.set(item, error);
    }
  }
  return findings;
}
