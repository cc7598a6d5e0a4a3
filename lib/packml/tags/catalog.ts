import { distance } from "fastest-levenshtein";
import { quote } from "../input";
import { PACKTAGS, indexesOf, type Shape, type TagDimensions, type TagKind, type TagType } from "./table";

export type TagPath = readonly (string | number)[];

export interface Tag {
  /** Such as `Admin.ProdProcessedCount[0].Count` or `Admin.StateCurrentTime[1,6]`. */
  readonly name: string;
  readonly path: TagPath;
  readonly type: TagType;
  readonly kind: TagKind;
  /** The most characters that a string may be set to. */
  readonly length?: number;
}

/** A group, structure or array of tags. */
export interface TagBranch {
  readonly name: string;
  readonly path: TagPath;
  /** True for an array that is indexed from 0. */
  readonly isList: boolean;
  /** By lower-case member name, or by index. */
  readonly children: ReadonlyMap<string, TagNode>;
}

export type TagNode = Tag | TagBranch;

const MAX_NAME_LENGTH = 200;

export function isTag(node: TagNode): node is Tag {
  return "type" in node;
}

export function tagsUnder(node: TagNode): Tag[] {
  return isTag(node) ? [node] : [...node.children.values()].flatMap(tagsUnder);
}

/** Joined, since a concatenated name would keep its pieces in memory. */
function childName(parent: string, step: string | number): string {
  if (typeof step === "string") return parent ? [parent, step].join(".") : step;
  return (parent.endsWith("]") ? [parent.slice(0, -1), ",", step, "]"] : [parent, "[", step, "]"]).join("");
}

function membersOf(shape: Shape, dimensions: TagDimensions): [step: string | number, shape: Shape][] {
  if ("size" in shape) return indexesOf(shape.size, dimensions).map((index) => [index, shape.element]);
  return "members" in shape ? Object.entries(shape.members) : [];
}

/** No spreads here: they would leave spare room in each of thousands of tags and paths. */
function expand(shape: Shape, dimensions: TagDimensions, name: string, path: TagPath): Tag[] {
  if ("type" in shape) {
    const { type, kind, length } = shape;
    return [length === undefined ? { name, path, type, kind } : { name, path, type, kind, length }];
  }
  return membersOf(shape, dimensions).flatMap(([step, member]) =>
    expand(member, dimensions, childName(name, step), path.concat(step)),
  );
}

export function stepsOf(name: string): string[] {
  return name
    .toLowerCase()
    .split(/[./[\],\s]+/)
    .filter(Boolean);
}

/** Every PackTag of a unit, by name. */
export class TagCatalog {
  private static last?: { signature: string; catalog: TagCatalog };

  readonly root: TagBranch;
  /** In the order of the table. */
  readonly tags: readonly Tag[];
  private readonly byName: ReadonlyMap<string, Tag>;
  private readonly dimensions: TagDimensions;

  private constructor({ limits, modes }: TagDimensions) {
    this.dimensions = { limits: { ...limits }, modes: modes.map(({ number }) => ({ number })) };
    this.tags = expand(PACKTAGS, this.dimensions, "", []);
    this.byName = new Map(this.tags.map((tag) => [tag.name, tag]));
    this.root = this.branch(PACKTAGS, "", []);
  }

  /** Units mostly have the same sizes, and then share one catalog. */
  static of(dimensions: TagDimensions): TagCatalog {
    const signature = JSON.stringify([dimensions.limits, indexesOf("modes", dimensions)]);
    if (TagCatalog.last?.signature !== signature) {
      TagCatalog.last = { signature, catalog: new TagCatalog(dimensions) };
    }
    return TagCatalog.last.catalog;
  }

  /** The tag with exactly this name. */
  tag(name: string): Tag | undefined {
    return this.byName.get(name);
  }

  /** Finds a tag or branch in any letter case, with `/` for `.` and brackets. "" is the root. Throws if there is none. */
  find(name: string): TagNode {
    const exact = this.byName.get(name);
    if (exact) return exact;
    let node: TagNode = this.root;
    for (const step of stepsOf(name.slice(0, MAX_NAME_LENGTH))) {
      const child: TagNode | undefined = isTag(node) ? undefined : node.children.get(step);
      if (!child) throw new Error(`There is no PackTag ${quote(name)}. ${this.hint(name, node, step)}`);
      node = child;
    }
    return node;
  }

  /** Its children are made when they are first asked for, which for most branches is never. */
  private branch(shape: Shape, name: string, path: TagPath): TagBranch {
    let children: TagBranch["children"] | undefined;
    const makeChildren = (): TagBranch["children"] =>
      new Map(
        membersOf(shape, this.dimensions).map(([step, member]) => {
          const child = childName(name, step);
          return [
            String(step).toLowerCase(),
            this.tag(child) ?? this.branch(member, child, path.concat(step)),
          ];
        }),
      );
    return {
      name,
      path,
      isList: "size" in shape && shape.size !== "modes" && shape.size !== "states",
      get children() {
        return (children ??= makeChildren());
      },
    };
  }

  private hint(name: string, reached: TagNode, step: string): string {
    const indexes = isTag(reached) ? ["none"] : [...reached.children.keys()];
    if (/^\d+$/.test(step) && !isTag(reached) && indexes.every((index) => /^\d+$/.test(index))) {
      if (!reached.isList) return `${reached.name} is indexed by ${indexes.join(", ")}.`;
      const range = indexes.length ? `runs from 0 to ${indexes.length - 1}` : "is empty";
      return `${reached.name} ${range}; the unit's PackTags sizes can make it longer.`;
    }
    return `Did you mean ${this.nearest(name)}?`;
  }

  private nearest(name: string): string {
    const wanted = stepsOf(name.slice(0, MAX_NAME_LENGTH)).join(".");
    let best = { name: "", cost: Infinity };
    const visit = (node: TagNode): void => {
      const steps = stepsOf(node.name);
      // A forgotten or wrong group counts as one slip.
      const member = steps.slice(1).join(".");
      const inOtherGroup = Math.min(
        distance(wanted, member),
        distance(wanted.replace(/^[^.]*\./, ""), member) + 1,
      );
      const cost = Math.min(distance(wanted, steps.join(".")), member ? inOtherGroup + 1 : Infinity);
      if (cost < best.cost) best = { name: node.name, cost };
      if (!isTag(node)) node.children.forEach(visit);
    };
    this.root.children.forEach(visit);
    return best.name;
  }
}
