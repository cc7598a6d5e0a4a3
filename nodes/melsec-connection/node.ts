import type { Node, NodeAPI, NodeDef } from "node-red";
import { MelsecClient } from "../../lib/melsec/client/client";
import { resolveSettings } from "../../lib/melsec/settings";
import { MelsecPort } from "../../lib/melsec/port";
import { systemClock } from "../../lib/packml/clock";
import { shareConnection } from "../shared/share-connection";
import { tagList } from "../shared/tag-list";
import { passwordOf, showConnectionStatus, type ConnectionNode, type MelsecConnection } from "./index";
import { addConnectionRoutes } from "./routes";

interface Config extends NodeDef {
  tags?: unknown;
}

function connectionFor(config: Config, password: string): MelsecConnection {
  const settings = resolveSettings(config);
  const tags = tagList("tags", config.tags);
  const client = new MelsecClient(settings, { password });
  return { client, port: new MelsecPort(client, systemClock, tags) };
}

export = function (RED: NodeAPI): void {
  function MelsecConnectionNode(this: Node, config: Config): void {
    RED.nodes.createNode(this, config);
    const node = this as ConnectionNode;
    node.join = shareConnection(
      node,
      () => (node.connection = connectionFor(config, passwordOf(this))),
      ({ client }) => showConnectionStatus(node, client),
    );
  }

  RED.nodes.registerType("melsec-connection", MelsecConnectionNode, {
    credentials: { password: { type: "password" } },
  });
  addConnectionRoutes(RED);
};
