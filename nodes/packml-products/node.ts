import type { NodeAPI } from "node-red";
import { unitNodeOnUse } from "../shared/packml/unit-node";

export = function (RED: NodeAPI): void {
  RED.nodes.registerType(
    "packml-products",
    unitNodeOnUse(RED, () => require("./start") as typeof import("./start")),
  );
};
