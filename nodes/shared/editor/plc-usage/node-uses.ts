import { watchedBy } from "../../../../lib/alarm-table/row";
import { bindingLayout } from "../../../../lib/binding/layout";
import { RISKY_BITS, RISKY_FLAGS } from "../../../../lib/binding/clashes";
import type { Access, NodeUses, Use, User } from "../../../../lib/commissioning/map/address-map";
import type { RunningNode } from "../../../../lib/commissioning/map/running-nodes";
import { sketchLayout, type LayoutOptions } from "../../../../lib/layout/layout";
import { isRecord } from "../../../../lib/packml/input";
import { TagCatalog } from "../../../../lib/packml/tags/catalog";
import { stretchOf } from "../../../../lib/plc/notation";
import type { Point, Span } from "../../../../lib/plc/port";
import { dimensionsOfUnit } from "../../../packml-plc-link/editor/draft";
import { layoutOptionsOf } from "../../../packml-plc-link/settings";
import { connectionKind } from "../../connection-kinds";
import { asTag } from "../../tag-list";
import { textOf } from "../validators";
import { assertKnown, itemsIn, type Plc } from "./plcs";

/** Each gives some of a node's uses, or throws why it cannot. One that fails costs only its own. */
type Part = () => Use[];

interface Kind {
  readonly kind: string;
  readonly claim: User["claim"];
  parts(node: RunningNode, plc: Plc): Part[];
}

const FROM_MESSAGES = "Its addresses come in messages.";
const SHOWN_ONLY: readonly unknown[] = ["value", "lamp"];

function use({ kind, tags }: Plc, place: Point | string, name: string, access: Access): Use {
  return {
    ...stretchOf(typeof place === "string" ? tags.resolve(place) : place, kind.notation),
    name,
    access,
  };
}

const asTrigger = (whole: Use): Use => ({ ...whole, triggers: [{ ...whole, meaning: whole.name }] });
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function unknown(reason: string): Part {
  return () => {
    throw new Error(reason);
  };
}

/** What a link's layout is made from. Throws what the node would. */
export function linkInputs({ properties }: RunningNode, plc: Plc): [TagCatalog, LayoutOptions] {
  const options = layoutOptionsOf(properties);
  const addresses = (options.tags ?? []).map(({ address }) => address);
  [...Object.values(options.bases ?? {}), ...addresses].forEach(assertKnown);
  const unit = plc.units.get(properties.unit);
  if (!unit) throw new Error("It has no unit. Open it and choose one.");
  return [TagCatalog.of(dimensionsOfUnit(unit.properties)), options];
}

function linkUses(node: RunningNode, plc: Plc): Use[] {
  const [catalog, options] = linkInputs(node, plc);
  const { slots, reads, writes } = sketchLayout(catalog, plc.scheme, options);
  const [read, written] = [new Set(reads), new Set(writes)];
  return slots
    .filter((slot) => read.has(slot) || written.has(slot))
    .map((slot) => {
      const access = !written.has(slot) ? "reads" : read.has(slot) ? "reads and writes" : "writes";
      const tag = { ...use(plc, slot.footprint, slot.tag.name, access), area: slot.area };
      return tag.name.startsWith("Command.") ? asTrigger(tag) : tag;
    });
}

/** The speed and the parameters of a products node, each with its tag of Status. A bad row costs only itself. */
export function setpointRows({
  properties,
}: RunningNode): Record<"name" | "address" | "actual" | "tag", string>[] {
  return [properties.speed, ...listOf(properties.parameters)].map((given, place) => {
    const row = isRecord(given) ? given : {};
    const name = typeof row.name === "number" ? String(row.name) : textOf(row.name);
    const tag = place === 0 ? "Status.MachSpeed" : `Status.Parameter[${place - 1}].Value`;
    return {
      name: place === 0 ? "Machine speed" : name,
      address: textOf(row.address),
      actual: textOf(row.actual),
      tag: row.type === "text" ? "" : tag,
    };
  });
}

function wordsUse(address: Point, plc: Plc): Use {
  const words = use(plc, address, "its two words", "reads");
  const { notation } = plc.kind;
  const bitAt = (bit: number): Span => notation.spanOf(notation.bitOf(address, bit));
  const commands = RISKY_BITS.map(({ command, bit }) => ({
    ...bitAt(bit),
    meaning: `the module's command ${command}`,
  }));
  const done = { ...bitAt(16), end: words.end, meaning: "the module's report that its work is done" };
  return { ...words, triggers: [...commands, done] };
}

function moduleUses({ properties }: RunningNode, plc: Plc): Use[] {
  const { kind, items } = bindingLayout(textOf(properties.plcAddress), plc.tags);
  return items.map(({ name, address }) => {
    if (kind === "words") return wordsUse(address, plc);
    const flag = use(plc, address, name, "reads");
    return RISKY_FLAGS.includes(name) ? asTrigger(flag) : flag;
  });
}

const moduleKind = (kind: string): Kind => ({
  kind,
  claim: "owner",
  parts: (node, plc) => [() => moduleUses(node, plc)],
});

function itemParts(node: RunningNode, plc: Plc): Part[] {
  return itemsIn(node).flatMap((item) => {
    const address = textOf(item.properties.address);
    const kind = textOf(item.properties.kind).toLowerCase() || "value";
    const access = SHOWN_ONLY.includes(kind) ? "reads" : "reads and writes";
    const name = `its ${kind === "hold" ? "hold key" : kind}${item === node ? "" : ` ${String(item.properties.name)}`}`;
    return address ? [() => [use(plc, address, name, access)]] : [];
  });
}

const KINDS: Partial<Record<string, Kind>> = {
  "packml-plc-link": { kind: "PLC link", claim: "owner", parts: (node, plc) => [() => linkUses(node, plc)] },
  "packml-control-module": moduleKind("control module"),
  "packml-equipment-module": moduleKind("equipment module"),
  "packml-alarm-table": {
    kind: "alarm table",
    claim: "guard",
    parts: ({ properties }, plc) =>
      watchedBy(listOf(properties.alarms)).map(({ id, address, others }) => () => [
        use(plc, address, `alarm ${id}${others > 0 ? ` and ${others} more` : ""}`, "reads"),
      ]),
  },
  "packml-panel-item": { kind: "panel item", claim: "guest", parts: itemParts },
  "packml-panel-table": { kind: "panel table", claim: "guest", parts: itemParts },
  "packml-products": {
    kind: "products",
    claim: "guest",
    parts: (node, plc) =>
      setpointRows(node).flatMap(({ name, address, actual }) => [
        () => (address ? [use(plc, address, name, "reads and writes")] : []),
        () => (actual ? [use(plc, actual, `${name}: actual`, "reads")] : []),
      ]),
  },
  "melsec-read": {
    kind: "read",
    claim: "guest",
    parts({ properties }, plc) {
      assertKnown(properties.tags);
      const rows = listOf(properties.tags).map(asTag);
      if (rows.length === 0) return [unknown(FROM_MESSAGES)];
      return rows.map(({ name, address }) => () => [use(plc, address, name || address, "reads")]);
    },
  },
  "melsec-write": {
    kind: "write",
    claim: "guest",
    parts({ properties }, plc) {
      const { address } = asTag(properties.address);
      return [address ? () => [use(plc, address, address, "writes")] : unknown(FROM_MESSAGES)];
    },
  },
};

const CONNECTION: Kind = {
  kind: "connection",
  claim: "guest",
  parts(_node, plc) {
    // A tag may have the name of one of these.
    const bare = plc.kind.addressing({ ...plc.properties, tags: [] });
    const watched = plc.kind.statusAddresses?.(plc.properties) ?? [];
    return [() => watched.map((text) => use(plc, bare.resolve(text), "the CPU's status", "reads"))];
  },
};

const kindOf = (type: string): Kind | undefined => (connectionKind(type) ? CONNECTION : KINDS[type]);

export function labelOf({ type, properties, within }: RunningNode): string {
  const name = typeof properties.name === "number" ? String(properties.name) : textOf(properties.name);
  return [...within, name || `${kindOf(type)?.kind ?? type} node`].join(" / ");
}

/** What each node of a connection reads and writes. `suffix` follows each node's label. */
function usesThrough(plc: Plc, suffix = ""): NodeUses[] {
  return plc.nodes.flatMap((node) => {
    const kind = kindOf(node.type);
    if (!kind) return [];
    const unknowns = new Set<string>();
    const attempt = <Item>(work: () => Item[]): Item[] => {
      try {
        return work();
      } catch (error) {
        unknowns.add((error as Error).message);
        return [];
      }
    };
    const uses = attempt(() => kind.parts(node, plc)).flatMap(attempt);
    const { id, isDisabled } = node;
    const parent = plc.parents.get(id);
    const label = labelOf(parent ? { ...node, within: [...node.within, parent] } : node) + suffix;
    const user = { id, isDisabled, label, kind: kind.kind, claim: kind.claim };
    return [{ user, uses, unknowns: [...unknowns] }];
  });
}

/** What each node reads and writes in a PLC, through this connection or another. */
export function usesOf(plc: Plc): NodeUses[] {
  const others = plc.twins.flatMap((twin) =>
    usesThrough(twin, ` (through ${twin.label})`).filter(({ user }) => user.id !== twin.id),
  );
  return [...usesThrough(plc), ...others];
}
