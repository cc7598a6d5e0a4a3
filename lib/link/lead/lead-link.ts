import { alarmOn, type Stranger } from "../../deploy/strangers";
import { troubleOf, type Trouble } from "../../follow/contact";
import type { Reaction } from "../../packml";
import { englishOf, say } from "../../packml/messages/say";
import type { Sink } from "../../packml/sinks";
import { isUnderWay } from "../../packml/model/transitions";
import type { WriteItem } from "../../plc/port";
import { GATEWAY_HEARTBEAT, MARKER, STATE } from "../slot";
import { isHandshake, isInArray, isSetting, slotNamed, type Slot } from "../slot";
import { Link, type LinkOptions } from "../link";
import { describeSlot, type Read, type TagValues } from "../slot-access";
import { Sweep, type Portion } from "../sweep";
import { toPlc } from "../values";
import { dropSupplied, Inbound } from "./inbound";
import type { LeadMemory } from "./memory";
import { Outbound } from "./outbound";
import { PlcRequests } from "./plc-requests";
import { Pulse } from "./pulse";
import { LinkAlarm } from "./reaction";
import { adoptRecipe } from "./recipe";

export interface LeadOptions extends LinkOptions {
  readonly reaction: Reaction;
  /** Milliseconds without the gateway's heartbeat after which the PLC's program halts. */
  readonly plcWatchdog: number;
  readonly memory: LeadMemory;
  /** True for a simulator in the same flows. A deploy clears its memory, which is then no restart. */
  readonly isStandIn?: boolean;
}

/** Written once a connection. When it is gone, the PLC's memory has been cleared. */
const MARK = 0x504d;

const MOST_NAMED = 10;
/** A recipe's numbers lie apart, and each brings its own address. That is this many times the bytes of a block. */
const SCATTER_COST = 3;

/** No further request of a portion begins later than this. */
const PORTION_MS = 50;

const RESTARTED = troubleOf(
  say("plcRestarted"),
  `The PLC has restarted, or its program overwrites ${MARKER}.`,
);

const OVERWRITTEN = troubleOf(
  say("stateOverwritten"),
  `Something else writes ${STATE} in the PLC. Look in its program, in the address map, and for another master.`,
);

const isValue = ({ tag }: Slot): boolean => tag.path[0] !== "Link" && !isHandshake(tag);

/** An alarm may share an interlock's bit, to give it a text. */
const canAct = ({ tag: { path } }: Slot): boolean =>
  path[0] === "Command" && path[1] !== "MaterialInterlocks";

/** The state machine runs here: the PLC is given Status and Admin, and asks through Command. */
export class LeadLink extends Link {
  private readonly alarm: LinkAlarm;
  private readonly pulse: Pulse;
  private readonly outbound: Outbound;
  private readonly inbound: Inbound;
  private readonly requests: PlcRequests;
  private readonly sweep: Sweep;
  private readonly everyCycle: Slot[];
  private readonly polled: Slot[];
  private readonly numericSettings: Slot[];
  private readonly readAgain: Read;
  private readonly readNumericSettings: Read;
  private readonly marker?: Slot;
  private readonly ownHeartbeat?: Slot;
  /** Settings that count once the next poll has shown that they are not a restarted PLC's zeros. */
  private unconfirmed: Portion[] = [];
  /** Whether the state and the marker have been written since the last break. */
  private hasGreeted = false;
  /** Whether the marker has gone ahead of the recipe since then. A restart that wipes the recipe wipes it too. */
  private hasMarked = false;
  private sweptLast = false;
  /** While an alarm's bit lies on a Command tag, the link is lost, and so obeys only a halt. */
  private clash?: Trouble;

  constructor(private readonly lead: LeadOptions) {
    super(lead);
    const { unit, access, contact } = this;
    const { reads, writes } = lead.layout;
    const swept = new Set(reads.filter(({ tag }) => isSetting(tag) && isInArray(tag)));
    this.alarm = new LinkAlarm(unit, lead.owner, lead.reaction);
    this.pulse = new Pulse(unit, lead.memory, lead.plcWatchdog, contact.timeout, () => this.guard());
    this.outbound = new Outbound(writes.filter(isValue), access);
    this.inbound = new Inbound(unit, access, lead.memory);
    this.requests = new PlcRequests(unit, reads, access, contact);
    this.sweep = new Sweep([...swept], access, unit.clock);
    const unswept = reads.filter((slot) => !swept.has(slot));
    this.everyCycle = [...unswept, ...writes.filter(({ tag }) => tag.name === STATE)];
    this.polled = unswept.filter(isValue);
    this.readAgain = access.reader(this.everyCycle);
    this.numericSettings = [...swept].filter(({ tag }) => tag.type !== "string");
    this.readNumericSettings = access.reader(this.numericSettings);
    this.marker = slotNamed(writes, MARKER);
    this.ownHeartbeat = slotNamed(writes, GATEWAY_HEARTBEAT);
  }

  start(): void {
    const { unit, port, memory, layout, interval, plcWatchdog } = this.lead;
    const places = [this.marker, this.ownHeartbeat, slotNamed(layout.writes, STATE)];
    const plc = [port.plc, ...places.map((slot) => slot && describeSlot(port, slot))].join();
    memory.turnTo(plc, port.coding);
    if (this.lead.isStandIn) memory.isMarked = false;
    dropSupplied(unit, memory, (name) => slotNamed(this.polled, name) !== undefined);
    if (this.alarm.isOn) this.contact.state = "lost";
    this.alarm.renew();
    this.outbound.restart(unit.tags.entries());
    this.subscriptions.push(
      unit.sinks.add(this.sink()),
      unit.tags.subscribe((changes) => {
        this.outbound.note(changes);
        if (this.hasGreeted && this.outbound.hasRecipeToWrite) this.hurry();
      }),
      unit.on("transition", () => void this.onTransition()),
      () => this.pulse.stop(),
    );
    this.pulse.beginGreeting();
    // Only a cycle beats.
    this.startPolling(this.everyCycle, Math.min(interval, plcWatchdog / 4));
    this.pulse.watch();
  }

  checkAgainst(strangers: readonly Stranger[]): void {
    const { port, layout } = this.lead;
    const alarms = strangers.filter(({ isAlarm }) => isAlarm);
    [this.clash] = layout.reads.filter(canAct).flatMap(({ tag, footprint }) => {
      const alarm = alarmOn(port.spanOf(footprint), alarms);
      const said = alarm && say("onCommandTag", { source: alarm.name, name: tag.name });
      return said ? [troubleOf(said, englishOf(said))] : [];
    });
    if (this.clash) this.guard();
  }

  protected onLost({ brief, said }: Trouble): void {
    this.alarm.raise(said ?? brief);
    dropSupplied(this.unit, this.lead.memory);
  }

  protected async cycle(reading: TagValues): Promise<boolean> {
    this.examine(reading);
    this.guard();
    this.pulse.meet();
    const isAlive = this.hasBeaten(reading) && !this.clash;
    const isNewContact = !this.isInStep || (isAlive && this.isLost);
    if (!this.lead.memory.hasAdopted) await this.adopt(reading);
    if (isNewContact) this.resync();
    const isTrusted = !isNewContact && !this.isLost;
    if (isTrusted) {
      this.take(reading);
      this.requests.reportHeld(reading);
    }
    if (this.requests.hasNew(reading)) await this.obeyRequests(reading, isTrusted);
    if (!this.isInStep) return true;

    while (!(await this.writeUrgent())) this.access.assertOpen();
    // The request bit may be the alarm's.
    if (!this.clash) await this.requests.clear(() => this.pollAgain());
    if (!this.hasGreeted) return true;
    await (this.outbound.hasRecipeToWrite ? this.writeRecipe() : this.catchUp(isTrusted));
    if (isNewContact && !isAlive && !this.clash) this.answersAgain();
    // The link may have been lost meanwhile, and the next cycle must then begin afresh.
    if (isAlive && (isNewContact || !this.isLost)) this.recover();
    this.unit.sinks.changed();
    if (this.outbound.hasRecipeToWrite) return true;
    return (this.outbound.hasBacklog && !this.sweptLast) || (isTrusted && this.sweep.isInFirstRound);
  }

  protected override breakStep(): void {
    super.breakStep();
    this.pulse.endGreeting();
    this.hasGreeted = false;
  }

  private get isLost(): boolean {
    return this.contact.state === "lost";
  }

  /** A lost link whose reaction is "none" is one that the machine can do without. */
  private sink(): Sink {
    const { outbound } = this;
    const counts = (): boolean => outbound.usesRecipe && !(this.isLost && this.lead.reaction === "none");
    const isBehind = (): boolean => !this.hasGreeted || !outbound.isRecipeConfirmed;
    return {
      get isOnItsWay() {
        return counts() && isBehind();
      },
      get failure() {
        return counts() && outbound.misfit ? say("doesNotFitAddress", { name: outbound.misfit }) : undefined;
      },
      lacks: (name) => !this.hasGreeted || outbound.lacks(name),
    };
  }

  private async adopt(reading: TagValues): Promise<void> {
    const { unit, layout, memory } = this.lead;
    const taken = await adoptRecipe(unit, layout.writes, this.access, reading[MARKER] === MARK);
    memory.hasAdopted = true;
    const more = taken.length > MOST_NAMED ? ` and ${taken.length - MOST_NAMED} more` : "";
    if (taken.length > 0)
      this.contact.warn(
        `This gateway had no stored setpoints, and took the PLC's: ${taken.slice(0, MOST_NAMED).join(", ")}${more}.`,
      );
  }

  /** One portion, so that a halt never waits long behind it. */
  private writeRecipe(): Promise<void> {
    return this.writePortion("recipe", async () => {
      await this.access.write(this.outbound.takeRecipe(this.access.portion / SCATTER_COST));
      this.outbound.answered();
    });
  }

  /** Halts and polls pass between its requests. Where those are slow, later cycles write the rest. */
  private async writePortion(of: "recipe" | "backlog", writeRequest: () => Promise<unknown>): Promise<void> {
    const { clock } = this.unit;
    const until = clock.monotonic() + PORTION_MS;
    do await writeRequest();
    while (this.outbound.isInPortion(of) && this.isInStep && clock.monotonic() < until);
  }

  /** A restart loses the link, however short it was: the PLC must not be told to carry on in Execute. */
  private examine(reading: TagValues): void {
    const { memory } = this.lead;
    this.requests.observe(reading);
    if (!memory.isMarked) return;
    if (reading[MARKER] === MARK) {
      if (memory.states.isForeign(reading[STATE], this.unit.clock.monotonic())) this.onOverwritten();
      return;
    }
    memory.isMarked = false;
    this.breakStep();
    this.contact.lose(RESTARTED);
  }

  /** The machine may have stopped on the foreign value. A state that moves would start it again unasked. */
  private onOverwritten(): void {
    const { unit } = this;
    if (isUnderWay(unit.status.state)) {
      this.breakStep();
      this.contact.lose(OVERWRITTEN);
    } else this.outbound.putBack([{ name: STATE }], (tags) => unit.tags.entries(tags));
  }

  private async writeStatus(items: readonly WriteItem[], isWanted?: () => boolean): Promise<boolean> {
    const state = items.find(({ name }) => name === STATE);
    const acknowledge = state && this.lead.memory.states.give(Number(state.value));
    const isWritten = await this.access.write(items, isWanted);
    if (isWritten) acknowledge?.(this.unit.clock.monotonic());
    return isWritten;
  }

  private async pollAgain(): Promise<TagValues> {
    const reading = await this.readAgain();
    this.examine(reading);
    return reading;
  }

  /** Call before a state or a beat is written. If the PLC may have halted, the reaction comes first. */
  private guard(): void {
    if (this.clash) this.contact.lose(this.clash);
    const trouble = this.isLost ? undefined : this.pulse.trouble;
    if (trouble) this.contact.lose(this.failure ?? trouble);
    if (this.isLost) this.alarm.enforce();
  }

  private resync(): void {
    this.isInStep = true;
    this.hasGreeted = false;
    this.hasMarked = false;
    this.unconfirmed = [];
    this.outbound.restart(this.unit.tags.entries());
    this.inbound.restart();
    this.sweep.restart();
  }

  private recover(): void {
    const wasLost = this.isLost;
    this.access.assertOpen();
    this.guard();
    if (this.isLost !== wasLost || !this.hasGreeted || this.clash) return;
    this.confirm();
    this.alarm.clear();
  }

  private take(reading: TagValues): void {
    for (const portion of this.unconfirmed.splice(0)) this.inbound.take(portion);
    this.inbound.take({ slots: this.polled, reading });
  }

  private async obeyRequests(first: TagValues, isTrusted: boolean): Promise<void> {
    // A recipe set along with a request must be in force when that acts. A halt does not wait for it.
    if (isTrusted && !this.requests.hasHalt(first))
      this.unconfirmed.push({ slots: this.numericSettings, reading: await this.readNumericSettings() });
    const second = await this.pollAgain();
    this.guard();
    const wasUp = isTrusted && this.isInStep && !this.isLost;
    if (wasUp) this.take(second);
    this.requests.obey(first, second, wasUp);
  }

  /** A state that sets nothing moving is safe to write without a look at the PLC. Any other waits for a cycle. */
  private async onTransition(): Promise<void> {
    // The unit may pass through further states in the same event.
    await Promise.resolve();
    const { state } = this.unit.status;
    if (!this.hasGreeted || isUnderWay(state) || state === "Clearing") this.hurry();
    else await this.writeStatus(this.outbound.takeUrgent()).catch((error: unknown) => this.failWith(error));
  }

  /**
   * The heartbeat comes last, so that a PLC which sees it move has the present state. Resolves to false if the write
   * was out of date when its turn came, as after a stall.
   */
  private async writeUrgent(): Promise<boolean> {
    this.guard();
    const { unit, pulse, marker, ownHeartbeat } = this;
    const [sentAt, state, wasLost] = [unit.clock.monotonic(), unit.status.state, this.isLost];
    const greets = !this.hasGreeted;
    // Rule 10: the recipe goes before a state that moves. In a state that the PLC has already, it takes its turn.
    if (isUnderWay(state) && this.outbound.hasRecipeToWrite && this.outbound.hasStateToWrite) {
      if (greets && marker && !this.hasMarked) await this.access.write([toPlc(this.lead.port, marker, MARK)]);
      this.hasMarked ||= greets;
      await this.writeRecipe();
      return false;
    }
    const beats = greets || pulse.isDue;
    const items = this.outbound.takeUrgent();
    // Right behind the state, so that a restart which wipes any of this also wipes the marker.
    if (greets && marker && !this.hasMarked) items.splice(1, 0, toPlc(this.lead.port, marker, MARK));
    const beat = beats ? pulse.next() : 0;
    const followsStrictly = items.some(({ name }) => name === STATE);
    if (beats && ownHeartbeat) items.push({ ...toPlc(this.lead.port, ownHeartbeat, beat), followsStrictly });
    const isCurrent = (): boolean =>
      unit.status.state === state && (wasLost || (!this.isLost && !pulse.trouble));
    if (!(await this.writeStatus(items, isCurrent))) {
      this.outbound.putBack(items, (tags) => unit.tags.entries(tags));
      if (beats) pulse.makeDue();
      return false;
    }
    this.access.assertOpen();
    // The beat may have arrived only now, and too late.
    this.guard();
    if (beats) pulse.arrived(sentAt);
    this.lead.memory.isMarked ||= greets;
    this.hasGreeted = this.isInStep;
    return unit.status.state === state;
  }

  /** A cycle has one request for what can wait. TagValues and writing take turns at it. */
  private async catchUp(mayRead: boolean): Promise<void> {
    this.sweptLast = mayRead && this.sweep.isDue && !(this.sweptLast && this.outbound.hasBacklog);
    if (this.sweptLast) this.unconfirmed.push(await this.sweep.next());
    else
      await this.writePortion("backlog", () =>
        this.access.write(this.outbound.takeBacklog(this.access.portion)),
      );
  }
}
