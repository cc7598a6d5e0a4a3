import { NodeAddressing } from "../../lib/opcua-client/address";
import { OPCUA_NOTATION } from "../../lib/opcua-client/notation";
import { endpointOf, serverOf } from "../../lib/opcua-client/settings";
import { lenientReader } from "../../lib/packml/properties";
import type { ConnectionKind, ConnectionProperties } from "../shared/connection-kind";
import { asTag } from "../shared/tag-list";

/** One that is no endpoint may be a variable, which is the same wherever it is used. */
function serverIn({ endpoint }: ConnectionProperties): string {
  const typed = typeof endpoint === "string" ? endpoint.trim() : "";
  return lenientReader().read(() => serverOf(endpointOf(endpoint))) ?? typed;
}

export const OPCUA_KIND = {
  type: "packml-opcua-connection",
  make: "OPC UA",
  samples: {
    bit: "ns=3;s=Faults[0]",
    lastBit: "ns=3;s=Faults[119]",
    word: "ns=3;s=Count",
    module: "ns=3;s=Modules[0]",
    linkBase: "/PLC/PackML",
  },
  notation: OPCUA_NOTATION,
  starter: {
    questions: [{ name: "endpoint", label: "Endpoint", value: "", hint: "opc.tcp://the PLC's address:4840" }],
    note: "Open the connection, press Test connection, and trust the server's certificate.",
    propertiesOf: ({ endpoint }) => ({ endpoint, security: "encrypt", trusted: "", tags: [] }),
    problemsOf({ endpoint }) {
      const { read, problems } = lenientReader();
      read(() => endpointOf(endpoint));
      return problems;
    },
  },
  placeFields: ["endpoint"],
  label: (properties) => serverIn(properties).replace("opc.tcp://", ""),
  plc: (properties) => serverIn(properties) || undefined,
  addressing: ({ tags }) => new NodeAddressing(Array.isArray(tags) ? tags.map(asTag) : []),
} as const satisfies ConnectionKind;
