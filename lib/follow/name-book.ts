import { isRecord, quote } from "../packml/input";
import type { Tag, TagCatalog } from "../packml/tags/catalog";
import { MOST_VALUES, type Leaf } from "./message";
import { Spellings } from "./spellings";

/** Gives a PackTag a name of the PLC's. With no tag, the name is passed over in silence. */
export interface Mapping {
  readonly name: string;
  readonly tag: string;
}

/** A name that has been received, and what becomes of it. */
export interface Entry {
  readonly name: string;
  tag?: Tag;
  /** The name by which the heartbeat or the state's rules know it. */
  readonly watchedAs?: string;
  /** Why it is not used, unless that was asked for. */
  whyUnused?: string;
  /** It is a PackTag that no unit keeps, so nobody need hear of it. */
  isNotKept?: boolean;
  value?: unknown;
}

export const MOST_MAPPINGS = 5000;
/** A name from the map outranks every spelling. */
const MAPPED = Infinity;

export function parseMap(given: unknown): Mapping[] {
  if (given === undefined || given === null || given === "") return [];
  if (!Array.isArray(given) || given.length > MOST_MAPPINGS || !given.every(isRecord))
    throw new Error(
      `map must be a list of at most ${MOST_MAPPINGS} rows such as {"name": "N7:0", "tag": "Status.StateCurrent"}`,
    );
  const text = (value: unknown): string =>
    typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
  return given.map(({ name, tag }) => ({ name: text(name), tag: text(tag) })).filter(({ name }) => name);
}

/** The one tag that a row of the map names. Throws if there is none. */
export function mappedTag(text: string, catalog: TagCatalog, spellings = new Spellings(catalog)): Tag {
  const [tag, other] = spellings.meaningOf(text)?.tags ?? [];
  if (tag && other) throw new Error(`${quote(text)} could be ${tag.name} or ${other.name}.`);
  if (tag) return tag;
  throw new Error(`${catalog.find(text).name} is not one tag. Name one of its members.`);
}

/** Which PackTag each of a PLC's names means, and by which name each PackTag is written. */
export class NameBook {
  private readonly spellings: Spellings;
  private readonly mapped = new Map<string, Tag | undefined>();
  private readonly entries = new Map<string, Entry>();
  private readonly holders = new Map<string, { name: string; rank: number; entry?: Entry }>();

  /** `watched` are names that have a use besides the PackTags. A row of the map that is bad goes to `reject`. */
  constructor(
    catalog: TagCatalog,
    map: readonly Mapping[],
    private readonly watched: ReadonlySet<string>,
    reject: (name: string, problem: string) => void,
  ) {
    this.spellings = new Spellings(catalog);
    for (const { name, tag: text } of map) {
      this.mapped.set(name, undefined);
      try {
        const tag = text ? mappedTag(text, catalog, this.spellings) : undefined;
        const holder = tag && this.holders.get(tag.name);
        if (holder) throw new Error(`${holder.name} is ${tag.name} already.`);
        if (tag) this.holders.set(tag.name, { name, rank: MAPPED });
        this.mapped.set(name, tag);
      } catch (error) {
        reject(name, `${name} is not mapped: ${(error as Error).message}`);
      }
    }
  }

  get received(): Entry[] {
    return [...this.entries.values()];
  }

  /** The PLC's name for a PackTag, if that has been mapped or received. */
  nameOf(tagName: string): string | undefined {
    return this.holders.get(tagName)?.name;
  }

  /** `unused` hears of each name that comes to have no use, once. Past the limit of names, new ones give nothing. */
  entryOf(leaf: Leaf, unused: (entry: Entry) => void): Entry | undefined {
    const known = this.entries.get(leaf.fullName);
    if (known || this.entries.size >= MOST_VALUES) return known;
    const entry = this.lookUp(leaf, unused);
    this.entries.set(leaf.fullName, entry);
    if (entry.whyUnused && !entry.watchedAs && !entry.isNotKept) unused(entry);
    return entry;
  }

  private lookUp({ name, fullName }: Leaf, unused: (entry: Entry) => void): Entry {
    const watchedAs = [fullName, name].find((one) => this.watched.has(one));
    const key = [fullName, name].find((one) => this.mapped.has(one));
    if (key !== undefined) return { name: key, watchedAs, tag: this.mapped.get(key) };
    // A topic is part of a name only where the name needs it.
    const entry: Entry = { name: this.spellings.meaningOf(name)?.hasGroup ? name : fullName, watchedAs };
    const meaning = this.spellings.meaningOf(fullName);
    const [tag, other] = meaning?.tags ?? [];
    const holder = tag && this.holders.get(tag.name);
    const rank = meaning?.rank ?? 0;
    entry.isNotKept = meaning && !tag;
    if (entry.isNotKept) entry.whyUnused = "a unit does not keep this PackTag";
    else if (!tag) entry.whyUnused = "it is no PackTag of this unit";
    else if (other) entry.whyUnused = `it could be ${tag.name} or ${other.name}`;
    else if (holder && holder.rank >= rank && holder.name !== entry.name)
      entry.whyUnused = `${holder.name} is ${tag.name}`;
    else {
      const former = holder?.name === entry.name ? undefined : holder?.entry;
      if (former)
        unused(Object.assign(former, { tag: undefined, whyUnused: `${entry.name} is ${tag.name}` }));
      entry.tag = tag;
      this.holders.set(tag.name, { name: entry.name, rank, entry });
    }
    return entry;
  }
}
