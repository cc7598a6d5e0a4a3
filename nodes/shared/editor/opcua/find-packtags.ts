import { NameBook, type Entry } from "../../../../lib/follow/name-book";
import { Spellings } from "../../../../lib/follow/spellings";
import { MOST_SEARCHED, type ListedNode, type Listing } from "../../../../lib/opcua-client/listing";
import type { Tag, TagCatalog } from "../../../../lib/packml/tags/catalog";
import { askServer, type ServerChoice } from "./request";

export interface FoundTags {
  /** In the order of the catalogue. */
  readonly tags: readonly { readonly tag: Tag; readonly address: string }[];
  /** The other variables below the node, each with why it is no PackTag here. Show those that are `isRival`. */
  readonly others: readonly (ListedNode & { readonly why: string; readonly isRival: boolean })[];
}

/** `under` comes before each name, so that the members of a node called Status are known as such. */
export function matchPackTags(nodes: readonly ListedNode[], under: string, catalog: TagCatalog): FoundTags {
  const ignore = (): void => undefined;
  const book = new NameBook(catalog, [], new Set(), ignore);
  const spellings = new Spellings(catalog);
  const entries = nodes.map((node): [ListedNode, Entry | undefined] => [
    node,
    book.entryOf({ name: node.name, fullName: `${under}.${node.name}`, value: undefined }, ignore),
  ]);
  const addresses = new Map(entries.map(([{ address }, entry]) => [entry?.tag, address]));
  return {
    tags: catalog.tags.flatMap((tag) => {
      const address = addresses.get(tag);
      return address === undefined ? [] : [{ tag, address }];
    }),
    others: entries.flatMap(([node, entry]) => {
      if (entry?.tag) return [];
      const isRival = (spellings.meaningOf(`${under}.${node.name}`)?.tags.length ?? 0) > 0;
      return [{ ...node, why: entry?.whyUnused ?? "", isRival }];
    }),
  };
}

/** Finds a unit's PackTags by their names, in any spelling, below a node. Rejects with the cause and the cure. */
export async function findPackTags(
  server: ServerChoice,
  under: string,
  catalog: TagCatalog,
): Promise<FoundTags> {
  const { nodes, isCut } = await askServer<Listing>("variables", server, under);
  if (isCut)
    throw new Error(
      `Over ${MOST_SEARCHED} variables lie below this node. Choose the one that holds the PackTags.`,
    );
  return matchPackTags(nodes, under, catalog);
}
