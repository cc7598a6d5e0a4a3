// The entry of the clients' thread. Only this folder loads node-opcua.
import { parentPort, workerData } from "node:worker_threads";
import { FRESH_MS, type SessionFailure } from "../session";
import type { FromThread, ToThread } from "../thread-dialer";
import { openIdentity, type Identity } from "./channel";
import { WireSession } from "./wire-session";

const sessions = new Map<number, WireSession>();

function send(message: FromThread): void {
  parentPort?.postMessage(message);
}

async function call(
  session: WireSession,
  { id, service, args, at }: ToThread & { kind: "call" },
): Promise<void> {
  const isFresh = (): boolean => Number(process.hrtime.bigint() - at) / 1e6 < FRESH_MS;
  try {
    const run = session[service].bind(session) as (...given: unknown[]) => Promise<unknown>;
    send({ kind: "result", id, result: await run(...args, isFresh) });
  } catch (thrown) {
    const { message, details } = session.failureOf(thrown);
    send({ kind: "failed", id, message, details });
  }
}

function handle(message: ToThread, identity: Identity): void {
  const { id } = message;
  const session = sessions.get(id);
  if (message.kind === "dial") {
    const lost = ({ message, details }: SessionFailure): void => send({ kind: "lost", id, message, details });
    sessions.set(id, new WireSession(message.settings, identity, lost));
  } else if (message.kind === "drop") {
    sessions.delete(id);
    session?.drop();
  } else if (session) void call(session, message);
}

void openIdentity((workerData as { certificateFolder: string }).certificateFolder).then((identity) => {
  // One server's bad reply must not cost the others their connections. Its own request runs into its timeout.
  process.on("uncaughtException", (error) => console.error(error));
  parentPort?.on("message", (message: ToThread) => handle(message, identity));
  send({ kind: "ready", own: identity.own });
});
