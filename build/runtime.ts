import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { bundle } from "./bundle";

const NODE = { platform: "node", format: "cjs", target: "node20", outdir: "dist", outbase: "." } as const;

function runtimeSources(): string[] {
  return ["lib", "nodes"]
    .flatMap((root) =>
      readdirSync(root, { recursive: true, encoding: "utf8" }).map((file) => join(root, file)),
    )
    .filter((file) => /(?<!\.d)\.ts$/.test(file) && !/[\\/](editor|browser)([\\/]|\.ts$)/.test(file));
}

/** A quick build leaves out the type declarations, which only a release needs. */
export function buildRuntime(isQuick: boolean): void {
  const sources = runtimeSources();
  if (isQuick) buildSync({ ...NODE, entryPoints: sources, tsconfig: "tsconfig.build.json" });
  else {
    const tsc = require.resolve("typescript/bin/tsc");
    execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { stdio: "inherit" });
    // Node.js keeps each file's text in memory. This takes out the comments and half the indentation.
    const compiled = sources.map((file) => join("dist", file.replace(/\.ts$/, ".js")));
    buildSync({
      entryPoints: compiled,
      outdir: "dist",
      outbase: "dist",
      allowOverwrite: true,
      tsconfigRaw: {},
    });
  }
  // A `.bundled.ts` file takes in its imports, which may be development dependencies or ES modules.
  for (const entry of sources.filter((file) => file.endsWith(".bundled.ts"))) {
    for (const { path, text } of bundle({ ...NODE, entryPoints: [entry] })) writeFileSync(path, text);
  }
}
