// modbus-serial makes and reads the RTU frames. It is given no socket, no port and no timer: its own ports take a
// late reply for the next request's, and its own timers would run beside ours.
import { EventEmitter } from "node:events";
import type { Reply, Request } from "../requests";

type Done = (
  error: (Error & { modbusCode?: number }) | null,
  result?: { data?: (number | boolean)[] },
) => void;
type Send = (unit: number, start: number, countOrValues: unknown, done: Done) => void;
type Master = EventEmitter & { open(): void } & Record<`writeFC${number}`, Send | undefined>;

/** It brings the native part of serialport, so it is loaded for the first connection. */
function newMaster(port: EventEmitter): Master {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- import() would wait outside the client's clock.
  const ModbusRtu = require("modbus-serial") as new (port: EventEmitter) => Master;
  return new ModbusRtu(port);
}

/** On Node's pool of buffers, which costs far less than memory of its own. */
function elementsOf(values: readonly (number | boolean)[]): Uint16Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(values.length * 2);
  const elements = new Uint16Array(buffer, byteOffset, values.length);
  elements.set(values as number[]);
  return elements;
}

function argumentOf({ functionCode, count, data }: Request): unknown {
  if (!data) return count;
  return functionCode === 5 || functionCode === 6 ? data[0] : data;
}

/** For one unit, and one request at a time. */
export class Codec {
  private readonly port = Object.assign(new EventEmitter(), {
    isOpen: true,
    open: (opened: () => void) => opened(),
    write: (frame: Buffer) => void (this.sent = frame),
  });
  private readonly master = newMaster(this.port);
  private sent: Buffer = Buffer.alloc(0);
  private outcome: Parameters<Done> | undefined;
  private readonly done: Done = (...outcome) => void (this.outcome = outcome);

  constructor(private readonly unit: number) {
    this.master.open();
  }

  encode(request: Request): Buffer {
    this.master[`writeFC${request.functionCode}`]?.(this.unit, request.start, argumentOf(request), this.done);
    return this.sent;
  }

  /** Nothing if the frame cannot be the reply to `request`, which was encoded last. */
  decode(frame: Buffer, request: Request): Reply | undefined {
    const [error, result] = this.feed(frame) ?? [];
    if (!result) return error?.modbusCode;
    // The library checks neither that a write's reply repeats the request, nor a read's count of bytes.
    if (request.data) return frame.compare(this.sent, 0, 6, 0, 6) === 0 ? new Uint16Array(0) : undefined;
    if (frame[2] !== frame.length - 5) return undefined;
    return elementsOf(result.data ?? []);
  }

  private feed(frame: Buffer): Codec["outcome"] {
    this.outcome = undefined;
    this.port.emit("data", frame);
    return this.outcome;
  }
}
