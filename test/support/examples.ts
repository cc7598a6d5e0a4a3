import { readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT, readExample } from "./node-red";
import { freePort } from "./ports";

export const EXAMPLES = readdirSync(join(ROOT, "examples"))
  .filter((file) => file.endsWith(".json"))
  .map((file) => file.replace(/\.json$/, ""));

/** An example that reaches nothing of anybody else's: each of its ports is a free one, and its serial ports are absent. */
export async function isolatedExample(name: string): Promise<any[]> {
  const flow = readExample(name);
  const ports = new Map<string, number>();
  for (const node of flow) {
    if (node.port) {
      if (!ports.has(String(node.port))) ports.set(String(node.port), await freePort());
      node.port = ports.get(String(node.port));
    }
    if (node.transport === "serial") node.path = join(tmpdir(), `packml-absent-${node.id}`);
  }
  for (const node of flow.filter(({ endpoint }) => endpoint))
    node.endpoint = `opc.tcp://127.0.0.1:${ports.get(node.endpoint.split(":").at(-1)) ?? (await freePort())}`;
  return flow;
}
