import type { RunningNode } from "../../../../lib/commissioning/map/running-nodes";
import { cpuOf } from "../../../melsec-connection/editor/connection-draft";
import { connectionKind } from "../../connection-kinds";
import { textOf } from "../validators";

/** When the editor first had a node. Nodes that were loaded or pasted together have the same number. */
export type Arrival = (id: string) => number;

/** The nodes that came with a unit's second manager. */
export interface Copy {
  /** That manager's id. */
  readonly id: string;
  readonly unit: string;
  readonly unitName: string;
  readonly nodes: readonly RunningNode[];
}

/** Those of the unit, the read and write nodes, and the simulators that their connections lead to. */
function machineAmong(
  near: readonly RunningNode[],
  unit: string,
  all: readonly RunningNode[],
): RunningNode[] {
  const members = near.filter(({ properties }) => properties.unit === unit);
  const unitless = near.filter(({ type }) => type === "melsec-read" || type === "melsec-write");
  const connections = new Set([...members, ...unitless].map(({ properties }) => properties.connection));
  const cpus = all
    .filter(({ id }) => connections.has(id))
    .map(({ type, properties }) => connectionKind(type)?.plc(properties));
  const simulators = near.filter(
    ({ type, properties }) => type === "melsec-simulator" && cpus.includes(simulatedCpu(properties)),
  );
  return [...members, ...unitless, ...simulators];
}

/** As `cpuOf` names it for a connection on this computer. */
export const simulatedCpu = (properties: RunningNode["properties"]): string | undefined =>
  cpuOf({ ...properties, host: "localhost" });

/** `nodes` are the enabled ones, the oldest first. A copy that has the original's tab and age cannot be told from it. */
export function copiesIn(nodes: readonly RunningNode[], arrival: Arrival): Copy[] {
  const onTabs = nodes.filter(({ within }) => within.length === 0);
  const managers = onTabs.filter(({ type }) => type === "packml-mode-state-manager");
  return managers.flatMap(({ id, properties: { unit: unitId, z } }) => {
    const unit = onTabs.find((node) => node.id === unitId);
    const rivals = managers.filter((other) => other.properties.unit === unitId);
    const beside = rivals.filter((other) => other.id !== id && other.properties.z === z);
    if (!unit || rivals[0]?.id === id || beside.some((other) => arrival(other.id) === arrival(id))) return [];
    const cameWithIt = (node: RunningNode): boolean =>
      beside.length > 0 ? arrival(node.id) === arrival(id) : arrival(node.id) >= arrival(id);
    const near = onTabs.filter((node) => node.properties.z === z && cameWithIt(node));
    const unitName = textOf(unit.properties.name) || "Machine";
    return [{ id, unit: unit.id, unitName, nodes: machineAmong(near, unit.id, onTabs) }];
  });
}
