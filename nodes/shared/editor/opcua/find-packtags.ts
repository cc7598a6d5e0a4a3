import { NameBook } from "../../../../lib/follow/name-book";
import { Spellings } from "../../../../lib/follow/spellings";
import { flatName } from "../../../../lib/layout/opcua-scheme";
import { MOST_SEARCHED, type ListedNode, type Listing } from "../../../../lib/opcua-client/listing";
import type { Tag, TagCatalog } from "../../../../lib/packml/tags/catalog";
import { askServer, type ServerChoice } from "./request";

export interface FoundTags {
  /** In the order of the catalogue. */
  readonly tags: readonly { readonly tag: Tag; readonly address: string }[];
  /** The machine's other variables, each with why it is no PackTag here. Show those that are `isRival`. */
  readonly others: readonly (ListedNode & { readonly why: string; readonly isRival: boolean })[];
  /** The PackTags' arrays that the PLC counts from 1, by its own words for them. */
  readonly fromOne: readonly string[];
}

export interface Search {
  /** Comes before each name, so that the members of a node called Status are known as such. */
  readonly under: string;
  readonly catalog: TagCatalog;
  /** Tells the machine where the node holds several. */
  readonly labelPrefix?: string;
}

const INDEX = /\[(\d+)\]/g;
/** The times are numbered by mode and state, and a stop reason is no array here. */
const KEEPS_NUMBERS = /(time|reason)(\[\d+\])?$/i;

/** Throws if it cannot tell: a link must not get another machine's tags, or some of each. */
function ofOneMachine(
  nodes: readonly ListedNode[],
  { under, labelPrefix = "" }: Search,
  spellings: Spellings,
): readonly ListedNode[] {
  const states = nodes.flatMap(({ name }) => {
    const meaning = spellings.meaningOf(`${under}.${name}`);
    return meaning?.tags[0]?.name === "Status.StateCurrent" ? [{ name, rank: meaning.rank }] : [];
  });
  const best = Math.max(...states.map(({ rank }) => rank));
  const names = states.filter(({ rank }) => rank === best).map(({ name }) => name);
  if (names.length < 2) return nodes;
  const own = new RegExp(`^(${labelPrefix ? flatName(labelPrefix) : "Command|Status|Admin|Link"})[_.]`, "i");
  if (names.filter((name) => own.test(name)).length === 1) return nodes.filter(({ name }) => own.test(name));
  throw new Error(
    `Several machines lie under this node: it has ${names.slice(0, 2).join(" and ")}. Choose the node of one, or give the link that machine's label prefix.`,
  );
}

/** A unit's arrays count from 0. Gives the arrays whose first element is 1, each by its whole name. */
function arraysFromOne(nodes: readonly ListedNode[]): Set<string> {
  const firsts = new Map<string, number>();
  for (const { name } of nodes) {
    for (const { 1: digits, index } of name.matchAll(INDEX)) {
      const array = name.slice(0, index);
      firsts.set(array, Math.min(Number(digits), firsts.get(array) ?? Infinity));
    }
  }
  return new Set([...firsts.keys()].filter((array) => firsts.get(array) === 1 && !KEEPS_NUMBERS.test(array)));
}

export function matchPackTags(all: readonly ListedNode[], search: Search): FoundTags {
  const { under, catalog } = search;
  const ignore = (): void => undefined;
  const book = new NameBook(catalog, [], new Set(), ignore);
  const spellings = new Spellings(catalog);
  const nodes = ofOneMachine(all, search, spellings);
  const fromOne = arraysFromOne(nodes);
  const entries = nodes.map((node) => {
    const shifted: string[] = [];
    const name = node.name.replace(INDEX, (whole, digits: string, at: number) => {
      const array = node.name.slice(0, at);
      if (!fromOne.has(array)) return whole;
      shifted.push(array.slice(array.lastIndexOf(".") + 1));
      return `[${Number(digits) - 1}]`;
    });
    const fullName = `${under}.${name}`;
    return { node, fullName, shifted, entry: book.entryOf({ name, fullName, value: undefined }, ignore) };
  });
  const addresses = new Map(entries.map(({ node, entry }) => [entry?.tag, node.address]));
  return {
    tags: catalog.tags.flatMap((tag) => {
      const address = addresses.get(tag);
      return address === undefined ? [] : [{ tag, address }];
    }),
    others: entries.flatMap(({ node, fullName, entry }) => {
      if (entry?.tag) return [];
      const isRival = (spellings.meaningOf(fullName)?.tags.length ?? 0) > 0;
      return [{ ...node, why: entry?.whyUnused ?? "", isRival }];
    }),
    fromOne: [...new Set(entries.flatMap(({ entry, shifted }) => (entry?.tag ? shifted : [])))],
  };
}

/** Finds a unit's PackTags by their names, in any spelling, below a node. Rejects with the cause and the cure. */
export async function findPackTags(server: ServerChoice, search: Search): Promise<FoundTags> {
  const { nodes, isCut } = await askServer<Listing>("variables", server, search.under);
  if (isCut)
    throw new Error(
      `Over ${MOST_SEARCHED} variables lie below this node. Choose the one that holds the PackTags.`,
    );
  return matchPackTags(nodes, search);
}
