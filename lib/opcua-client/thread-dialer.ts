import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { startThread } from "../opcua/thread";
import { SessionFailure, type Dialer, type OwnCertificate, type Services, type Session } from "./session";
import type { ClientSettings } from "./settings";

export type ToThread = { readonly id: number } & (
  | { readonly kind: "dial"; readonly settings: ClientSettings }
  | { readonly kind: "drop" }
  /** `at` is by `process.hrtime`, which all threads share. */
  | { readonly kind: "call"; readonly service: keyof Services; readonly args: unknown[]; readonly at: bigint }
);

export type FromThread =
  | { readonly kind: "ready"; readonly own: OwnCertificate }
  | { readonly kind: "result"; readonly id: number; readonly result: unknown }
  | {
      readonly kind: "failed" | "lost";
      readonly id: number;
      readonly message: string;
      readonly details: SessionFailure["details"];
    };

interface Caller {
  lost(failure: SessionFailure): void;
  waiting?: { resolve(result: unknown): void; reject(failure: SessionFailure): void };
}

/** Loading takes seconds, so the thread outlasts a deploy, and a pause in a dialog. */
const LINGER_MS = 120_000;
/** A thread that cannot start would otherwise cost a core for ever. */
const REST_AFTER_FAILURE_MS = 10_000;

/** The sessions of all connections, in one worker thread. */
export class ThreadDialer implements Dialer {
  own: OwnCertificate | undefined;
  private worker: Worker | undefined;
  private ready: Promise<void> | undefined;
  private readonly callers = new Map<number, Caller>();
  private lastId = 0;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly certificateFolder: string,
    private readonly output: (text: string) => void,
  ) {}

  prepare(): Promise<void> {
    this.linger();
    return (this.ready ??= this.start().catch((thrown: unknown) => {
      setTimeout(() => (this.ready = undefined), REST_AFTER_FAILURE_MS).unref();
      throw thrown;
    }));
  }

  dial(settings: ClientSettings, lost: Caller["lost"]): Session {
    const [id, caller, { worker }] = [++this.lastId, { lost } as Caller, this];
    const send = (message: ToThread): void => worker?.postMessage(message);
    const call =
      <Name extends keyof Services>(service: Name) =>
      (...args: Parameters<Services[Name]>) =>
        new Promise((resolve, reject) => {
          caller.waiting = { resolve, reject };
          send({ kind: "call", id, service, args, at: process.hrtime.bigint() });
        }) as ReturnType<Services[Name]>;
    this.callers.set(id, caller);
    send({ kind: "dial", id, settings });
    return {
      reach: call("reach"),
      logIn: call("logIn"),
      read: call("read"),
      write: call("write"),
      browse: call("browse"),
      browseNext: call("browseNext"),
      logOut: call("logOut"),
      drop: () => {
        this.callers.delete(id);
        send({ kind: "drop", id });
        this.linger();
      },
    };
  }

  /** Ends the thread. The next `prepare` starts another. */
  async stop(): Promise<void> {
    const { worker } = this;
    [this.worker, this.ready] = [undefined, undefined];
    await worker?.terminate();
  }

  private start(): Promise<void> {
    const { certificateFolder, output } = this;
    return new Promise((resolve, reject) => {
      let isReady = false;
      const worker = startThread<FromThread>(
        join(__dirname, "worker", "main.js"),
        { certificateFolder },
        {
          output,
          message: (message) => {
            if (message.kind === "ready") {
              [isReady, this.own] = [true, message.own];
              resolve();
            } else this.receive(message);
          },
          ended: (cause) => {
            const failure = new SessionFailure(`The thread of node-opcua has stopped: ${cause}`);
            reject(failure);
            if (this.worker !== worker) return;
            this.worker = undefined;
            if (isReady) this.ready = undefined;
            for (const caller of [...this.callers.values()]) caller.lost(failure);
          },
        },
      );
      worker.unref();
      this.worker = worker;
    });
  }

  private receive(message: Exclude<FromThread, { kind: "ready" }>): void {
    const caller = this.callers.get(message.id);
    if (message.kind === "result") return caller?.waiting?.resolve(message.result);
    const failure = new SessionFailure(message.message, message.details);
    if (message.kind === "lost") caller?.lost(failure);
    else caller?.waiting?.reject(failure);
  }

  private linger(): void {
    clearTimeout(this.idle);
    const stopIfUnused = (): unknown => this.callers.size === 0 && this.stop();
    // One that is still loading has callers that are yet to dial.
    const whenLoaded = (): unknown =>
      this.ready?.then(
        () => setImmediate(stopIfUnused),
        () => undefined,
      );
    this.idle = setTimeout(whenLoaded, LINGER_MS).unref();
  }
}
