import { MELSEC } from "../melsec-connection/kind";
import { MODBUS_KIND } from "../packml-modbus-connection/kind";
import { OPCUA_KIND } from "../packml-opcua-connection/kind";
import type { ConnectionKind } from "./connection-kind";

/** Every `connection` property of a `packml-` node takes any of these. */
export const CONNECTION_KINDS: readonly [ConnectionKind, ...ConnectionKind[]] = [
  MELSEC,
  MODBUS_KIND,
  OPCUA_KIND,
];

/** Nothing for a node type that is no connection. */
export function connectionKind(type: unknown): ConnectionKind | undefined {
  return CONNECTION_KINDS.find((kind) => kind.type === type);
}
