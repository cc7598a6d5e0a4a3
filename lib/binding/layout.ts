import { flagName, parseFlags } from "../packml/modules/flags";
import { usedAs } from "../plc/points";
import type { Point } from "../plc/port";
import { MODULE_WORDS } from "./words";

/** A connection's tags, at run time or in the editor. */
export interface TagNames<Own extends Point = Point> {
  readonly names: readonly string[];
  /** Takes a tag's name or an address. Throws the cause and the cure. */
  resolve(text: string): Own;
  wordsAt(first: Own, count: number): Own;
}

interface Item<Own> {
  readonly name: string;
  readonly address: Own;
}

/** What a module's `plcAddress` stands for. A structure's items go by their flags' names in the guide. */
export interface BindingLayout<Own extends Point = Point> {
  readonly kind: "words" | "structure";
  readonly items: readonly Item<Own>[];
}

/** Each list of names is sorted once, however many modules ask. */
const structures = new WeakMap<readonly string[], Map<string, string[]>>();

/** The tags named `structure.member`, by the structure's name in lower case. */
function structuresIn(names: readonly string[]): Map<string, string[]> {
  let found = structures.get(names);
  if (found) return found;
  structures.set(names, (found = new Map<string, string[]>()));
  for (const name of names) {
    const key = name.slice(0, Math.max(0, name.lastIndexOf("."))).toLowerCase();
    const members = found.get(key);
    if (members) members.push(name);
    else if (key) found.set(key, [name]);
  }
  return found;
}

const memberOf = (tag: string): string => tag.slice(tag.lastIndexOf(".") + 1);

/** The names of the structures that have a flag among their members. */
export function flagStructures(names: readonly string[]): string[] {
  return [...structuresIn(names).values()].flatMap((tags) => {
    const tag = tags.find((name) => flagName(memberOf(name)));
    return tag ? [tag.slice(0, tag.lastIndexOf("."))] : [];
  });
}

/** Throws the cause and the cure. */
export function bindingLayout<Own extends Point>(
  plcAddress: string,
  tags: TagNames<Own>,
): BindingLayout<Own> {
  if (plcAddress === "") throw new Error("No PLC address. Give the first of the module's two words.");
  const members = structuresIn(tags.names).get(plcAddress.toLowerCase()) ?? [];
  const items = members.flatMap((tag) => flagItem(tag, tags));
  if (items.length > 0) return { kind: "structure", items: withoutTwins(items, plcAddress) };
  try {
    return {
      kind: "words",
      items: [{ name: plcAddress, address: tags.wordsAt(tags.resolve(plcAddress), MODULE_WORDS) }],
    };
  } catch (thrown) {
    if (members.length === 0) throw thrown;
    throw new Error(`No member of ${plcAddress} is a flag, such as Cmd_Abort.`, { cause: thrown });
  }
}

/** Other members, such as the guide's ONS, are passed over. A misspelt flag is not: it may be the Abort. */
function flagItem<Own extends Point>(tag: string, tags: TagNames<Own>): Item<Own>[] {
  const name = flagName(memberOf(tag));
  if (!name) {
    const [problem] = parseFlags({ [memberOf(tag)]: false })?.problems ?? [];
    if (problem) throw new Error(`Tag "${tag}": ${problem}`);
    return [];
  }
  const address = usedAs(tags.resolve(tag), "INT");
  const { type, count } = address;
  const fits = type === "INT" || type === "UINT" || (type === "BOOL" && name !== "StateEcho");
  if (fits && count === 1) return [{ name, address }];
  throw new Error(`Tag "${tag}" must be one ${name === "StateEcho" ? "word" : "bit"}.`);
}

function withoutTwins<Own>(items: Item<Own>[], structure: string): Item<Own>[] {
  const twin = items.find(({ name }, i) => items.findIndex((other) => other.name === name) < i);
  if (twin) throw new Error(`Two members of ${structure} mean ${twin.name}. Remove one from the connection.`);
  return items;
}
