import { assertFits, itemSettingsOf, isOperable, type ItemKind } from "../../../lib/operator/items/settings";
import { isRecord } from "../../../lib/packml/input";
import { completeTagNames, connectionOf, connectionTags } from "../../shared/editor/tags/connection-tags";
import { isEnvironmentVariable } from "../../shared/editor/tags/tag-problems";
import { draftModes } from "../../packml-unit/editor/draft";
import { offerNames } from "../../shared/editor/offer-names";
import { browseButton } from "../../shared/editor/opcua/picker";
import { ifEdited, problemOf, showStateTicks, showTicks } from "../../shared/editor/ticks";
import { textOf } from "../../shared/editor/validators";

/** The properties that have no plain form field. */
export interface TickProperties {
  modes: unknown;
  states: unknown;
}

export interface Binding {
  kind: unknown;
  connection: unknown;
  address: unknown;
}

const field = (name: string): unknown => $(`#node-input-${name}`).val();
const useOf = (kind: unknown): "read" | "write" =>
  isOperable((kind ?? "value") as ItemKind) ? "write" : "read";

/** A list's entry for "none" has the value _ADD_. */
const connectionIn = ({ connection }: Binding): string => (connection === "_ADD_" ? "" : textOf(connection));

export const typedBinding = (): Binding => ({
  kind: field("kind"),
  connection: field("connection"),
  address: field("address"),
});

export function bindingProblem(binding: Binding): string | undefined {
  const [connection, address] = [connectionIn(binding), textOf(binding.address)];
  if (!connection)
    return address ? "Choose the connection that this address is on, or remove the address." : undefined;
  if (!address) return "Give an address or a tag's name, or choose no connection.";
  if (isEnvironmentVariable(address) || !RED.nodes.node(connection)) return undefined;
  const { resolve } = connectionTags(connection, useOf(binding.kind));
  return problemOf(() => assertFits((binding.kind ?? "value") as ItemKind, resolve(address)));
}

export function groupsInUse(): string[] {
  const groups = new Set<string>();
  RED.nodes.eachNode((node) => {
    const { type, items } = node as { type: string; items?: unknown };
    const members: unknown[] =
      type === "packml-panel-item" ? [node] : type === "packml-panel-table" ? [items].flat() : [];
    for (const { group } of members.filter(isRecord)) if (textOf(group)) groups.add(textOf(group));
    return true;
  });
  return [...groups];
}

/** A mode that the unit no longer has stays ticked: with none, the item would work in all. */
function showModeTicks(ticked: readonly number[]): () => number[] {
  const unit = RED.nodes.node(String(field("unit"))) as { modes?: unknown } | null;
  const modes = new Map(draftModes(unit?.modes).map(({ number, name }) => [number, name]));
  for (const number of ticked) if (!modes.has(number)) modes.set(number, `Mode ${number}`);
  return showTicks($("#packml-item-modes"), [...modes], ticked);
}

function refresh(): void {
  const binding = typedBinding();
  const shown = [binding.kind, connectionIn(binding) || textOf(binding.address) ? "bound" : "wired"];
  $("[data-packml-for]").each((_, element) => {
    const conditions = String(element.dataset.packmlFor).split("&");
    $(element).toggle(conditions.every((any) => any.split(" ").some((word) => shown.includes(word))));
  });
  $("#node-input-address").attr(
    "placeholder",
    `${connectionOf(binding.connection).kind.samples.bit}, or a tag's name`,
  );
  const plain = ["name", "min", "max"].filter((name) => !isEnvironmentVariable(field(name)));
  const problem =
    bindingProblem(binding) ??
    problemOf(() => itemSettingsOf("", Object.fromEntries(plain.map((name) => [name, field(name)]))));
  $("#packml-item-problem")
    .text(problem ?? "")
    .toggle(problem !== undefined);
}

/** Fills the dialog. Returns a function that gives the properties to save. */
export function openItemDialog(saved: TickProperties): () => TickProperties {
  let readModes = showModeTicks(Array.isArray(saved.modes) ? saved.modes.map(Number) : []);
  const modes = ifEdited(() => readModes());
  const states = ifEdited(showStateTicks($("#packml-item-states"), saved.states));
  offerNames($("#node-input-group"), groupsInUse);
  completeTagNames($("#node-input-address"), () => connectionTags(field("connection"), useOf(field("kind"))));
  $("#node-input-address").after(browseButton($("#node-input-address")));
  $("#node-input-unit").on("change", () => (readModes = showModeTicks(readModes())));
  $("#node-input-kind, #node-input-connection").on("change", () =>
    $("#node-input-address").trigger("change"),
  );
  $("#packml-item-form").on("input change", refresh);
  refresh();
  return () => ({ modes: modes(saved.modes), states: states(saved.states) });
}
