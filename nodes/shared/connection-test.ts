// What the dialogs of the wire drivers both ask of the server.
import type { NodeAPI } from "node-red";
import { PlcError } from "../../lib/plc/errors";
import { listSerialPorts } from "../../lib/plc/wire/serial-channel";
import { addAdminRoute } from "./admin-route";

/** Test connection waits no longer for a reply, whatever the timeout. */
export const LONGEST_TEST_MS = 10_000;
const MOST_TESTS_AT_ONCE = 4;

let running = 0;

/** Each test holds a socket or a port, so only a few may run at once. */
export async function asOneTest<T>(test: () => Promise<T>): Promise<T> {
  if (running === MOST_TESTS_AT_ONCE)
    throw new Error(`${running} tests are under way. Try again when they end.`);
  running++;
  try {
    return await test();
  } finally {
    running--;
  }
}

/** A test borrows the deployed line, which a deploy closes under it. */
export function blameDeploy(thrown: unknown): never {
  if (!(thrown instanceof PlcError && thrown.kind === "closed")) throw thrown;
  throw new Error("A deploy has closed this connection during the test. Test it again.", { cause: thrown });
}

export function addSerialPortsRoute(RED: NodeAPI): void {
  addAdminRoute(RED, {
    method: "get",
    path: "/melsec/serial-ports",
    permission: "melsec-connection.read",
    answer: async () => ({ paths: (await listSerialPorts()).map(({ path }) => path) }),
  });
}
