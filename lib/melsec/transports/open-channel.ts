import type { Channel, ChannelListener } from "../../plc/wire/channel";
import {
  listSerialPorts as listPorts,
  serialLine,
  type SerialPortEntry,
} from "../../plc/wire/serial-channel";
import { joinLine } from "../../plc/wire/shared-channel";
import { openTcpChannel } from "../../plc/wire/tcp-channel";
import { asMelsecError } from "../errors";
import { sharesChannel, type LineSettings, type SettingsRole } from "../settings";
import { peerOf } from "./connection-errors";
import { openUdpChannel } from "./udp-channel";

/** Stations of one role on one shared line get the same. Throws if they disagree on its settings. */
export function openChannel(settings: LineSettings, listener: ChannelListener, role: SettingsRole): Channel {
  const { transport, host, port, frame, encoding, localPort } = settings;
  const family = `${role} ${transport}`;
  if (transport === "serial") return joinLine(family, serialLine(settings), listener);
  const open = (own: ChannelListener): Channel =>
    transport === "udp" ? openUdpChannel(settings, own) : openTcpChannel(peerOf(settings), own);
  if (!sharesChannel(settings)) return open(listener);
  const signature = transport === "serial-tcp" ? "" : [frame, encoding, localPort].join();
  const agreedOn = "frame, data code or local port";
  return joinLine(family, { place: `${host}:${port}`, signature, agreedOn, isSocket: true, open }, listener);
}

/** Rejects where the system cannot list them, as in a container without udev. A path can still be typed. */
export function listSerialPorts(): Promise<SerialPortEntry[]> {
  return listPorts().catch((error: unknown) => Promise.reject(asMelsecError(error)));
}
