import { watchedBy } from "../../../../lib/alarm-table/row";
import { bindingLayout } from "../../../../lib/binding/layout";
import type { RunningNode } from "../../../../lib/commissioning/map/running-nodes";
import { hasWords, type Half, type HalfModule, type Named } from "../../../../lib/commissioning/plc/half";
import { buildLayout } from "../../../../lib/layout/layout";
import type { SeriesName } from "../../../../lib/melsec/series";
import { toNumber } from "../../../../lib/packml/input";
import { findState, WORK_STATES } from "../../../../lib/packml/model/states";
import { readProperties } from "../../../../lib/packml/properties";
import { intersects, usedAs } from "../../../../lib/plc/points";
import type { DataType, Point } from "../../../../lib/plc/port";
import { timingOf } from "../../../packml-plc-link/settings";
import { ALARM, LINK_PROGRAM } from "../../properties";
import { asTag } from "../../tag-list";
import { textOf } from "../validators";
import { labelOf, linkInputs, listOf, setpointRows } from "./node-uses";
import { assertKnown, itemsIn, type Plc } from "./plcs";

/** One unit's nodes on one connection. */
export interface Machine {
  readonly name: string;
  readonly prefix: string;
  readonly plc: Plc;
  readonly nodes: readonly RunningNode[];
}

/** For an address that does not say its type. Any other item is a bit. */
const ITEM_TYPES: Partial<Record<string, DataType>> = { value: "REAL", number: "REAL", text: "STRING" };

/** A link that is disabled counts only if the unit has no other. */
function linksAmong(nodes: readonly RunningNode[]): RunningNode[] {
  return nodes
    .filter(({ type }) => type === "packml-plc-link")
    .sort((a, b) => Number(a.isDisabled) - Number(b.isDisabled));
}

/**
 * A link's `labelPrefix` never changes with the other machines. Machines that have none each take their name, if there
 * are several of them. One with no link also gives way to a link whose prefix is empty.
 */
export function machinesOf(plc: Plc): Machine[] {
  const machines = [...plc.units.values()].flatMap((unit) => {
    const name = [...unit.within, textOf(unit.properties.name) || "Machine"].join(" ");
    const nodes = plc.nodes.filter(({ properties }) => properties.unit === unit.id);
    const [link] = linksAmong(nodes);
    const saved = link?.properties.labelPrefix;
    return nodes.length > 0
      ? [{ name, nodes, link, given: saved === undefined ? saved : textOf(saved) }]
      : [];
  });
  return machines.map(({ name, nodes, link, given }) => {
    const others = machines.filter((other) => other.nodes !== nodes);
    const isShared = others.some((other) => other.given === undefined || (!link && other.given === ""));
    return { name, prefix: given ?? (isShared ? name : ""), plc, nodes };
  });
}

/** Says so if another machine in the PLC would get the same labels. */
export function prefixClash({ plc, prefix, nodes }: Machine): string | undefined {
  const spelled = (text: string): string =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\d]+/gu, " ")
      .trim();
  const twin = [plc, ...plc.twins]
    .flatMap(machinesOf)
    .find((other) => other.nodes[0] !== nodes[0] && spelled(other.prefix) === spelled(prefix));
  return (
    twin &&
    `${twin.name} has the same labels in this PLC. Open the newer machine's PLC link, and give it a label prefix of its own.`
  );
}

/** Gives each node its label, after its parent's where two have the same, and with a number if that is not enough. */
function uniqueNames(
  nodes: readonly RunningNode[],
  parents: ReadonlyMap<string, string>,
): Map<RunningNode, string> {
  const counts = new Map<string, number>();
  const count = (name: string): number => counts.set(name, (counts.get(name) ?? 0) + 1).get(name) ?? 0;
  for (const node of nodes) count(`label ${labelOf(node)}`);
  return new Map(
    nodes.map((node) => {
      const label = labelOf(node);
      const parent = counts.get(`label ${label}`) === 1 ? undefined : parents.get(node.id);
      const name = parent ? `${parent} / ${label}` : label;
      const copy = count(`name ${name}`);
      return [node, copy > 1 ? `${name} (${copy})` : name];
    }),
  );
}

function moduleOf({ properties }: RunningNode, name: string, { tags }: Plc): HalfModule<Point> {
  const plcAddress = textOf(properties.plcAddress);
  const { kind, items } = bindingLayout(plcAddress, tags);
  const ticked = listOf(properties.states).map(findState);
  const states = WORK_STATES.filter((state) => ticked.includes(state));
  const members = items.map((item) => ({
    name: `${plcAddress}.${item.name}`,
    address: item.address,
  }));
  const timeout = toNumber(properties.timeout);
  return { name, states, timeout, place: (kind === "words" && items[0]?.address) || members };
}

/** The node under which an OPC UA server shows the machine's variables, if its link names one. */
export function linkNodeOf({ plc, nodes }: Machine): string | undefined {
  const [link] = linksAmong(nodes);
  const node = link && linkInputs(link, plc)[1].bases?.node;
  return node ? plc.tags.format(plc.tags.resolve(node)) : undefined;
}

function linkOf(node: RunningNode, plc: Plc): Half["link"] {
  const [catalog, options] = linkInputs(node, plc);
  const layout = buildLayout(catalog, plc.scheme, options);
  const { plcWatchdog, startWarning } = node.properties;
  [plcWatchdog, startWarning].forEach(assertKnown);
  const watchdog = timingOf({ plcWatchdog }).plcWatchdog;
  return { role: options.role, ...layout, watchdog, ...readProperties(LINK_PROGRAM, { startWarning }) };
}

/** A single alarm node has no address. Its bit is the one tag of the read node that feeds it. */
function wiredAlarmOf(alarm: RunningNode, plc: Plc): Half["alarms"][number] {
  const feeds = ({ id, type, properties }: RunningNode): boolean => {
    const instances = id.slice(0, -String(properties.id).length);
    const targets = listOf(properties.wires).flat();
    return type === "melsec-read" && targets.some((target) => instances + String(target) === alarm.id);
  };
  const tags = plc.nodes.filter(feeds).flatMap(({ properties }) => listOf(properties.tags).map(asTag));
  const [bit, other] = tags.length > 1 ? tags.filter(({ name }) => name === "active") : tags;
  if (!bit || other)
    throw new Error(
      "Its bit is not known. If the PLC raises it, wire one read node with one tag straight to it.",
    );
  const { alarmId, message, name } = alarm.properties;
  const { alarmId: id } = readProperties({ alarmId: ALARM.alarmId }, { alarmId });
  return {
    id,
    message: textOf(message) || textOf(name),
    address: usedAs(plc.tags.resolve(bit.address), "BOOL"),
  };
}

/** The program writes a module's command word at each scan, so a fault that is put in a label there would be lost. */
function offModuleWords<Alarm extends Half["alarms"][number]>(
  alarm: Alarm,
  modules: readonly HalfModule<Point>[],
  { tags }: Plc,
): Alarm {
  const span = tags.spanOf(alarm.address);
  const commandWord = (words: Point): Point => ({ ...words, count: 1 });
  const owner = modules.find(
    (module) => hasWords(module) && intersects(tags.spanOf(commandWord(module.place)), span),
  );
  if (!owner) return alarm;
  throw new Error(
    `Its bit is in the command word of ${owner.name}, which the program writes. Give the fault to a Cmd_ input of that module's call.`,
  );
}

/** Says which modules' labels depend on there being another module of that name. */
export function namesakesIn({ nodes }: Machine): string | undefined {
  const names = nodes.filter(({ type }) => type.endsWith("-module")).map(labelOf);
  const twice = [...new Set(names.filter((name, place) => names.indexOf(name) < place))];
  return twice.length > 0
    ? `Several modules are called ${twice.join(", ")}, so their labels begin with their parent's name. If one of them is in a program already, rename the new one instead.`
    : undefined;
}

/** What a machine has in its PLC, and what had to be left out. Throws if its link is not valid. */
export function halfOf({ name, prefix, plc, nodes }: Machine): {
  half: Half & { series: SeriesName };
  leftOut: string[];
} {
  const leftOut: string[] = [];
  const ofType = (type: RegExp): RunningNode[] => nodes.filter((node) => type.test(node.type));
  const resolve = (text: string, type: DataType): Point => usedAs(plc.tags.resolve(text), type);
  function attempt<Item>(subject: string, work: () => Item): Item[] {
    try {
      return [work()];
    } catch (error) {
      leftOut.push(`${subject}: ${(error as Error).message}`);
      return [];
    }
  }

  const [linkNode, ...otherLinks] = linksAmong(nodes);
  const [link] = linkNode ? attempt(labelOf(linkNode), () => linkOf(linkNode, plc)) : [];
  if (linkNode && !link) throw new Error(leftOut.join());
  leftOut.push(...otherLinks.map((other) => `${labelOf(other)}: It is a second link of this unit.`));

  const modules = [...uniqueNames(ofType(/-module$/), plc.parents)].flatMap(([node, label]) =>
    attempt(label, () => moduleOf(node, label, plc)),
  );
  const rows = ofType(/alarm-table/)
    .flatMap(({ properties }) => watchedBy(listOf(properties.alarms)))
    .flatMap((row) =>
      attempt(`Alarm ${row.id}`, () => ({
        ...row,
        address: resolve(row.address, row.when ? "REAL" : "BOOL"),
      })),
    );
  const isOwn = ({ properties }: RunningNode): boolean => properties.unit === nodes[0]?.properties.unit;
  const single = plc.alarmNodes.filter(isOwn).flatMap((node) => {
    const { name, message } = node.properties;
    return attempt(`the alarm node ${textOf(name) || textOf(message)}`.trim(), () => wiredAlarmOf(node, plc));
  });
  const alarms = [...rows, ...single].flatMap((alarm) =>
    attempt(`Alarm ${alarm.id}`, () => (link?.role === "lead" ? offModuleWords(alarm, modules, plc) : alarm)),
  );
  const wiredKeys = plc.wiredKeys.filter(isOwn);
  const tableRows = ofType(/panel-table/).flatMap(itemsIn);
  const bound = [...ofType(/panel-item/), ...wiredKeys, ...tableRows].filter(({ properties }) =>
    textOf(properties.address),
  );
  const groups = tableRows.map(({ id, properties }) => [id, textOf(properties.group)] as const);
  const items = [...uniqueNames(bound, new Map([...plc.parents, ...groups]))].flatMap(
    ([{ properties }, label]) =>
      attempt(label, () => {
        const kind = textOf(properties.kind).toLowerCase() || "value";
        return {
          name: label,
          address: resolve(textOf(properties.address), ITEM_TYPES[kind] ?? "BOOL"),
          isKey: kind === "hold" || kind === "button",
          flow: kind === "value" || kind === "lamp" ? ("out" as const) : ("both" as const),
        };
      }),
  );
  const [products] = plc.productNodes
    .filter(isOwn)
    .sort((a, b) => Number(a.isDisabled) - Number(b.isDisabled));
  const isHere = products !== undefined && nodes.includes(products);
  const parameters = (products ? setpointRows(products) : []).flatMap((row) => {
    const type = row.tag ? "REAL" : "STRING";
    const placed = (kind: string, text: string, flow: "in" | "out"): Named<Point>[] =>
      isHere && text
        ? attempt(row.name, () => ({ name: `${kind}.${row.name}`, address: resolve(text, type), flow }))
        : [];
    const isLinked = !(isHere && row.address) && row.tag.includes("Parameter");
    const linked = link?.slots.filter(({ tag }) => isLinked && tag.name === row.tag) ?? [];
    return [
      ...linked.map(({ address }) => ({
        name: `Parameter.${row.name}`,
        address,
        flow: link?.role === "lead" ? ("in" as const) : undefined,
      })),
      ...placed("Parameter", row.address, "in"),
      ...placed("Actual", row.actual, "out"),
    ];
  });
  return {
    half: { unit: name, prefix, series: plc.series, link, modules, alarms, items, parameters },
    leftOut,
  };
}
