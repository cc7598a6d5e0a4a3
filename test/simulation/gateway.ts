import { isIPv6 } from "node:net";
import { PORTS } from "./makes";
import { flowOf, type Plant } from "./plant";
import type { Cable } from "./world/cable";
import { Disk } from "./world/disk";
import { simulatedDialer } from "./world/makes/opcua";
import { SerialLine, socketOn } from "./world/ports";
import { Process } from "./world/process";
import type { Product } from "./world/product";
import { Runtime, type DeployType } from "./world/runtime";
import type { Time } from "./world/time";

interface Surroundings {
  readonly time: Time;
  readonly plant: Plant;
  readonly cables: Record<keyof typeof PORTS, Cable>;
  /** A message has reached an outlet. Returns what the outlet sends on, if anything. */
  outlet(id: string, message: any): object | undefined;
  log(level: string, id: string, message: unknown): void;
  /** A start or a deploy has ended. */
  deployed(before: ReadonlySet<string>, now: ReadonlySet<string>): void;
}

/** The edge box: its card, and a Node-RED that can be deployed to, stalled and cut off from its power. */
export class Gateway {
  readonly disk = new Disk();
  /** What has been changed in the editor, and what of that has been deployed. */
  readonly changes = new Set<string>();
  deployed: ReadonlySet<string> = new Set();
  process?: Process;
  private runtime?: Runtime;
  private readonly serialLine: SerialLine;
  private readonly edits: Record<string, number> = {};
  private readonly deploys: { type: DeployType; pause: number }[] = [];

  constructor(
    private readonly product: Product,
    private readonly around: Surroundings,
  ) {
    this.serialLine = new SerialLine(around.time, [around.cables.main, around.cables.io]);
  }

  /** Whether it runs, and is in no stall and no deploy. */
  get works() {
    return this.process?.isAwake === true && this.deploys.length === 0;
  }

  runs(id: string) {
    return this.runtime?.running.has(id) === true;
  }

  boot() {
    const { time, cables, log, outlet } = this.around;
    const own = (this.process = new Process(time));
    const { RED } = (this.runtime = new Runtime(own, log));
    const cableAt = (port: number) => cables[port === PORTS.main ? "main" : "io"];
    const connect = (options) => socketOn(cableAt(options.port), own, options);
    const globals = {
      ...own.globals(),
      process: Object.create(process, { emitWarning: { value: (warning) => log("fault", "", warning) } }),
    };
    for (const register of this.product(globals, {
      ...this.disk.modules(own),
      "node:net": { connect, isIPv6 },
      serialport: this.serialLine.library(own),
      dialer: (Failure) => simulatedDialer(own, cableAt, Failure),
    }))
      register(RED);
    RED.nodes.registerType("outlet", function (this: any, config) {
      RED.nodes.createNode(this, config);
      this.on("input", (message) => this.send(outlet(this.id, message)));
    });
    this.deploy("full");
  }

  cutPower() {
    this.process!.isAlive = false;
    this.process = this.runtime = undefined;
    this.deploys.length = 0;
  }

  edit(id: string) {
    this.edits[id] = (this.edits[id] ?? 0) + 1;
  }

  deploy(type: DeployType, pause = 0) {
    if (this.process && this.deploys.push({ type, pause }) === 1)
      this.process.post(0, () => void this.deployNext());
  }

  /** Returns false if that node is not there. */
  send(id: string, message: object) {
    const node = this.runtime?.running.get(id);
    if (node) this.process!.post(0, () => node.receive(message));
    return node !== undefined;
  }

  /** A request to the operator panel. */
  post(path: string, body: object) {
    if (!this.runs("panel")) return false;
    const headers = { host: "127.0.0.1", "content-type": "application/json" };
    const request = {
      method: "POST",
      url: path,
      headers,
      body,
      readableEnded: true,
      socket: { remoteAddress: "127.0.0.1" },
    };
    const ignore = () => undefined;
    const response = {
      req: request,
      writeHead: ignore,
      setHeader: ignore,
      end: ignore,
      on: ignore,
      once: ignore,
    };
    const [handle] = this.runtime!.pages;
    this.process!.post(0, () => handle(request, response, ignore));
    return true;
  }

  private async deployNext() {
    const [{ type, pause }] = this.deploys;
    const [before, now] = [this.deployed, new Set(this.changes)];
    await this.runtime!.deploy(flowOf(this.around.plant, now, this.edits), type, pause);
    this.deployed = now;
    this.around.deployed(before, now);
    this.deploys.shift();
    if (this.deploys.length > 0) this.process?.post(0, () => void this.deployNext());
  }
}
