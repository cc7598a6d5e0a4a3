import { existsSync } from "node:fs";
import { describe, it } from "vitest";
import { findTool } from "./find-tool";

const PROGRAMS: Record<string, string> = { "qemu-user-static": "qemu-aarch64-static", postgresql: "initdb" };

function isInstalled(tool: string): boolean {
  if (tool !== "python3-pymodbus") return findTool(PROGRAMS[tool] ?? tool) !== undefined;
  return ["pymodbus", "serial_asyncio"].every((name) => existsSync(`/usr/lib/python3/dist-packages/${name}`));
}

/** A suite that needs a Debian package: without it, it skips visibly, or fails under CI. */
export function describeWith(
  tool:
    | "chromium"
    | "socat"
    | "mosquitto"
    | "nginx"
    | "openssl"
    | "postgresql"
    | "python3-pymodbus"
    | "qemu-user-static",
  title: string,
  body: () => void,
) {
  if (isInstalled(tool)) return describe(title, body);
  const cure = `needs ${tool}: sudo apt-get install ${tool === "python3-pymodbus" ? `${tool} python3-serial-asyncio` : tool}`;
  describe(title, () => {
    it(cure, (test) => {
      if (process.env.CI) throw new Error(cure);
      console.warn(`Skipped "${title}", which ${cure}`);
      test.skip();
    });
  });
}
