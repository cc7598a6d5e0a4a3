import type { TagNames } from "../../binding/layout";
import { MODULE_WORDS } from "../../binding/words";
import { stretchOf, type Notation, type Stretch } from "../../plc/notation";
import { intersects } from "../../plc/points";
import { flatten, type ListedModule } from "./module-tree";

export interface Addresses {
  /** An equipment module has words only if the list gives it an address. */
  readonly words: ReadonlyMap<ListedModule, Stretch>;
  readonly problems: readonly string[];
}

/** A module's `plcAddress`. */
export const firstWordOf = (words: Stretch): string => words.notation.endsOf(words, words.address)[0];

/** Numbers the control modules from a first address on, around those to which the list gives one. */
export function assignAddresses(
  modules: readonly ListedModule[],
  first: string,
  tags: TagNames,
  notation: Notation,
): Addresses {
  const words = new Map<ListedModule, Stretch>();
  const problems: string[] = [];
  const parse = (subject: string, text: string): Stretch | undefined => {
    try {
      return stretchOf(tags.wordsAt(tags.resolve(text), MODULE_WORDS), notation);
    } catch (error) {
      problems.push(`${subject}: ${(error as Error).message}`);
      return undefined;
    }
  };
  const after = ({ address }: Stretch): Stretch | undefined => {
    const next = notation.after(address);
    return next && parse("The modules do not fit", firstWordOf(stretchOf(next, notation)));
  };
  const all = flatten(modules);
  for (const module of all) {
    const own = module.address && parse(`Row ${module.row}`, module.address);
    if (own) words.set(module, own);
  }
  const given = [...words.values()];
  const isGiven = (wanted: Stretch): boolean => given.some((span) => intersects(span, wanted));
  let last: Stretch | undefined;
  for (const module of all.filter(({ address, isEquipment }) => !address && !isEquipment)) {
    do last = last ? after(last) : parse("The first address", first);
    while (last && isGiven(last));
    if (!last) break;
    words.set(module, last);
  }
  return { words, problems };
}
