import type { RequestHandler } from "express";
import type { Node, NodeAPI } from "node-red";
import { sendWaitingPage } from "../../../lib/hmi/http/waiting-page";
import { pathOfNode } from "../../../lib/hmi/path";

/** By node. A path may come from a variable of a flow, which has a value only while that runs. */
export const lastPaths = new Map<string, string>();

function pathOf(
  RED: NodeAPI,
  { id, type, path }: { id: string; type: string; path?: unknown },
): string | undefined {
  const variable = typeof path === "string" ? /^\$[{(](\S+)[})]$/.exec(path)?.[1] : undefined;
  try {
    if (variable === undefined) return pathOfNode(type, path);
    const noNode = undefined as unknown as Node;
    return lastPaths.get(id) ?? pathOfNode(type, RED.util.evaluateNodeProperty(variable, "env", noNode, {}));
  } catch {
    return undefined;
  }
}

/** Undefined in the first moments of Node-RED, before it has read its flows. */
function typesByPath(RED: NodeAPI): Map<string | undefined, string> | undefined {
  const types = new Map<string | undefined, string>();
  try {
    RED.nodes.eachNode(
      (node) => /^packml-(hmi|board)$/.test(node.type) && void types.set(pathOf(RED, node), node.type),
    );
    return types;
  } catch {
    return undefined;
  }
}

/**
 * For requests that nothing else has answered. Only the page gets the 503: a page that is open repeats a Stop or an
 * Abort until it is the panel that answers.
 */
export const answerWhileAbsent =
  (RED: NodeAPI): RequestHandler =>
  (request, response, next) => {
    const path = request.path.replace(/(?<=.)\/$/, "");
    const types = ["GET", "HEAD"].includes(request.method) ? typesByPath(RED) : new Map<string, string>();
    const isPage = types?.has(path) ?? request.headers.accept?.includes("text/html");
    if (isPage) sendWaitingPage(response, types?.get(path) === "packml-board" ? "board" : "panel");
    else next();
  };
