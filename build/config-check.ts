import { rmSync, writeFileSync } from "node:fs";
import standaloneCode from "ajv/dist/standalone";
import { ajv, validate } from "../lib/packml/unit/config-check";
import { bundle } from "./bundle";

const TARGET = "dist/lib/packml/unit/config-check";

/** Compiles the check of a unit's settings now, and not at each start of Node-RED. */
export function buildConfigCheck(): void {
  const contents = `${standaloneCode(ajv, validate)};module.exports = { validate: module.exports };`;
  const [file] = bundle({
    stdin: { contents, resolveDir: "." },
    platform: "node",
    target: "node20",
    minify: true,
  });
  if (!file) throw new Error("esbuild gave no code for the check of a unit's settings");
  writeFileSync(`${TARGET}.js`, file.text);
  rmSync(`${TARGET}.d.ts`, { force: true });
}
