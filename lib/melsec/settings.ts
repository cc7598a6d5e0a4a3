import { codePageNamed, TEXT_CODE_PAGES, type TextCodePage } from "../plc/values/code-pages";
import { hostProblem, PATH_MISSING } from "../plc/wire/settings";
import { MelsecError } from "./errors";
import { ETHERNET_FRAMES, type Frame, SERIAL_FRAMES, SERIES, SERIES_NAMES, type SeriesName } from "./series";
import { SettingsForm, type SettingsProblem } from "./settings-form";

export type { SettingsProblem };

export interface LineSettings {
  series: SeriesName;
  /** "serial-tcp" is a serial line behind a device server, which passes its bytes over TCP. */
  transport: "tcp" | "udp" | "serial" | "serial-tcp";
  frame: Frame;
  /** On a serial line this follows from `format`. */
  encoding: "binary" | "ascii";
  /** The line ends at a communication module (E71, C24, FX5-ENET), whose limits are not the CPU port's. */
  commModule: boolean;
  /** Milliseconds that the PLC has to answer. */
  timeout: number;
  host: string;
  port: number;
  /** UDP only. 0 lets the system choose. */
  localPort: number;
  /** Connections to the same port that all have this take turns on one socket. Frames 3E and 4E. */
  shareSocket: boolean;
  path: string;
  baudRate: number;
  dataBits: 7 | 8;
  parity: "odd" | "even" | "none";
  stopBits: 1 | 2;
  format: 5 | 4 | 1;
  sumCheck: boolean;
  /** Frame 1C: milliseconds that the PLC waits before it answers. */
  messageWait: number;
  /** The serial port's control lines. */
  rts: "on" | "off";
  dtr: "on" | "off";
  network: number;
  pc: number;
  moduleIo: number;
  moduleStation: number;
  station: number;
  selfStation: number;
  /** How an iQ-F is set to read X and Y numbers in ASCII frames. */
  asciiXy: "octal" | "hex";
  /** How the PLC reads ZR numbers in ASCII frames. Sources disagree, so ZR is refused until this is set. */
  asciiZr: "unset" | "hex" | "decimal";
  /** Of each STRING that names none. */
  codePage: TextCodePage;
  /** For the nodes: whether their status names the CPU and its mode while all is well. */
  showCpu: boolean;
}

/** Whether the PLC's end is a serial port, so that bytes take time. */
export function isSerialLine({ transport }: Pick<LineSettings, "transport">): boolean {
  return transport === "serial" || transport === "serial-tcp";
}

/** Whether other stations may use the same serial port or socket. */
export function sharesChannel(settings: LineSettings): boolean {
  return settings.shareSocket || isSerialLine(settings);
}

/** A simulator listens on 127.0.0.1 unless told otherwise, and may leave its port to the system. */
export type SettingsRole = "client" | "simulator";

/** The settings that these saved properties mean. Throws the first problem, which names its field. */
export function resolveSettings(raw: object, role: SettingsRole = "client"): LineSettings {
  const form = new SettingsForm(raw);
  const settings = readSettings(form, role);
  const [problem] = form.problems;
  if (problem) throw new MelsecError("settings", problem.message, `check ${problem.field}`);
  return settings;
}

/** Everything that a dialog should refuse. */
export function settingsProblems(raw: object, role: SettingsRole = "client"): SettingsProblem[] {
  const form = new SettingsForm(raw);
  const { series, transport, port, localPort } = readSettings(form, role);
  // These two are sound in a simulator, and one resolved object may serve both ends.
  if (role === "client" && port === 0) form.complain("port", "port must be the PLC's, from 1 to 65535.");
  if (role === "client" && series === "FX3" && transport === "udp" && localPort === 0) {
    form.complain(
      "localPort",
      "localPort is needed: an FX3 sends UDP replies to the port in its parameters.",
    );
  }
  return form.problems;
}

/** Why a frame that the series has may still not work, if it is known not to on some of its ports. */
export function frameCaution({ series, frame, commModule }: LineSettings): string | undefined {
  if (frame !== "4E") return undefined;
  if (series === "iQ-F") return "An FX5UC may close the connection at 4E, though an FX5U answers it: try 3E.";
  return (series === "L" || series === "Q") && !commModule
    ? "Most built-in ports ignore 4E: try 3E."
    : undefined;
}

/** What is wrong with a remote password for this line, if anything. */
export function passwordProblem(password: string, series: SeriesName): string | undefined {
  const [least, most] = SERIES[series].passwordLength;
  if (password.length >= least && password.length <= most && /^[ -~]+$/.test(password)) return undefined;
  const length = least === most ? least : `${least} to ${most}`;
  return `The remote password of the ${series} series has ${length} ASCII characters.`;
}

function readSettings(form: SettingsForm, role: SettingsRole): LineSettings {
  const series = form.choice("series", SERIES_NAMES, "L");
  const transport = form.choice("transport", ["tcp", "udp", "serial", "serial-tcp"], "tcp");
  const isSerial = isSerialLine({ transport });
  const frame = readFrame(form, series, transport);
  // A dialog keeps the fields of the other transport, hidden. They must not count.
  const blank = new SettingsForm({});
  const ethernet = readEthernet(transport === "serial" ? blank : form, transport === "udp", role);
  const serial = readSerial(isSerial ? form : blank, frame);
  return {
    series,
    transport,
    frame,
    commModule: form.choice("commModule", [false, true], false),
    timeout: form.integer("timeout", 10, 600_000, 2000),
    ...ethernet,
    ...serial,
    // A 1E reply does not say which station it is from.
    shareSocket: (frame === "3E" || frame === "4E") && form.choice("shareSocket", [false, true], false),
    ...readSerialPort(transport === "serial" ? form : blank),
    ...(isSerial && { encoding: serial.format === 5 ? "binary" : "ascii" }),
    network: form.integer("network", 0, 0xff, 0),
    pc: form.integer("pc", 0, 0xff, 0xff),
    moduleIo: form.integer("moduleIo", 0, 0xffff, 0x3ff),
    moduleStation: form.integer("moduleStation", 0, 0xff, 0),
    asciiXy: form.choice("asciiXy", ["octal", "hex"], "octal"),
    asciiZr: form.choice("asciiZr", ["unset", "hex", "decimal"], "unset"),
    showCpu: form.choice("showCpu", [false, true], false),
    codePage: codePageNamed(form.text("codePage")) ?? form.choice("codePage", TEXT_CODE_PAGES, "Latin-1"),
  };
}

function readFrame(form: SettingsForm, series: SeriesName, transport: LineSettings["transport"]): Frame {
  const carried: readonly Frame[] = isSerialLine({ transport }) ? SERIAL_FRAMES : ETHERNET_FRAMES;
  const possible = SERIES[series].frames.filter((frame) => carried.includes(frame));
  const frame = form.choice("frame", [...ETHERNET_FRAMES, ...SERIAL_FRAMES], possible[0] ?? "3E");
  if (!possible.includes(frame)) {
    form.complain(
      "frame",
      `frame ${frame} cannot work with the ${series} series over ${transport}. Choose ${possible.join(" or ")}.`,
    );
  }
  return frame;
}

type EthernetSettings = Pick<LineSettings, "encoding" | "host" | "port" | "localPort">;

function readEthernet(form: SettingsForm, udp: boolean, role: SettingsRole): EthernetSettings {
  const host = form.text("host") || (role === "simulator" ? "127.0.0.1" : "");
  const problem = hostProblem(host);
  if (problem) form.complain("host", problem);
  return {
    encoding: form.choice("encoding", ["binary", "ascii"], "binary"),
    host,
    port: form.integer("port", 0, 65535, 0x5002),
    localPort: udp ? form.integer("localPort", 0, 65535, 0) : 0,
  };
}

type SerialSettings = Pick<
  LineSettings,
  | "baudRate"
  | "dataBits"
  | "parity"
  | "stopBits"
  | "format"
  | "sumCheck"
  | "messageWait"
  | "station"
  | "selfStation"
>;

function readSerialPort(form: SettingsForm): Pick<LineSettings, "path" | "rts" | "dtr"> {
  const path = form.text("path");
  if (path === "") form.complain("path", PATH_MISSING);
  return {
    path,
    rts: form.choice("rts", ["on", "off"], "on"),
    dtr: form.choice("dtr", ["on", "off"], "on"),
  };
}

function readMessageWait(form: SettingsForm): number {
  const wait = form.integer("messageWait", 0, 150, 0);
  if (wait % 10 !== 0)
    form.complain("messageWait", `messageWait goes in steps of 10 ms, so it cannot be ${wait}.`);
  return wait;
}

function readSerial(form: SettingsForm, frame: Frame): SerialSettings {
  const format = form.choice("format", [5, 4, 1], frame === "3C" || frame === "1C" ? 4 : 5);
  const dataBits = form.choice("dataBits", [8, 7], 8);
  if (format === 5 && frame !== "4C") {
    form.complain("format", `format 5 needs frame 4C. With ${frame}, choose format 4 or 1.`);
  }
  if (format === 5 && dataBits === 7) form.complain("dataBits", "dataBits must be 8, as format 5 is binary.");
  return {
    baudRate: form.integer("baudRate", 50, 230_400, 19_200),
    dataBits,
    parity: form.choice("parity", ["odd", "even", "none"], "odd"),
    stopBits: form.choice("stopBits", [1, 2], 1),
    format,
    sumCheck: form.choice("sumCheck", [true, false], true),
    messageWait: frame === "1C" ? readMessageWait(form) : 0,
    station: form.integer("station", 0, 31, 0),
    selfStation: form.integer("selfStation", 0, 31, 0),
  };
}

/** Where the line leads, for messages. */
export function describeLine({ transport, host, port, path, station }: LineSettings): string {
  const place = transport === "serial" ? path : `${host}:${port}`;
  return isSerialLine({ transport }) ? `${place} (station ${station})` : place;
}
