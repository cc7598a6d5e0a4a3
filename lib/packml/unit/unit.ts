import type { Alarm } from "../alarms/alarm";
import type { AlarmBook } from "../alarms/alarm-book";
import { isAcknowledgement } from "../alarms/alarm-input";
import { systemClock, type Cancel, type Clock } from "../clock";
import { Emitter } from "../emitter";
import { InputHandler } from "../inputs/input-handler";
import type { InputSpec } from "../inputs/input";
import { say, englishOf, withSaid, type Said, type Wording } from "../messages/say";
import type { Command } from "../model/commands";
import { findMode, isEnabled } from "../model/modes";
import type { ModuleSpec } from "../modules/hierarchy";
import { ModuleHandler } from "../modules/module-handler";
import { tokenOf, urgentCommandsOf, type ModuleMessage } from "../modules/module-input";
import { viewModules, type ModuleView } from "../modules/views";
import type { Visit } from "../model/states";
import type { Sinks } from "../sinks";
import { computeOee, type OeeReport } from "../production/oee";
import type { TimesReport } from "../production/times";
import { PackTags } from "../tags/packtags";
import { resolveUnitConfig, type UnitConfig, type UnitSettings } from "./config";
import { Dispatcher, type Outcome } from "./dispatcher";
import { meaningOf } from "../topics/payload";
import type { Driver, Verdict } from "./driver";
import type { UnitEvents } from "./events";
import { FollowDriver, type Leader, type LeaderReading } from "./follow-driver";
import { JobQueue } from "./job-queue";
import { LeadDriver } from "./lead-driver";
import { Machine } from "./machine";
import { redeploy } from "./redeploy";
import { parseRequest, urgentCommandsIn, type Origin, type Request } from "./request";
import type { UnitSnapshot } from "./snapshot";
import type { Refusal, Status } from "./status";

export interface UnitOptions {
  clock?: Clock;
  /** What `snapshot()` gave before the last shutdown. */
  stored?: UnitSnapshot;
  /** Hears what a listener threw. The unit runs on. */
  onFault?: (thrown: unknown) => void;
}

/** The link's end of `unit.follow`. */
export interface Mirror {
  update(reading: LeaderReading): void;
  /** The leader is out of reach until the next `update`. */
  lost(): void;
  /** Ends the following. Unless another leader takes over before the next `setModules`, the unit is then Stopped. */
  release(): void;
}

/** One machine: its mode and state, modules, times, PackTags and alarms. */
export class Unit {
  readonly tags: PackTags;
  private readonly events: Emitter<UnitEvents>;
  private readonly queue: JobQueue;
  private readonly machine: Machine;
  private readonly dispatcher: Dispatcher;
  private readonly moduleHandler: ModuleHandler;
  private readonly inputHandler: InputHandler;
  private readonly lead: LeadDriver;
  private follower?: FollowDriver;

  constructor(
    settings: UnitSettings = {},
    { clock = systemClock, stored, onFault = console.error }: UnitOptions = {},
  ) {
    this.events = new Emitter(onFault);
    this.queue = new JobQueue(clock, onFault);
    this.machine = new Machine(
      resolveUnitConfig(settings),
      clock,
      this.events,
      () => this.queue.run(() => this.driver.settle()),
      stored,
    );
    this.lead = new LeadDriver(this.machine, this.queue);
    this.dispatcher = new Dispatcher(this.machine, this.queue, () => this.driver);
    this.moduleHandler = new ModuleHandler(this.machine, this.dispatcher);
    this.inputHandler = new InputHandler(this.machine);
    this.tags = new PackTags(
      this.machine,
      { request: (request, origin) => this.request(request, origin), onFault },
      stored?.tags,
    );
  }

  get config(): UnitConfig {
    return this.machine.config;
  }

  get clock(): Clock {
    return this.machine.clock;
  }

  get status(): Status {
    return this.machine.status;
  }

  /** This stay in the state. It is another object at each entry. */
  get visit(): Visit {
    return this.machine.visit;
  }

  /** True while a PLC runs the state machine. */
  get isFollowing(): boolean {
    return this.follower !== undefined;
  }

  /** True if a Hold was asked for, or held, in this suspension. Only an operator should end it then. */
  get isHoldPending(): boolean {
    return this.machine.isHoldPending;
  }

  /** True in an Execute that a held Hold will end at once. Nothing should be set moving for it. */
  get isPassingThrough(): boolean {
    return this.machine.isPassingThrough;
  }

  /** Milliseconds since the unit last ran, or else since it was made. Absent in Execute. */
  get standsFor(): number | undefined {
    const { state, clock, stoodAt } = this.machine;
    return state === "Execute" && !this.isPassingThrough ? undefined : clock.monotonic() - stoodAt;
  }

  get alarms(): AlarmBook {
    return this.machine.alarms;
  }

  get sinks(): Sinks {
    return this.machine.sinks;
  }

  /** Why nothing may be moved by hand: an Abort or a Stop is held, or an input that can give one is not known. */
  get manualBar(): string | undefined {
    return englishOf(this.manualObstacle);
  }

  /** As `manualBar`, but as a code and its values. */
  get manualObstacle(): Said | undefined {
    const { halts, inputs } = this.machine;
    const held = (["Abort", "Stop"] as const).find((halt) => halts.isHeld(halt));
    return held ? halts.describe(held) : inputs.manualObstacle;
  }

  /** The first cause of the present stoppage, or else of the last one. `active` says which. */
  get stopReason(): Alarm | undefined {
    const { reason, isOngoing } = this.machine.stoppages;
    return reason && withSaid({ ...reason, active: isOngoing }, reason.said);
  }

  on<Name extends keyof UnitEvents>(name: Name, listener: (value: UnitEvents[Name]) => void): Cancel {
    return this.events.on(name, listener);
  }

  /** Acts before it returns, unless a listener calls it or a PLC leads. Resolves to the refusal, if any. */
  request(request: Request, origin: Origin): Promise<Refusal | undefined> {
    return this.queue.ask(() => this.dispatcher.handle(request, origin));
  }

  /**
   * As `request`, from a command's name or number, `{command}` or `{mode}`. Throws if that means nothing, but an
   * Abort or a Stop in it has counted by then. `accepted` words the error.
   */
  send(
    payload: unknown,
    origin: Origin = { source: "program" },
    accepted?: string,
  ): Promise<Refusal | undefined> {
    let request: Request;
    try {
      request = parseRequest(meaningOf(payload), this.config.modes, accepted);
    } catch (thrown) {
      const commands = urgentCommandsIn(payload);
      if (commands.length > 0) void this.request({ commands }, origin);
      throw thrown;
    }
    return this.request(request, origin);
  }

  /** Gives a module a command, flags or its work back. Rejects if that means nothing. */
  sendToModule(id: string, message: ModuleMessage): Promise<Refusal | undefined> {
    return this.queue.ask(() => {
      const module = this.machine.tree.get(id);
      if (!module) {
        void this.dispatcher.handle({ commands: urgentCommandsOf(message) }, { source: id });
        throw new Error(`The unit has no module ${id}`);
      }
      const handle = (): Outcome => this.moduleHandler.handle(module, message);
      this.lead.lastSource = module.path;
      try {
        // Work that comes back says nothing of the module's sources.
        const isWork = tokenOf(message) && message.packmlSource === undefined;
        return isWork ? handle() : this.inputHandler.deliver(id, message.packmlSource, handle);
      } finally {
        this.lead.lastSource = undefined;
      }
    });
  }

  /** Gives a configured alarm its bit, "Ack" or its details. Throws if that means nothing. */
  sendToAlarm(owner: string, message: Pick<ModuleMessage, "payload" | "packmlSource">): void {
    const [{ inputHandler }, { packmlSource }, payload] = [this, message, meaningOf(message.payload)];
    const handle = (): void =>
      inputHandler.alarms.handle(owner, payload, inputHandler.sourceOf(owner, packmlSource));
    if (isAcknowledgement(payload)) handle();
    else inputHandler.deliver(owner, packmlSource, handle);
  }

  /** For an owner of inputs that takes its messages itself: runs `take`, and notes that one came, or that it threw. */
  takeInput(owner: string, { packmlSource }: Pick<ModuleMessage, "packmlSource">, take: () => void): void {
    this.inputHandler.deliver(owner, packmlSource, take);
  }

  /** This owner's node has closed, so its inputs age until the next `setModules`. */
  closeInputs(owner: string): void {
    this.machine.inputs.deafen(owner);
  }

  whyNot(command: Command): string | undefined {
    return englishOf(this.obstacleTo(command));
  }

  /** As `whyNot`, but as a code and its values. */
  obstacleTo(command: Command): Verdict {
    return this.machine.whyNot(command);
  }

  modules(): ModuleView[] {
    const { tree, visit, leads, clock } = this.machine;
    return viewModules(tree, leads ? visit : undefined, clock.monotonic());
  }

  times(): TimesReport {
    return this.machine.times.report(this.config.modes);
  }

  /** Resetting all times also starts a new period for counts, stops and OEE. */
  resetTimes(scope: "currentMode" | "all"): void {
    const { times, stoppages } = this.machine;
    if (scope === "currentMode") times.resetCurrentMode();
    else {
      times.resetAll();
      stoppages.reset();
      this.tags.counts.reset();
    }
    this.events.emit("timesReset", undefined);
  }

  oee(): OeeReport {
    const { times, stoppages } = this.machine;
    return computeOee({ ...times.sinceReset(), ...this.tags.counts.output(), stops: stoppages.byReason() });
  }

  /** Until the next `setModules`, no state completes and no module times out. Commands still act. */
  pause(): void {
    this.lead.paused = true;
    this.sinks.endWait(say("deployCameFirst"));
  }

  /**
   * Replaces the modules, and what feeds them and the alarms. A module that stays keeps its flags and its progress.
   * Outside rest, the unit stops if one with work is taken out, or if the change alone would lead to Execute.
   */
  setModules(specs: readonly ModuleSpec[], inputs?: readonly InputSpec[]): void {
    this.queue.run(() => {
      if (this.follower && !this.follower.leader) this.takeLead();
      const defineInputs = (): void => inputs && this.inputHandler.define(inputs);
      const reason = redeploy(this.machine, specs, defineInputs, () => this.lead.isWorkDone());
      if (reason) this.stopNow(reason);
      this.lead.resume(specs);
      this.driver.settle();
    });
  }

  /** Applies new settings and keeps mode and state, or stops if they have no such mode or state. Throws on bad ones. */
  configure(settings: UnitSettings): void {
    const config = resolveUnitConfig(settings);
    this.queue.run(() => {
      const { machine } = this;
      const mode = findMode(config.modes, machine.mode.number);
      machine.config = config;
      machine.mode = mode ?? machine.mode;
      this.events.emit("config", config);
      if (!mode) this.stop(say("modeRemoved", { number: machine.mode.number, mode: machine.mode.name }));
      else if (!isEnabled(mode, machine.state))
        this.stop(say("stateDisabled", { state: machine.state, mode: mode.name }));
      this.driver.settle();
    });
  }

  /** Stops the unit because its configuration no longer supports it. A followed PLC is left alone. */
  stop(reason: Wording): void {
    if (this.follower) return;
    this.queue.run(() => {
      this.stopNow(reason);
      this.lead.settle();
    });
  }

  /** From now on the unit mirrors a state machine elsewhere, and passes commands on to it. */
  follow(leader: Leader): Mirror {
    if (this.follower?.leader)
      throw new Error(`${this.config.name} already follows a PLC: keep one link in that role`);
    const follower = (this.follower ??= new FollowDriver(this.machine, this.queue));
    follower.leader = leader;
    this.machine.leads = false;
    this.lead.dispose();
    const whileLeading = (job: () => void): void =>
      this.queue.run(() => {
        if (follower.leader === leader) job();
      });
    const lose = (): void => {
      this.machine.setStale(true);
      this.tags.counts.interruptMirror();
      this.machine.publish();
    };
    whileLeading(lose);
    return {
      update: (reading) => whileLeading(() => follower.mirror(reading)),
      lost: () => whileLeading(lose),
      release: () =>
        whileLeading(() => {
          lose();
          follower.leader = undefined;
        }),
    };
  }

  snapshot(): UnitSnapshot {
    const { times, stoppages, alarms } = this.machine;
    return {
      times: times.snapshot(),
      stoppages: stoppages.snapshot(),
      alarmHistory: alarms.history().map((alarm) => ({ ...alarm })),
      tags: this.tags.snapshot(),
    };
  }

  /** Takes the records of a `snapshot` in place of its own. Mode, state and active alarms stay. Call it at rest. */
  restore(stored: UnitSnapshot): void {
    const { times, stoppages, alarms } = this.machine;
    times.restore(stored.times);
    stoppages.restore(stored.stoppages);
    alarms.restore(stored.alarmHistory);
    this.tags.restore(stored.tags, this.isFollowing);
    this.events.emit("stoppage", undefined);
    this.events.emit("timesReset", undefined);
  }

  /** Cancels the unit's timers. */
  dispose(): void {
    for (const part of [this.machine, this.lead, this.follower, this.tags]) part?.dispose();
  }

  private get driver(): Driver {
    return this.follower ?? this.lead;
  }

  private stopNow(reason: Wording): void {
    const { name, modes, initialMode } = this.config;
    this.events.emit("warning", `${name} stops: ${englishOf(reason)}`);
    this.lead.forceStop(reason, findMode(modes, this.machine.mode.number) ?? initialMode);
  }

  /** Carrying on in the PLC's last state would hand out that state's work, and so start the machine. */
  private takeLead(): void {
    this.follower?.dispose();
    this.follower = undefined;
    this.tags.counts.endMirror();
    this.machine.leads = true;
    this.machine.setStale(false);
    const reason = say("noLongerFollows");
    const cause = withSaid({ command: null, source: "deploy", reason: englishOf(reason) }, reason);
    this.machine.move("Stopped", cause, this.config.initialMode);
  }
}
