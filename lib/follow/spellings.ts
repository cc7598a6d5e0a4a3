import type { Tag, TagCatalog } from "../packml/tags/catalog";

/** What a name that a PLC uses may mean. */
export interface Meaning {
  /** More than one if the name lacks its group, and several groups have such a member. None for a PackTag that no unit keeps. */
  readonly tags: readonly Tag[];
  readonly hasGroup: boolean;
  /** If several names mean one tag, the one with the highest rank is used. */
  readonly rank: number;
}

const GROUPS: Readonly<Record<string, readonly string[]>> = {
  Command: ["command", "commands", "cmd"],
  Status: ["status", "sta", "sts", "stat"],
  Admin: ["admin", "adm", "administration"],
};
const GROUP_WORDS = new Set(Object.values(GROUPS).flat());
/** No PackTag's name has more parts, so only a prefix can. */
const MOST_WORDS = 16;

/** Members that edition 2022, or a maker's library, spells in another way. */
const RENAMED: Readonly<Record<string, readonly string[]>> = {
  materialinterlocks: ["materialinterlock"],
  machspeed: ["machinespeed"],
  curmachspeed: ["curmachinespeed"],
  equipmentinterlock: ["equipment"],
  statesdisabled: ["curdisabledstates"],
  modecumulativetime: ["modecummulativetime"],
  statecumulativetime: ["statecummulativetime"],
  pacdatetime: ["plcdatetime"],
  // For a PLC whose arrays count from 1.
  stopreason: ["stopreason1"],
  // A unit has one array where 2022 has four. Its values are REALs.
  parameter: ["parameterreal", "parameterlreal", "parameterdint", "parameterstring"],
};

const PARAMETER = "parameter(real|lreal|dint|string|bool)\\d+(id|name|unit|value)";
const DATE_PART = "(\\d|year|month|day|hour|minute|second|msec)?";
/** PackTags of 2022 that a unit has no place for, or works out by itself. */
const NOT_KEPT = new RegExp(
  `(${[
    "selectedrecipe|recipe(current|requested|changeinprocess|changerequest)",
    `recipe\\d+(id|name|unit|primaryqty|(processvariables|ingredients)${PARAMETER})`,
    "parameterbool\\d+(id|name|unit|value)|productdata\\d*primaryqty|stacklight\\d*|warningextent",
    "(mode|state)timecurrent|cumulativetimes?\\d+(acctimesincereset|modestatetimes\\d+(mode|state\\d+))",
    "enabledmodescfg|(disabledstates|modetransition)cfg\\d+",
    `(plc|(alarm|alarmhistory|warning|stopreason)\\d*(ack)?)datetime${DATE_PART}`,
  ].join("|")})$`,
);

const wordsOf = (name: string): string[] => name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const stepsOf = ({ path }: Tag): string[] => path.slice(1).map((step) => String(step).toLowerCase());

/** The ways to write a tag's name without its group. Templates differ in which of these are arrays or structures. */
function membersOf(tag: Tag): string[] {
  const [member = "", ...rest] = stepsOf(tag);
  const tail = rest.join("");
  const usual = member + tail;
  if (member === "equipmentinterlock") return [usual, tail];
  if (member === "stopreason") return [usual, `${member}0${tail}`, ...(tail === "id" ? [member] : [])];
  if (!/^prod\w+count$/.test(member) || rest[1] !== "count") return [usual];
  return [usual, member + String(rest[0]), ...(rest[0] === "0" ? [member, `${member}count`] : [])];
}

/** The same for the other spellings, the best first. */
function aliasesOf(tag: Tag): string[] {
  const [member = "", ...rest] = stepsOf(tag);
  const stream = /^prod(\w+)count$/.exec(member)?.[1];
  if (!stream) return (RENAMED[member] ?? []).map((alias) => alias + rest.join(""));
  const [index = "", part = ""] = rest;
  // In 2022 the three counts share one ID, name and unit.
  if (!part.endsWith("count")) return stream === "processed" ? [`productdata${index}${part}`] : [];
  const count = part.replace("count", `${stream}count`);
  return [`productdata${index}${count}`, ...(index === "0" ? [`productdata${count}`] : [])];
}

/** A spelling's tags, and its place among those of a tag. Our own spellings have place 0. */
interface Spelt {
  readonly tags: readonly Tag[];
  readonly place: number;
}

/** Knows the PackTags in any letter case, with any separators, and under any prefix. */
export class Spellings {
  private readonly grouped = new Map<string, Spelt>();
  private readonly bare = new Map<string, Spelt>();

  constructor(catalog: TagCatalog) {
    for (const tag of catalog.tags) {
      for (const member of membersOf(tag)) this.add(member, tag, 0);
      for (const [at, alias] of aliasesOf(tag).entries()) this.add(alias, tag, at + 1);
    }
  }

  /** The longest end of the name that is a PackTag's decides. */
  meaningOf(name: string): Meaning | undefined {
    const words = wordsOf(name).slice(-MOST_WORDS);
    const found = this.find(words);
    if (found?.hasGroup || !NOT_KEPT.test(words.join(""))) return found;
    return { tags: [], hasGroup: false, rank: 0 };
  }

  private add(member: string, tag: Tag, place: number): void {
    this.bare.set(member, { tags: [...(this.bare.get(member)?.tags ?? []), tag], place });
    for (const group of GROUPS[String(tag.path[0])] ?? [])
      this.grouped.set(group + member, { tags: [tag], place });
  }

  private find(words: readonly string[]): Meaning | undefined {
    const meaning = ({ tags, place }: Spelt, hasGroup: boolean): Meaning => ({
      tags,
      hasGroup,
      rank: Number(hasGroup) - 2 * place,
    });
    for (let start = 0; start < words.length; start++) {
      const key = words.slice(start).join("");
      const grouped = this.grouped.get(key);
      if (grouped) return meaning(grouped, true);
      const bare = this.bare.get(key);
      // After another group's name, or an index, it is a member of something else.
      const before = words[start - 1] ?? "";
      const isMember = GROUP_WORDS.has(before) || (/^\d+$/.test(before) && key.startsWith("parameter"));
      if (bare) return isMember ? undefined : meaning(bare, false);
    }
    return undefined;
  }
}
