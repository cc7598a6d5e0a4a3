import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { freePort } from "./ports";

async function ptyWith(otherEnd: string, readyAt: string) {
  const folder = mkdtempSync(join(tmpdir(), "packml-pty-"));
  const path = join(folder, "tty");
  const socat = spawn("socat", ["-d", "-d", `pty,raw,echo=0,link=${path}`, otherEnd], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exited = once(socat, "exit");
  onTestFinished(async () => {
    socat.kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  });
  let log = "";
  await new Promise((resolve, reject) => {
    socat.stderr.on("data", (text) => (log += text).includes(readyAt) && resolve(undefined));
    void exited.then(() => reject(new Error(`socat ended:\n${log}`)));
  });
  return path;
}

/** The path of a serial port whose cable leads to this TCP port. */
export const ptyTo = (port: number) => ptyWith(`tcp:127.0.0.1:${port},nodelay`, "starting data transfer");

/** A serial port for a device, behind a device server that takes one connection. */
export async function ptyBehindPort() {
  const port = await freePort();
  return { port, path: await ptyWith(`tcp-listen:${port},bind=127.0.0.1,reuseaddr,nodelay`, "listening on") };
}
