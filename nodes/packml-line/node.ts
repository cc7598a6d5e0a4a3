import type { NodeAPI } from "node-red";
import { unitNodeOnUse } from "../shared/packml/unit-node";
import { watchMembers } from "./members";

export = function (RED: NodeAPI): void {
  watchMembers(RED);
  RED.nodes.registerType(
    "packml-line",
    unitNodeOnUse(RED, () => require("./start") as typeof import("./start")),
  );
};
