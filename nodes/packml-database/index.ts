import type { Node, NodeAPI } from "node-red";
import type { Database } from "../../lib/plant/database/database";

export interface DatabaseNode extends Node {
  /** Or why its settings are faulty. */
  database: Database | Error;
}

/** The database of the `packml-database` node with this id. Throws if that node is missing or faulty. */
export function useDatabase(RED: NodeAPI, id: unknown): Database {
  const node = typeof id === "string" ? (RED.nodes.getNode(id) as Node | null) : null;
  if (node?.type !== "packml-database")
    throw new Error("The database's node is missing or disabled. Choose a database, or none");
  const { database } = node as DatabaseNode;
  if (database instanceof Error) throw new Error(`Database: ${database.message}`);
  return database;
}
