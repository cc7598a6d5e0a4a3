import type { Tag } from "../../../../lib/plc/named-points";
import type { Point } from "../../../../lib/plc/port";
import { SCALING_FIELDS, scalingProblem } from "../../../../lib/plc/values/scaling";
import { asTag } from "../../tag-list";

export interface TagProblem {
  field: keyof Tag;
  message: string;
}

export interface TagRules {
  /** What no two rows may share. */
  key: (tag: Tag) => string;
  /** Throws the reason why an address will not do. */
  resolve: (address: string) => Point;
}

/** Node-RED fills in `${NAME}` at deploy, so the editor cannot judge it. */
export function isEnvironmentVariable(value: unknown): boolean {
  return typeof value === "string" && /^\$(\{\w+\}|\(\w+\))$/.test(value);
}

/** A table checks every row again at each key, so each address is worked out only once. */
export function remembering(resolve: TagRules["resolve"]): TagRules["resolve"] {
  const known = new Map<string, Point | Error>();
  return (text) => {
    let outcome = known.get(text);
    try {
      outcome ??= resolve(text);
    } catch (error) {
      outcome = error as Error;
    }
    known.set(text, outcome);
    if (outcome instanceof Error) throw outcome;
    return outcome;
  };
}

export function addressProblem(address: string, resolve: TagRules["resolve"]): string | undefined {
  if (isEnvironmentVariable(address)) return undefined;
  try {
    resolve(address);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function scalingProblemOf(tag: Tag, { resolve }: TagRules): TagProblem | undefined {
  const known = SCALING_FIELDS.filter(
    (field) => tag[field] !== undefined && !isEnvironmentVariable(tag[field]),
  );
  if (known.length === 0) return undefined;
  const typed = isEnvironmentVariable(tag.address) ? ({ type: "INT" } as const) : resolve(tag.address);
  return scalingProblem(typed, Object.fromEntries(known.map((field) => [field, tag[field]])));
}

export function tagProblems(tags: Tag[], rules: TagRules): Map<Tag, TagProblem> {
  const problems = new Map<Tag, TagProblem>();
  const keys = new Set<string>();
  for (const tag of tags) {
    const key = rules.key(tag);
    const message = tag.address ? addressProblem(tag.address, rules.resolve) : "Enter an address.";
    if (message) problems.set(tag, { field: "address", message });
    else if (!key) problems.set(tag, { field: "name", message: "Enter a name." });
    else if (keys.has(key)) problems.set(tag, { field: "name", message: "An earlier row has this name." });
    else {
      const problem = scalingProblemOf(tag, rules);
      if (problem) problems.set(tag, problem);
    }
    keys.add(key);
  }
  return problems;
}

/** The first problem in a saved list, for the node's validator. */
export function firstTagProblem(saved: unknown, rules: TagRules): string | undefined {
  const [first] = tagProblems(Array.isArray(saved) ? saved.map(asTag) : [], rules);
  return first && `${first[0].name || first[0].address}: ${first[1].message}`;
}
