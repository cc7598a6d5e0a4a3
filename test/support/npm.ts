import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "./node-red";

/** Runs npm under the given Node.js, with nothing of the checkout in its environment. */
export function npm(execPath: string, cwd: string, ...args: string[]) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|command|config_(local_)?prefix)/.test(name),
  );
  const path = process.env.PATH!.split(delimiter).filter((folder) => !folder.includes("node_modules"));
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [dirname(execPath), ...path].join(delimiter),
    // The tests install the same few hundred packages again and again.
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
  };
  return promisify(execFile)("npm", args, { cwd, env, maxBuffer: 2 ** 26 });
}

/** Installs into a new folder whose path begins with `prefix`. */
export async function installInto(prefix: string, execPath: string, ...args: string[]) {
  const folder = mkdtempSync(prefix);
  writeFileSync(join(folder, "package.json"), '{"private": true}');
  await npm(execPath, folder, "install", ...args);
  return folder;
}

export const MODBUS_NODES = { "node-red-contrib-modbus": "5.45.2" };

/** A new user directory with these palettes of other makers. */
export async function installPalettes(dependencies: Record<string, string>) {
  const userDir = mkdtempSync(join(tmpdir(), "packml-others-"));
  // The Modbus nodes fetch their fork of this library from outside the registry.
  const overrides = { "@openp4nr/modbus-serial": "npm:modbus-serial@8.0.25" };
  writeFileSync(join(userDir, "package.json"), JSON.stringify({ private: true, dependencies, overrides }));
  await npm(process.execPath, userDir, "install");
  symlinkSync(ROOT, join(userDir, "node_modules", "node-red-contrib-packml"));
  return userDir;
}

/** The path of the package's tarball, made in a new folder under `scratch`. */
export async function pack(scratch: string, ...flags: string[]) {
  const folder = mkdtempSync(join(scratch, "pack-"));
  await npm(process.execPath, ROOT, "pack", "--pack-destination", folder, ...flags);
  return join(folder, readdirSync(folder)[0]);
}

/** The path of another Node.js. It has a prefix of its own, or it would shadow the system's. */
export async function installNode(scratch: string, version: string, arch: string = process.arch) {
  const name = `node-${process.platform}-${arch}`;
  const prefix = await installInto(join(scratch, "node-"), process.execPath, "--force", `${name}@${version}`);
  return join(prefix, "node_modules", name, "bin/node");
}
