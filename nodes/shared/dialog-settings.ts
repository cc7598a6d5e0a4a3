// Settings as an open dialog sends them, for a test of the connection.
import type { Node, NodeAPI } from "node-red";

/** What the editor puts in a password field in place of a saved password, which it is never told. */
export const STORED_PASSWORD = "__PWRD__";

/** The other cure where a dialog differs from the deployed connection: its editor may be behind. */
export const MERGE_FIRST = "If somebody else has deployed a change to it, merge that first.";

/** Fills in each ${VARIABLE}, as a deploy would. */
export function withEnvironment(RED: NodeAPI, settings: object, node: Node | undefined): object {
  const filled = Object.entries(settings).map(([field, value]: [string, unknown]) => {
    const name = typeof value === "string" ? /^\$[{(](\w+)[})]$/.exec(value)?.[1] : undefined;
    return [field, name ? (RED.util.evaluateNodeProperty(name, "env", node as Node, {}) as unknown) : value];
  });
  return Object.fromEntries(filled) as object;
}
