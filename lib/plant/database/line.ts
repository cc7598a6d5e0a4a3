import { createRequire } from "node:module";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { DatabaseSettings } from "./settings";

/** A thread that takes this long to cut a connection is stuck. */
const STUCK_MS = 3000;
const MAX_HEAP_MB = 128;

export type Step =
  | { readonly kind: "connect"; readonly settings: DatabaseSettings }
  | { readonly kind: "query"; readonly sql: string; readonly values?: unknown[] }
  | { readonly kind: "end" | "cut" };

export interface Order {
  readonly id: number;
  readonly line: number;
  readonly step: Step;
}

export interface Reply {
  readonly id: number;
  readonly rows?: unknown[];
  readonly error?: { readonly code?: string; readonly message: string };
}

export const failure = (code?: string, message = ""): Error => Object.assign(new Error(message), { code });

/** A thread cannot run the source, so this names the built file from both. */
function threadFile(): string {
  const manifest = createRequire(__filename).resolve("node-red-contrib-packml/package.json");
  return join(manifest, "../dist/lib/plant/database/thread.js");
}

class Thread {
  isGone = false;
  private orders = 0;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  /** With no environment, from which `pg` would take what a setting leaves open. */
  private readonly worker = new Worker(threadFile(), {
    env: {},
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB, maxYoungGenerationSizeMb: 4 },
  });

  constructor() {
    this.worker
      .on("message", (reply: Reply) => this.waiting.get(reply.id)?.(reply))
      .on("error", (error: Error) => this.end(error.message))
      .on("exit", () => this.end("its thread ended"))
      .unref();
  }

  async ask(line: number, step: Step): Promise<unknown[]> {
    if (this.isGone) throw failure("GARBLED", "its thread ended");
    const id = ++this.orders;
    const { rows = [], error } = await new Promise<Reply>((resolve) => {
      this.waiting.set(id, resolve);
      this.worker.postMessage({ id, line, step } satisfies Order);
    }).finally(() => this.waiting.delete(id));
    if (error) throw failure(error.code, error.message);
    return rows;
  }

  end(message: string): void {
    this.isGone = true;
    for (const [id, hear] of this.waiting) hear({ id, error: { code: "GARBLED", message } });
    void this.worker.terminate();
  }
}

/** All databases share one. It starts with the first connection, and again after a fault. */
let shared: Thread | undefined;
let lines = 0;

/** One connection, as the machine's thread sees it. */
export class Line {
  private readonly thread = shared && !shared.isGone ? shared : (shared = new Thread());
  private readonly number = ++lines;
  private cause?: Error;
  private giveUp?: (cause: Error) => void;

  /** One step at a time. */
  take(step: Step): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      if (this.cause) throw this.cause;
      this.giveUp = reject;
      this.thread.ask(this.number, step).then(resolve, reject);
    });
  }

  /** The step that is under way fails at once. The server rolls back what is not committed. */
  cut(cause = failure("ECONNRESET")): void {
    if (this.cause) return;
    this.cause = cause;
    this.giveUp?.(cause);
    let isCut = false;
    // If this thread was the one held up, the answer is read first.
    const judge = (): unknown => setImmediate(() => isCut || this.thread.end("its thread was stuck"));
    const timer = setTimeout(judge, STUCK_MS).unref();
    const settle = (): void => {
      isCut = true;
      clearTimeout(timer);
    };
    this.thread.ask(this.number, { kind: "cut" }).then(settle, settle);
  }
}
