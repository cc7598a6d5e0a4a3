import type { FlowNode } from "../../../../lib/commissioning/flow-node";
import { runningNodes, type RunningNode } from "../../../../lib/commissioning/map/running-nodes";
import { variableIn } from "../../../../lib/commissioning/map/variables";
import type { Scheme } from "../../../../lib/layout/scheme";
import type { SeriesName } from "../../../../lib/melsec/series";
import { isRecord } from "../../../../lib/packml/input";
import { isBlank } from "../../../../lib/packml/properties";
import type { Addressing } from "../../../../lib/plc/port";
import { connectionDraftOf, effectiveSettings } from "../../../melsec-connection/editor/connection-draft";
import { schemeOf } from "../../../packml-plc-link/settings";
import type { Connection } from "../../connection-kind";
import { connectionKind } from "../../connection-kinds";
import { textOf } from "../validators";

/** A connection. `nodes` has its own node, and those that use it. */
export interface Plc extends Connection {
  readonly id: string;
  readonly label: string;
  /** It means nothing for another make than a MELSEC. */
  readonly series: SeriesName;
  /** How a link is laid out in it. */
  readonly scheme: Scheme;
  readonly tags: Addressing;
  readonly nodes: readonly RunningNode[];
  /** The units of the whole flow, by id. */
  readonly units: ReadonlyMap<unknown, RunningNode>;
  /** For the id of a module that is wired straight to an equipment module, the name of that. */
  readonly parents: ReadonlyMap<string, string>;
  /** The hold keys that are wired straight to a write node of this connection, each with that node's address. */
  readonly wiredKeys: readonly RunningNode[];
  /** The single alarm nodes of the whole flow. */
  readonly alarmNodes: readonly RunningNode[];
  /** The products nodes of the whole flow. A link carries the parameters of one that has no connection too. */
  readonly productNodes: readonly RunningNode[];
  /** The other connections that lead to the same PLC. They name no twins themselves. */
  readonly twins: readonly Plc[];
}

/** The flow as the editor holds it, deployed or not. `draft` stands in for the node whose dialog is open. */
export function editedFlow(draft?: Pick<FlowNode, "id">): FlowNode[] {
  const nodes = RED.nodes as unknown as { createCompleteNodeSet(options: object): FlowNode[] };
  const flow = nodes.createCompleteNodeSet({ credentials: false });
  return flow.map((node) => (node.id === draft?.id ? { ...node, ...draft } : node));
}

/** Throws if the text is a variable that the flow does not set. */
export function assertKnown(text: unknown): void {
  const name = variableIn(text);
  if (name) throw new Error(`It uses the variable ${name}, whose value only the running Node-RED knows.`);
}

/** It says so of an address that is a variable. */
function knownTags({ kind, properties }: Connection): Addressing {
  const book = kind.addressing(properties);
  const known = (text: string): string => {
    assertKnown(text);
    return text;
  };
  return {
    names: book.names,
    resolve: (text) => book.resolve(known(text)),
    resolveForWrite: (text) => book.resolveForWrite(known(text)),
    format: (point) => book.format(point),
    spanOf: (point) => book.spanOf(point),
    wordsAt: (first, count) => book.wordsAt(first, count),
  };
}

/** An item node itself, or a table's rows as if each were one. Any other node has none. */
export function itemsIn(node: RunningNode): RunningNode[] {
  if (node.type !== "packml-panel-table") return node.type === "packml-panel-item" ? [node] : [];
  const { id, unit, wires, items } = node.properties;
  return (Array.isArray(items) ? items : []).filter(isRecord).map((row) => {
    const name = isBlank(row.name) ? row.address : row.name;
    const suffix = `:${String(row.id)}`;
    const properties = { ...row, name, id: String(id) + suffix, unit, wires };
    return { ...node, type: "packml-panel-item", id: node.id + suffix, properties };
  });
}

function parentsOf(nodes: readonly RunningNode[], equipment: readonly RunningNode[]): Map<string, string> {
  const names = new Map(equipment.map(({ id, properties }) => [id, textOf(properties.name)]));
  return new Map(
    nodes.map(({ id, properties }) => {
      const instances = id.slice(0, -String(properties.id).length);
      const [[parent = ""] = []] = (properties.wires ?? []) as string[][];
      return [id, names.get(instances + parent) ?? ""];
    }),
  );
}

function keysWiredTo(connection: string, nodes: readonly RunningNode[]): RunningNode[] {
  const writes = nodes.filter(
    ({ type, properties }) => type === "melsec-write" && properties.connection === connection,
  );
  // The wire of a table with a connection carries all its rows, so it is no one key's.
  const wired = nodes.filter(
    ({ type, properties }) => type !== "packml-panel-table" || !properties.connection,
  );
  return wired.flatMap(itemsIn).flatMap((key) => {
    const { id, kind, wires = [] } = key.properties;
    const instances = key.id.slice(0, -String(id).length);
    const targets = kind === "hold" ? (wires as string[][]).flat().map((target) => instances + target) : [];
    return writes
      .filter((write) => targets.includes(write.id))
      .map(({ properties: { address } }) => ({ ...key, properties: { ...key.properties, address } }));
  });
}

export const ourNodes = (flow: readonly FlowNode[]): RunningNode[] =>
  runningNodes(flow, (type) => /^(packml|melsec)-/.test(type));

export function plcsOf(flow: readonly FlowNode[]): Plc[] {
  const nodes = ourNodes(flow);
  const ofType = (type: string): RunningNode[] => nodes.filter((node) => node.type === type);
  const units = new Map(ofType("packml-unit").map((unit) => [unit.id, unit]));
  const parents = parentsOf(nodes, ofType("packml-equipment-module"));
  const connections = nodes.flatMap((node) => {
    const kind = connectionKind(node.type);
    return kind ? [{ ...node, kind }] : [];
  });
  const plcs = connections.map(({ id, kind, properties, within }): Plc => {
    const { series } = effectiveSettings(connectionDraftOf(properties));
    const tags = knownTags({ kind, properties });
    return {
      id,
      kind,
      properties,
      label: [...within, textOf(properties.name) || kind.label(properties) || `${kind.make} PLC`].join(" / "),
      series,
      tags,
      scheme: schemeOf(kind.type, tags, series),
      nodes: nodes.filter((node) => node.properties.connection === id || node.id === id),
      units,
      parents,
      wiredKeys: keysWiredTo(id, nodes),
      alarmNodes: ofType("packml-alarm"),
      productNodes: ofType("packml-products"),
      twins: [],
    };
  });
  const places = new Map(plcs.map((plc) => [plc, plc.kind.plc(plc.properties)]));
  return plcs.map((plc) => {
    const place = places.get(plc);
    const isTwin = (other: Plc): boolean =>
      other !== plc && other.kind === plc.kind && places.get(other) === place;
    return { ...plc, twins: place ? plcs.filter(isTwin) : [] };
  });
}
