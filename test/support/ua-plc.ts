// An OPC UA server that stands for a PLC, in the test's process or in its own.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { OpcUaClient } from "../../lib/opcua-client/client";
import { OpcUaPort } from "../../lib/opcua-client/port";
import type { Dialer } from "../../lib/opcua-client/session";
import { clientSettingsOf } from "../../lib/opcua-client/settings";
import { systemClock } from "../../lib/packml/clock";
import { freePort } from "./ports";

export type Variables = Record<string, { type: string; value: unknown; [more: string]: unknown }>;

const SERVER = join(__dirname, "ua-server.js");
const newFolder = () => mkdtempSync(join(tmpdir(), "packml-ua-"));

/** See ua-server.js for the options, and for what it gives. Call `stop` when done. */
export async function uaServer(variables: Variables, options: object = {}) {
  const folder = newFolder();
  const plc = await require(SERVER).startServer({ port: await freePort(), folder, variables, ...options });
  async function stop() {
    await plc.server.shutdown(0);
    rmSync(folder, { recursive: true, force: true });
  }
  return { ...plc, stop };
}

/** A server in a process of its own. Its memory is blank again after `kill` and `launch`. */
export class UaProcess {
  private readonly folder = newFolder();
  private process!: ChildProcess;
  private readonly waiting = new Map<unknown, (result: any) => void>();
  private lastId = 0;

  private constructor(
    readonly port: number,
    private readonly settings: object,
    private readonly command: string[],
  ) {}

  /** `python` is one that has asyncua, which then serves in place of node-opcua. */
  static async start(variables: Variables, options: object = {}, python?: string) {
    const command = python ? [python, join(__dirname, "asyncua-server.py")] : [process.execPath, SERVER];
    const plc = new UaProcess(await freePort(), { variables, ...options }, command);
    await plc.launch();
    return plc;
  }

  async launch() {
    const [program, ...args] = this.command;
    this.process = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
    this.process.stdin!.on("error", () => undefined);
    this.send({ ...this.settings, port: this.port, folder: this.folder });
    createInterface(this.process.stdout!).on("line", (line) => {
      const { id, result } = JSON.parse(line);
      this.waiting.get(id)?.(result);
      this.waiting.delete(id);
    });
    await new Promise((resolve, reject) => {
      this.waiting.set("ready", resolve);
      this.process.once("exit", () => reject(new Error("The OPC UA server did not start")));
    });
  }

  /** A function or a list of ua-server.js, such as `call("get", "Speed")`. */
  call(call: string, ...args: unknown[]): Promise<any> {
    return new Promise((resolve) => {
      this.waiting.set(++this.lastId, resolve);
      this.send({ id: this.lastId, call, args });
    });
  }

  async kill() {
    if (this.process.kill("SIGKILL")) await once(this.process, "exit");
  }

  async stop() {
    await this.kill();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private send(message: object) {
    this.process.stdin!.write(`${JSON.stringify(message)}\n`);
  }
}

let identity: Promise<any> | undefined;

/** The worker's own code on real sockets, but in this thread, so that it needs no build. */
export function inThreadDialer(): Dialer {
  let dial: Dialer["dial"];
  return {
    dial: (...args) => dial(...args),
    async prepare() {
      const { openIdentity } = await import("../../lib/opcua-client/worker/channel");
      const { WireSession } = await import("../../lib/opcua-client/worker/wire-session");
      if (!identity) {
        const folder = newFolder();
        identity = openIdentity(folder).finally(() => rmSync(folder, { recursive: true }));
      }
      const own = await identity;
      dial = (settings, lost) => {
        const wire: any = new WireSession(settings, own, lost);
        const call = (name: string, args: unknown[]) =>
          wire[name](...args, () => true).catch((thrown) => Promise.reject(wire.failureOf(thrown)));
        const service = (name: string) =>
          name === "drop" ? () => wire.drop() : (...args) => call(name, args);
        return new Proxy({} as any, { get: (_, name: string) => service(name) });
      };
    },
  };
}

export const settingsFor = (port: number, config: object = {}, login?: object) =>
  clientSettingsOf(
    { endpoint: `opc.tcp://127.0.0.1:${port}`, security: "none", timeout: 10_000, ...config },
    login,
  );

/** A port that has yet to connect. It is closed when the test ends. */
export function uaPort(port: number, config: object = {}, login?: object, dialer = inThreadDialer()) {
  const client = new OpcUaClient(settingsFor(port, config, login), dialer, systemClock);
  onTestFinished(() => client.close());
  client.start();
  return new OpcUaPort(client, systemClock, (config as any).tags);
}
