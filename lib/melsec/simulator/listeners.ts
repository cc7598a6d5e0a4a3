import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { asMelsecError, type MelsecError } from "../errors";
import type { LineSettings } from "../settings";
import type { Channel } from "../../plc/wire/channel";
import { openChannel } from "../transports/open-channel";
import { udpSocketFor } from "../transports/udp-channel";

/** The way back to one client. */
export interface Peer {
  send(bytes: Buffer): void;
  /** Resets a TCP connection. Other lines have none. */
  reset(): void;
}

interface ListenerHost {
  /** Gives the function that takes this client's bytes. */
  accept(peer: Peer): (bytes: Buffer) => void;
  /** The serial port has gone. */
  lost(error: MelsecError): void;
}

/** The simulator's end of a line. */
export interface Listener {
  port: number;
  sockets: ReadonlySet<Socket>;
  close(): Promise<void>;
}

const MOST_UDP_CLIENTS = 256;
const nothing = (): undefined => undefined;

export function listen(
  settings: LineSettings,
  host: ListenerHost,
  maxConnections: number,
): Promise<Listener> {
  if (settings.transport === "tcp" || settings.transport === "serial-tcp")
    return listenTcp(settings, host, maxConnections);
  return settings.transport === "udp" ? listenUdp(settings, host) : listenSerial(settings, host);
}

async function listenTcp(
  settings: LineSettings,
  host: ListenerHost,
  maxConnections: number,
): Promise<Listener> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    // A client that vanishes is an everyday event for a PLC.
    socket.on("error", nothing);
    if (sockets.size >= maxConnections) {
      socket.destroy();
      return;
    }
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
    socket.on("drain", () => socket.resume());
    const send = (bytes: Buffer): void => {
      // Replies must not pile up for a client that does not read them.
      if (socket.writable && !socket.write(bytes)) socket.pause();
    };
    socket.on("data", host.accept({ send, reset: () => resetSocket(socket) }));
  });
  server.on("error", nothing);
  await once(server.listen(settings.port, settings.host), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    sockets,
    close: async () => {
      const closed = [server, ...sockets].map((end) => new Promise((resolve) => end.once("close", resolve)));
      server.close();
      for (const socket of sockets) socket.destroy();
      await Promise.all(closed);
    },
  };
}

export function resetSocket(socket: Socket): void {
  // A reset fails on a socket that has begun to shut down.
  if (socket.writable) socket.resetAndDestroy();
  else socket.destroy();
}

async function listenUdp(settings: LineSettings, host: ListenerHost): Promise<Listener> {
  const socket = udpSocketFor(settings.host);
  const clients = new Map<string, (bytes: Buffer) => void>();
  let open = true;
  socket.on("error", nothing);
  socket.on("message", (bytes, { address, port }) => {
    if (port === 0) return;
    const key = `${address} ${port}`;
    const send = (reply: Buffer): void => {
      if (open) socket.send(reply, port, address, nothing);
    };
    const receive = clients.get(key) ?? host.accept({ send, reset: nothing });
    // Moved to the back, so that the client that has been quiet longest is the one forgotten.
    clients.delete(key);
    clients.set(key, receive);
    if (clients.size > MOST_UDP_CLIENTS) clients.delete(clients.keys().next().value ?? key);
    receive(bytes);
  });
  const close = (): Promise<void> => {
    open = false;
    return new Promise((resolve) => socket.close(resolve));
  };
  try {
    const listening = once(socket, "listening");
    socket.bind(settings.port, settings.host);
    await listening;
  } catch (error) {
    await close();
    throw error;
  }
  return { port: socket.address().port, sockets: new Set(), close };
}

function listenSerial(settings: LineSettings, host: ListenerHost): Promise<Listener> {
  return new Promise((resolve, reject) => {
    let open = false;
    const channel: Channel = openChannel(
      settings,
      {
        opened: () => {
          open = true;
          resolve({ port: 0, sockets: new Set(), close: () => channel.close() });
        },
        received: host.accept({ send: (bytes) => channel.send(bytes), reset: nothing }),
        broke: (error) => (open ? host.lost(asMelsecError(error)) : reject(asMelsecError(error))),
      },
      "simulator",
    );
  });
}
