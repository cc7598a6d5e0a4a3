import { describe, it } from "vitest";
import { findTool } from "./find-tool";

const PROGRAMS: Record<string, string> = { "qemu-user-static": "qemu-aarch64-static", postgresql: "initdb" };

/** A suite that needs a Debian package: without it, it skips visibly, or fails under CI. */
export function describeWith(
  tool: "chromium" | "socat" | "mosquitto" | "nginx" | "openssl" | "postgresql" | "qemu-user-static",
  title: string,
  body: () => void,
) {
  if (findTool(PROGRAMS[tool] ?? tool)) return describe(title, body);
  const cure = `needs ${tool}: sudo apt-get install ${tool}`;
  describe(title, () => {
    it(cure, (test) => {
      if (process.env.CI) throw new Error(cure);
      console.warn(`Skipped "${title}", which ${cure}`);
      test.skip();
    });
  });
}
