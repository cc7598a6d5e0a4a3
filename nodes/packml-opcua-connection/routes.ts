// The runtime's half of nodes/shared/editor/opcua/. Each route takes a connection as a dialog holds it, deployed or not.
import type { NodeAPI } from "node-red";
import type { OpcUaClient } from "../../lib/opcua-client/client";
import { Explorer } from "../../lib/opcua-client/explore";
import { clientSettingsOf, serverOf, type ClientSettings } from "../../lib/opcua-client/settings";
import { systemClock } from "../../lib/packml/clock";
import { isRecord } from "../../lib/packml/input";
import { textProperty } from "../../lib/packml/properties";
import { addAdminRoute } from "../shared/admin-route";
import { portNode, type PortNode } from "../shared/connection";
import { MERGE_FIRST, STORED_PASSWORD, withEnvironment } from "../shared/dialog-settings";
import { dialerOf } from "./dialer";

export interface OpcUaConnectionNode extends PortNode {
  /** Absent while the settings are faulty. */
  client?: OpcUaClient;
}

/** A PLC has few sessions. */
const MOST_AT_ONCE = 4;
const LONGEST_WAIT_MS = 10_000;

let running = 0;

/** `connection` has the node's `id` and properties, and `user` and `password` where the editor knows them. */
function settingsOf(RED: NodeAPI, connection: unknown): { settings: ClientSettings; client?: OpcUaClient } {
  if (!isRecord(connection)) throw new Error("Send the connection's settings as JSON");
  const node: OpcUaConnectionNode | undefined = portNode(RED, connection.id);
  const client = node?.type === "packml-opcua-connection" ? node.client : undefined;
  const draft = withEnvironment(RED, connection, node) as Record<string, unknown>;
  const deployed = client?.settings;
  const { user = deployed?.login?.user, password = deployed?.login ? STORED_PASSWORD : "" } = draft;
  const isStored = password === STORED_PASSWORD;
  const secret = isStored ? user && deployed?.login?.password : password;
  const settings = clientSettingsOf(draft, { user, password: secret });
  const isAsDeployed =
    deployed?.login &&
    serverOf(deployed.endpoint) === serverOf(settings.endpoint) &&
    (deployed.clearPassword || !settings.clearPassword);
  if (isStored && settings.login && !isAsDeployed)
    throw new Error(
      `Type the password again in the connection's dialog. The saved one is sent only as the deployed connection sends it. ${MERGE_FIRST}`,
    );
  return { settings: { ...settings, timeout: Math.min(settings.timeout, LONGEST_WAIT_MS) }, client };
}

export function addExploreRoutes(RED: NodeAPI): void {
  function add(
    name: string,
    work: (explorer: Explorer, address: string, client?: OpcUaClient) => Promise<object>,
  ): void {
    addAdminRoute(RED, {
      method: "post",
      path: `/packml-editor/opcua-connection/${name}`,
      permission: "packml-opcua-connection.write",
      async answer(request, callerGone) {
        // A page of another site can send a form, but not JSON.
        const body = (request.is("application/json") ? request.body : {}) as Record<string, unknown>;
        const { settings, client } = settingsOf(RED, body.connection);
        if (running === MOST_AT_ONCE)
          throw new Error(`${running} requests are under way. Try again when they end.`);
        const explorer = new Explorer(settings, dialerOf(RED), systemClock);
        callerGone.addEventListener("abort", () => void explorer.close());
        running++;
        try {
          return await work(explorer, textProperty("address", body.address), client);
        } finally {
          await explorer.close();
          running--;
        }
      },
    });
  }
  add("test", async (explorer, _address, client) => {
    const result = await explorer.test();
    if (!result.error) client?.retryNow();
    return { ...result, own: dialerOf(RED).own };
  });
  add("browse", (explorer, address) => explorer.list(address));
  add("variables", (explorer, address) => explorer.search(address));
}
