import type { NodeAPI } from "node-red";
import { unitNodeOnUse } from "../shared/packml/unit-node";
import { watchDeploys } from "./deploys";

export = function (RED: NodeAPI): void {
  watchDeploys(RED);
  RED.nodes.registerType(
    "packml-panel-item",
    unitNodeOnUse(RED, () => require("./start") as typeof import("./start")),
  );
};
