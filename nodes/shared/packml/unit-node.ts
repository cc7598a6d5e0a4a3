import type { Node, NodeAPI, NodeDef, NodeStatus } from "node-red";
import { takeClaim, Taken, type Claim } from "../../../lib/deploy/claims";
import { describeStatus, type Cancel, type State, type Status, type UnitEvents } from "../../../lib/packml";
import { atDeploy, flowsKeeper } from "../deploy";
import { asError, onInput, type Message, type Send } from "../input";
import { flashError, statusDisplay } from "../status";
import { unitHostOf } from "./registry";
import type { UnitHost } from "./unit-host";

export type UnitNodeDef = NodeDef & { unit?: string } & Record<string, unknown>;

export interface Broken {
  readonly node: Node;
  /** Absent if the node names no unit that runs. */
  readonly host: UnitHost | undefined;
  readonly config: UnitNodeDef;
  readonly error: Error;
}

/** How a kind of node runs, and what the machine does when it cannot. */
export interface UnitNodeKind {
  start(node: Node, host: UnitHost, config: UnitNodeDef): void;
  /** If a unit may have only one: its role, and what a second one shows. */
  readonly sole?: { readonly role: string; message(unitName: string): string };
  /** What happens if `start` throws, besides that the node shows red. A function returns what undoes it. */
  readonly whenBroken: "only red" | ((broken: Broken) => Cancel | undefined);
}

export const onlyOne = (role: string): UnitNodeKind["sole"] => ({
  role,
  message: () => `This unit already has a ${role} node: keep one`,
});

/** Throws `Taken` if another node has it. Call it before the node does anything else, as it is then started again. */
export function claim(
  node: Node,
  host: Pick<UnitHost, "id">,
  wanted: Pick<Claim, "what" | "spans">,
  explain: (place: number) => string,
): void {
  const release = takeClaim(flowsKeeper(), { ...wanted, nodeId: node.id, unitId: host.id }, explain);
  node.on("close", () => release());
}

export function claimRole(node: Node, host: UnitHost, sole: UnitNodeKind["sole"]): void {
  if (sole) claim(node, host, { what: `${host.id} ${sole.role}` }, () => sole.message(host.unit.config.name));
}

/** Runs a node's set-up, and shows red if that throws. A node that finds its place taken tries again at the end of each deploy. */
export function startOrStandBy(
  RED: NodeAPI,
  node: Node,
  start: () => void,
  whenBroken?: (error: Error) => Cancel | undefined,
): void {
  let undo: Cancel | undefined;
  let isShown = false;

  function attempt(): Error | undefined {
    try {
      start();
      return undefined;
    } catch (thrown) {
      return asError(thrown);
    }
  }

  function fail(error: Error): void {
    statusDisplay(node)({ fill: "red", shape: "ring", text: error.message });
    if (!isShown) node.error(error.message);
    isShown = true;
    undo = whenBroken?.(error);
  }

  let failure = attempt();
  if (!failure) return;
  node.on("close", () => undo?.());
  onInput(node, () => {
    if (failure) throw failure;
  });
  if (!(failure instanceof Taken)) {
    fail(failure);
    return;
  }
  const stopWaiting = atDeploy(RED, "claims", () => {
    undo?.();
    undo = undefined;
    statusDisplay(node)({});
    failure = attempt();
    if (!(failure instanceof Taken)) stopWaiting();
    if (failure) fail(failure);
  });
  node.on("close", () => stopWaiting());
}

/** Makes the constructor of a node that names a unit. */
export function unitNode(RED: NodeAPI, kind: UnitNodeKind): (this: Node, config: UnitNodeDef) => void {
  return function (config) {
    RED.nodes.createNode(this, config);
    let host: UnitHost | undefined;
    const start = (): void => {
      host = unitHostOf(config);
      claimRole(this, host, kind.sole);
      kind.start(this, host, config);
    };
    startOrStandBy(RED, this, start, (error) =>
      kind.whenBroken === "only red" ? undefined : kind.whenBroken({ node: this, host, config, error }),
    );
  };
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
