import type { Node, NodeAPI, NodeDef } from "node-red";
import { OpcUaClient } from "../../lib/opcua-client/client";
import { OpcUaPort } from "../../lib/opcua-client/port";
import { clientSettingsOf } from "../../lib/opcua-client/settings";
import { systemClock } from "../../lib/packml/clock";
import { lineStatus, shareConnection } from "../shared/share-connection";
import { statusDisplay } from "../shared/status";
import { tagList } from "../shared/tag-list";
import { dialerOf } from "./dialer";
import { addExploreRoutes, type OpcUaConnectionNode } from "./routes";

function showStatus(node: Node, client: OpcUaClient): void {
  const display = statusDisplay(node);
  const show = (): void => {
    const problem = client.isCpuStopped ? "the server is not running" : undefined;
    if (client.state !== "closed") display(lineStatus(client, problem));
  };
  client.on("state", show).on("cpu", show);
  // Status nodes hear nothing until their flow has started.
  setImmediate(show);
}

export = function (RED: NodeAPI): void {
  function OpcUaConnection(this: Node, config: NodeDef & Record<string, unknown>): void {
    RED.nodes.createNode(this, config);
    const node = this as OpcUaConnectionNode;
    shareConnection(
      node,
      () => {
        const settings = clientSettingsOf(config, this.credentials);
        const client = (node.client = new OpcUaClient(settings, dialerOf(RED), systemClock));
        return { client, port: new OpcUaPort(client, systemClock, tagList("tags", config.tags)) };
      },
      ({ client }) => showStatus(node, client),
    );
  }

  RED.nodes.registerType("packml-opcua-connection", OpcUaConnection, {
    credentials: { user: { type: "text" }, password: { type: "password" } },
  });
  addExploreRoutes(RED);
};
