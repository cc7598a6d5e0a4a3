import { connect } from "node:net";
import { say } from "../../packml/messages/say";
import type { Channel, ChannelListener } from "./channel";
import { closedByPeerError, socketError, unreachableError, type Peer } from "./errors";

/** The system repeats an unanswered SYN ever more rarely, so a new attempt finds a returned PLC sooner. */
const LONGEST_CONNECT_MS = 3000;
/** A longer reply comes in several pieces. */
const CHUNK_BYTES = 16_384;

export function openTcpChannel(peer: Peer, listener: ChannelListener): Channel {
  const buffer = Buffer.alloc(CHUNK_BYTES);
  const callback = (length: number): boolean => {
    listener.received(buffer.subarray(0, length));
    return true;
  };
  // onread spares each reply an allocation and a trip through the stream machinery.
  const socket = connect({
    host: peer.host,
    port: peer.port,
    noDelay: true,
    onread: { buffer, callback },
  });
  const patience = Math.min(peer.timeout, LONGEST_CONNECT_MS);
  const timer = setTimeout(() => {
    // If this process was busy, the connection may be waiting to be noticed.
    setImmediate(() => {
      if (socket.connecting)
        listener.broke(unreachableError(peer, say("noAnswerWithin", { number: patience })));
    });
  }, patience);
  socket.on("connect", () => listener.opened());
  socket.on("error", (error) => listener.broke(socketError(error, peer)));
  const closed = new Promise<void>((resolve) => {
    socket.on("close", () => {
      clearTimeout(timer);
      listener.broke(closedByPeerError(peer));
      resolve();
    });
  });
  return {
    send: (bytes) => void socket.write(bytes),
    close: (abandon) => {
      // After a plain close, the system would go on trying to deliver an old write.
      if (abandon && socket.writable && !socket.connecting) socket.resetAndDestroy();
      else socket.destroy();
      return closed;
    },
  };
}
