import type { Node, NodeAPI, NodeDef } from "node-red";
import { ModbusClient } from "../../lib/modbus/client";
import { ModbusPort } from "../../lib/modbus/port";
import { resolveSettings } from "../../lib/modbus/settings";
import { systemClock } from "../../lib/packml/clock";
import { addAdminRoute } from "../shared/admin-route";
import { addSerialPortsRoute, blameDeploy } from "../shared/connection-test";
import { shareConnection, showPortStatus } from "../shared/share-connection";
import { tagList } from "../shared/tag-list";
import { testConnection, type ModbusNode } from "./test-connection";

export = function (RED: NodeAPI): void {
  function ModbusConnectionNode(this: Node, config: NodeDef & Record<string, unknown>): void {
    RED.nodes.createNode(this, config);
    const node = this as ModbusNode;
    shareConnection(
      node,
      () => {
        const client = new ModbusClient(resolveSettings(config), systemClock);
        const port = new ModbusPort(client, tagList("tags", config.tags));
        node.modbus = client;
        return { client, port };
      },
      ({ client, port }) => client.on("state", showPortStatus(node, port)),
    );
  }

  RED.nodes.registerType("packml-modbus-connection", ModbusConnectionNode);
  addSerialPortsRoute(RED);
  addAdminRoute(RED, {
    method: "post",
    path: "/packml/modbus/test",
    permission: "packml-modbus-connection.write",
    answer: (request) => testConnection(RED, request.body as object).catch(blameDeploy),
  });
};
