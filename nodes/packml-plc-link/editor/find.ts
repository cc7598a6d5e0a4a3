import { isEssential } from "../../../lib/layout/essential";
import { flatName } from "../../../lib/layout/opcua-scheme";
import type { Placement } from "../../../lib/layout/place";
import { isInArray, LINK_TAGS } from "../../../lib/layout/slot";
import { lenientReader } from "../../../lib/packml/properties";
import type { Tag } from "../../../lib/packml/tags/catalog";
import { button } from "../../shared/editor/button";
import { counted, lineList } from "../../shared/editor/file-report";
import { findPackTags, type Search } from "../../shared/editor/opcua/find-packtags";
import { textOf } from "../../shared/editor/validators";
import { layoutOptionsOf, type Properties } from "../settings";
import { catalogOf } from "./draft";

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

async function tagsUnder(draft: Properties, search: Search): Promise<[Map<Tag, string>, notes: string[]]> {
  const { tags, others, fromOne } = await findPackTags(String(draft.connection), search);
  const own = LINK_TAGS.flatMap((tag): [Tag, string][] => {
    const found = others.find(({ name }) => lettersOf(name).endsWith(lettersOf(tag.name)));
    return found ? [[tag, found.address]] : [];
  });
  return [
    new Map([...own, ...tags.map(({ tag, address }): [Tag, string] => [tag, address])]),
    [
      ...(fromOne.length > 0 ? [`The PLC counts from 1 in ${fromOne.join(", ")}. Its [1] is [0] here.`] : []),
      ...others.filter(({ isRival }) => isRival).map(({ name, why }) => `${name}: ${why}`),
    ],
  ];
}

interface Finding {
  /** The link's tags that the server has. Texts, lists and times are read or written only where the user adds them. */
  readonly rows: readonly Placement[];
  /** The link's rows for other tags. */
  readonly kept: readonly Placement[];
  readonly details: readonly string[];
}

/** What a search depends on. */
function questionOf(draft: Properties): string {
  const { bases, labelPrefix, role } = layoutOptionsOf(draft);
  return JSON.stringify([draft.connection, draft.unit, bases?.node, labelPrefix, role]);
}

/** `former` has the rows of the search before, which may have been under the wrong node. */
async function find(draft: () => Properties, former: readonly Placement[]): Promise<Finding> {
  const asked = draft();
  const { bases, labelPrefix, role } = layoutOptionsOf(asked);
  if (!bases?.node) throw new Error("Give the node to search under first.");
  const catalog = catalogOf(asked);
  const [found, notes] = await tagsUnder(asked, { under: bases.node, catalog, labelPrefix });
  if (questionOf(draft()) !== questionOf(asked))
    throw new Error("The link was changed during the search, so nothing is listed. Search again.");
  const rows = [...found]
    .filter(([tag]) => isEssential(tag, role))
    .map(([{ name }, address]) => ({ name, address }));
  if (rows.length === 0) throw new Error("No PackTag lies under this node. Choose another.");
  const named = new Set(rows.map(({ name }) => name.toLowerCase()));
  const isOutdated = (row: Placement): boolean =>
    former.some(({ name, address }) => name === row.name && address === row.address) ||
    rows.some(({ address }) => address === row.address);
  // The user may have typed rows while the server was asked.
  const { tags = [] } = layoutOptionsOf(draft());
  const kept = tags.filter((row) => !named.has(row.name.toLowerCase()) && !isOutdated(row));
  const lacks = (tag: Tag): boolean => !found.has(tag) && !kept.some(({ name }) => name === tag.name);
  const needed = role === "lead" ? LINK_TAGS.filter(lacks) : [];
  const missing = catalog.tags.filter((tag) => isEssential(tag, role) && !isInArray(tag) && lacks(tag));
  const details = [
    ...needed.map(({ name }) => `A led PLC needs ${flatName(name)}, an INT. Add it there, and search again.`),
    ...notes,
    ...kept
      .filter(({ address }) => address)
      .map(({ name, address }) => `Kept as it was: ${name} at ${address}`),
    ...missing.map(({ name }) => `Not found: ${name}`),
  ];
  return { rows, kept, details };
}

/** For a PLC that has its own spelling of the PackTags. */
export function addFindButton(
  box: JQuery,
  nodeField: JQuery,
  draft: () => Properties,
  take: (rows: Placement[]) => void,
): void {
  const report = $("<div>", { role: "status" });
  const caution = $("<div>", { class: "melsec-caution", role: "status" });
  const under = (): string => textOf(nodeField.val());
  let listedUnder = under();
  // A row's own address holds whatever the node is, so the link would go on with the former machine.
  const warn = (): void => {
    const hasRows = lenientReader().read(() => layoutOptionsOf(draft()).tags?.some(({ address }) => address));
    const isStale = hasRows && listedUnder !== "" && listedUnder !== under();
    caution.text(
      isStale
        ? `The rows below still have their addresses from ${listedUnder}. Search again, or delete them.`
        : "",
    );
  };
  nodeField.on("input change", warn);
  let former: readonly Placement[] = [];
  let searches = 0;
  const search = async (): Promise<void> => {
    const turn = ++searches;
    // A late answer must not fill another node's dialog, nor undo a later search.
    const isWanted = (): boolean => turn === searches && report[0]?.isConnected === true;
    report.removeClass("melsec-problem").text("Asking the server…");
    try {
      const { rows, kept, details } = await find(draft, former);
      if (!isWanted()) return;
      take([...kept, ...(former = rows)]);
      listedUnder = under();
      warn();
      report
        .text(`Listed ${counted(rows.length, "tag")}, and left out all others.`)
        .append(lineList(details));
    } catch (error) {
      if (isWanted()) report.addClass("melsec-problem").text((error as Error).message);
    }
  };
  box.append(
    button("search", "Find PackTags by name", () => void search()),
    $("<span>", { class: "melsec-hint", text: "if the PLC does not have the exported names" }),
    report,
    caution,
  );
}
