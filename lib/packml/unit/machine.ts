import type { Alarm } from "../alarms/alarm";
import { AlarmBook } from "../alarms/alarm-book";
import type { Cancel, Clock } from "../clock";
import type { Emitter } from "../emitter";
import { Inputs } from "../inputs/inputs";
import { say, englishOf, withSaid, type Wording } from "../messages/say";
import { HALTS, type Command } from "../model/commands";
import { MANUAL, type Mode } from "../model/modes";
import { STATES, stateNumber, type State, type Visit } from "../model/states";
import { explainInvalid } from "../model/transitions";
import { ModuleTree } from "../modules/module-tree";
import { Sinks } from "../sinks";
import { Stoppages } from "../production/stoppages";
import { Times } from "../production/times";
import type { UnitConfig } from "./config";
import type { UnitEvents } from "./events";
import { HeldHalts } from "./held-halts";
import { ModeTable } from "./mode-table";
import type { Order } from "./driver";
import type { UnitSnapshot } from "./snapshot";
import type { Cause, Refusal, Status } from "./status";
import { WaitingList } from "./waiting-list";

const MODE_LAMP_MS = 3000;

/** These wait until the PLC has the setpoints. */
export const INTO_EXECUTE: readonly Command[] = ["Start", "Unhold", "Unsuspend"];

const STATE_BITS = new Map(
  STATES.map((state) => [
    state,
    Object.fromEntries(STATES.map((bit) => [bit, bit === state])) as Record<State, boolean>,
  ]),
);

const isSuspension = (state: State): boolean => state === "Suspending" || state === "Suspended";

const sameList = (a: readonly string[], b: readonly string[]): boolean =>
  a === b || (a.length === b.length && a.every((item, index) => item === b[index]));

/** Where the unit is, what it would accept there, and the records that follow it. A driver moves it. */
export class Machine {
  readonly tree: ModuleTree;
  readonly times: Times;
  readonly stoppages: Stoppages;
  readonly alarms: AlarmBook;
  readonly inputs: Inputs;
  readonly sinks: Sinks;
  readonly halts: HeldHalts;
  mode: Mode;
  visit: Visit;
  status: Status;
  /** False while a PLC runs the state machine: modules are then not awaited. */
  leads = true;
  /** True from a Hold that was asked for in Suspending or Suspended, until the unit leaves those. */
  isHoldPending = false;
  /** By the monotonic clock: when the unit last left Execute, or else when it was made. */
  stoodAt: number;
  private readonly waitingList: WaitingList;
  private lastTable?: ModeTable;
  /** The alarms and the flags whose halt has been told. */
  private readonly haltingAlarms = new Set<number>();
  private haltingFlags: ReadonlySet<string> = new Set();
  private stale = false;
  private wasHeldOnEntry = false;
  private previousState: State | null = null;
  private cause: Cause = { command: null, source: "start" };
  private cancelModeLamp?: Cancel;
  private visitCount = 0;
  /** Keeps a token from before a restart from matching a visit after it. */
  private readonly epoch: string;

  constructor(
    public config: UnitConfig,
    readonly clock: Clock,
    readonly events: Emitter<UnitEvents>,
    /** Asks for the unit to settle, because something changed with no command. */
    wake: () => void,
    stored?: UnitSnapshot,
  ) {
    this.tree = new ModuleTree(clock);
    this.times = new Times(clock, stored?.times);
    this.stoppages = new Stoppages(clock, this.times, stored?.stoppages);
    const onAlarm = (alarm: Alarm): void => {
      if (alarm.active && alarm.reaction === "Hold") this.noteHold();
      this.noteAlarm(alarm);
      events.emit("alarm", { ...alarm });
      wake();
    };
    this.alarms = new AlarmBook(
      { clock, limits: () => this.config.limits, firstCause: () => this.stoppages.reason, changed: onAlarm },
      stored?.alarmHistory,
    );
    const doubtChanged = (owner: string, isInDoubt: boolean): void => {
      this.tree.setOutOfDate(owner, isInDoubt);
      wake();
    };
    const isAtRest = (): boolean => this.leads && (this.state === "Stopped" || this.state === "Idle");
    this.inputs = new Inputs({ clock, alarms: this.alarms, doubtChanged, isAtRest });
    this.sinks = new Sinks(clock);
    this.halts = new HeldHalts(this, wake);
    this.waitingList = new WaitingList(clock, wake);
    this.epoch = Math.floor(clock.wall()).toString(36);
    this.stoodAt = clock.monotonic();
    this.mode = config.initialMode;
    this.visit = { id: `${this.epoch}-0`, state: "Stopped" };
    this.times.enter(this.mode.number, this.state);
    this.status = this.buildStatus();
  }

  get state(): State {
    return this.visit.state;
  }

  /** True in an Execute that a held Hold will end at once. */
  get isPassingThrough(): boolean {
    return (
      this.state === "Execute" && this.leads && this.halts.isHeld("Hold") && this.target("Hold") !== undefined
    );
  }

  target(command: Command): State | undefined {
    return this.table.exitsOf(this.state).get(command);
  }

  /** The halts that alarms and flags hold. */
  heldOrders(): Order[] {
    return this.halts.orders();
  }

  /** Edition 2008 has no Hold in Suspended. It must not be forgotten for that. */
  noteHold(): void {
    if (isSuspension(this.state)) this.isHoldPending = true;
  }

  noteHalt(): void {
    this.sinks.endWait(say("haltCameFirst"));
    this.events.emit("halt", undefined);
  }

  /** Why the command would be refused now, or nothing. */
  whyNot(command: Command): Wording | undefined {
    if (this.stale) return say("linkDown");
    if (!this.target(command)) return explainInvalid(this.config.edition, this.mode, this.state, command);
    const halt = this.halts.barOf(command);
    if (halt) return this.halts.describe(halt);
    if (command !== "StateComplete") return this.inputs.barOf(command) ?? this.outputBarOf(command);
    if (!this.leads) return say("plcCompletesStates");
    const awaited = this.waitingFor();
    return awaited.length > 0
      ? say("waitingFor", { state: this.state, sources: awaited.slice(0, 10) })
      : undefined;
  }

  /** Enters a state, a mode, or both. */
  move(state: State, cause: Cause, mode = this.mode, alarm?: Alarm): void {
    if (state !== this.state) {
      const hasRun = this.state === "Execute" && !(this.wasHeldOnEntry && this.isPassingThrough);
      if (hasRun) this.stoodAt = this.clock.monotonic();
      this.previousState = this.state;
      this.visit = { id: `${this.epoch}-${++this.visitCount}`, state };
      this.halts.entered(state);
      this.wasHeldOnEntry = this.isPassingThrough;
      this.isHoldPending = isSuspension(state) && (this.isHoldPending || this.halts.isHeld("Hold"));
      if (state === "Execute") this.tree.endSittingOut();
    }
    this.sinks.endWait(say("stateChangedFirst"));
    this.mode = mode;
    this.cause = withSaid(
      { command: cause.command, source: cause.source, ...(cause.reason && { reason: cause.reason }) },
      cause.said,
    );
    this.times.enter(mode.number, state);
    const stoppageChanged = this.stoppages.entered(state, cause, alarm);
    if (stoppageChanged) this.events.emit("stoppage", undefined);
    this.status = this.buildStatus();
    this.events.emit("status", this.status);
    this.events.emit("transition", this.status);
    if (cause.command === "ModeChange" && mode.number !== MANUAL) this.alarms.clearWhere(({ test }) => test);
  }

  /** Sends the status if anything in it changed. */
  publish(): void {
    this.noteFlags();
    if (isSuspension(this.state) && this.halts.isHeld("Hold")) this.noteHold();
    const [old, now] = [this.status, this.buildStatus()];
    const same =
      old.stateName === now.stateName &&
      old.mode === now.mode &&
      old.modeChangeNotAllowed === now.modeChangeNotAllowed &&
      old.stale === now.stale &&
      sameList(old.waitingFor, now.waitingFor) &&
      sameList(old.allowedCommands, now.allowedCommands);
    this.status = now;
    if (!same) this.events.emit("status", now);
  }

  setStale(stale: boolean): void {
    this.stale = stale;
    this.times.setCounting(!stale);
  }

  refuse(what: Pick<Refusal, "command" | "mode">, source: string, reason: Wording): Refusal {
    const refusal = withSaid({ ...what, state: this.state, reason: englishOf(reason), source }, reason);
    this.events.emit("refusal", refusal);
    return refusal;
  }

  /** Turns `modeChangeNotAllowed` on, and calls back when it has gone off again. */
  lightModeLamp(onOff: () => void): void {
    this.cancelModeLamp?.();
    this.cancelModeLamp = this.clock.after(MODE_LAMP_MS, () => {
      this.cancelModeLamp = undefined;
      onOff();
    });
  }

  dispose(): void {
    this.cancelModeLamp?.();
    this.sinks.endWait(say("deployCameFirst"));
    for (const part of [this.inputs, this.halts, this.waitingList]) part.dispose();
  }

  private get table(): ModeTable {
    const { config, mode, lastTable } = this;
    if (lastTable?.config === config && lastTable.mode === mode) return lastTable;
    return (this.lastTable = new ModeTable(config, mode));
  }

  private outputBarOf(command: Command): Wording | undefined {
    return INTO_EXECUTE.includes(command) ? this.sinks.failure : undefined;
  }

  private noteAlarm({ serial, active, reaction }: Alarm): void {
    if (!active) this.haltingAlarms.delete(serial);
    else if (reaction !== "none" && !this.haltingAlarms.has(serial)) {
      this.haltingAlarms.add(serial);
      this.noteHalt();
    }
  }

  private noteFlags(): void {
    const { tree, haltingFlags: before } = this;
    if (!tree.hasHolders && before.size === 0) return;
    const now = HALTS.flatMap((halt) => tree.holdersOf(halt).map(({ spec }) => `${halt} ${spec.id}`));
    this.haltingFlags = new Set(now);
    if (now.some((flag) => !before.has(flag))) this.noteHalt();
  }

  private waitingFor(): readonly string[] {
    const latched = this.halts.stillLatched();
    if (!this.leads) return [];
    const paths = this.waitingList.pathsOf(this.tree.awaited(this.visit));
    return latched.length > 0 ? [...new Set([...paths, ...latched])] : paths;
  }

  private buildStatus(): Status {
    const { state, mode, config, stale, table } = this;
    const waitingFor = this.waitingFor();
    const isAllowed = (command: Command): boolean =>
      command === "StateComplete"
        ? this.leads && waitingFor.length === 0
        : !this.halts.barOf(command) && !this.inputs.barOf(command);
    return {
      state,
      stateNumber: stateNumber(state),
      stateName: config.stateNames[state],
      mode: mode.name,
      modeNumber: mode.number,
      previousState: this.previousState,
      cause: this.cause,
      waitingFor,
      allowedCommands: stale ? [] : [...table.exitsOf(state).keys()].filter(isAllowed),
      modeChangeNotAllowed: this.cancelModeLamp !== undefined,
      stateBits: STATE_BITS.get(state) as Record<State, boolean>,
      modeBits: table.modeBits,
      stale,
    };
  }
}
