// An RTU reply does not say which request it answers. All that tells one from another is its function and its length.
import type { Timers } from "../../plc/timing";
import { TABLES, type Table } from "../address";
import { elementsIn, readOf, replyLength, type Request } from "../requests";
import { describeDevice, type ModbusSettings } from "../settings";

/** How long an unanswered request may still be answered. */
const MEMORY_MS = 30_000;
const PROBE_REGISTERS = [1, 2, 3, 4];

/** It outlives a client, as a reply can, and all the connections to one unit share it. */
interface Unit {
  /** By `lookOf`, when to stop expecting such a reply. */
  readonly expected: Map<number, number>;
  lastTalk: Promise<unknown>;
}

const units = new Map<string, Unit>();

const lookOf = (functionCode: number, length: number): number => functionCode * 1000 + length;
const lookOfReply = (request: Request): number => lookOf(request.functionCode, replyLength(request));
const lookOfException = ({ functionCode }: Request): number => lookOf(functionCode | 0x80, 5);

/** The replies that one unit may still send. */
export class LateReplies {
  private readonly unit: Unit;

  constructor(
    private readonly settings: ModbusSettings,
    private readonly clock: Timers,
  ) {
    const key = describeDevice(settings);
    this.unit = units.get(key) ?? { expected: new Map(), lastTalk: Promise.resolve() };
    units.set(key, this.unit);
  }

  /** Two connections to one unit could not tell their replies apart, so one waits for the other. */
  alone<T>(talk: () => Promise<T>): Promise<T> {
    const result = this.unit.lastTalk.then(talk);
    this.unit.lastTalk = result.catch(() => undefined);
    return result;
  }

  expect(request: Request): void {
    const until = this.clock.monotonic() + Math.max(MEMORY_MS, this.settings.timeout * 4);
    this.unit.expected.set(lookOfReply(request), until).set(lookOfException(request), until);
  }

  couldBe(frame: Buffer): boolean {
    return this.expects(lookOf(frame[1] ?? 0, frame.length));
  }

  /**
   * A small read whose reply looks neither like that to `unlike`, nor like a late one. A part of a range that the
   * device `hasRead` is best, since some devices stay silent at a function that they lack.
   */
  distinctProbe(unlike: Request, hasRead: boolean): Request | undefined {
    const { table, start, count } = unlike;
    const sized = (of: Table, from: number): Request[] =>
      PROBE_REGISTERS.map((registers) => readOf(of, from, elementsIn(registers, of)));
    const near = hasRead ? sized(table, start) : [];
    const others = (Object.keys(TABLES) as Table[]).flatMap((other) => sized(other, 0));
    const isOwnFunction = ({ functionCode }: Request): boolean => functionCode === unlike.functionCode;
    const probes = [
      ...near.filter((probe) => probe.count < count),
      ...others.filter((probe) => !isOwnFunction(probe) && !this.expects(lookOfException(probe))),
      ...near,
      ...others.filter((probe) => !isOwnFunction(probe)),
    ];
    return probes.find(
      (probe) => lookOfReply(probe) !== lookOfReply(unlike) && !this.expects(lookOfReply(probe)),
    );
  }

  private expects(look: number): boolean {
    return (this.unit.expected.get(look) ?? -Infinity) > this.clock.monotonic();
  }
}
