import type { Node, NodeAPI, NodeDef } from "node-red";
import { Database } from "../../lib/plant/database/database";
import { readDatabaseSettings } from "../../lib/plant/database/settings";
import { asError, onClose } from "../shared/input";
import { statusDisplay } from "../shared/status";
import type { DatabaseNode } from "./index";
import { addDatabaseRoutes } from "./routes";

export = function (RED: NodeAPI): void {
  function PackmlDatabaseNode(this: Node, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const node = this as DatabaseNode;
    node.places = new Set();
    try {
      const database = new Database(readDatabaseSettings({ ...config, ...this.credentials }));
      node.database = database;
      onClose(this, () => database.close());
    } catch (thrown) {
      // The nodes that use it tell of this. An example's, which has no user yet, must not fill the log.
      node.database = asError(thrown);
      statusDisplay(this)({ fill: "red", shape: "ring", text: node.database.message });
    }
  }

  RED.nodes.registerType("packml-database", PackmlDatabaseNode, {
    credentials: { user: { type: "text" }, password: { type: "password" } },
  });
  addDatabaseRoutes(RED);
};
