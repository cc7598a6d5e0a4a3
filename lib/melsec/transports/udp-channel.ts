import { createSocket, type Socket } from "node:dgram";
import { isIPv6 } from "node:net";
import { say } from "../../packml/messages/say";
import type { LineSettings } from "../settings";
import type { Channel, ChannelListener } from "../../plc/wire/channel";
import { socketError } from "../../plc/wire/errors";
import { connectionError, peerOf } from "./connection-errors";

export function udpSocketFor(host: string): Socket {
  return createSocket(isIPv6(host) ? "udp6" : "udp4");
}

export function openUdpChannel(settings: LineSettings, listener: ChannelListener): Channel {
  const socket = udpSocketFor(settings.host);
  const report = (error: NodeJS.ErrnoException | null): void => {
    const inUse = `Local port ${settings.localPort} is in use. Give each connection its own.`;
    if (error?.code === "EADDRINUSE") listener.broke(connectionError(inUse, say("localPortInUse")));
    else if (error) listener.broke(socketError(error, peerOf(settings)));
  };
  let closed: Promise<void> | undefined;
  socket.on("error", report);
  socket.on("message", (bytes) => listener.received(bytes));
  socket.on("connect", () => listener.opened());
  // Connected, so that the system drops datagrams from anyone else.
  socket.bind({ port: settings.localPort, exclusive: true }, () => {
    if (!closed) socket.connect(settings.port, settings.host);
  });
  return {
    send: (bytes) => socket.send(bytes, report),
    close: () => (closed ??= new Promise((resolve) => socket.close(resolve))),
  };
}
