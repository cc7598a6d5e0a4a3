import { say } from "../../packml/messages/say";
import { QUEUE_LIMIT } from "../timing";
import { PlcError } from "../errors";

/** How many later writes a read lets past. Without a limit, a flood of writes would hide a PLC's Abort bit. */
const MOST_OVERTAKING = 64;

export type Lane = "read" | "write";

/** Sends one request and gives its reply. `beforeSending` is called at the last moment, and can throw to keep it back. */
export type Exchange<Request, Reply> = (request: Request, beforeSending?: () => void) => Promise<Reply>;

interface Job<Request, Reply> {
  sequence: number;
  work: (exchange: Exchange<Request, Reply>) => Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: PlcError): void;
}

/** Runs jobs one at a time: writes first and each in one piece, reads with pauses for writes between requests. */
export class JobQueue<Request, Reply> {
  /** Counts the jobs ever added. */
  sequence = 0;
  private readonly lanes: Record<Lane, Job<Request, Reply>[]> = { read: [], write: [] };
  private exchange: Exchange<Request, Reply> | undefined;
  private running: Promise<void> | undefined;
  private overtaking = 0;

  /** `asError` gives whatever a job throws the driver's own class of error. */
  constructor(private readonly asError: (thrown: unknown) => PlcError) {}

  get idle(): boolean {
    return this.running === undefined;
  }

  add<T>(lane: Lane, work: (exchange: Exchange<Request, Reply>) => Promise<T>): Promise<T> {
    const jobs = this.lanes[lane];
    if (jobs.length >= QUEUE_LIMIT) {
      const message = `${QUEUE_LIMIT} ${lane}s are waiting for the PLC already. Send fewer, or put several addresses in one.`;
      return Promise.reject(this.asError(new PlcError("queue-full", message, say("queueFull"))));
    }
    return new Promise<T>((resolve, reject) => {
      jobs.push({ sequence: this.sequence++, work, resolve, reject });
      this.wake();
    });
  }

  resume(exchange: Exchange<Request, Reply>): void {
    this.exchange = exchange;
    this.wake();
  }

  /** Fails the waiting jobs. The one that is running fails by its own exchange. */
  halt(error: PlcError): void {
    this.exchange = undefined;
    this.dismiss("write", error);
    this.dismiss("read", error);
  }

  dismiss(lane: Lane, error: PlcError): void {
    for (const job of this.lanes[lane].splice(0)) job.reject(error);
  }

  async drained(): Promise<void> {
    await this.running;
  }

  private wake(): void {
    if (this.exchange && this.lanes.read.length + this.lanes.write.length > 0) this.running ??= this.runAll();
  }

  private async runAll(): Promise<void> {
    while (this.exchange) {
      const write = this.nextWrite(this.lanes.read[0]);
      const job = write ?? this.lanes.read.shift();
      if (!job) break;
      if (!write) this.overtaking = 0;
      try {
        job.resolve(await job.work(write ? this.exchange : this.yielding(job, this.exchange)));
      } catch (error) {
        job.reject(this.asError(error));
      }
    }
    this.running = undefined;
  }

  private nextWrite(read: Job<Request, Reply> | undefined): Job<Request, Reply> | undefined {
    const [write] = this.lanes.write;
    if (read && write && write.sequence > read.sequence && this.overtaking++ >= MOST_OVERTAKING)
      return undefined;
    return this.lanes.write.shift();
  }

  /** A poll of many requests on a slow line must not hold up a command to the machine. */
  private yielding(read: Job<Request, Reply>, exchange: Exchange<Request, Reply>): Exchange<Request, Reply> {
    let first = true;
    return (request) => {
      const pause = !first && this.lanes.write.length > 0;
      first = false;
      return pause ? this.runWrites(read).then(() => exchange(request)) : exchange(request);
    };
  }

  private async runWrites(read: Job<Request, Reply>): Promise<void> {
    while (this.exchange) {
      const job = this.nextWrite(read);
      if (!job) return;
      await job.work(this.exchange).then(
        (result) => job.resolve(result),
        (error: unknown) => job.reject(this.asError(error)),
      );
    }
  }
}
