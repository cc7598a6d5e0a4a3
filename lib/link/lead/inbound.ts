import type { PlcValue } from "../../plc/port";
import type { TagValue, Unit } from "../../packml";
import { isCount } from "../../packml/tags/counts";
import { isSetting, type Slot } from "../slot";
import type { SlotAccess } from "../slot-access";
import type { Portion } from "../sweep";
import { counterBitsOf, fromPlc } from "../values";
import type { LeadMemory } from "./memory";
import { isRecipe, isUnset } from "./recipe";

export const SOURCE = "PLC";

/** A speed or an interlock lasts no longer than the PLC that supplied it. `stays` names those that it still does. */
export function dropSupplied(unit: Unit, { supplied }: LeadMemory, stays?: (name: string) => boolean): void {
  for (const name of supplied) {
    if (stays?.(name)) continue;
    supplied.delete(name);
    unit.tags.setEach([[name, 0]], SOURCE);
  }
}

/** Gives the unit the settings, counts and speed that have changed in the PLC. */
export class Inbound {
  private readonly last = new Map<Slot, PlcValue>();

  constructor(
    private readonly unit: Unit,
    private readonly access: SlotAccess,
    private readonly memory: LeadMemory,
  ) {}

  restart(): void {
    this.last.clear();
  }

  take({ slots, reading }: Portion): void {
    const settings: [string, TagValue][] = [];
    for (const slot of slots) {
      const { tag } = slot;
      const raw = reading[tag.name] ?? NaN;
      const isFirst = !this.last.has(slot);
      // A counter's reset is believed only at the reading after it, even if that is the same.
      if (Object.is(this.last.get(slot), raw) && !isCount(tag)) continue;
      this.last.set(slot, raw);
      this.access.attempt(slot, () => {
        if (isCount(tag)) this.unit.tags.total(tag.name, raw, counterBitsOf(this.access.port, slot));
        else if (!isSetting(tag)) this.supply(slot, fromPlc(this.access.port, slot, raw));
        else {
          const value = fromPlc(this.access.port, slot, raw);
          if (!isFirst || this.isNews(slot, value)) settings.push([tag.name, value]);
          this.memory.settings.set(tag.name, value);
        }
      });
    }
    // The unit tells its own listeners of a refusal.
    if (settings.length > 0) this.unit.tags.setEach(settings, SOURCE);
  }

  /**
   * For what is found at connect. A zero is only empty memory, and must not wipe what the unit has stored. A value
   * that lay in Command before the gateway started is no new request: it counts only where the unit has none.
   */
  private isNews({ tag }: Slot, value: TagValue): boolean {
    const { unit, memory } = this;
    if (!value && tag.kind === "retained") return false;
    const known = memory.settings.get(tag.name);
    const twin = unit.tags.catalog.tag(tag.name.replace("Command", "Status"));
    if (known === undefined && twin && isRecipe(twin) && !isUnset(unit, twin.name)) return false;
    return value !== (known ?? unit.tags.get(tag.name));
  }

  private supply({ tag: { name } }: Slot, value: TagValue): void {
    void this.unit.tags.set(name, value, SOURCE);
    if (value) this.memory.supplied.add(name);
    else this.memory.supplied.delete(name);
  }
}
