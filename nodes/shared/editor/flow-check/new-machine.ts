import type { FlowNode } from "../../../../lib/commissioning/flow-node";
import type { RunningNode } from "../../../../lib/commissioning/map/running-nodes";
import { lenientReader } from "../../../../lib/packml/properties";
import { levelsOf, placeOfName } from "../../../../lib/plant/summary/place";
import { effectiveSettings } from "../../../melsec-connection/editor/connection-draft";
import { connectionKind } from "../../connection-kinds";
import { OPCUA } from "../../properties";
import { freePath } from "../free-path";
import { textOf } from "../validators";
import { simulatedCpu, type Copy } from "./copies";

type Changes = Record<string, unknown>;

export interface NewMachine {
  /** The unit, and then its connections. */
  readonly configs: readonly FlowNode[];
  /** For each node of the copy, by its id. */
  readonly changes: ReadonlyMap<string, Changes>;
  /** What the user is told. */
  readonly notes: readonly string[];
}

/** Through these, a command that is meant for the original would reach the new machine too. */
const LISTENERS = ["packml-tags", "packml-line"];

function freeName(name: string, flow: readonly FlowNode[]): string {
  const taken = new Set(flow.map((node) => node.type === "packml-unit" && node.name));
  const stem = name.replace(/ \d+$/, "");
  let number = Number(name.slice(stem.length)) || 2;
  while (taken.has(`${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}

function portOf({ type, ...properties }: RunningNode["properties"]): number | undefined {
  if (type === "melsec-simulator" || type === "melsec-connection") return effectiveSettings(properties).port;
  return type === "packml-opcua"
    ? lenientReader().read(() => OPCUA.port.read("Port", properties.port))
    : undefined;
}

/** What gives a copy a unit, connections, paths and ports of its own. It changes nothing. */
export function newMachineOf(copy: Copy, flow: readonly FlowNode[], newId: () => string): NewMachine {
  const name = freeName(copy.unitName, flow);
  const copyOf = (id: unknown, changes: Changes): FlowNode => ({
    ...structuredClone(flow.find((node) => node.id === id) as FlowNode),
    ...{ id: newId(), z: undefined, ...changes },
  });
  const listens = copy.nodes.some(({ type }) => LISTENERS.includes(type));
  const unit = copyOf(copy.unit, { name, ...(listens && { remoteCommands: false }) });
  const notes = [`The copy is now the machine ${name}.`];
  if (listens)
    notes.push(
      "Its remote commands are off. Give it its own MQTT topics and neighbours before you turn them on.",
    );

  const ports = new Set(flow.map(portOf));
  const panels = [...flow];
  const changes = new Map<string, Changes>();
  const simulatorPorts = new Map<unknown, number>();
  for (const { id, type, properties } of copy.nodes) {
    const own: Changes = properties.unit ? { unit: unit.id } : {};
    changes.set(id, own);
    if (type === "packml-line") own.machine = "";
    if (type === "packml-plant") {
      // With the original's place, its records would claim the original's rows.
      const place = [...levelsOf(textOf(properties.place)).slice(0, -1), placeOfName(name)].join("/");
      Object.assign(own, { place, panel: "" });
      notes.push(`Its place is ${place}.`);
    }
    if (type === "packml-hmi") {
      const path = (own.path = freePath(name, panels));
      panels.push({ id, type, path });
      notes.push(`Its panel is at ${path}.`);
    }
    let port = portOf(properties);
    if (port === undefined) continue;
    while (ports.has(port)) port++;
    ports.add((own.port = port));
    if (type === "melsec-simulator") simulatorPorts.set(simulatedCpu(properties), port);
    else notes.push(`Its OPC UA server has the port ${port}.`);
  }

  const connections = flow.flatMap((old) => {
    const users = copy.nodes.filter(({ properties }) => properties.connection === old.id);
    const kind = connectionKind(old.type);
    if (!kind || users.length === 0) return [];
    const port = simulatorPorts.get(kind.plc(old) ?? "nowhere");
    // With the original's address, the new machine would drive the original's PLC.
    const nowhere = Object.fromEntries(kind.placeFields.map((field) => [field, ""]));
    const connection = copyOf(old.id, { name: `${name} PLC`, ...(port ? { port } : nowhere) });
    for (const { id } of users) changes.set(id, { ...changes.get(id), connection: connection.id });
    notes.push(
      port ? `Its simulator has the port ${port}.` : "Give its connection the address of its own PLC.",
    );
    return [connection];
  });
  return { configs: [unit, ...connections], changes, notes: [...new Set(notes)] };
}
