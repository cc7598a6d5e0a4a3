import type { Node, NodeAPI } from "node-red";
import type { Database } from "../../lib/plant/database/database";
import { runningNode } from "../shared/runtime";

export interface DatabaseNode extends Node {
  /** Or why its settings are faulty. */
  database: Database | Error;
  /** Those of the running nodes that send to it. */
  places: Set<string>;
}

export function databaseNode(RED: NodeAPI, id: unknown): DatabaseNode | undefined {
  const node = typeof id === "string" ? runningNode(RED, id) : undefined;
  return node?.type === "packml-database" ? (node as DatabaseNode) : undefined;
}

/** The database of the `packml-database` node with this id. Throws if that node is missing or faulty. */
export function useDatabase(RED: NodeAPI, id: unknown): Database {
  const database = databaseNode(RED, id)?.database;
  if (!database) throw new Error("The database's node is missing or disabled. Choose a database, or none");
  if (database instanceof Error) throw new Error(`Database: ${database.message}`);
  return database;
}
