// Runs `pg`, whose parser can throw or loop for ever on a garbled answer. That must not happen on a machine's thread.
import { Socket } from "node:net";
import { parentPort } from "node:worker_threads";
import { Client, types } from "pg";
import type { Order, Reply } from "./line";
import type { DatabaseSettings } from "./settings";

/** bigint and numeric, which `pg` would give as text. No time or count of ours is beyond 2^53. */
const NUMBER_TYPES = [types.builtins.INT8, types.builtins.NUMERIC];
for (const type of NUMBER_TYPES) types.setTypeParser(type, Number);

interface Open {
  readonly client: Client;
  readonly socket: Socket;
  /** Why the connection ended. */
  cause?: Error;
}

const lines = new Map<number, Open>();

function open({ host, port, database, user, password, tls, ca }: DatabaseSettings): Open {
  const socket = new Socket().on("error", () => undefined);
  const client = new Client({
    ...{ host, port, database, user },
    // As a function, so that a blank one is not looked up in a file.
    password: () => password || Promise.reject(Object.assign(new Error(), { code: "NO_PASSWORD" })),
    ssl: tls !== "off" && { host, ca: ca || undefined, rejectUnauthorized: tls === "verify" },
    application_name: "node-red-contrib-packml",
    stream: () => socket,
  });
  const line: Open = { client, socket };
  client.on("error", (error) => (line.cause ??= error));
  return line;
}

async function carryOut({ line: number, step }: Order): Promise<unknown[]> {
  if (step.kind === "connect") lines.set(number, open(step.settings));
  const line = lines.get(number);
  if (!line) return [];
  if (step.kind === "query") {
    if (line.cause) throw line.cause;
    return (await line.client.query(step.sql, step.values)).rows as unknown[];
  }
  if (step.kind === "connect") await line.client.connect();
  else if (step.kind === "end") await line.client.end();
  else {
    line.socket.destroy();
    lines.delete(number);
  }
  return [];
}

const reply = (message: Reply): void => parentPort?.postMessage(message);

parentPort?.on("message", (order: Order) => {
  carryOut(order).then(
    (rows) => reply({ id: order.id, rows }),
    (thrown: unknown) => {
      const { code, message } = thrown as NodeJS.ErrnoException;
      reply({ id: order.id, error: { code, message } });
    },
  );
});
