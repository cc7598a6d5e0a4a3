import { readFileSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "./ports";

export const RELEASES = ["0.1.0", "0.2.0"];

/** What a release shipped. Nothing in its `examples/`, `stored/` or `names.json` may ever change. */
export const releaseFolder = (release: string) => join(__dirname, `../fixtures/release-${release}`);

export const readReleased = (path: string, release = "0.1.0") =>
  JSON.parse(readFileSync(join(releaseFolder(release), path), "utf8"));

export const examplesOf = (release: string) =>
  readdirSync(join(releaseFolder(release), "examples")).map((file) => file.slice(0, -5));

/** Unchanged, but that its ports are free ones and its serial ports absent. */
export async function releasedExample(name: string, release?: string): Promise<any[]> {
  const flow = readReleased(`examples/${name}.json`, release);
  const ports = {};
  for (const node of flow) {
    if (node.port) node.port = ports[node.port] ??= await freePort();
    if (node.transport === "serial") node.path = join(tmpdir(), `packml-absent-${node.id}`);
  }
  return flow;
}
