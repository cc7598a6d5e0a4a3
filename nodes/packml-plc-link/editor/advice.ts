import { addressMap, describeOverlap } from "../../../lib/commissioning/map/address-map";
import type { RunningNode } from "../../../lib/commissioning/map/running-nodes";
import { ALL_BASES, areaLabel } from "../../../lib/layout/bases";
import { EXTRA_GROUPS } from "../../../lib/layout/essential";
import { compilerWarning } from "../../../lib/layout/compiler-ranges";
import { offerBases, offerGroup, type Offer } from "../../../lib/layout/offers";
import type { Placement } from "../../../lib/layout/place";
import { offerRegisterGroup, offerRegisters } from "../../../lib/layout/register-offers";
import { intersects } from "../../../lib/layout/span";
import { MODELS } from "../../../lib/melsec/simulator/models";
import { button } from "../../shared/editor/button";
import { linkInputs, usesOf } from "../../shared/editor/plc-usage/node-uses";
import { machinesOf, prefixClash } from "../../shared/editor/plc-usage/plc-halves";
import { editedFlow, plcsOf, type Plc } from "../../shared/editor/plc-usage/plcs";
import type { Properties } from "../settings";
import { layoutOf, problemOf } from "./draft";

const MOST_CONFLICTS = 20;

export type Draft = Properties & { id: string };

/** The link as it would run, and its connection. */
export function linkOf(draft: Draft): [RunningNode, Plc] | [] {
  const isThisLink = ({ properties }: RunningNode): boolean => properties.id === draft.id;
  const plc = plcsOf(editedFlow(draft)).find(({ nodes }) => nodes.some(isThisLink));
  const link = plc?.nodes.find(isThisLink);
  return plc && link ? [link, plc] : [];
}

function rowFor(group: string, draft: Draft): Placement {
  const [link, plc] = linkOf(draft);
  if (!link || !plc) throw new Error("Choose a connection first.");
  const [catalog, options] = linkInputs(link, plc);
  if (options.tags?.some(({ name }) => name.toLowerCase() === group.toLowerCase()))
    throw new Error(`${group} is in the list already.`);
  const { scheme, series } = plc;
  if (scheme.make === "opcua") {
    if (!options.bases?.node) throw new Error("Choose the node that holds the tags first.");
    return { name: group, address: options.bases.node };
  }
  const others = usesOf(plc).flatMap(({ uses }) => uses);
  const row =
    scheme.make === "modbus"
      ? offerRegisterGroup(group, catalog, scheme, options, others)
      : offerGroup(group, catalog, series, options, others);
  if (!row) throw new Error(`The PLC has no room for ${group}. Make that array smaller in the unit.`);
  return row;
}

/** A list of the groups that a layout of essential tags lacks. Choosing one lists it at a free address. */
export function addGroupChoice(box: JQuery, draft: () => Draft, add: (row: Placement) => void): void {
  const problem = $("<span>", { class: "melsec-problem", role: "status" });
  const choice = $("<select>", { "aria-label": "Add a group of tags" }).append(
    new Option("Add a group of tags…", ""),
    EXTRA_GROUPS.map((group) => new Option(group, group)),
  );
  choice.on("change", () => {
    problem.text(problemOf(() => add(rowFor(String(choice.val()), draft()))) ?? "");
    choice.val("");
  });
  box.append(choice, problem);
}

function conflictsAndOffers(link: RunningNode, plc: Plc): [conflicts: string[], offers: Offer[]] {
  const nodes = usesOf(plc).filter(({ user }) => user.id === link.id || !user.isDisabled);
  const conflicts = addressMap(nodes).overlaps.filter(
    ({ isConflict, ranges }) => isConflict && ranges.filter(({ user }) => user.id === link.id).length === 1,
  );
  const inConflict = new Set(conflicts.flatMap(({ ranges }) => ranges.flatMap(({ uses }) => uses)));
  const others = nodes.filter(({ user }) => user.id !== link.id).flatMap(({ uses }) => uses);
  const own = nodes.find(({ user }) => user.id === link.id)?.uses ?? [];
  // A node that only watches one of the link's tags is no reason to move that tag.
  const taken = others.filter((use) => inConflict.has(use) || !own.some((tag) => intersects(tag, use)));
  let offers: Offer[] = [];
  problemOf(() => {
    const [catalog, options] = linkInputs(link, plc);
    if (plc.scheme.make === "melsec") offers = offerBases(catalog, plc.series, options, taken);
    if (plc.scheme.make === "modbus") offers = offerRegisters(catalog, plc.scheme, options, taken);
  });
  return [conflicts.map(describeOverlap), offers];
}

function offerRow(offer: Offer, take: (offer: Offer) => void): JQuery {
  const moves = Object.entries(offer).map(([area, base]) => `${areaLabel(area)} at ${base}`);
  const needsFileRegisters = Object.values(offer).some((base) => /^Z?R/.test(base));
  return $("<div>", { class: "plc-link-offer" }).append(
    button("check", "Use", () => take(offer)),
    $("<span>").text(
      `${moves.join(", ")}.${needsFileRegisters ? " The PLC needs file registers for that." : ""}`,
    ),
  );
}

/** Shows where the link collides with other nodes, and offers bases that fit. Nothing moves until one is taken. */
export function showAdvice(box: JQuery, draft: Draft, take: (offer: Offer) => void): void {
  box.empty();
  const [link, plc] = linkOf(draft);
  if (!link || !plc) return;
  const own = usesOf({ ...plc, nodes: [link] }).flatMap(({ uses }) => uses);
  const warning = compilerWarning(own, plc.series);
  const machine = machinesOf(plc).find(({ nodes }) => nodes.includes(link));
  // Such a link reads names that the PLC has already.
  const needsLabels = !(draft.role === "follow" && draft.listedOnly);
  for (const text of [warning, machine && needsLabels && prefixClash(machine)])
    if (text) $("<div>", { class: "plc-link-warning" }).text(text).appendTo(box);
  const [conflicts, offers] = conflictsAndOffers(link, plc);
  const more = conflicts.length > MOST_CONFLICTS ? ["The address map lists more."] : [];
  for (const line of [...conflicts.slice(0, MOST_CONFLICTS), ...more])
    $("<div>", { class: "melsec-problem" }).text(line).appendTo(box);
  if (offers.length === 0) return;
  const isOnlyTooLarge =
    plc.scheme.make === "melsec" &&
    conflicts.length === 0 &&
    !(warning && draft.essentialOnly) &&
    !problemOf(() => layoutOf(draft));
  const movesTags = offers.flatMap(Object.keys).some((area) => area in ALL_BASES);
  box.append(
    $("<div>").text(
      isOnlyTooLarge
        ? `The ${MODELS[plc.series].name} lacks some of these addresses as it is delivered.`
        : "",
    ),
    $("<strong>").text("Bases that fit"),
    offers.map((offer) => offerRow(offer, take)),
    $("<div>").text(
      movesTags ? "The tags of these areas move, so the PLC then needs new labels." : "No other tag moves.",
    ),
  );
}
