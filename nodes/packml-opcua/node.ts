import type { NodeAPI } from "node-red";
import { unitNodeOnUse } from "../shared/packml/unit-node";
import { addCertificateRoutes } from "./certificate-routes";

export = function (RED: NodeAPI): void {
  addCertificateRoutes(RED);
  RED.nodes.registerType(
    "packml-opcua",
    unitNodeOnUse(RED, () => require("./start") as typeof import("./start")),
    { credentials: { user: { type: "text" }, password: { type: "password" } } },
  );
};
