import type { Node, NodeStatus } from "node-red";
import type { ContactHealth } from "../../lib/follow/contact";
import type { Role } from "../../lib/link/slot";
import { statusDisplay } from "./status";

function nodeStatusOfLink(role: Role, { state, trouble, problems: [problem] }: ContactHealth): NodeStatus {
  if (state === "lost") {
    const cause = trouble?.brief ?? "waiting for the heartbeat";
    return { fill: "red", shape: "ring", text: `${role === "lead" ? "lost" : "stale"}: ${cause}` };
  }
  if (trouble) return { fill: "yellow", shape: "ring", text: `connecting: ${trouble.brief}` };
  if (state === "connecting") return { fill: "yellow", shape: "ring", text: state };
  const text = role === "lead" ? "leading" : "following";
  if (problem) return { fill: "yellow", shape: "dot", text: `${text}: ${problem}` };
  return { fill: "green", shape: "dot", text };
}

/** Returns what shows a link's health under its node, passes on each change of its state, and logs why it is lost. */
export function healthReporter(
  node: Node,
  role: Role,
  changed?: (health: ContactHealth) => void,
): (health: ContactHealth) => void {
  const show = statusDisplay(node);
  let sent: ContactHealth["state"] | undefined;
  /** A PLC that comes back from an outage may have another program, which lacks a tag. */
  const logged = new Set<string>();
  return (health) => {
    const { state, trouble } = health;
    show(nodeStatusOfLink(role, health));
    if (state !== "lost") logged.clear();
    else if (trouble && !logged.has(trouble.brief)) {
      node.warn(`${logged.size === 0 ? "PLC link lost." : "The link stays lost."} ${trouble.message}`);
      logged.add(trouble.brief);
    }
    if (state === sent) return;
    sent = state;
    changed?.(health);
  };
}
