import { TEXT_CODE_PAGES } from "../../../lib/plc/values/code-pages";
import { ETHERNET_FRAMES, SERIAL_FRAMES, SERIES_NAMES } from "../../../lib/melsec/series";
import {
  frameCaution,
  isSerialLine,
  type LineSettings,
  type SettingsRole,
} from "../../../lib/melsec/settings";

export type FieldName = keyof LineSettings;

export interface Field {
  label: string;
  /** What a new node starts with. */
  value: string | number | boolean;
  /** Values and their captions. Without them the field is text, or a checkbox for a boolean. */
  choices?: [value: string | number, caption: string][];
  hint?: string;
  /** What to know of a value that is valid and may still not work. */
  caution?: (line: LineSettings) => string | undefined;
  long?: true;
  advanced?: true;
  applies?: (line: LineSettings, role: SettingsRole) => boolean;
}

const plain = (values: readonly (string | number)[]): Field["choices"] => values.map((v) => [v, String(v)]);
const serial = isSerialLine;
const onOwnPort = ({ transport }: LineSettings): boolean => transport === "serial";
const networked = (line: LineSettings): boolean => !onOwnPort(line);
const ethernet = (line: LineSettings): boolean => !serial(line);
const client = (_line: LineSettings, role: SettingsRole): boolean => role === "client";
const routed = ({ frame }: LineSettings): boolean => !frame.startsWith("1");
const toModule = (line: LineSettings): boolean => routed(line) && line.frame !== "3C";

/** The line's properties, in the order of the connection's and the simulator's dialogs. */
export const CONNECTION_FIELDS: Record<FieldName, Field> = {
  series: { label: "Series", value: "L", choices: plain(SERIES_NAMES) },
  transport: {
    label: "Line",
    value: "tcp",
    choices: [
      ["tcp", "Ethernet, TCP"],
      ["udp", "Ethernet, UDP"],
      ["serial", "RS-232 or RS-485"],
      ["serial-tcp", "Serial over TCP"],
    ],
  },
  host: { label: "Host", value: "", long: true, applies: networked },
  port: { label: "Port", value: 20482, applies: networked },
  localPort: {
    label: "Local port",
    value: "",
    hint: "an FX3 replies only to a fixed one",
    applies: (line, role) => line.transport === "udp" && client(line, role),
  },
  path: { label: "Serial port", value: "", long: true, applies: onOwnPort },
  frame: {
    label: "Frame",
    value: "3E",
    choices: plain([...ETHERNET_FRAMES, ...SERIAL_FRAMES]),
    caution: frameCaution,
  },
  encoding: {
    label: "Data code",
    value: "binary",
    choices: [
      ["binary", "Binary"],
      ["ascii", "ASCII"],
    ],
    applies: ethernet,
  },
  format: {
    label: "Format",
    value: 5,
    choices: [
      [5, "5: binary"],
      [4, "4: ASCII, CR LF"],
      [1, "1: ASCII"],
    ],
    applies: serial,
  },
  baudRate: {
    label: "Baud rate",
    value: 19200,
    applies: serial,
    caution: ({ transport }) =>
      transport === "serial-tcp"
        ? "Enter the device server's settings here too. The waits follow from them."
        : undefined,
  },
  dataBits: { label: "Data bits", value: 8, choices: plain([8, 7]), applies: serial },
  parity: { label: "Parity", value: "odd", choices: plain(["odd", "even", "none"]), applies: serial },
  stopBits: { label: "Stop bits", value: 1, choices: plain([1, 2]), applies: serial },
  sumCheck: { label: "Sum check", value: true, applies: serial },
  station: { label: "Station", value: 0, applies: serial },
  messageWait: {
    label: "Message wait",
    value: 0,
    hint: "ms; an FX-485PC-IF needs 70",
    applies: (line, role) => line.frame === "1C" && client(line, role),
  },
  timeout: { label: "Timeout", value: 2000, hint: "ms", applies: client },
  codePage: {
    label: "Code page",
    value: "Latin-1",
    choices: plain(TEXT_CODE_PAGES),
    hint: "of STRING values",
  },
  showCpu: {
    label: "Show CPU",
    value: true,
    hint: "its model and RUN, under the read and write nodes",
    applies: client,
  },
  rts: { label: "RTS", value: "on", choices: plain(["on", "off"]), advanced: true, applies: onOwnPort },
  dtr: { label: "DTR", value: "on", choices: plain(["on", "off"]), advanced: true, applies: onOwnPort },
  commModule: {
    label: "Module",
    value: false,
    hint: "an E71, C24 or ENET module, not the CPU's own port",
    advanced: true,
  },
  network: { label: "Network", value: 0, advanced: true, applies: routed },
  pc: { label: "PC number", value: 255, hint: "255 is the PLC at the end of the line", advanced: true },
  moduleIo: {
    label: "Module I/O",
    value: "0x3FF",
    hint: "0x3FF is its CPU",
    advanced: true,
    applies: toModule,
  },
  moduleStation: { label: "Module station", value: 0, advanced: true, applies: toModule },
  shareSocket: {
    label: "Share socket",
    value: false,
    hint: "with the connections to other CPUs behind this port",
    advanced: true,
    applies: (line, role) => ethernet(line) && routed(line) && client(line, role),
  },
  selfStation: {
    label: "Self station",
    value: 0,
    advanced: true,
    applies: (line) => serial(line) && routed(line),
  },
  asciiXy: {
    label: "X and Y in ASCII",
    value: "octal",
    choices: [
      ["octal", "Octal"],
      ["hex", "Hexadecimal"],
    ],
    advanced: true,
    applies: ({ series, encoding }) => series === "iQ-F" && encoding === "ascii",
  },
  asciiZr: {
    label: "ZR in ASCII",
    value: "unset",
    choices: [
      ["unset", "Refuse ZR"],
      ["hex", "Hexadecimal"],
      ["decimal", "Decimal"],
    ],
    hint: "check against a known value",
    advanced: true,
    applies: ({ encoding }) => encoding === "ascii",
  },
};

export const FIELD_NAMES = Object.keys(CONNECTION_FIELDS) as FieldName[];
