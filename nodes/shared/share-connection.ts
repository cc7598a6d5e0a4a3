// What the config node of every kind of connection does.
import type { Node, NodeStatus } from "node-red";
import type { PlcError } from "../../lib/plc/errors";
import type { Port } from "../../lib/plc/port";
import { outputsOf, type PortNode } from "./connection";
import { asError, onClose } from "./input";
import { statusDisplay } from "./status";

export interface Connection {
  readonly port: Port;
  readonly client: {
    /** Opens the connection. Only the first call counts, and none after `close`. */
    start(): void;
    close(): Promise<void>;
  };
}

/** `problem` turns a connection that is up yellow. `detail` follows "connected". */
export function lineStatus(
  { state, lastError }: Pick<Port, "state" | "lastError">,
  problem?: string,
  detail = "",
): NodeStatus {
  if (state === "connecting") return { fill: "yellow", shape: "ring", text: state };
  if (state !== "connected")
    return { fill: "red", shape: "ring", text: `disconnected: ${lastError?.statusText ?? state}` };
  if (problem !== undefined) return { fill: "yellow", shape: "dot", text: `${state}: ${problem}` };
  return { fill: "green", shape: "dot", text: detail ? `${state}, ${detail}` : state };
}

/** Returns what shows the status again, for a client that tells of more than the port does. */
export function showPortStatus(node: Node, port: Port): () => void {
  const display = statusDisplay(node);
  const show = (): void => {
    if (port.state !== "closed") display(lineStatus(port));
  };
  port.on("connect", show);
  port.on("outage", show);
  // Status nodes hear nothing until their flow has started.
  setImmediate(show);
  return show;
}

/**
 * Makes `node` a `PortNode`, offers its port to the outputs, logs outages, and closes the client with the node.
 * If `make` throws, the node turns red, and so does each node that joins it. `showStatus` is called for the first user.
 * Gives the function with which a node joins.
 */
export function shareConnection<Own extends Connection>(
  node: PortNode,
  make: () => Own,
  showStatus: (connection: Own) => void = ({ port }) => void showPortStatus(node, port),
): (user: Node) => Own {
  let join: (user: Node) => Own;
  try {
    join = share(node, make(), showStatus);
  } catch (thrown) {
    const { message } = asError(thrown);
    statusDisplay(node)({ fill: "red", shape: "ring", text: message });
    node.error(message);
    join = () => {
      throw new Error(`Connection: ${message}`);
    };
  }
  node.joinPort = (user) => join(user).port;
  return join;
}

/** A connection that nobody uses stays shut, since a PLC's port may take only one client. */
function share<Own extends Connection>(
  node: PortNode,
  connection: Own,
  showStatus: (connection: Own) => void,
): (user: Node) => Own {
  const { client, port } = connection;
  const users = new Set<Node>();
  let unlogged: PlcError | undefined;
  // With no users the flows are stopping, and a simulator among them is no news.
  const logOutage = (): void => {
    if (!unlogged || users.size === 0) return;
    if (port.state === "disconnected") node.warn(unlogged.message);
    unlogged = undefined;
  };
  port.on("outage", (error) => {
    unlogged = error;
    logOutage();
  });
  // Lets a simulator in the same flows begin to listen first.
  const open = (): void => void setImmediate(() => client.start());
  const withdraw = outputsOf(port).offer({ port, open });
  onClose(node, () => {
    withdraw();
    return client.close();
  });
  return (user) => {
    if (!node.openPort) showStatus(connection);
    node.openPort = port;
    users.add(user);
    user.on("close", () => users.delete(user));
    logOutage();
    open();
    return connection;
  };
}
