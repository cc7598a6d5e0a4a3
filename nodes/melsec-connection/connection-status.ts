import type { Node, NodeStatus } from "node-red";
import type { MelsecClient } from "../../lib/melsec";
import { describeCpu } from "../../lib/melsec/client/cpu-questions";
import { lineStatus } from "../shared/share-connection";
import { statusDisplay } from "../shared/status";

function connectionStatus(client: MelsecClient, problem: string | undefined, showsCpu: boolean): NodeStatus {
  const { cpu } = client;
  const isHalted = cpu.mode === "STOP" || cpu.mode === "PAUSE";
  return lineStatus(
    client,
    problem ?? (isHalted ? describeCpu(cpu) : undefined),
    showsCpu ? describeCpu(cpu) : "",
  );
}

/**
 * Shows the line's state under a node until the node closes. The function that it returns adds a problem of
 * the node's own, or with no argument clears it.
 */
export function showConnectionStatus(node: Node, client: MelsecClient): (problem?: string) => void {
  const show = statusDisplay(node);
  // A saved flow may compare the status of a read or write node with "connected".
  const showsCpu = client.settings.showCpu || node.type === "melsec-connection";
  let closed = false;
  let current: string | undefined;
  const showProblem = (problem?: string): void => {
    current = problem;
    if (!closed) show(connectionStatus(client, problem, showsCpu));
  };
  const onState = (): void => showProblem();
  const onCpu = (): void => showProblem(current);
  client.on("state", onState).on("cpu", onCpu);
  client.watchCpu();
  // Status nodes hear nothing until their flow has started.
  setImmediate(() => showProblem(current));
  node.on("close", () => {
    closed = true;
    client.off("state", onState).off("cpu", onCpu);
  });
  return showProblem;
}

export function statusTextOf(error: unknown): string {
  const { statusText, message } = error as Error & { statusText?: string };
  return statusText ?? message;
}
