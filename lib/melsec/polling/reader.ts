import type { Cancel } from "../../packml/clock";
import type { Source } from "../../packml/inputs/source";
import { asPlcError, type PlcError } from "../../plc/errors";
import type { PollHandle, Reading, ReadResult, Refusal } from "../../plc/port";
import { causesByName, readingProblem, refusalError, reportReading, resolveTags } from "../../plc/readings";
import type { Address } from "../address";
import { elementBits } from "../../plc/values/data-types";
import type { MelsecPort } from "../port";
import { isScaled, withScaling } from "../../plc/values/scaling";
import type { Tag } from "../tag-files/types";
import { type Deadbands, type ReadMessage, SentValues } from "./sent-values";

export interface ReaderSettings {
  readonly tags: readonly Tag[];
  /** Milliseconds, or 0 to read only when asked. */
  readonly interval: number;
  readonly changesOnly: boolean;
}

export interface ReaderListener {
  /** A poll's values. */
  output(output: ReadMessage): void;
  /** Once for each outage, if it polls. */
  outage(error: PlcError): void;
  /** When polls begin to fail on a sound connection, or to fail in another way. */
  failure(error: Error): void;
  /** What the status should say on a sound connection, or nothing if all is well. */
  problem(text: string | undefined): void;
}

/** Some tags, ready to be read. */
interface Selection {
  readonly items: readonly { name: string; address: Address }[];
  readonly faulty: readonly Refusal[];
  readonly deadbands: Deadbands;
  read?: () => Promise<ReadResult>;
}

const MOST_TAGS = 50_000;
const MOST_SELECTIONS = 32;

/** A read node without Node-RED. Its polls and its reads on input share one memory of what has been sent. */
export class Reader {
  private readonly own: Selection;
  private readonly selections = new Map<string, Selection>();
  private readonly sent: SentValues;
  private readonly poll: PollHandle | undefined;
  private readonly cancels: Cancel[];
  private lastFailure: string | undefined;
  private closed = false;

  /** Throws if it has tags, and none of them has an address. */
  constructor(
    private readonly port: MelsecPort,
    private readonly settings: ReaderSettings,
    private readonly source: Source,
    private readonly listener: ReaderListener,
  ) {
    const { items, faulty } = (this.own = this.select(settings.tags));
    if (items.length === 0 && faulty.length > 0) throw refusalError(faulty);
    this.sent = new SentValues(settings.changesOnly);
    this.cancels = [port.on("connect", this.connected)];
    if (settings.interval > 0 && items.length > 0) {
      this.poll = port.poll(
        { items, faulty, interval: settings.interval, canHalt: () => source.canHalt },
        { read: (reading) => this.polled(reading), failed: (error) => this.pollFailed(error) },
      );
    } else {
      this.cancels.push(port.on("outage", this.disconnected));
      if (faulty.length > 0) source.heard(causesByName(faulty));
      this.disconnected();
    }
  }

  /** What is wrong with those of its tags that have no address. */
  get fault(): PlcError | undefined {
    const { faulty } = this.own;
    return faulty.length > 0 ? refusalError(faulty) : undefined;
  }

  /** The bits of each tag that is a plain whole number, where a running total wraps. */
  get widths(): Map<string, 16 | 32> {
    const widths = new Map<string, 16 | 32>();
    for (const { name, address } of this.own.items) {
      const bits = elementBits(address);
      const isPlain = address.type.endsWith("INT") && address.count === 1 && !isScaled(address);
      if (isPlain && (bits === 16 || bits === 32)) widths.set(name, bits);
    }
    return widths;
  }

  close(): void {
    this.closed = true;
    this.poll?.stop();
    for (const cancel of this.cancels) cancel();
  }

  /** The next output is whole, and a resync. */
  forgetAll(): void {
    this.sent.forgetAll();
  }

  /**
   * Reads these tags, or else its own, and passes on what there is to send. It rejects, having sent nothing, unless
   * the PLC gives them all. A mistyped tag of its own makes it reject too, but only after the others are sent.
   */
  async read(asked: readonly Tag[] | undefined, send: (output: ReadMessage) => void): Promise<void> {
    // Other addresses say nothing of whether the node's own can be read.
    const source = asked && this.own.items.length > 0 ? undefined : this.source;
    let selection: Selection;
    try {
      selection = asked ? this.selectAgain(asked) : this.own;
      const output = this.outputFor(await this.readWhole(selection), selection);
      if (output) send(output);
    } catch (thrown) {
      const { message, statusText = message, alarmWording = message } = thrown as Partial<PlcError> & Error;
      if (!this.closed) source?.failed(alarmWording);
      this.listener.problem(statusText);
      throw thrown;
    }
    if (!this.closed && source) reportReading(source, this.port, selection.faulty);
    this.showFaulty();
    if (selection.faulty.length > 0) throw refusalError(selection.faulty);
  }

  private async readWhole(selection: Selection): Promise<ReadResult> {
    if (selection.items.length === 0)
      throw new Error("Nothing to read. Add tags to the node, or list them in msg.addresses.");
    selection.read ??= this.port.reader(selection.items);
    const result = await selection.read().catch((thrown: unknown) => {
      this.forgetAll();
      throw asPlcError(thrown);
    });
    if (result.refused.length === 0) return result;
    // Nothing is sent, so any of them may change unseen.
    for (const { name } of selection.items) this.sent.forget(name);
    throw refusalError(result.refused);
  }

  private select(tags: readonly Tag[]): Selection {
    if (tags.length > MOST_TAGS)
      throw new Error(`One read takes at most ${MOST_TAGS} tags. Use arrays, as in D0,960.`);
    const { items, faulty } = resolveTags(tags, (tag) => withScaling(this.port.resolve(tag.address), tag));
    const deadbands = new Map<string, number>();
    for (const { name, address } of items) if (address.deadband) deadbands.set(name, address.deadband);
    return { items, faulty, deadbands };
  }

  /** Recent ones are kept, since a flow tends to send the same `msg.addresses` again. */
  private selectAgain(tags: readonly Tag[]): Selection {
    const { selections } = this;
    const key = JSON.stringify(tags);
    const selection = selections.get(key) ?? this.select(tags);
    if (selection.faulty.length > 0) throw refusalError(selection.faulty);
    selections.delete(key);
    selections.set(key, selection);
    if (selections.size > MOST_SELECTIONS) selections.delete(selections.keys().next().value ?? key);
    return selection;
  }

  /** Call it only for values that will be sent. A node that has closed sends nothing. */
  private outputFor({ values }: ReadResult, selection: Selection): ReadMessage | undefined {
    return this.closed ? undefined : this.sent.next(values, selection);
  }

  private polled(reading: Reading): void {
    const { refused } = reading;
    if (reading.resync) this.forgetAll();
    for (const { name } of refused) this.sent.forget(name);
    const output = this.outputFor(reading, this.own);
    if (output) this.listener.output(output);
    reportReading(this.source, this.port, refused);
    this.tellFailure(refused.length > 0 ? refusalError(refused) : undefined);
    this.listener.problem(readingProblem(reading, this.settings.interval));
  }

  private pollFailed(error: PlcError): void {
    this.forgetAll();
    this.source.failed(error.alarmWording, error.isOutage);
    if (this.port.state === "connected") {
      this.tellFailure(error);
      this.listener.problem(error.statusText);
    } else this.listener.outage(error);
  }

  private tellFailure(error: PlcError | undefined): void {
    if (error && error.message !== this.lastFailure) this.listener.failure(error);
    this.lastFailure = error?.message;
  }

  private showFaulty(): void {
    this.listener.problem(this.fault?.statusText);
  }

  private readonly connected = (): void => {
    this.forgetAll();
    this.showFaulty();
  };

  private readonly disconnected = (): void => {
    const { lastError } = this.port;
    if (lastError) this.source.failed(lastError.alarmWording, lastError.isOutage);
  };
}
