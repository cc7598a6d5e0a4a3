import { addressKey, formatAddress } from "../address";
import { inCodePage } from "../data-types";
import type { PlcValue } from "../decode-value";
import { asMelsecError, MelsecError } from "../errors";
import type { ReadItem, ReadLayout } from "../planner/read-layout";
import { reachError } from "../reach";
import type { LineSettings } from "../settings";
import type { Exchange } from "./exchange";
import { findRefused } from "./find-refused";

export interface Refusal {
  name: string;
  /** Its message begins with the name. */
  error: MelsecError;
}

export interface ReadResult {
  values: Record<string, PlcValue>;
  refused: Refusal[];
}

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
  /** Those that this line can name. */
  readonly items: ReadItem[] = [];
  /** The PLC accepts an item that has a party only in requests with the rest of that party. */
  readonly parties = new Map<ReadItem, object>();
  /** What can never be read with these settings. */
  private readonly impossible: Refusal[];
  private readonly refused = new Map<ReadItem, MelsecError>();

  constructor(
    items: readonly ReadItem[],
    private readonly settings: LineSettings,
    faulty: readonly Refusal[] = [],
  ) {
    this.impossible = [...faulty];
    for (const { item, ambiguous } of oneForEachName(items, settings)) {
      const error = ambiguous ? ambiguousNameError() : reachError(item.address, settings);
      if (error) this.impossible.push({ name: item.name, error: named(error, item) });
      else this.items.push(item);
    }
  }

  get readable(): ReadItem[] {
    return this.items.filter((item) => !this.refused.has(item));
  }

  get hasRefused(): boolean {
    return this.refused.size > 0;
  }

  refuse(item: ReadItem, error: MelsecError): void {
    this.refused.set(item, named(error, item));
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
    return (await findRefused([item], this.settings, exchange)).refused.size === 0;
  }

  /** A function that gives the result from the replies stored last in a layout of what is readable now. */
  resultFrom(layout: ReadLayout): () => ReadResult {
    const { readable } = this;
    const decoders = readable.map((item): Decoder => ({ item, decode: layout.decoderOf(item), last: false }));
    // Storing by name is slow and copying is quick, so only changes are stored. It is safe for a name such as __proto__.
    const latest: ReadResult["values"] = Object.fromEntries(readable.map(({ name }) => [name, false]));
    const unread = [...this.impossible];
    for (const item of this.items) {
      const error = this.refused.get(item);
      if (error) unread.push({ name: item.name, error });
    }
    return () => {
      const undecoded: Refusal[] = [];
      for (const decoder of decoders) {
        const { item } = decoder;
        try {
          const value = decoder.decode();
          if (!Object.is(value, decoder.last)) latest[item.name] = decoder.last = value;
        } catch (error) {
          undecoded.push({ name: item.name, error: named(asMelsecError(error), item) });
        }
      }
      const values = { ...latest };
      for (const { name } of undecoded) Reflect.deleteProperty(values, name);
      return { values, refused: unread.concat(undecoded) };
    };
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
  { codePage }: LineSettings,
): Iterable<{ item: ReadItem; ambiguous: boolean }> {
  const byName = new Map<string, { item: ReadItem; ambiguous: boolean }>();
  for (const { name, address: given } of items) {
    const address = inCodePage(given, codePage);
    const known = byName.get(name);
    if (!known) byName.set(name, { item: { name, address: { ...address } }, ambiguous: false });
    else if (addressKey(known.item.address) !== addressKey(address)) known.ambiguous = true;
  }
  return byName.values();
}

function ambiguousNameError(): MelsecError {
  return new MelsecError(
    "address",
    "Another address has the same name. Rename one of them.",
    "name used twice",
  );
}

function named(error: MelsecError, { name, address }: ReadItem): MelsecError {
  const text = formatAddress(address);
  return error.about(name.toUpperCase() === text ? name : `${name} (${text})`);
}
