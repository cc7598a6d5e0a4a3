import { rmSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";

/** node-opcua waits two minutes for a lock that a killed process left behind. */
const LOCKS = [
  "mutex.lock",
  "own/certs/certificate.pem.mutex.lock",
  "own/certs/client_certificate.pem.mutex.lock",
];

let running = 0;

export interface ThreadListener<Message> {
  message(message: Message): void;
  /** For any reason. */
  ended(cause: string): void;
  /** What node-opcua prints. */
  output(text: string): void;
}

/** Why node-opcua cannot run here, and what to do about it. Nothing if it can. */
export function whyNoOpcUa(): string | undefined {
  try {
    require.resolve("node-opcua");
  } catch {
    return "Needs node-opcua: run npm install node-opcua@2.182.2 in the user directory, then restart Node-RED";
  }
  // node-opcua requires an ES module.
  if (Reflect.get(process.features, "require_module")) return undefined;
  return `Needs Node.js 20.19, 22.12 or later, and this is ${process.versions.node}: upgrade Node.js`;
}

/**
 * Runs a file that loads node-opcua in a thread of its own. That computes for seconds when it starts, and for long on
 * a large request; neither this nor an exception in it may hold up the machine.
 */
export function startThread<Message>(
  file: string,
  workerData: { readonly certificateFolder: string },
  listener: ThreadListener<Message>,
): Worker {
  if (running === 0) {
    for (const lock of LOCKS)
      rmSync(join(workerData.certificateFolder, lock), { recursive: true, force: true });
  }
  const worker = new Worker(file, { workerData, stdout: true, stderr: true });
  running++;
  let cause = "it ended";
  for (const stream of [worker.stdout, worker.stderr]) {
    stream.on("data", (text) => listener.output(String(text).trimEnd()));
  }
  worker.on("error", (error: unknown) => (cause = error instanceof Error ? error.message : String(error)));
  worker.on("message", (message: Message) => listener.message(message));
  worker.on("exit", () => {
    running--;
    listener.ended(cause);
  });
  return worker;
}
