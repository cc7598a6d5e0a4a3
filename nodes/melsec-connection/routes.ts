import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { runJob } from "../../lib/aside/job";
import { factsOf } from "../../lib/melsec/polling/summary";
import { resolveSettings, settingsProblems } from "../../lib/melsec/settings";
import { addAdminRoute } from "../shared/admin-route";
import { addSerialPortsRoute, blameDeploy } from "../shared/connection-test";
import { addTagFileRoutes } from "../shared/tag-file-routes";
import { connectionNode } from "./index";
import { testConnection } from "./test-connection";

/** What the connection's dialog asks of the server. */
export function addConnectionRoutes(RED: NodeAPI): void {
  addTagFileRoutes(RED);
  addScanRoute(RED);
  addSerialPortsRoute(RED);
  addAdminRoute(RED, {
    method: "post",
    path: "/melsec/test",
    permission: "melsec-connection.write",
    answer: (request) => testConnection(RED, request.body as object).catch(blameDeploy),
  });
}

/** Gives the deployed polls' cost with the dialog's settings, or with the deployed ones while those are not whole. */
function addScanRoute(RED: NodeAPI): void {
  addAdminRoute(RED, {
    method: "post",
    path: "/melsec/scan",
    permission: "melsec-connection.read",
    async answer(request) {
      const { id, line } = (request.body ?? {}) as { id?: unknown; line?: unknown };
      const scan = connectionNode(RED, id)?.connection?.port.scan;
      if (!scan) throw new Error("This connection is not running. Deploy it, with a node that polls.");
      const isWhole = typeof line === "object" && line !== null && settingsProblems(line).length === 0;
      const settings = isWhole ? resolveSettings(line) : undefined;
      return runJob<object>(join(__dirname, "scan-job.js"), { facts: await factsOf(scan), settings });
    },
  });
}
