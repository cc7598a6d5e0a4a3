import type { Node, NodeAPI, NodeDef } from "node-red";
import { startOrShowFault } from "../shared/status";

export = function (RED: NodeAPI): void {
  RED.nodes.registerType("melsec-simulator", function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    startOrShowFault(this, () => (require("./start") as typeof import("./start")).start(this, config));
  });
};
