import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import type { FromServer, ServerSettings, ToServer } from "./protocol";
import { startThread } from "./thread";

const STOP_WHILE_LISTENING_MS = 3000;
/** Long, so as not to interrupt the making of a certificate on a slow computer. */
const STOP_WHILE_STARTING_MS = 60_000;

interface ThreadListener {
  message(message: FromServer): void;
  /** The thread ended without being asked to. */
  failure(cause: string): void;
  /** What node-opcua prints. */
  output(text: string): void;
}

/** The thread of one server. */
export class ServerThread {
  private readonly worker: Worker;
  private readonly ended: Promise<void>;
  private mayHoldPort = false;
  private isStopping = false;

  constructor(settings: ServerSettings, listener: ThreadListener) {
    this.worker = startThread<FromServer>(join(__dirname, "worker", "main.js"), settings, {
      message: (message) => {
        if (!this.isStopping) listener.message(message);
      },
      ended: (cause) => {
        if (!this.isStopping) listener.failure(cause);
      },
      output: (text) => listener.output(text),
    });
    this.ended = new Promise((resolve) => this.worker.on("exit", () => resolve()));
  }

  send(message: ToServer): void {
    this.mayHoldPort ||= message.kind === "listen";
    this.worker.postMessage(message);
  }

  /** Resolves once the port is free. A thread that is still starting will never take it. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.send({ kind: "stop" });
    const patience = this.mayHoldPort ? STOP_WHILE_LISTENING_MS : STOP_WHILE_STARTING_MS;
    setTimeout(() => void this.worker.terminate(), patience).unref();
    if (this.mayHoldPort) await this.ended;
  }
}
