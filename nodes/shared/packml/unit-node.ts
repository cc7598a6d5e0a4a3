import type { Node, NodeAPI, NodeDef, NodeStatus } from "node-red";
import { describeStatus, type State, type Status, type UnitEvents } from "../../../lib/packml";
import { onInput, type Message, type Send } from "../input";
import { onUse } from "../on-use";
import { flashError, startOrShowFault } from "../status";
import { unitHostOf } from "./registry";
import type { UnitHost } from "./unit-host";

export type UnitNodeDef = NodeDef & { unit?: string } & Record<string, unknown>;

/** Makes the constructor of a node that names a unit. If that, or `start`, fails, the node shows red with the cause. */
export function unitNode(
  RED: NodeAPI,
  start: (node: Node, host: UnitHost, config: UnitNodeDef) => void,
): (this: Node, config: UnitNodeDef) => void {
  return function (config) {
    RED.nodes.createNode(this, config);
    startOrShowFault(this, () => start(this, unitHostOf(config), config));
  };
}

/** What a node's `start.ts` exports. */
interface Starter {
  start(RED: NodeAPI, node: Node, host: UnitHost, config: UnitNodeDef): void;
}

/** Like `unitNode`, for a large node whose code is loaded when a flow first has one. */
export function unitNodeOnUse(RED: NodeAPI, load: () => Starter): ReturnType<typeof unitNode> {
  const starter = onUse(load);
  return unitNode(RED, (node, host, config) => starter().start(RED, node, host, config));
}

/** Listens to the unit for as long as the node runs. */
export function onUnitEvent<Name extends keyof UnitEvents>(
  node: Node,
  { unit }: UnitHost,
  name: Name,
  listener: (value: UnitEvents[Name]) => void,
): void {
  const cancel = unit.on(name, listener);
  node.on("close", () => cancel());
}

/** Like `onInput`, but a message that arrives during the deploy waits for the module tree. */
export function onUnitInput(
  node: Node,
  host: UnitHost,
  handle: (msg: Message, send: Send) => void | Promise<void>,
): void {
  let deploy: Promise<void> | undefined = new Promise((resolve) => {
    host.whenDeployed(node, () => {
      deploy = undefined;
      resolve();
    });
  });
  onInput(
    node,
    (msg, send) => (deploy ? deploy.then(() => handle(msg, send)) : handle(msg, send)),
    flashError,
  );
}

/** Calls back every `seconds` for as long as the node runs. 0 is never. */
export function everySeconds(node: Node, seconds: number, tick: () => void): void {
  if (seconds === 0) return;
  const timer = setInterval(tick, seconds * 1000);
  node.on("close", () => clearInterval(timer));
}

const STATE_FILLS: Partial<Record<State, NodeStatus["fill"]>> = {
  Execute: "green",
  Aborting: "red",
  Aborted: "red",
  Stopped: "grey",
  Idle: "blue",
  Complete: "blue",
};

export function nodeStatusOf(status: Status): NodeStatus {
  if (status.stale) return { fill: "red", shape: "ring", text: describeStatus(status) };
  return { fill: STATE_FILLS[status.state] ?? "yellow", shape: "dot", text: describeStatus(status) };
}
