import type { Channel, ChannelListener } from "../../plc/wire/channel";
import { CHECK_DEVICE_SERVER, type Peer } from "../../plc/wire/errors";
import { serialLine } from "../../plc/wire/serial-channel";
import { joinLine } from "../../plc/wire/shared-channel";
import { openTcpChannel } from "../../plc/wire/tcp-channel";
import { placeOf, serialSettings, type ModbusSettings } from "../settings";

export type OpenChannel = (settings: ModbusSettings, listener: ChannelListener) => Channel;

const CHECK_SERVER = "Check the port, usually 502, and that the PLC's Modbus TCP server is switched on.";

/** The units on one serial port or device server share it. Over Modbus TCP, each has a socket of its own. */
export const openChannel: OpenChannel = (settings, listener) => {
  const { transport, host, port, timeout } = settings;
  if (transport === "serial") return joinLine("modbus", serialLine(serialSettings(settings)), listener);
  const place = placeOf(settings);
  const whenRefused = transport === "tcp" ? CHECK_SERVER : CHECK_DEVICE_SERVER;
  const peer: Peer = { name: place, host, port, timeout, whenRefused };
  if (transport === "tcp") return openTcpChannel(peer, listener);
  const open = (own: ChannelListener): Channel => openTcpChannel(peer, own);
  return joinLine("modbus", { place, signature: "", agreedOn: "", isSocket: true, open }, listener);
};
