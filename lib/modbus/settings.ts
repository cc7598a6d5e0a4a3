// A Modbus connection's settings. It runs in the editor too.
import { aFlag, aNumber, oneOf, readLeniently, readProperties, textProperty } from "../packml/properties";
import type { Properties, Property, ValuesOf } from "../packml/properties";
import { hostProblem, PATH_MISSING, type SerialSettings } from "../plc/wire/settings";

const whole = (label: string, fallback: number, min: number, max: number): Property<number> =>
  aNumber(label, { fallback, min, max, whole: true });

function aPlace(label: string, problemOf: (text: string) => string | undefined): Property<string> {
  function read(field: string, value: unknown): string {
    const text = textProperty(field, value);
    const problem = problemOf(text);
    if (problem) throw new Error(problem);
    return text;
  }
  return { label, fallback: "", read };
}

export const MODBUS = {
  /** "serial-tcp" is RTU behind a device server, which passes its bytes over TCP. */
  transport: oneOf(["tcp", "serial", "serial-tcp"], "tcp"),
  host: aPlace("host", hostProblem),
  port: whole("Port", 502, 1, 65_535),
  path: aPlace("path", (path) => (path === "" ? PATH_MISSING : undefined)),
  baudRate: whole("Baud rate", 19_200, 300, 921_600),
  parity: oneOf(["even", "odd", "none"], "even"),
  stopBits: whole("Stop bits", 1, 1, 2),
  unitId: whole("Unit ID", 1, 0, 255),
  wordOrder: oneOf(["high-first", "low-first"], "high-first"),
  /** Milliseconds. After one lost reply, the next reading still comes before an input counts as lost. */
  timeout: whole("Timeout", 1000, 10, 600_000),
  maxRegisters: whole("Largest request", 125, 4, 125),
  multipleWrites: aFlag(false),
};

export type ModbusSettings = ValuesOf<typeof MODBUS>;
export type Transport = ModbusSettings["transport"];
export type WordOrder = ModbusSettings["wordOrder"];

type Config = Readonly<Record<string, unknown>>;

/** On a serial line, no device answers ID 0, and the IDs above 247 are reserved. */
const RTU_UNIT = whole("Unit ID", 1, 1, 247);
const UNUSED: Record<Transport, readonly string[]> = {
  tcp: ["path", "baudRate", "parity", "stopBits"],
  serial: ["host", "port"],
  "serial-tcp": ["path"],
};

/** The properties that count with this transport. A dialog keeps the others, hidden. */
export function propertiesOf(config: Config): Properties {
  const { transport } = readLeniently({ transport: MODBUS.transport }, config).values;
  const all = transport === "tcp" ? MODBUS : { ...MODBUS, unitId: RTU_UNIT };
  return Object.fromEntries(Object.entries(all).filter(([name]) => !UNUSED[transport].includes(name)));
}

/** With the default in place of whatever is absent or wrong. */
export function effectiveSettings(config: Config): ModbusSettings {
  return { ...readLeniently(MODBUS, {}).values, ...readLeniently(propertiesOf(config), config).values };
}

/** Throws the first problem, which names its field. */
export function resolveSettings(config: Config): ModbusSettings {
  return { ...effectiveSettings({}), ...readProperties(propertiesOf(config), config) };
}

/** RTU always has 8 data bits. */
export function serialSettings({ path, baudRate, parity, stopBits }: ModbusSettings): SerialSettings {
  return { path, baudRate, parity, stopBits: stopBits === 2 ? 2 : 1, dataBits: 8, rts: "on", dtr: "on" };
}

/** The serial port or the socket. */
export function placeOf({ transport, host, port, path }: ModbusSettings): string {
  return transport === "serial" ? path : `${host}:${port}`;
}

/** Where the connection leads. Two that reach one device this way give the same. */
export function describeDevice(settings: ModbusSettings): string {
  return `${placeOf(settings)} (unit ${settings.unitId})`;
}
