// Finds whole frames in bytes that come in any pieces. Above this file, every frame is an RTU frame.
import { replyLength, type Request } from "../requests";

export interface Framing {
  /** Whether bytes have come since the last request that are no frame of this unit, or not yet. */
  readonly hasLeftovers: boolean;
  /** The bytes to send for a request's frame. */
  wrap(frame: Buffer, request: Request): Buffer;
  /** The frames that these bytes complete. Throws the reason if no later byte can be trusted. */
  take(bytes: Buffer): Buffer[];
}

const CRC_OF_BYTE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xa001 : 0);
  return crc;
});

/** The library's own goes bit by bit, which is too slow to try at each byte of noise. */
function crcOf(bytes: Buffer, start: number, end: number): number {
  let crc = 0xffff;
  for (let at = start; at < end; at++)
    crc = (crc >>> 8) ^ (CRC_OF_BYTE[(crc ^ (bytes[at] ?? 0)) & 0xff] ?? 0);
  return crc;
}

const NOTHING = Buffer.alloc(0);
const HEADER_BYTES = 6;
const LONGEST_BODY = 254;

/** Shared by all sockets, since a gateway may send a late reply down the next one. */
let lastTransaction = 0;

/** Modbus TCP. A reply with another transaction number than the last request's is dropped. */
export class TcpFraming implements Framing {
  hasLeftovers = false;
  private rest: Buffer = NOTHING;
  private transaction = -1;

  constructor(private readonly unit: number) {}

  wrap(frame: Buffer): Buffer {
    const length = frame.length - 2;
    const bytes = Buffer.allocUnsafe(HEADER_BYTES + length);
    this.transaction = lastTransaction = (lastTransaction + 1) & 0xffff;
    this.hasLeftovers = false;
    bytes.writeUInt16BE(this.transaction, 0);
    bytes.writeUInt32BE(length, 2);
    frame.copy(bytes, HEADER_BYTES, 0, length);
    return bytes;
  }

  take(chunk: Buffer): Buffer[] {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    const frames: Buffer[] = [];
    let at = 0;
    while (bytes.length - at >= HEADER_BYTES) {
      // The protocol's number is 0, so it reads as part of the length.
      const length = bytes.readUInt32BE(at + 2);
      if (length < 3 || length > LONGEST_BODY) throw new Error("it is not Modbus TCP");
      const end = at + HEADER_BYTES + length;
      if (end > bytes.length) break;
      if (bytes.readUInt16BE(at) === this.transaction) frames.push(this.asRtu(bytes, end - length, end));
      at = end;
    }
    this.rest = at < bytes.length ? Buffer.from(bytes.subarray(at)) : NOTHING;
    this.hasLeftovers = frames.length === 0;
    return frames;
  }

  private asRtu(bytes: Buffer, start: number, end: number): Buffer {
    const length = end - start;
    const frame = Buffer.allocUnsafe(length + 2);
    bytes.copy(frame, 0, start, end);
    // Some PLCs answer with a unit ID of their own. The transaction number has shown whose reply it is.
    frame[0] = this.unit;
    frame.writeUInt16LE(crcOf(frame, 0, length), length);
    return frame;
  }
}

/** Enough for the longest frame, behind another. */
const MOST_KEPT = 512;

/** The length of the reply that would begin here. */
function lengthAt(bytes: Buffer, at: number): number | undefined {
  const functionCode = bytes[at + 1] ?? 0;
  if (functionCode > 0x80) return 5;
  if (functionCode >= 1 && functionCode <= 4) return 5 + (bytes[at + 2] ?? 0);
  return [5, 6, 15, 16].includes(functionCode) ? 8 : undefined;
}

/**
 * RTU. A USB adapter or a device server does not keep the silences between frames, so a frame is known by its unit,
 * its length and its CRC. Noise and other units' frames are passed over.
 */
export class RtuFraming implements Framing {
  private rest: Buffer = NOTHING;
  private request: Request | undefined;
  /** Some two-wire adapters hear themselves. The echo of function 5 or 6 looks just like its reply. */
  private echoes: boolean | undefined;
  private echo: Buffer | undefined;
  private leftInTurn: boolean | undefined;

  constructor(private readonly unit: number) {}

  get hasLeftovers(): boolean {
    return this.leftInTurn ?? this.rest.length > 0;
  }

  /** Call when the unit gives up the line. The other units' replies that follow are not its garbled one. */
  endTurn(): void {
    this.leftInTurn ??= this.rest.length > 0;
  }

  /** The first request must be a read, whose echo cannot pass for its reply. */
  wrap(frame: Buffer, request: Request): Buffer {
    if (this.request) this.echoes ??= false;
    this.request = request;
    this.leftInTurn = undefined;
    this.echo = this.echoes === false ? undefined : frame;
    return frame;
  }

  /** Call before a request, unless a frame that has begun to arrive must still be noticed. */
  clear(): void {
    this.rest = NOTHING;
  }

  take(chunk: Buffer): Buffer[] {
    let bytes = this.withoutEcho(Buffer.concat([this.rest, chunk]));
    const frames: Buffer[] = [];
    for (let found = this.find(bytes); found; found = this.find(bytes)) {
      frames.push(bytes.subarray(found.start, found.end));
      bytes = bytes.subarray(found.end);
    }
    this.rest = bytes.subarray(-MOST_KEPT);
    return frames;
  }

  private withoutEcho(bytes: Buffer): Buffer<ArrayBuffer> {
    const at = this.echo ? bytes.indexOf(this.echo) : -1;
    if (!this.echo || at < 0) return bytes as Buffer<ArrayBuffer>;
    const without = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + this.echo.length)]);
    [this.echoes, this.echo] = [true, undefined];
    return without;
  }

  private find(bytes: Buffer): { start: number; end: number } | undefined {
    const { request, unit } = this;
    for (let start = bytes.indexOf(unit); start >= 0; start = bytes.indexOf(unit, start + 1)) {
      const length = lengthAt(bytes, start);
      if (length === undefined) continue;
      const end = start + length;
      if (end <= bytes.length) {
        if (bytes.readUInt16LE(end - 2) === crcOf(bytes, start, end - 2)) return { start, end };
        // The data of a reply that is still arriving may look like a frame.
      } else if (request && bytes[start + 1] === request.functionCode && length === replyLength(request))
        break;
    }
    return undefined;
  }
}
