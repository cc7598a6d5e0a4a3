import type { Cancel } from "../clock";
import { Emitter } from "../emitter";
import { quote, toNumber } from "../input";
import { Production } from "../production/production";
import type { Refusal } from "../unit/status";
import { isTag, type Tag, type TagCatalog } from "./catalog";
import type { CounterBits } from "./counter-step";
import { Counts, isCount } from "./counts";
import type { Governor } from "./governor";
import { REQUEST_TAGS } from "./requests";
import type { TagsSnapshot } from "./snapshot";
import { TagValues } from "./tag-values";
import { TagWriter, assertWritable } from "./tag-writer";
import { MAX_INT, assemble, toTagValue, zeroOf, type TagEntry, type TagTree } from "./values";
import type { MachineView, TagsHost } from "./view";

export { REQUEST_TAGS };

const SOURCE = "PackTags";

/** A unit's PackTags. */
export class PackTags {
  readonly counts: Counts;
  readonly production: Production;
  private readonly store: TagValues;
  private readonly writer: TagWriter;
  private readonly events: Emitter<{ imposed: undefined }>;

  constructor(machine: MachineView, host: TagsHost, stored?: TagsSnapshot) {
    const onFault = (thrown: unknown): void => host.onFault(thrown);
    this.events = new Emitter(onFault);
    this.production = new Production(() => machine.config, onFault, stored?.shares);
    this.store = new TagValues(machine, () => this.production.product.designSpeed, onFault);
    this.counts = new Counts(machine, this.store, this.production, stored);
    this.writer = new TagWriter(machine, host, this.store, this.counts);
    for (const [name, value] of Object.entries(stored?.values ?? {})) this.store.values.set(name, value);
    machine.events.on("timesReset", () => this.store.refresh());
    machine.events.on("config", () => this.production.announce());
  }

  get catalog(): TagCatalog {
    return this.store.catalog;
  }

  /** A tag's value, or the object or list of all below a name. */
  get(name: string): TagTree {
    const node = this.catalog.find(name);
    if (!isTag(node) || node.kind === "computed") this.store.refresh();
    return assemble(node, (tag) => this.store.valueOf(tag));
  }

  /** The present values of these tags. */
  entries(tags: readonly Tag[] = this.catalog.tags): TagEntry[] {
    this.store.refresh();
    return tags.map((tag) => [tag, this.store.valueOf(tag)]);
  }

  /** Calls back with the tags that changed, in order. The times are brought up to date once a second. */
  subscribe(listener: (changes: readonly TagEntry[]) => void): Cancel {
    return this.store.subscribe(listener);
  }

  /**
   * Sets a tag, or several from an object. It throws at once, having set nothing, if a name or value is wrong.
   * What is set under Command is a remote request, and the promise gives its refusal, if any.
   */
  set(name: string, value: unknown, source = SOURCE): Promise<Refusal | undefined> {
    return this.writer.set(name, value, source);
  }

  /** As `set`, for tags that a PLC holds side by side: one that is wrong is refused, and costs only itself. */
  setEach(values: readonly (readonly [name: string, value: unknown])[], source: string): void {
    this.writer.setEach(values, source);
  }

  /**
   * For a path that turns a write down before it gets here. An Abort or Stop in it still acts, and a CntrlCmd or
   * UnitMode in it becomes 0. Gives the outcome of that halt, or nothing if there is none.
   */
  refuse(name: string, value: unknown, source = SOURCE): Promise<Refusal | undefined> | undefined {
    return this.writer.refuse(name, value, source);
  }

  add(name: string, amount: unknown): void {
    const tag = this.countable(name);
    const number = toNumber(amount);
    if (number === undefined || Math.abs(number) > MAX_INT) {
      throw new Error(
        `Only a number of at most ${MAX_INT} can be added to ${tag.name}, not ${quote(amount)}`,
      );
    }
    if (tag.path[0] === "Status") void this.set(tag.name, Number(this.store.valueOf(tag)) + number);
    else this.counts.add(tag, number);
    this.store.flush();
  }

  /**
   * Adds what a PLC's running counter has counted since its last reading, across its wraps and resets. Give it every
   * reading, also one that is the same: a reset is believed only at the reading after it.
   */
  total(name: string, reading: unknown, bits?: CounterBits): void {
    const tag = this.countable(name);
    if (this.writer.isGoverned(tag)) throw new Error(`${tag.name} has limits, so it can only be set`);
    this.counts.total(tag, reading, bits);
    this.store.flush();
  }

  /** The next reading of this running counter only sets the starting point. */
  forgetTotal(name: string): void {
    this.counts.forget(name);
  }

  /** Takes values from a PLC that the unit follows. They command nothing, and computed tags are passed over. */
  mirror(entries: readonly (readonly [tag: Tag, value: unknown, bits?: CounterBits])[]): void {
    const checked = entries
      .filter(([tag]) => tag.kind !== "computed" && !REQUEST_TAGS.includes(tag.name))
      .map(([tag, value, bits]) => ({ entry: [tag, toTagValue(tag, value)] as const, bits }))
      .filter(({ entry }) => !this.governor?.owns?.(entry));
    for (const { entry, bits } of checked) {
      if (isCount(entry[0])) this.counts.mirror(entry[0], Number(entry[1]), bits);
      this.store.put(...entry);
    }
    this.writer.finish(
      checked.map(({ entry }) => entry),
      "PLC",
    );
  }

  /** From now on the governor judges each write. There is one at a time: it throws if another is at work. */
  govern(governor: Governor): Cancel {
    return this.writer.govern(governor);
  }

  get governor(): Governor | undefined {
    return this.writer.governor;
  }

  /**
   * For the governor: sets tags past its own limits, and past the gate. Tags that the unit lacks are left out.
   * With `isNews`, subscribers also hear of a value that is the same.
   */
  impose(values: readonly (readonly [name: string, value: unknown])[], isNews = false): void {
    for (const [name, value] of values) {
      const tag = this.catalog.tag(name);
      if (tag) this.store.put(tag, toTagValue(tag, value), isNews);
    }
    this.store.flush();
    this.events.emit("imposed", undefined);
  }

  /** The value of the one `Status.Parameter` with this name. Ask the governor instead, where there is one. */
  shownParameter(name: string): number | undefined {
    const shown = this.get("Status.Parameter") as { Name: string; Value: number }[];
    const [only, another] = shown.filter(({ Name }) => Name.trim().toLowerCase() === name.toLowerCase());
    return another ? undefined : only?.Value;
  }

  /** Calls back when a parameter may have changed, also one that only the governor has. */
  watchParameters(listener: () => void): Cancel {
    const cancels = [
      this.events.on("imposed", listener),
      this.subscribe((changes) => {
        if (changes.some(([{ path }]) => path[0] === "Status" && path[1] === "Parameter")) listener();
      }),
    ];
    return () => cancels.forEach((cancel) => cancel());
  }

  /** Values of tags that smaller arrays no longer have are kept, in case the arrays grow again. */
  snapshot(): TagsSnapshot {
    const retained = [...this.store.values].filter(([name]) => {
      const kind = this.catalog.tag(name)?.kind;
      return kind ? kind === "retained" : /\.(Parameter|Product|RemoteInterface|Prod\w+Count)\[/.test(name);
    });
    return { values: Object.fromEntries(retained), ...this.counts.snapshot() };
  }

  /** Subscribers hear of each value that changes. Of a unit that follows, only the counts that are not the PLC's do. */
  restore(stored: TagsSnapshot, isFollowing: boolean): void {
    const { values, mirrored } = this.snapshot();
    this.production.restore(stored.shares);
    this.counts.restore(stored);
    for (const name of Object.keys({ ...values, ...stored.values })) {
      const count = /^Admin\.Prod\w+Count\[\d+\]/.exec(name)?.[0];
      if (isFollowing && (!count || `${count}.Count` in mirrored)) continue;
      const [tag, value] = [this.catalog.tag(name), stored.values[name]];
      if (tag?.kind === "retained") this.store.put(tag, value ?? zeroOf(tag));
      else if (tag) continue;
      else if (value === undefined) this.store.values.delete(name);
      else this.store.values.set(name, value);
    }
    this.store.flush();
  }

  dispose(): void {
    this.store.dispose();
  }

  private countable(name: string): Tag {
    const node = this.catalog.find(name);
    if (isTag(node)) assertWritable(node);
    if (isTag(node) && node.path[0] !== "Command" && (node.type === "int" || node.type === "real"))
      return node;
    throw new Error(
      `${node.name || quote(name)} cannot be added to. Name a number of Status or Admin, such as Admin.ProdProcessedCount[0].Count`,
    );
  }
}
