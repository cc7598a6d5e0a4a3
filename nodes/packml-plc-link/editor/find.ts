import { isEssential } from "../../../lib/layout/essential";
import { flatName } from "../../../lib/layout/opcua-scheme";
import type { Placement } from "../../../lib/layout/place";
import { isInArray, LINK_TAGS } from "../../../lib/layout/slot";
import type { Tag, TagCatalog } from "../../../lib/packml/tags/catalog";
import { button } from "../../shared/editor/button";
import { counted, lineList } from "../../shared/editor/file-report";
import { findPackTags } from "../../shared/editor/opcua/find-packtags";
import { layoutOptionsOf, type Properties } from "../settings";
import { catalogOf } from "./draft";

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

async function tagsUnder(
  draft: Properties,
  node: string,
  catalog: TagCatalog,
): Promise<[Map<Tag, string>, string[]]> {
  const { tags, others } = await findPackTags(String(draft.connection), node, catalog);
  const own = LINK_TAGS.flatMap((tag): [Tag, string][] => {
    const found = others.find(({ name }) => lettersOf(name).endsWith(lettersOf(tag.name)));
    return found ? [[tag, found.address]] : [];
  });
  return [
    new Map([...own, ...tags.map(({ tag, address }): [Tag, string] => [tag, address])]),
    others.filter(({ isRival }) => isRival).map(({ name, why }) => `${name}: ${why}`),
  ];
}

/**
 * Lists the link's tags that the server has, and leaves out the rest. Texts, lists and times are read or written only
 * where the user adds them. A row of the user's for any other tag stays.
 */
async function find(
  draft: Properties,
  take: (rows: Placement[]) => void,
): Promise<[summary: string, details: string[]]> {
  const options = layoutOptionsOf(draft);
  const node = options.bases?.node;
  if (!node) throw new Error("Give the node to search under first.");
  const catalog = catalogOf(draft);
  const [found, rivals] = await tagsUnder(draft, node, catalog);
  const { role } = options;
  const rows = [...found]
    .filter(([tag]) => isEssential(tag, role))
    .map(([{ name }, address]) => ({ name, address }));
  if (rows.length === 0) throw new Error("No PackTag lies under this node. Choose another.");
  const named = new Set(rows.map(({ name }) => name.toLowerCase()));
  take([...(options.tags ?? []).filter(({ name }) => !named.has(name.toLowerCase())), ...rows]);
  const needed = role === "lead" ? LINK_TAGS.filter((tag) => !found.has(tag)) : [];
  const missing = catalog.tags.filter((tag) => isEssential(tag, role) && !isInArray(tag) && !found.has(tag));
  return [
    `Listed ${counted(rows.length, "tag")}, and left out all others.`,
    [
      ...needed.map(
        ({ name }) => `A led PLC needs ${flatName(name)}, an INT. Add it there, and search again.`,
      ),
      ...rivals,
      ...missing.map(({ name }) => `Not found: ${name}`),
    ],
  ];
}

/** For a PLC that has its own spelling of the PackTags. */
export function addFindButton(box: JQuery, draft: () => Properties, take: (rows: Placement[]) => void): void {
  const report = $("<div>", { role: "status" });
  const search = (): void => {
    report.removeClass("melsec-problem").text("Asking the server…");
    find(draft(), take).then(
      ([summary, details]) => report.text(summary).append(lineList(details)),
      (error: unknown) => report.addClass("melsec-problem").text((error as Error).message),
    );
  };
  box.append(
    button("search", "Find PackTags by name", search),
    $("<span>", { class: "melsec-hint", text: "if the PLC does not have the exported names" }),
    report,
  );
}
