import { readFileSync } from "node:fs";
import { join } from "node:path";

function versionIn(manifest: string): unknown {
  try {
    return (JSON.parse(readFileSync(manifest, "utf8")) as { version?: unknown }).version;
  } catch {
    return undefined;
  }
}

/**
 * Puts off loading a node's code until a flow first has that node. Call it when Node-RED loads the palette.
 * An upgrade replaces the files under a running Node-RED, and code of two versions must not be mixed.
 */
export function onUse<Code>(
  load: () => Code,
  manifest = join(__dirname, "../../../package.json"),
): () => Code {
  const running = versionIn(manifest);
  let code: Code | undefined;
  return () => {
    if (code === undefined && versionIn(manifest) !== running)
      throw new Error("The PackML palette has changed on the disk. Restart Node-RED to use this node");
    return (code ??= load());
  };
}
