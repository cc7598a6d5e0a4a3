// A Modbus device for tests. It shares no framing with the driver, and does no I/O until it is served.
import { createServer, type AddressInfo, type Socket } from "node:net";
import { parseAddress, sizeOf, type Table } from "../../lib/modbus/address";
import type { WordOrder } from "../../lib/modbus/settings";
import { elementsOf, valueIn } from "../../lib/modbus/word-order";

const TABLE_OF: Record<number, Table> = {
  1: "C",
  2: "DI",
  3: "HR",
  4: "IR",
  5: "C",
  6: "HR",
  15: "C",
  16: "HR",
};
const MOST: Record<number, number> = { 1: 2000, 2: 2000, 3: 125, 4: 125, 5: 1, 6: 1, 15: 1968, 16: 123 };

export class ModbusDevice {
  readonly tables = Object.fromEntries(
    ["HR", "IR", "C", "DI"].map((name) => [name, new Uint16Array(10_000)]),
  );
  /** Such as "3:100+4", for function 3 and four registers from 100. */
  readonly requests: string[] = [];
  /** Ranges that it lacks, each up to but not including its end. */
  holes: [table: Table, start: number, end: number][] = [];
  /** Gives an exception's code to refuse a request, or "silent" to ignore it. */
  refuses?: (functionCode: number, start: number, count: number) => number | "silent" | undefined;

  constructor(public wordOrder: WordOrder = "high-first") {}

  get(text: string): any {
    const address = parseAddress(text);
    return valueIn(this.tables[address.table], address.number, address, this.wordOrder);
  }

  set(text: string, value: unknown) {
    const address = parseAddress(text);
    const { table, number, bit, count } = address;
    const elements = elementsOf(value, address, this.wordOrder);
    const masks = bit === undefined ? undefined : elementsOf(Array(count).fill(1), address, this.wordOrder);
    for (let i = 0; i < sizeOf(address); i++)
      this.tables[table][number + i] =
        (this.tables[table][number + i] & ~(masks?.[i] ?? 0xffff)) | elements[i];
  }

  /** From a request's function code and data to its reply's. */
  answer(pdu: Buffer): Buffer | undefined {
    const [code, start, table] = [pdu[0], pdu.readUInt16BE(1), TABLE_OF[pdu[0]]];
    const count = code === 5 || code === 6 ? 1 : pdu.readUInt16BE(3);
    if (this.requests.length < 100_000) this.requests.push(`${code}:${start}+${count}`);
    const refusal = this.refuses?.(code, start, count) ?? this.objection(code, start, count);
    if (refusal) return refusal === "silent" ? undefined : Buffer.of(code | 0x80, refusal);
    const cells = this.tables[table].subarray(start, start + count);
    if (code <= 4) {
      const data = Buffer.alloc(code <= 2 ? Math.ceil(count / 8) : count * 2);
      cells.forEach((cell, i) =>
        code <= 2 ? (data[i >> 3] |= cell << (i & 7)) : data.writeUInt16BE(cell, i * 2),
      );
      return Buffer.concat([Buffer.of(code, data.length), data]);
    }
    if (code <= 6) cells[0] = code === 5 ? Number(pdu[3] === 0xff) : pdu.readUInt16BE(3);
    else
      for (let i = 0; i < count; i++)
        cells[i] = code === 15 ? (pdu[6 + (i >> 3)] >> (i & 7)) & 1 : pdu.readUInt16BE(6 + i * 2);
    return pdu.subarray(0, 5);
  }

  private objection(code: number, start: number, count: number) {
    const table = TABLE_OF[code];
    if (!table) return 1;
    if (count < 1 || count > MOST[code]) return 3;
    const isInHole = this.holes.some(([of, from, to]) => of === table && start < to && from < start + count);
    return isInHole || start + count > this.tables[table].length ? 2 : undefined;
  }
}

export function withCrc(bytes: Buffer): Buffer {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let i = 0; i < 8; i++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  return Buffer.concat([bytes, Buffer.of(crc & 0xff, crc >> 8)]);
}

/** One client's end of a line with these devices, by unit ID. Gives the function that takes the client's bytes. */
export function modbusEnd(
  units: Record<number, ModbusDevice>,
  isRtu: boolean,
  send: (reply: Buffer) => void,
) {
  let bytes = Buffer.alloc(0);
  const nextLength = () => (isRtu ? (bytes[1] >= 15 ? 9 + bytes[6] : 8) : 6 + bytes.readUInt16BE(4));
  return (chunk: Buffer) => {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= 8 && bytes.length >= nextLength()) {
      const frame = bytes.subarray(0, nextLength());
      bytes = bytes.subarray(frame.length);
      const body = isRtu ? frame.subarray(0, -2) : frame.subarray(6);
      if (isRtu && !withCrc(body).equals(frame)) return void (bytes = Buffer.alloc(0));
      const pdu = units[body[0]]?.answer(body.subarray(1));
      if (!pdu) continue;
      const reply = Buffer.concat([body.subarray(0, 1), pdu]);
      send(isRtu ? withCrc(reply) : Buffer.concat([frame.subarray(0, 4), Buffer.of(0, reply.length), reply]));
    }
  };
}

/** Serves Modbus TCP, or RTU as a device server does, on 127.0.0.1. Each reply waits `delay` milliseconds. */
export async function serveModbus(units: Record<number, ModbusDevice>, { isRtu = false, delay = 0 } = {}) {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    const send = (reply: Buffer) =>
      delay ? setTimeout(() => socket.write(reply), delay) : socket.write(reply);
    sockets.add(socket.on("error", () => undefined).on("close", () => sockets.delete(socket)));
    socket.on("data", modbusEnd(units, isRtu, send));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  return { port: (server.address() as AddressInfo).port, sockets, stop };
}
