import type { Node, NodeAPI, NodeStatus } from "node-red";
import { watchDownstream } from "./downstream";
import { runningNode } from "./runtime";

export type Publisher = Node & { topic?: string; broker?: string };

const PASSING_ON = ["link in", "link out", "junction"];

const isPublisher = ({ type }: Node): boolean => type === "mqtt out";

/** The ids of the MQTT nodes that have their broker. */
const connected = new Set<string>();
const connectListeners = new Set<(id: string) => void>();

/** An MQTT node may show green twice for one connect. */
function onStatus({ id, status }: { id: string; status?: NodeStatus }): void {
  if (status?.fill !== "green" || !String(status.text).endsWith("status.connected")) connected.delete(id);
  else if (!connected.has(id)) {
    connected.add(id);
    for (const listener of connectListeners) listener(id);
  }
}

/** Call when Node-RED loads the palette. */
export function watchBrokers({ events }: NodeAPI): void {
  events.off("node-status", onStatus).on("node-status", onStatus);
}

export const isConnected = (id: string): boolean => connected.has(id);

export function onConnect(listener: (id: string) => void): () => void {
  connectListeners.add(listener);
  return () => connectListeners.delete(listener);
}

/** `mqtt out` drops messages while it is disconnected, and a broker may restart empty. This says when to make up for it. */
export class BrokerWatch {
  private publishers: Publisher[] = [];
  private hasOtherListeners = true;

  constructor(RED: NodeAPI, node: Node, listener: { resend(): void; rewired(trees: Publisher[]): void }) {
    // A publisher that a deploy has replaced is served at the deploy's end.
    const cancel = onConnect((id) => {
      if (this.publishers.some((out) => out.id === id && out === runningNode(RED, id))) listener.resend();
    });
    node.on("close", () => cancel());
    watchDownstream(RED, node, (all, fresh) => {
      this.publishers = all.filter(isPublisher);
      this.hasOtherListeners = all.some((other) => !isPublisher(other) && !PASSING_ON.includes(other.type));
      if (fresh.some((other) => isPublisher(other) && isConnected(other.id))) listener.resend();
      listener.rewired(this.publishers.filter(({ topic }) => !topic));
    });
  }

  /** True if the tags are published under their own topics. */
  get publishesTree(): boolean {
    return this.publishers.some(({ topic }) => !topic);
  }

  /** True if an `mqtt out` that is wired to the node lacks its broker. */
  get isCutOff(): boolean {
    return this.publishers.some(({ id }) => !isConnected(id));
  }

  /** True if only brokers listen, and none is there yet. Each is sent everything when it connects. */
  get isUnheard(): boolean {
    const { publishers } = this;
    return !this.hasOtherListeners && publishers.length > 0 && !publishers.some(({ id }) => isConnected(id));
  }
}
