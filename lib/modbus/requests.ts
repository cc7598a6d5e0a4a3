// What goes on the wire, how large it may be, and how long it takes.
import type { PortTiming } from "../plc/port";
import { FIRST_RETRY_MS, NOMINAL_SCAN_MS, REOPEN_MS } from "../plc/timing";
import { elementBits } from "../plc/values/data-types";
import { portionOnCable, timeOnCable } from "../plc/wire/settings";
import { sizeOf, TABLES, type ModbusAddress, type Table } from "./address";
import { serialSettings, type ModbusSettings } from "./settings";

/** A read or a write of one range. It counts registers, or the bits of a table of bits. */
export interface Request {
  readonly functionCode: number;
  readonly table: Table;
  readonly start: number;
  readonly count: number;
  /** For a write: one element for each register or coil. */
  readonly data?: Uint16Array;
}

/** A read's elements, one for each register or bit. Or the code of the device's exception. */
export type Reply = Uint16Array | number;

const READ_FUNCTIONS = { C: 1, DI: 2, HR: 3, IR: 4 } as const;
const MOST_WRITTEN_REGISTERS = 123;

export function readOf(table: Table, start: number, count: number): Request {
  return { functionCode: READ_FUNCTIONS[table], table, start, count };
}

export function writeOf(table: Table, start: number, data: Uint16Array, settings: ModbusSettings): Request {
  const [single, multiple] = table === "C" ? [5, 15] : [6, 16];
  const functionCode = data.length === 1 && !settings.multipleWrites ? single : multiple;
  return { functionCode, table, start, count: data.length, data };
}

/** How many of a table's elements go into this many registers. 125 of them are the protocol's 2000 bits. */
export function elementsIn(registers: number, table: Table): number {
  return (registers * 16) / TABLES[table].width;
}

export function mostWritten({ maxRegisters }: ModbusSettings): number {
  return Math.min(maxRegisters, MOST_WRITTEN_REGISTERS);
}

function dataBytes({ table, count }: Request): number {
  return Math.ceil((count * TABLES[table].width) / 8);
}

/** The bytes of the RTU frame that answers it, unless that is an exception. */
export function replyLength(request: Request): number {
  return request.data ? 8 : 5 + dataBytes(request);
}

/** Those of a request and its reply, apart from the data, with the silence before each. */
const FRAME_BYTES = 9 + 8 + 7;

/** Milliseconds that these bytes take on a serial line. Ethernet's time is too short to count. */
export function transmissionTime(bytes: number, settings: ModbusSettings): number {
  return settings.transport === "tcp" ? 0 : timeOnCable(bytes, serialSettings(settings));
}

/** Milliseconds that a request and its reply are on the wire. */
export function timeOnWire(request: Request, settings: ModbusSettings): number {
  return transmissionTime(FRAME_BYTES + dataBytes(request), settings);
}

export function timingOf(settings: ModbusSettings): PortTiming {
  const { transport, timeout, baudRate } = settings;
  const isSlow = transport !== "tcp";
  const requestTime = (words: number): number =>
    transmissionTime(FRAME_BYTES + 2 * words, settings) + NOMINAL_SCAN_MS;
  return {
    timeout,
    isSlow,
    portion: Math.floor(Math.min(mostWritten(settings), isSlow ? portionOnCable(baudRate) : Infinity)),
    writesRuns: true,
    requestTime,
    lostReplyCost: (words) =>
      Math.ceil(requestTime(words) + timeout + FIRST_RETRY_MS + REOPEN_MS + 2 * requestTime(1)),
  };
}

/** From `start` up to `end`, in a table's own elements. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** An address as one range if that is `most` at most. Otherwise in ranges of `room`, which part no number. */
export function slicesOf(address: ModbusAddress, most: number, room = most): Range[] {
  const { number, table } = address;
  const size = sizeOf(address);
  const element = Math.ceil(elementBits(address) / TABLES[table].width);
  const step = size <= most ? size : element > room ? room : room - (room % element);
  return Array.from({ length: Math.ceil(size / step) }, (_, index) => ({
    start: number + index * step,
    end: number + Math.min(size, (index + 1) * step),
  }));
}
