// What the dialogs of the wire drivers both ask of the server.
import type { NodeAPI } from "node-red";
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

export function addSerialPortsRoute(RED: NodeAPI): void {
  addAdminRoute(RED, {
    method: "get",
    path: "/melsec/serial-ports",
    permission: "melsec-connection.read",
    answer: async () => ({ paths: (await listSerialPorts()).map(({ path }) => path) }),
  });
}
