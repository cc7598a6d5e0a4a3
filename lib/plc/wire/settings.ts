// What every driver's settings say of a socket or a serial port. It runs in the editor too.
import { show } from "../errors";

export interface SerialSettings {
  readonly path: string;
  readonly baudRate: number;
  readonly dataBits: 7 | 8;
  readonly parity: "odd" | "even" | "none";
  readonly stopBits: 1 | 2;
  /** The port's control lines. */
  readonly rts: "on" | "off";
  readonly dtr: "on" | "off";
}

export const PATH_MISSING = "path is missing. Give the serial port, such as /dev/ttyUSB0 or COM3.";

export function hostProblem(host: string): string | undefined {
  if (host === "") return "host is missing. Give the PLC's IP address or name.";
  const isBare = !/[\s/]|^[^:]*:\d*$/.test(host);
  return isBare ? undefined : `host must be an IP address or a name alone, not ${show(host)}.`;
}

/** Milliseconds that these bytes take on a serial cable. */
export function timeOnCable(bytes: number, { baudRate, dataBits, parity, stopBits }: SerialSettings): number {
  return (bytes * (1 + dataBits + (parity === "none" ? 0 : 1) + stopBits) * 1000) / baudRate;
}

/** At this many baud a word, a portion occupies a serial cable for about 75 ms. */
const BAUD_A_WORD = 300;
const SMALLEST_PORTION = 40;

/** `PortTiming.portion` on a serial cable. */
export function portionOnCable(baudRate: number, bytesAWord = 2): number {
  return Math.max(SMALLEST_PORTION, (baudRate / BAUD_A_WORD) * (2 / bytesAWord));
}
