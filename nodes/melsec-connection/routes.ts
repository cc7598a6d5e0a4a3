import type { NodeAPI } from "node-red";
import { listSerialPorts } from "../../lib/melsec/transports/list-serial-ports";
import { addAdminRoute } from "../shared/admin-route";
import { addTagFileRoutes } from "../shared/tag-file-routes";
import { testConnection } from "./test-connection";

/** What the connection's dialog asks of the server. */
export function addConnectionRoutes(RED: NodeAPI): void {
  addTagFileRoutes(RED);
  addAdminRoute(RED, {
    method: "get",
    path: "/melsec/serial-ports",
    permission: "melsec-connection.read",
    answer: async () => ({ paths: (await listSerialPorts()).map(({ path }) => path) }),
  });
  addAdminRoute(RED, {
    method: "post",
    path: "/melsec/test",
    permission: "melsec-connection.write",
    answer: (request) => testConnection(RED, request.body as object),
  });
}
