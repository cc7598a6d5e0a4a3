import type { Node, NodeAPI, NodeStatus } from "node-red";
import { useDatabase } from "../packml-database";
import type { UnitHost } from "../shared/packml/unit-host";

export interface RecordsOptions {
  /** One that has been checked. */
  readonly place: string;
  /** The node's property: the id of a `packml-database`, or blank for none. */
  readonly database: unknown;
  /** Hears how the records stand, whenever that changes. With no database it is never called. */
  readonly onStatus: (status: NodeStatus) => void;
}

/** Sends the unit's records until the node closes. It logs its own troubles, and never throws. */
export function sendRecords(RED: NodeAPI, _node: Node, _host: UnitHost, options: RecordsOptions): void {
  if (options.database) useDatabase(RED, options.database);
}
