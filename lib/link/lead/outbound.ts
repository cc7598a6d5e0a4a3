import type { WriteItem } from "../../plc/port";
import type { Tag, TagEntry, TagValue } from "../../packml";
import { isInArray, STATE, type Slot } from "../slot";
import type { SlotAccess } from "../slot-access";
import { isRecipe, PRODUCT_ID, SPEED } from "./recipe";

const LISTS: readonly unknown[] = ["Alarm", "AlarmHistory", "Warning"];

/** What the PLC acts on goes first. One new alarm shifts whole lists, so those go last. */
const LANES = ["urgent", "recipe", "ordinary", "lists"] as const;
type Lane = (typeof LANES)[number];

function laneOf(tag: Tag): Lane {
  if (tag.path[0] === "Status" && !isInArray(tag)) return "urgent";
  return LISTS.includes(tag.path[1]) ? "lists" : "ordinary";
}

/** The state, then the other words, then the bits: that takes the fewest requests. */
function rankOf({ tag, address }: Slot): number {
  return tag.name === STATE ? 0 : address.type === "BOOL" ? 2 : 1;
}

/** The Status and Admin values that the PLC has yet to be given. After a failed write, call `restart`. */
export class Outbound {
  private readonly slots: ReadonlyMap<string, Slot>;
  private readonly written = new Map<Slot, TagValue>();
  /** The recipe's tags that the machine uses. Its hundreds of unused zeros can wait. */
  private readonly inUse = new Set<string>();
  /** Those of the recipe whose write the PLC has yet to answer, and those that do not fit their address. */
  private readonly unanswered = new Set<Slot>();
  private readonly misfits = new Set<string>();
  private readonly lanes: Record<Lane, Map<Slot, TagValue>> = {
    urgent: new Map(),
    recipe: new Map(),
    ordinary: new Map(),
    lists: new Map(),
  };
  /** What is left of the portions that are being written, a request at a time. */
  private readonly portions = { recipe: [] as Slot[], backlog: [] as Slot[] };

  constructor(
    slots: readonly Slot[],
    private readonly access: SlotAccess,
  ) {
    this.slots = new Map(slots.map((slot) => [slot.tag.name, slot]));
  }

  get hasBacklog(): boolean {
    return this.lanes.ordinary.size + this.lanes.lists.size > 0;
  }

  /** Whether the last portion needs another request. */
  isInPortion(of: "recipe" | "backlog"): boolean {
    return this.portions[of].length > 0;
  }

  get usesRecipe(): boolean {
    return this.inUse.size > 0;
  }

  get hasRecipeToWrite(): boolean {
    return this.lanes.recipe.size > 0;
  }

  get hasStateToWrite(): boolean {
    const slot = this.slots.get(STATE);
    return slot !== undefined && this.lanes.urgent.has(slot);
  }

  get isRecipeConfirmed(): boolean {
    return this.lanes.recipe.size + this.unanswered.size === 0;
  }

  get misfit(): string | undefined {
    return this.misfits.values().next().value;
  }

  lacks(name: string): boolean {
    const slot = this.slots.get(name);
    return (
      slot !== undefined &&
      (this.lanes.recipe.has(slot) || this.unanswered.has(slot) || this.misfits.has(name))
    );
  }

  note(entries: readonly TagEntry[]): void {
    for (const [tag, value] of entries) if (value && isRecipe(tag)) this.use(tag.name);
    for (const [tag, value] of entries) {
      const slot = this.slots.get(tag.name);
      if (!slot) continue;
      const lane = this.lanes[this.inUse.has(tag.name) ? "recipe" : laneOf(tag)];
      if (this.written.get(slot) === value) lane.delete(slot);
      else lane.set(slot, value);
    }
  }

  /** Forgets what the PLC was given, and queues all of these. */
  restart(entries: readonly TagEntry[]): void {
    this.written.clear();
    this.unanswered.clear();
    for (const lane of LANES) this.lanes[lane].clear();
    this.portions.recipe.length = this.portions.backlog.length = 0;
    this.note(entries);
  }

  /** For a write that was withheld or overwritten: queues the present values of its tags. */
  putBack(items: readonly Pick<WriteItem, "name">[], entriesOf: (tags: Tag[]) => TagEntry[]): void {
    const slots = items.flatMap(({ name = "" }) => this.slots.get(name) ?? []);
    for (const slot of slots) this.written.delete(slot);
    this.note(entriesOf(slots.map(({ tag }) => tag)));
  }

  takeUrgent(): WriteItem[] {
    const due = [...this.lanes.urgent].sort(([a], [b]) => rankOf(a) - rankOf(b));
    this.lanes.urgent.clear();
    return due.flatMap(([slot, value]) => this.itemsFor(slot, value));
  }

  /** One request's worth of the oldest changes. A portion of them has about this many words. */
  takeBacklog(words: number): WriteItem[] {
    return this.take([this.lanes.ordinary, this.lanes.lists], this.portions.backlog, words);
  }

  /** The same of the recipe. Call `answered` when that write has ended. */
  takeRecipe(words: number): WriteItem[] {
    return this.take([this.lanes.recipe], this.portions.recipe, words);
  }

  answered(): void {
    this.unanswered.clear();
  }

  /** A parameter that has an ID is in use, also at 0. So are the speed and the product, once anything is. */
  private use(name: string): void {
    for (const used of [name, name.replace(/\.ID$/, ".Value"), SPEED, PRODUCT_ID]) {
      const slot = this.slots.get(used);
      if (!slot || this.inUse.has(used)) continue;
      this.inUse.add(used);
      const lane = this.lanes[laneOf(slot.tag)];
      const waiting = lane.get(slot);
      if (waiting !== undefined) this.lanes.recipe.set(slot, waiting);
      lane.delete(slot);
    }
  }

  /** A portion is finished before the next begins, so that counts which always move cannot starve the lists. */
  private take(lanes: readonly Map<Slot, TagValue>[], portion: Slot[], words: number): WriteItem[] {
    if (portion.length === 0) portion.push(...this.oldest(lanes, words));
    const items: WriteItem[] = [];
    let before: Slot | undefined;
    for (let slot = portion[0]; slot; slot = portion[0]) {
      if (before && !this.access.sharesRequest(before, slot)) break;
      portion.shift();
      for (const lane of lanes) {
        const value = lane.get(slot);
        if (value === undefined) continue;
        lane.delete(slot);
        items.push(...this.itemsFor(slot, value));
        before = slot;
      }
    }
    return items;
  }

  private oldest(lanes: readonly Map<Slot, TagValue>[], words: number): Slot[] {
    const slots: Slot[] = [];
    let room = words;
    for (const lane of lanes) {
      for (const slot of lane.keys()) {
        room -= this.access.wordsOf(slot);
        if (room < 0 && slots.length > 0) return slots;
        slots.push(slot);
      }
    }
    return slots;
  }

  private itemsFor(slot: Slot, value: TagValue): WriteItem[] {
    this.written.set(slot, value);
    const items = this.access.itemsFor(slot, value);
    const { name } = slot.tag;
    if (!this.inUse.has(name)) return items;
    this.unanswered.add(slot);
    if (items.length > 0) this.misfits.delete(name);
    else this.misfits.add(name);
    return items;
  }
}
