import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { parseAddress } from "../../lib/modbus/address";
import { freePort } from "./ports";
import { ptyBehindPort, ptyTo } from "./pty";
import { cableTo } from "./tcp-cable";

/** Debian's pymodbus, which keeps nothing over a restart. `get` and `set` take one register or coil, and use no Modbus. */
export class Pymodbus {
  private process!: ChildProcess;
  private waiting: ((answer: any) => void)[] = [];

  /** `place` is a TCP port, or the path of a serial port. */
  constructor(private readonly place: number | string) {}

  async launch() {
    this.process = spawn("/usr/bin/python3", [join(__dirname, "pymodbus-server.py"), String(this.place)]);
    let log = "";
    this.process.stderr!.on("data", (text) => (log += text));
    this.process.stdin!.on("error", () => undefined);
    const waiting: Pymodbus["waiting"] = (this.waiting = []);
    createInterface(this.process.stdout!).on("line", (line) => waiting.shift()?.(JSON.parse(line)));
    await new Promise((resolve, reject) => {
      waiting.push(resolve);
      this.process.on("error", reject).on("exit", () => reject(new Error(`pymodbus ended:\n${log}`)));
    });
  }

  async get(address: string): Promise<number> {
    const { table, number } = parseAddress(address);
    return this.ask(table, number, null);
  }

  async set(address: string, value: number | boolean) {
    const { table, number } = parseAddress(address);
    await this.ask(table, number, Number(value));
  }

  /** Each value that a client has written to this place since the launch. */
  async writesTo(address: string): Promise<number[]> {
    const all: [string, number][] = await this.ask(null, null, null);
    return all.filter(([at]) => at === address).map(([, value]) => value);
  }

  async kill() {
    if (this.process.exitCode !== null || this.process.signalCode !== null) return;
    this.process.kill("SIGKILL");
    await once(this.process, "exit");
  }

  private ask(...command: unknown[]): Promise<any> {
    this.process.stdin!.write(`${JSON.stringify(command)}\n`);
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}

/** With "serial", pymodbus and the client each have a pty of their own, and the cable lies between them. */
export async function pymodbusOnCable(transport: "tcp" | "serial") {
  const far = transport === "serial" ? await ptyBehindPort() : { port: await freePort(), path: undefined };
  const plc = new Pymodbus(far.path ?? far.port);
  onTestFinished(() => plc.kill());
  await plc.launch();
  const cable = await cableTo(far.port);
  const place =
    transport === "serial" ? { path: await ptyTo(cable.port) } : { host: "127.0.0.1", port: cable.port };
  return { plc, cable, line: { transport, ...place } };
}
