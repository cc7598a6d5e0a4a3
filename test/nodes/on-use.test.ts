import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { onUse } from "../../nodes/shared/on-use";

function palette() {
  const folder = mkdtempSync(join(tmpdir(), "packml-on-use-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const manifest = join(folder, "package.json");
  const install = (version: string) => writeFileSync(manifest, JSON.stringify({ version }));
  install("1.0.0");
  const loads: string[] = [];
  const part = (name: string) => onUse(() => (loads.push(name), { name }), manifest);
  return { install, loads, part };
}

describe("code that loads on use", () => {
  it("loads once, and not before it is used", () => {
    const { loads, part } = palette();
    const line = part("line");
    expect(loads).toEqual([]);
    expect(line()).toBe(line());
    expect(loads).toEqual(["line"]);
  });

  it("asks for a restart after an upgrade, but keeps what was loaded before it", () => {
    const { install, loads, part } = palette();
    const [line, history] = [part("line"), part("history")];
    line();
    install("1.1.0");
    expect(history).toThrow("Restart Node-RED");
    expect(line()).toEqual({ name: "line" });
    expect(loads).toEqual(["line"]);
  });
});
