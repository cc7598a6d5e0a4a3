// What is wrong between nodes, which no node's own validators can see.
import type { FlowNode } from "../../../../lib/commissioning/flow-node";
import { addressMap, describeOverlap } from "../../../../lib/commissioning/map/address-map";
import type { RunningNode } from "../../../../lib/commissioning/map/running-nodes";
import { pathOfNode } from "../../../../lib/hmi/path";
import { lenientReader } from "../../../../lib/packml/properties";
import { parsePlace } from "../../../../lib/plant/summary/place";
import { effectiveSettings } from "../../../melsec-connection/editor/connection-draft";
import { OPCUA } from "../../properties";
import { follows, rowsAtOdds } from "../plc-usage/alarm-units";
import { usesOf } from "../plc-usage/node-uses";
import { ourNodes, plcsOf } from "../plc-usage/plcs";
import { textOf } from "../validators";
import { copiesIn, type Arrival, type Copy } from "./copies";

export interface Finding {
  readonly text: string;
  readonly isAddress?: boolean;
  /** The copy that the node belongs to. */
  readonly copy?: Copy;
}

type Found = [node: RunningNode, finding: Finding];

const SOLE_ROLES: Partial<Record<string, string>> = {
  "packml-mode-state-manager": "manager",
  "packml-products": "products node",
  "packml-jobs": "jobs node",
  "packml-history": "history node",
  "packml-line": "line node",
  "packml-plant": "plant node",
};

/** What only one node may have, and what a second one is told. Throws if the node's settings are not valid. */
function claimOf(node: RunningNode): [what: unknown[], text: string] | undefined {
  const { type, properties } = node;
  const role = follows(node) ? "node that follows a PLC" : SOLE_ROLES[type];
  if (role && properties.unit)
    return [[properties.unit, role], `Its unit already has a ${role}. Delete one, or choose another unit.`];
  const path = pathOfNode(type, properties.path);
  if (path) return [[path], `Another panel or board has the path ${path}. Give each its own.`];
  if (type === "packml-opcua") {
    const port = OPCUA.port.read("Port", properties.port);
    return [
      [type, textOf(properties.host), port],
      `Another OPC UA node has the port ${port}. Give each its own.`,
    ];
  }
  if (type !== "melsec-simulator" || JSON.stringify(properties).includes("${")) return undefined;
  const { transport, host, port } = effectiveSettings(properties);
  return transport === "serial"
    ? undefined
    : [[type, transport === "udp", host, port], `Another simulator has the port ${port}. Give each its own.`];
}

/** A plant node claims this besides its role. */
function placeClaimOf({ type, properties }: RunningNode): ReturnType<typeof claimOf> {
  if (type !== "packml-plant") return undefined;
  const place = parsePlace(properties.place);
  return [[place], `Another plant node has the place ${place}. Give each its own.`];
}

/** The first node to claim a thing keeps it, as at a deploy. */
function takenClaims(nodes: readonly RunningNode[], wantedBy = claimOf): Found[] {
  const taken = new Set<string>();
  return nodes.flatMap((node): Found[] => {
    const claim = lenientReader().read(() => wantedBy(node));
    if (!claim) return [];
    const what = JSON.stringify(claim[0]);
    if (taken.has(what)) return [[node, { text: claim[1] }]];
    taken.add(what);
    return [];
  });
}

/** A node is told of its conflicts once, on its own connection. Those with a copy are left to the copy's mark. */
function addressConflicts(flow: readonly FlowNode[], copied: ReadonlySet<string>): Found[] {
  return plcsOf(flow).flatMap((plc) => {
    const own = new Map(plc.nodes.map((node) => [node.id, node]));
    const uses = usesOf(plc).filter(({ user }) => !copied.has(user.id));
    return addressMap(uses).overlaps.flatMap((overlap) => {
      if (!overlap.isConflict) return [];
      const finding = {
        text: `${describeOverlap(overlap)} Give one of them another address.`,
        isAddress: true,
      };
      return [...new Set(overlap.ranges.map(({ user }) => own.get(user.id)))].flatMap((node): Found[] =>
        node ? [[node, finding]] : [],
      );
    });
  });
}

/** By the id that a node has in the editor. A node in a subflow gets the findings of all its instances. */
export function findingsIn(flow: readonly FlowNode[], arrival: Arrival): Map<string, Finding[]> {
  const nodes = ourNodes(flow)
    .filter(({ isDisabled }) => !isDisabled)
    .sort((one, other) => arrival(one.id) - arrival(other.id));
  const copies = copiesIn(nodes, arrival).flatMap((copy) => {
    const text = `It is part of a copy of ${copy.unitName}, and still uses that machine's unit or PLC. Make the copy a new machine, or delete it.`;
    return copy.nodes.map((node): Found => [node, { text, copy }]);
  });
  const copied = new Set(copies.map(([{ id }]) => id));
  const rest = nodes.filter(({ id }) => !copied.has(id));
  const byNode = new Map<string, Finding[]>();
  for (const [{ properties }, finding] of [
    ...copies,
    ...takenClaims(rest),
    ...takenClaims(rest, placeClaimOf),
    ...rest.flatMap((node) => rowsAtOdds(node, rest).map((text): Found => [node, { text }])),
    ...addressConflicts(flow, copied),
  ]) {
    const findings = byNode.get(String(properties.id)) ?? [];
    byNode.set(String(properties.id), findings);
    findings.push(finding);
  }
  return byNode;
}
