import { realpathSync } from "node:fs";
import type { SerialPort } from "serialport";
import { asPlcError } from "../errors";
import type { Channel, ChannelListener } from "./channel";
import { connectionError, serialError } from "./errors";
import type { SerialSettings } from "./settings";
import type { ChannelSpec } from "./shared-channel";

/** A name under /dev/serial/by-id is a link to another, such as /dev/ttyUSB0. COM3 is no file. */
function realPathOf(path: string): string {
  try {
    return path.startsWith("/") ? realpathSync(path) : path;
  } catch {
    return path;
  }
}

/** For `joinLine`. */
export function serialLine(settings: SerialSettings): ChannelSpec {
  const { path, baudRate, dataBits, parity, stopBits, rts, dtr } = settings;
  return {
    place: path,
    realPlace: realPathOf(path),
    signature: [baudRate, dataBits, parity, stopBits, rts, dtr].join(),
    agreedOn: "baud rate, parity, number of bits, RTS or DTR",
    isSocket: false,
    open: (listener) => openSerialChannel(settings, listener),
  };
}

function openSerialChannel(settings: SerialSettings, listener: ChannelListener): Channel {
  const broke = (cause: unknown): void => listener.broke(serialError(cause, settings.path));
  let port: SerialPort | undefined;
  let closed: Promise<void> | undefined;
  const opening = openPort(settings, broke).then((open) => {
    port = open;
    if (closed) return;
    port.on("data", (bytes: Buffer) => listener.received(bytes));
    listener.opened();
  }, broke);
  const shut = (done: () => void): void => (port?.isOpen ? port.close(() => done()) : done());
  return {
    send: (bytes) => void port?.write(bytes),
    close: () => (closed ??= opening.then(() => new Promise(shut))),
  };
}

async function openPort(settings: SerialSettings, broke: (cause: unknown) => void): Promise<SerialPort> {
  const { path, baudRate, dataBits, parity, stopBits, rts, dtr } = settings;
  // Loaded here, so that its native part costs nothing, and cannot fail, where only Ethernet is used.
  const { SerialPort } = await import("serialport");
  // No flow control: it would hold a write back, and send it when nobody expects it any more.
  const port = new SerialPort({ path, baudRate, dataBits, parity, stopBits, autoOpen: false });
  port.on("error", broke);
  port.on("close", (error: unknown) => broke(error ?? "closed"));
  await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
  // A port that has no such lines, as a pseudo-terminal, refuses this and works all the same.
  await new Promise((resolve) => port.set({ rts: rts === "on", dtr: dtr === "on" }, resolve));
  return port;
}

export interface SerialPortEntry {
  path: string;
  manufacturer?: string;
}

/** Rejects where the system cannot list them, as in a container without udev. A path can still be typed. */
export async function listSerialPorts(): Promise<SerialPortEntry[]> {
  try {
    const { SerialPort } = await import("serialport");
    return (await SerialPort.list()).map(({ path, manufacturer }) => ({ path, manufacturer }));
  } catch (error) {
    const { message } = asPlcError(error);
    throw connectionError(
      `The serial ports cannot be listed (${message}). Type the path.`,
      "cannot list ports",
    );
  }
}
