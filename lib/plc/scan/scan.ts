import { say } from "../../packml/messages/say";
import { asPlcError, PlcError } from "../errors";
import type { PollHandle, PollListener, PollSpec, ReadItem, ReadResult } from "../port";
import { QUEUE_LIMIT, type Timers } from "../timing";
import type { Exchange, Planner, ScanClient } from "./driver";
import { Isolation, Retries } from "./isolation";
import { PlanBook, type ScanPlan } from "./plans";
import { Poll } from "./poll";
import { MOST_ROUNDS } from "./read-list";
import { ReadPlan } from "./read-plan";
import { Round, type Suspect } from "./round";
import { Timetable, Turns } from "./timetable";

/** All polling on one connection. The polls that are due share their requests, and halting inputs go first. */
export class Scan {
  private readonly timetable: Timetable;
  private readonly plans: PlanBook;
  private readonly retries: Retries;
  private readonly turns = new Turns();
  /** Another object after each outage, so that no reading holds values from both sides of one. */
  private session: object = {};
  private isStarting = false;
  private nextId = 0;
  private lastRead: Promise<unknown> = Promise.resolve();
  private waitingReads = 0;

  constructor(
    private readonly client: ScanClient,
    private readonly planner: Planner,
    private readonly clock: Timers,
  ) {
    this.timetable = new Timetable(clock, () => this.wake());
    this.plans = new PlanBook(planner);
    this.retries = new Retries(
      clock,
      (request) => this.inTurns(false)(request),
      (poll) => {
        poll.list.forgetRefusals();
        this.plans.clear();
        this.timetable.hurry(poll);
      },
    );
    client.on("connect", () => this.connected());
    client.on("outage", () => this.disconnected());
  }

  get polls(): ReadonlySet<Poll> {
    return this.timetable.polls;
  }

  /** The first read comes at once, though never within this call. The next ones are in step with the other polls. */
  add(spec: PollSpec, listener: PollListener): PollHandle {
    if (!(spec.interval > 0)) throw new RangeError("A poll's interval must be more than 0 ms.");
    const poll = new Poll(this.nextId++, spec, listener, this.planner);
    this.timetable.add(poll);
    return {
      hurry: () => this.timetable.hurry(poll),
      stop: () => {
        poll.isStopped = true;
        this.timetable.remove(poll);
        this.retries.remove(poll);
        this.plans.clear();
      },
    };
  }

  /** Call when the planner has learnt how to lay the same items out better. */
  replan(): void {
    this.plans.clear();
  }

  /** For `read`, any number of times. */
  plan(items: readonly ReadItem[]): ReadPlan {
    return new ReadPlan(items, this.planner, () => this.clock.monotonic());
  }

  /** Like the client's `read`, but halting inputs are polled between its requests. Reads end in their order. */
  read(plan: ReadPlan): Promise<ReadResult> {
    if (this.waitingReads >= QUEUE_LIMIT) {
      const message = `${QUEUE_LIMIT} reads are waiting for the PLC already. Send fewer, or put several addresses in one.`;
      return Promise.reject(new PlcError("queue-full", message, say("queueFull")));
    }
    const run = (): Promise<ReadResult> => plan.run(this.inTurns(false), this.session);
    const read = this.waitingReads++ === 0 ? run() : this.lastRead.then(run);
    const ended = (): number => this.waitingReads--;
    this.lastRead = read.then(ended, ended);
    return read;
  }

  private connected(): void {
    for (const poll of this.polls) {
      poll.knowsOfOutage = false;
      poll.list.rejoin(poll.list.items);
    }
    this.plans.clear();
    this.timetable.restart();
    this.retries.hurry();
    this.wake();
  }

  private disconnected(): void {
    this.session = {};
    for (const poll of this.polls) poll.knowsOfOutage = false;
    this.wake();
  }

  private wake(): void {
    const { state, lastError } = this.client;
    if (state === "connected") void this.start();
    if (state !== "disconnected" || !lastError) return;
    for (const poll of this.polls) {
      if (poll.knowsOfOutage) continue;
      poll.knowsOfOutage = true;
      poll.fail(lastError);
    }
  }

  /** What is due is decided only when the connection is free, so that as many polls as possible share the plan. */
  private async start(): Promise<void> {
    if (this.isStarting) return;
    this.isStarting = true;
    await this.turns.take(true, async () => {
      this.isStarting = false;
      if (this.client.state !== "connected") return;
      const due = this.timetable.takeDue();
      try {
        const { shared, big } = this.plans.plansFor(due, this.polls);
        for (const plan of big) void this.finish(this.roundOf(plan));
        if (shared) await this.lead(this.roundOf(shared));
      } catch (thrown) {
        this.fail(due, thrown, this.session);
      }
    });
  }

  /** In the turn that started it, a round sends all its halting inputs' requests, or else its first. */
  private async lead(round: Round): Promise<void> {
    const { session } = this;
    const exchange = this.inSession();
    try {
      do await round.advance(exchange);
      while (round.isUrgent);
      if (!round.isDone) void this.finish(round, session, exchange);
    } catch (thrown) {
      this.fail(round.waiting, thrown, session);
    }
  }

  private async finish(round: Round, session = this.session, exchange = this.inSession()): Promise<void> {
    try {
      while (!round.isDone) await this.turns.take(round.isUrgent, () => round.advance(exchange));
    } catch (thrown) {
      this.fail(round.waiting, thrown, session);
    }
  }

  private roundOf(plan: ScanPlan): Round {
    const { clock, timetable, session } = this;
    const askedAt = clock.monotonic();
    const arm = (): void => timetable.arm();
    return new Round(plan, {
      read: (poll, result) => {
        if (session === this.session) poll.deliver(result, askedAt, clock.monotonic(), arm);
      },
      refused: (suspects, error) => void this.isolate(suspects, error),
      served: arm,
    });
  }

  private async isolate(suspects: Suspect[], refusal: PlcError): Promise<void> {
    const { session } = this;
    const exchange = this.inTurns(suspects.some(({ poll }) => poll.canHalt));
    const isolation = new Isolation(suspects, this.planner, exchange, {
      learnt: () => this.plans.clear(),
      cleared: (polls) => {
        for (const poll of polls) {
          this.retries.consider(poll);
          if (session !== this.session) continue;
          poll.isBusy = false;
          this.timetable.hurry(poll);
        }
      },
    });
    try {
      for (const { poll } of suspects) poll.refusals++;
      if (suspects.every(({ poll }) => poll.refusals >= MOST_ROUNDS)) throw refusal;
      await isolation.run(refusal);
    } catch (thrown) {
      this.fail(isolation.uncleared, thrown, session);
    }
  }

  /** An outage has told the polls already, and a closed connection is no news. */
  private fail(polls: readonly Poll[], thrown: unknown, session: object): void {
    if (session !== this.session || this.client.state !== "connected") return;
    for (const poll of polls) poll.fail(asPlcError(thrown));
    this.timetable.arm();
  }

  /** Requests that all go to the PLC before the next outage, or fail. */
  private inSession(): Exchange {
    const { session, client } = this;
    return (request) =>
      session === this.session || client.state !== "connected"
        ? client.request(request)
        : Promise.reject(new PlcError("connection", "The connection broke during the read.", "interrupted"));
  }

  private inTurns(isUrgent: boolean): Exchange {
    const exchange = this.inSession();
    return (request) => this.turns.take(isUrgent, () => exchange(request));
  }
}
