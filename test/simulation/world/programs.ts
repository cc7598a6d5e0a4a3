import type { Plc } from "./plc";

/** The link's default layout, as the manual gives it. */
export const AT = {
  command: 1006,
  commandBit: 8101,
  plcHeartbeat: 2150,
  gatewayHeartbeat: 2152,
  mode: 2160,
  state: 2162,
  /** A bound module's second word, which is also the StateEcho of a module with flags. */
  done: 501,
  doneBit: 50,
  askedSpeed: 1002,
  speed: 2166,
  length: 2208,
  /** A flow with no link finds the counter there too. */
  count: 3506,
};

/** For the makes whose link has another layout. */
export const LINK_TAGS = {
  "Link.PlcHeartbeat": AT.plcHeartbeat,
  "Link.GatewayHeartbeat": AT.gatewayHeartbeat,
  "Command.CntrlCmd": AT.command,
  "Command.CmdChangeRequest": AT.commandBit,
  "Command.MachSpeed": AT.askedSpeed,
  "Status.UnitModeCurrent": AT.mode,
  "Status.StateCurrent": AT.state,
  "Status.MachSpeed": AT.speed,
  "Status.Parameter[0].Value": AT.length,
  "Admin.ProdProcessedCount[0].Count": AT.count,
  "Admin.ProdProcessedCount[0].AccCount": AT.count + 2,
};

export const NUMBERS = {
  Reset: 1,
  Start: 2,
  Stop: 3,
  Hold: 4,
  Unhold: 5,
  Suspend: 6,
  Unsuspend: 7,
  Abort: 8,
  Clear: 9,
  Complete: 10,
};
const [CLEARING, STOPPED, STARTING, IDLE, SUSPENDED, EXECUTE, STOPPING, ABORTING, ABORTED] = [
  1, 2, 3, 4, 5, 6, 7, 8, 9,
];
const [HOLDING, HELD, UNHOLDING, SUSPENDING, UNSUSPENDING, RESETTING] = [10, 11, 12, 13, 14, 15];
const [COMPLETING, COMPLETE] = [16, 17];
const RUNNING = [STARTING, EXECUTE, UNHOLDING, UNSUSPENDING, COMPLETING];
/** A Complete that meets a younger Held or Suspended may have been sent in Execute, which no gateway can prevent. */
const CROSSING_MS = 7000;
const WATCHDOG_MS = 5000;
const WORK_MS = 150;

export interface Program {
  /** Returns whether the motor runs. */
  scan(now: number): boolean;
  /** A key on the machine. Returns whether the program has taken it. */
  press(command: string): boolean;
}

/** The PLC of a leading link. Its watchdog does not latch, so only the gateway keeps the motor from restarting. */
export class LedProgram implements Program {
  private lastBeat: number;
  private beatAt = -Infinity;
  private isAlive = false;
  private state = 0;
  private since = 0;

  constructor(
    private readonly plc: Plc,
    private readonly onTrip: () => void,
  ) {
    this.lastBeat = plc.d(AT.gatewayHeartbeat);
  }

  scan(now: number) {
    const { plc } = this;
    plc.setD(AT.plcHeartbeat, (plc.d(AT.plcHeartbeat) % 10_000) + 1);
    const beat = plc.d(AT.gatewayHeartbeat);
    if (beat !== this.lastBeat) [this.lastBeat, this.beatAt] = [beat, now];
    const wasAlive = this.isAlive;
    this.isAlive = beat !== 0 && now - this.beatAt < WATCHDOG_MS;
    if (wasAlive && !this.isAlive) this.onTrip();
    const state = this.isAlive ? plc.d(AT.state) : 0;
    if (state !== this.state) [this.state, this.since] = [state, now];
    const isDone = now - this.since >= WORK_MS;
    plc.setD(AT.done, isDone ? state : 0);
    plc.setM(AT.doneBit, isDone);
    return RUNNING.includes(state);
  }

  press(command: string) {
    const { plc } = this;
    const isOverriding = command === "Abort" || (command === "Stop" && plc.d(AT.command) !== NUMBERS.Abort);
    if (plc.m(AT.commandBit) && !isOverriding) return false;
    plc.setDouble(AT.command, NUMBERS[command]);
    plc.setM(AT.commandBit, true);
    return true;
  }
}

const ENDS_IN = new Map([
  [CLEARING, STOPPED],
  [STOPPING, STOPPED],
  [ABORTING, ABORTED],
  [RESETTING, IDLE],
  [COMPLETING, COMPLETE],
  [HOLDING, HELD],
  [SUSPENDING, SUSPENDED],
  ...[STARTING, UNHOLDING, UNSUSPENDING].map((state) => [state, EXECUTE] as const),
]);

/** A PLC with a state machine of its own, which the gateway follows. */
export class OwnProgram implements Program {
  /** Until then its mode word is 0, as in a program that sets it late. */
  modelessUntil = 0;
  private state = STOPPED;
  private since = 0;
  private now = 0;

  constructor(
    private readonly plc: Plc,
    private readonly plant: { mode: number; edition: string },
  ) {
    // A request from before the power cut is nobody's wish any more.
    plc.setM(AT.commandBit, false);
  }

  scan(now: number) {
    const { plc } = this;
    this.now = now;
    if (plc.m(AT.commandBit)) this.obey(plc.d(AT.command));
    plc.setM(AT.commandBit, false);
    if (ENDS_IN.has(this.state) && now - this.since >= WORK_MS) this.enter(ENDS_IN.get(this.state)!);
    plc.setD(AT.plcHeartbeat, (plc.d(AT.plcHeartbeat) % 10_000) + 1);
    plc.setDouble(AT.mode, now < this.modelessUntil ? 0 : this.plant.mode);
    plc.setDouble(AT.state, this.state);
    // It takes a speed only at rest.
    if (this.state === STOPPED) plc.setReal(AT.speed, plc.real(AT.askedSpeed));
    return RUNNING.includes(this.state);
  }

  press(command: string) {
    this.obey(NUMBERS[command]);
    return true;
  }

  private obey(number: number) {
    const { state, plant } = this;
    const hasBranches = plant.mode === 1;
    const isDown = state === ABORTING || state === ABORTED;
    const hasWaited = [HELD, SUSPENDED].includes(state) && this.now - this.since > CROSSING_MS;
    const next = {
      [NUMBERS.Reset]: (state === STOPPED || state === COMPLETE) && RESETTING,
      [NUMBERS.Start]: state === IDLE && STARTING,
      [NUMBERS.Stop]: !isDown && ![STOPPED, STOPPING, CLEARING].includes(state) && STOPPING,
      [NUMBERS.Hold]:
        hasBranches && (state === EXECUTE || (state === SUSPENDED && plant.edition === "2022")) && HOLDING,
      [NUMBERS.Unhold]: state === HELD && UNHOLDING,
      [NUMBERS.Suspend]: hasBranches && state === EXECUTE && SUSPENDING,
      [NUMBERS.Unsuspend]: state === SUSPENDED && UNSUSPENDING,
      [NUMBERS.Abort]: !isDown && ABORTING,
      [NUMBERS.Clear]: state === ABORTED && CLEARING,
      [NUMBERS.Complete]:
        hasBranches && plant.edition === "2022" && (state === EXECUTE || hasWaited) && COMPLETING,
    }[number];
    if (next) this.enter(next);
  }

  private enter(state: number) {
    [this.state, this.since] = [state, this.now];
  }
}
