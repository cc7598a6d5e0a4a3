// All that the rest of the project knows of a PLC. A driver implements `Port`, and test/lib/plc/port.test.ts holds it
// to the guarantees that are written here.
import type { Cancel } from "../packml/clock";
import type { PlcError } from "./errors";

export type PlcScalar = number | boolean | string;
export type PlcValue = PlcScalar | PlcScalar[];

export type DataType =
  "BOOL" | "INT" | "UINT" | "BCD" | "DINT" | "UDINT" | "REAL" | "LREAL" | "DATE" | "STRING" | "WSTRING";

/**
 * A place in a PLC. Only the driver that made it knows where that is: all others read these members, and hand the
 * point back unchanged. It is plain data, and stays good for any later port with the same `plc`.
 */
export interface Point {
  readonly type: DataType;
  /** Elements. More than 1 makes the value a list. */
  readonly count: number;
  /** Bytes of a STRING, or UTF-16 code units of a WSTRING. */
  readonly length?: number;
  /** The driver applies these both ways: a value is the PLC's number times `scale`, plus `offset`. */
  readonly scale?: number;
  readonly offset?: number;
  /**
   * The address does not say its type, because the PLC does, as in OPC UA. `type` is then LREAL for want of better,
   * and a read gives whatever the PLC holds: a number, a bit or a text. Two functions in points.ts serve every driver:
   * - Before you check `type`, say what you need with `usedAs`. The driver then refuses a place that holds another
   *   kind of value. A point of any numeric type takes any number that fits the place, and a bit as 0 or 1.
   * - Where the width matters, as for a counter's wrap or for rounding, ask `typeOf` each time.
   */
  readonly isUntyped?: boolean;
}

/** The bits from `start` up to `end` of one of a PLC's memories. Two names for one memory give the same `memory`. */
export interface Span {
  readonly memory: string;
  readonly start: number;
  readonly end: number;
}

/** What a driver knows of addresses without asking the PLC. The editor has one too. All of it throws cause and cure. */
export interface Addressing {
  /** The names of the connection's tags. */
  readonly names: readonly string[];
  /** Takes a tag's name or an address. */
  resolve(text: string): Point;
  /** The same, and it also throws for what is read-only. */
  resolveForWrite(text: string): Point;
  /** An address text that resolves to this place and type. */
  format(point: Point): string;
  /** Two points share memory exactly if their spans do. */
  spanOf(point: Point): Span;
  /** `count` unsigned words from `first` on, as one point. Throws unless `first` is a plain, unscaled word. */
  wordsAt(first: Point, count: number): Point;
}

export interface ReadItem {
  /** Names need differ only within one poll or read. */
  readonly name: string;
  readonly address: Point;
}

export interface Refusal {
  readonly name: string;
  /** Its message begins with the name. Its kind is "value" if the PLC's bytes are no value of the type. */
  readonly error: PlcError;
}

/**
 * Each name is in `values` or in `refused`, never in both: an address that the PLC refuses costs only itself, and is
 * tried again every few seconds. No value is kept from an earlier read, and none is from before an outage.
 * A point that fits in one request, such as a module's two words, comes from one request.
 * Readings that found the same may share these objects, so copy them before you change them or pass them to a flow.
 */
export interface ReadResult {
  readonly values: Readonly<Record<string, PlcValue>>;
  readonly refused: readonly Refusal[];
}

export interface Reading extends ReadResult {
  /** Some value may have changed long ago: after a start, a failure, a refusal or a stall. Take no edge from it. */
  readonly resync: boolean;
  /** When the first request was about to go out, on the monotonic clock. No value is older. */
  readonly askedAt: number;
  /** The period in milliseconds, while the interval cannot be kept. */
  readonly reached: number | undefined;
}

export interface PollSpec {
  readonly items: readonly ReadItem[];
  /** Milliseconds from one read to the next. */
  readonly interval: number;
  /** Asked at each poll. What can halt a machine is read first. */
  readonly canHalt?: () => boolean;
  /** Tags that have no address, such as mistyped ones. Each reading lists them as refused. */
  readonly faulty?: readonly Refusal[];
}

/** One that throws costs the other polls nothing. */
export interface PollListener {
  /** If this gives a promise, the poll is not read again until that has settled. */
  read(reading: Reading): void | Promise<void>;
  /** With each `outage` event (`error.isOutage`), and for each poll that fails whole while the connection is up. */
  failed(error: PlcError): void;
}

export interface PollHandle {
  /** Reads it as soon as it can, without waiting for its interval. */
  hurry(): void;
  /** Final. Its listener hears nothing more. */
  stop(): void;
}

export interface WriteItem {
  readonly address: Point;
  readonly value: unknown;
  /** Used in messages, in place of the address. */
  readonly name?: string;
  /** It must not land before the items ahead of it, nor if one of those is refused. See `Port.write`. */
  readonly followsStrictly?: boolean;
}

export interface WriteOptions {
  /** Asked just before each request of the write leaves. If it gives a reason, nothing more is sent. */
  unless?: () => string | undefined;
}

/** "connecting" lasts for the first attempt only. "closed" is final: a deploy has ended the connection node. */
export type PortState = "connecting" | "connected" | "disconnected" | "closed";

export interface PortEvents {
  /** The PLC has answered, at the start or after an outage. It may have lost its memory meanwhile. */
  connect: [];
  /** Once for each outage, however many attempts it takes to end it. Once more if the PLC is back, but turns us away. */
  outage: [error: PlcError];
  /** `isCpuStopped` may have changed. */
  cpu: [];
}

/** Estimates in milliseconds, for those who must share out a slow connection or set a watchdog. */
export interface PortTiming {
  /** How long the driver waits for a connection, or for a reply. */
  readonly timeout: number;
  /** How long "connecting" may last, where that is far longer: a library has to load, or a PLC to check a certificate. */
  readonly opening?: number;
  /** Whether the size of a request counts, as on a serial cable. */
  readonly isSlow: boolean;
  /** The most words that one read or write of what can wait should carry, so that no halt waits long behind it. */
  readonly portion: number;
  /** Whether a write takes a request for each run of neighbouring words, as on Modbus. */
  readonly writesRuns?: boolean;
  /** For one request that reads or writes this many words. */
  requestTime(words: number): number;
  /** The longest from sending such a request whose reply is lost, until the connection is up again. */
  lostReplyCost(words: number): number;
}

/**
 * A connection to one PLC, which many nodes share. It connects again by itself, for ever. While it is "connecting",
 * reads and writes wait. While it is "disconnected" or "closed", they fail at once. All failures are `PlcError`s.
 */
export interface Port extends Addressing {
  /** Equal for ports that reach the same PLC: before and after a deploy or a restart, and for two connection nodes. */
  readonly plc: string;
  /** Differs between ports that take the same memory for different values, as with Modbus's word order. */
  readonly coding?: string;
  readonly state: PortState;
  /** Why the connection is down. Undefined while it is up. */
  readonly lastError: PlcError | undefined;
  /** True only while the CPU has said that it does not run its program. Its memory is then frozen. */
  readonly isCpuStopped: boolean;
  readonly timing: PortTiming;

  /** A listener that throws harms nobody else. */
  on<Event extends keyof PortEvents>(event: Event, listener: (...args: PortEvents[Event]) => void): Cancel;

  /**
   * Adds a poll to the connection's one scan, where the polls that are due share their requests. The first read
   * comes at once, though never within this call.
   */
  poll(spec: PollSpec, listener: PollListener): PollHandle;

  /** Plans a read once, for any number of uses. Reads end in their order, and hold up no poll that can halt. */
  reader(items: readonly ReadItem[]): () => Promise<ReadResult>;

  /**
   * Resolves when the PLC has acknowledged all of it.
   * - Every value is checked before anything is sent.
   * - Writes reach the PLC in the order of the calls, and of the items. They go ahead of reads that wait.
   * - It stops at its first failure. It is never sent again, and never kept for the end of an outage.
   * - An OPC UA server takes the items of one request in any order, and goes on after one that it refuses. There the
   *   order holds only for a bit behind a number or a text, and for an item that `followsStrictly`.
   * - `error.outcome` says what became of it. One that is "unknown" may still land, even after later writes.
   * - A bit of a word may be written by reading the word and writing it back. If that lands late, it brings back
   *   the word's other bits as they were.
   */
  write(items: readonly WriteItem[], options?: WriteOptions): Promise<void>;

  /**
   * Only for a driver with untyped points: the type that the PLC last gave for this place. It asks with the first read
   * or write of the point, or of its `endsOf`, and again after each outage. Until then `checkValue` refuses less.
   */
  learntType?(point: Point): DataType | undefined;
  /** Throws what `write` would say of a value that does not fit. */
  checkValue(point: Point, value: unknown): void;
  /** As much of a text as the point holds, in whole characters, with ? for each that it cannot hold. */
  fitText(point: Point, text: string): string;
  /**
   * A few small reads that the PLC refuses unless it has all of these points. Each bears the name of the item whose
   * end it reads.
   */
  endsOf(items: readonly ReadItem[]): ReadItem[];
}
