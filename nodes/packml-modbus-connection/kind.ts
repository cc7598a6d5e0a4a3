import { ModbusAddressing } from "../../lib/modbus/address";
import { MODBUS_NOTATION } from "../../lib/modbus/notation";
import { effectiveSettings, MODBUS, propertiesOf } from "../../lib/modbus/settings";
import { toNumber } from "../../lib/packml/input";
import { isBlank, readLeniently } from "../../lib/packml/properties";
import type { ConnectionKind, ConnectionProperties } from "../shared/connection-kind";
import { isEnvironmentVariable } from "../shared/editor/tags/tag-problems";
import { asTag } from "../shared/tag-list";

/** A variable stays as it is written, since only the runtime knows its value. */
function labelOf(properties: ConnectionProperties): string {
  const settings = effectiveSettings(properties);
  const shown = (name: "host" | "path" | "port" | "unitId"): string =>
    String(isEnvironmentVariable(properties[name]) ? properties[name] : settings[name]);
  const isSerial = settings.transport === "serial";
  if (isBlank(shown(isSerial ? "path" : "host"))) return "";
  return `${isSerial ? shown("path") : `${shown("host")}:${shown("port")}`} (unit ${shown("unitId")})`;
}

export const MODBUS_KIND = {
  type: "packml-modbus-connection",
  make: "Modbus",
  samples: {
    bit: "C100",
    lastBit: "C219",
    word: "HR100",
    module: "HR500",
  },
  notation: MODBUS_NOTATION,
  starter: {
    questions: [
      { name: "host", label: "Host", value: "", hint: "IP address or name" },
      { name: "port", label: "Port", value: String(MODBUS.port.fallback) },
      { name: "unitId", label: "Unit ID", value: String(MODBUS.unitId.fallback) },
    ],
    note: "Check the word order with Test connection, in the connection's dialog.",
    propertiesOf: ({ host, port, unitId }) => ({
      transport: "tcp",
      host,
      port: toNumber(port) ?? port,
      unitId: toNumber(unitId) ?? unitId,
    }),
    problemsOf(properties) {
      const known = Object.entries(propertiesOf(properties)).filter(
        ([name]) => !isEnvironmentVariable(properties[name]),
      );
      return readLeniently(Object.fromEntries(known), properties).problems;
    },
  },
  placeFields: ["host", "path"],
  label: labelOf,
  plc: (properties) => labelOf(properties).replace(/^localhost:/i, "127.0.0.1:") || undefined,
  addressing: ({ tags }) => new ModbusAddressing(Array.isArray(tags) ? tags.map(asTag) : []),
} as const satisfies ConnectionKind;
