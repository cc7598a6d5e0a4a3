// The recipe is what a machine runs on: the numbers of the speed, the parameters and the first product.
import type { Tag, Unit } from "../../packml";
import type { Slot } from "../slot";
import type { SlotAccess } from "../slot-access";
import { fromPlc } from "../values";

export const SPEED = "Status.MachSpeed";
export const PRODUCT_ID = "Status.Product[0].ProductID";

export function isRecipe({ name, type }: Tag): boolean {
  return type !== "string" && /^Status\.(MachSpeed$|Parameter\[|Product\[0\])/.test(name);
}

/** Whether nobody has given this tag of Status a value on this gateway. */
export function isUnset({ tags }: Unit, name: string): boolean {
  const governed = tags.governor?.unset?.();
  return governed?.includes(name) === true || !tags.get(name);
}

/**
 * Rule 13: a gateway with no stored setpoints takes those that the PLC holds, before it writes any. `isMarked` says
 * that a gateway has written there before. Resolves to the names of what it took.
 */
export async function adoptRecipe(
  unit: Unit,
  writes: readonly Slot[],
  access: SlotAccess,
  isMarked: boolean,
): Promise<string[]> {
  const recipe = writes.filter(({ tag }) => isRecipe(tag));
  const isBlank = (): boolean => recipe.every(({ tag }) => !unit.tags.get(tag.name));
  const unset = unit.tags.governor?.unset?.();
  const wanted = unset
    ? recipe.filter(({ tag: { name } }) => unset.includes(name.replace(/\.ID$/, ".Value")))
    : recipe.filter(() => isMarked);
  if (wanted.length === 0 || (!unset && !isBlank())) return [];
  const held = await access.reader(wanted)();
  const found = new Map<string, number>();
  for (const slot of wanted) {
    const value = held[slot.tag.name];
    try {
      if (typeof value === "number") found.set(slot.tag.name, Number(fromPlc(access.port, slot, value)));
    } catch {
      // What the tag cannot take is no setpoint.
    }
  }
  const { governor } = unit.tags;
  if (governor?.adopt) return governor.adopt(found);
  // With no limits to judge by, only a gateway's own registers are trusted.
  const set = isMarked && isBlank() ? [...found].filter(([, value]) => value !== 0) : [];
  unit.tags.impose(set);
  return set.map(([name]) => name);
}
