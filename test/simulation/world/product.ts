import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { build } from "esbuild";

const ROOT = resolve(__dirname, "../../..");
const TYPES = [
  ...["unit", "mode-state-manager", "control-module", "alarm", "alarm-table", "tags", "plc-link", "line"],
  ...["follow", "hmi", "panel-item", "panel-table", "products", "jobs", "equipment-module"],
  ...["modbus-connection", "opcua-connection"],
]
  .map((name) => `packml-${name}`)
  .concat("melsec-connection", "melsec-read", "melsec-write");
const GLOBALS = [
  ...["setTimeout", "setInterval", "setImmediate", "clearTimeout", "clearInterval", "clearImmediate"],
  ...["performance", "Date", "process"],
];

/** In place of the way to the worker thread. The simulation gives the module "dialer". */
const DIALER = `import { SessionFailure } from "../../lib/opcua-client/session";
  export const dialerOf = () => require("dialer")(SessionFailure);`;

/** Replaces a piece of the source, to switch a rule off. */
export type Patch = readonly [file: string, pattern: RegExp, replacement: string];

/** Loads the palette afresh, as a new process would, with these globals and these modules in place of Node's. */
export type Product = (globals: object, modules: object) => ((RED: object) => void)[];

/** The real nodes, from their source in `root`. */
export async function compileProduct(patches: readonly Patch[] = [], root = ROOT): Promise<Product> {
  const patched = new Map([[join(root, "nodes/packml-opcua-connection/dialer.ts"), DIALER]]);
  for (const [file, pattern, replacement] of patches) {
    const path = join(root, file);
    const source = patched.get(path) ?? readFileSync(path, "utf8");
    if (!pattern.test(source)) throw new Error(`${file} no longer has ${pattern}`);
    patched.set(path, source.replace(pattern, replacement));
  }
  const entries = TYPES.map((type) => `./nodes/${type}/node.ts`).filter((path) =>
    existsSync(join(root, path)),
  );
  const { outputFiles } = await build({
    stdin: {
      contents: `module.exports = [${entries.map((path) => `require("${path}")`)}]`,
      resolveDir: root,
    },
    bundle: true,
    write: false,
    platform: "node",
    packages: "external",
    supported: { "dynamic-import": false },
    plugins: [
      {
        name: "patches",
        setup: (api) =>
          api.onLoad({ filter: /\.ts$/ }, ({ path }) =>
            patched.has(path) ? { contents: patched.get(path), loader: "ts" } : undefined,
          ),
      },
    ],
  });
  const load = compileFunction(outputFiles[0].text, ["module", "require", "__dirname", ...GLOBALS], {
    filename: "palette.js",
  });
  const realRequire = createRequire(__filename);
  return (globals, modules) => {
    const module = { exports: [] };
    load(
      module,
      (name) => modules[name] ?? realRequire(name),
      "/palette",
      ...GLOBALS.map((name) => globals[name]),
    );
    return module.exports;
  };
}
