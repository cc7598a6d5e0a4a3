import type { Node, NodeAPI, NodeDef } from "node-red";
import { onUse } from "../shared/on-use";
import { startOrShowFault } from "../shared/status";

export = function (RED: NodeAPI): void {
  const starter = onUse(() => require("./start") as typeof import("./start"));
  RED.nodes.registerType("melsec-simulator", function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    startOrShowFault(this, () => starter().start(this, config));
  });
};
