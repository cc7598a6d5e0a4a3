import { NO_TIME_LIMIT, adminRequest } from "../admin-request";

/** A `packml-opcua-connection`: its id, or its `id`, properties, `user` and `password` as its open dialog has them. */
export type ServerChoice = string | Readonly<Record<string, unknown>>;

const SETTINGS = ["id", "endpoint", "security", "trusted", "clearPassword", "timeout"];

export const isOpcUaConnection = (id: unknown): boolean =>
  (RED.nodes.node(String(id)) as { type: string } | null)?.type === "packml-opcua-connection";

/** The editor has a node's credentials only once its dialog has been open. The runtime then takes the deployed ones. */
function savedConnection(id: string): object {
  if (!isOpcUaConnection(id)) throw new Error("Choose an OPC UA connection first.");
  const node = RED.nodes.node(id) as unknown as Record<string, unknown>;
  const { user, password, has_password } = (node.credentials ?? {}) as Record<string, unknown>;
  const settings = Object.fromEntries(SETTINGS.map((name) => [name, node[name]]));
  return { ...settings, user, password: password ?? (has_password === false ? "" : undefined) };
}

/** Rejects with the cause and the cure. */
export async function askServer<Answer>(
  route: "test" | "browse" | "variables",
  server: ServerChoice,
  address = "",
): Promise<Answer> {
  const connection = typeof server === "string" ? savedConnection(server) : server;
  // A search reads the whole tree under its node, and its button stays free meanwhile.
  const seconds = route === "variables" ? NO_TIME_LIMIT : undefined;
  return adminRequest<Answer>(`packml-editor/opcua-connection/${route}`, { connection, address }, seconds);
}
