// What the product finds in place of `net.connect` and of the library serialport.
import { EventEmitter } from "node:events";
import type { Cable } from "./cable";
import type { Process } from "./process";
import type { Time } from "./time";

export const BAUD_RATE = 57_600;
/** A byte is 11 bits. */
const msFor = (bytes: Buffer) => Math.ceil((bytes.length * 11_000) / BAUD_RATE);
const THINKING_MS = 3;
/** One reply in this many comes in two pieces. */
const SPLIT_EVERY = 7;

function splitter(take: (piece: Buffer) => void) {
  let replies = 0;
  return (reply: Buffer) => {
    const cut = ++replies % SPLIT_EVERY === 0 ? 1 + (replies % (reply.length - 1)) : 0;
    if (cut > 0) take(reply.subarray(0, cut));
    take(reply.subarray(cut));
  };
}

export function socketOn(cable: Cable, process: Process, { onread }) {
  const socket = Object.assign(new EventEmitter(), { connecting: true, writable: true }) as any;
  const connection = cable.open(process, {
    connected() {
      socket.connecting = false;
      socket.emit("connect");
    },
    received: splitter((piece) => onread.callback(piece.copy(onread.buffer))),
    wasReset() {
      socket.emit("error", Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" }));
      socket.resetAndDestroy();
    },
  });
  const close = (resets: boolean) => () => {
    if (socket.writable) process.post(0, () => socket.emit("close"));
    socket.writable = false;
    connection.close(resets);
  };
  const write = (request: Buffer) => connection.send(Buffer.from(request));
  return Object.assign(socket, { write, destroy: close(false), resetAndDestroy: close(true) });
}

/**
 * One RS-485 line, with `cables[0]` to unit 1, and so on. What is sent on a cut cable is lost. A reply goes to whoever
 * has the port open by then.
 */
export class SerialLine {
  private listener?: (reply: Buffer, arrived: () => void) => void;
  private freeAt = 0;

  constructor(
    private readonly time: Time,
    private readonly cables: readonly Cable[],
  ) {}

  library(process: Process) {
    const newPort = () => {
      const port = Object.assign(new EventEmitter(), { isOpen: false }) as any;
      const take = splitter((piece) => port.emit("data", piece));
      const become = (isOpen: boolean) => (done) => {
        port.isOpen = isOpen;
        process.post(1, () => done());
      };
      this.listener = (reply, arrived) =>
        process.post(0, () => {
          if (!port.isOpen) return;
          arrived();
          take(reply);
        });
      const write = (request: Buffer) => this.send(Buffer.from(request));
      return Object.assign(port, {
        open: become(true),
        close: become(false),
        set: (_, done) => done(),
        write,
      });
    };
    return {
      SerialPort: function () {
        return newPort();
      },
    };
  }

  private send(request: Buffer) {
    const { time } = this;
    const cable = this.cables[request[0] - 1];
    const sendBack = (reply: Buffer, arrived: () => void) => {
      this.freeAt = Math.max(this.freeAt, time.now + THINKING_MS) + msFor(reply);
      time.after(this.freeAt - time.now, () => cable.isCut || this.listener?.(reply, arrived));
    };
    cable.onRequest?.(request);
    time.after(msFor(request), () => cable.isCut || cable.serve(request, sendBack));
  }
}
