import type { AlarmRow } from "../../alarm-table/row";
import type { State } from "../../packml/model/states";
import type { Stretch } from "../../plc/notation";
import type { FlowNode } from "../flow-node";
import { firstWordOf } from "./addresses";
import { arrangeBeside, arrangeModules, type Block } from "./arrange";
import type { ListedModule } from "./module-tree";

type Properties = Readonly<Record<string, unknown>>;

export interface MachinePlan {
  readonly name: string;
  readonly modules: readonly ListedModule[];
  readonly words: ReadonlyMap<ListedModule, Stretch>;
  /** For a bound module to which the list gives none. */
  readonly states: readonly State[];
  readonly timeout: number;
  /** The id of a connection that exists, or a new one. */
  readonly connection: string | { readonly type: string; readonly properties: Properties };
  readonly alarms: readonly AlarmRow[];
  /** The properties of the leading link, if there is to be one. */
  readonly link?: Properties;
  /** Whether the unit takes commands from the PLC, MQTT and OPC UA. */
  readonly remoteCommands?: boolean;
  readonly panel: Properties;
}

/** What the editor supplies. */
export interface NodeMaker {
  newId(): string;
  /** The properties with which a node of this type comes from the palette. */
  defaultsOf(type: string): Properties;
}

const MODULES_FILL = "#e3f3d3";
const MACHINE_FILL = "#bfdbef";

class FlowWriter {
  private readonly tab: FlowNode;
  private readonly unit: FlowNode;
  private readonly newConnections: FlowNode[];
  private readonly connection: unknown;

  constructor(
    private readonly plan: MachinePlan,
    private readonly maker: NodeMaker,
  ) {
    this.tab = { id: maker.newId(), type: "tab", label: plan.name, disabled: false, info: "", env: [] };
    this.unit = this.node("packml-unit", { name: plan.name, remoteCommands: plan.remoteCommands ?? false });
    const { connection } = plan;
    this.newConnections =
      typeof connection === "string" ? [] : [this.node(connection.type, connection.properties)];
    this.connection = this.newConnections[0]?.id ?? connection;
  }

  write(): FlowNode[] {
    const manager = this.member("packml-mode-state-manager", { wires: [[], []] });
    const modules = new Map(this.modules(this.plan.modules, manager));
    const blocks = arrangeModules(this.plan.modules);
    const labels = new Map([[manager, "mode state manager"], ...this.machineNodes()]);
    return [
      this.tab,
      this.unit,
      ...this.newConnections,
      ...blocks.flatMap((block) => this.group(block, MODULES_FILL, modules)),
      ...this.group(
        arrangeBeside(blocks, this.plan.name, labels),
        MACHINE_FILL,
        new Map([...labels.keys()].map((node) => [node, node])),
      ),
    ];
  }

  private node(type: string, properties: Properties): FlowNode {
    return { id: this.maker.newId(), type, ...this.maker.defaultsOf(type), ...properties };
  }

  private member(type: string, properties: Properties): FlowNode {
    return this.node(type, { unit: this.unit.id, ...properties });
  }

  private modules(listed: readonly ListedModule[], parent: FlowNode): [ListedModule, FlowNode][] {
    return listed.flatMap((module): [ListedModule, FlowNode][] => {
      const address = this.plan.words.get(module);
      const node = this.member(module.isEquipment ? "packml-equipment-module" : "packml-control-module", {
        name: module.name,
        states: [...(module.states ?? (address ? this.plan.states : []))],
        timeout: module.timeout ?? (address ? this.plan.timeout : 0),
        ...(address && { connection: this.connection, plcAddress: firstWordOf(address) }),
        wires: [[parent.id], [], []],
      });
      return [[module, node], ...this.modules(module.children, node)];
    });
  }

  /** Each has a name, which is then its label. */
  private machineNodes(): [FlowNode, string][] {
    const { alarms, link, panel } = this.plan;
    const { connection } = this;
    const nodes = [
      this.member("packml-alarm-table", { name: "Alarms", connection, alarms, wires: [[]] }),
      ...(link
        ? [this.member("packml-plc-link", { name: "PLC link", connection, ...link, wires: [[]] })]
        : []),
      this.member("packml-hmi", { name: "Panel", startScreen: "home", ...panel, wires: [] }),
    ];
    return nodes.map((node) => [node, String(node.name)]);
  }

  private group<Item>(block: Block<Item>, fill: string, nodes: ReadonlyMap<Item, FlowNode>): FlowNode[] {
    const [id, z] = [this.maker.newId(), this.tab.id];
    const members = [...nodes].flatMap(([item, node]) => {
      const point = block.points.get(item);
      return point ? [{ ...node, z, g: id, ...point }] : [];
    });
    const style = { label: true, color: "#333333", fill, "fill-opacity": "0.4" };
    const ids = members.map((member) => member.id);
    return [{ id, type: "group", z, name: block.name, style, nodes: ids, ...block.frame }, ...members];
  }
}

/** A new tab with the whole machine on it, and its config nodes. Throws if a tab cannot hold it. */
export function machineFlow(plan: MachinePlan, maker: NodeMaker): FlowNode[] {
  return new FlowWriter(plan, maker).write();
}
