import { createHash } from "node:crypto";
import type { Cancel, Unit } from "../../packml";
import { englishOf, say, wordingOf, type Said, type Wording } from "../../packml/messages/say";
import type { JointPoll } from "../../plc/joint-poll";
import type { Output } from "../../plc/outputs";
import { isScaled, typeOf } from "../../plc/points";
import type { Point, PollHandle, PollListener, Port, Reading } from "../../plc/port";
import { Refused, attempt, type Caller } from "../caller";
import { rangeObstacle } from "../range";
import { valueFor, whyNotHere } from "./checks";
import { PRESS_AGAIN, type Presses, type Touch } from "./presses";
import { isKey, type ItemSettings } from "./settings";
import { MAX_TEXT_LENGTH, ShownValue, type ItemValue } from "./shown-value";

/** What items see of their unit. */
export type ItemsUnit = Pick<Unit, "status" | "config" | "clock" | "manualObstacle">;

/** An item's address in a PLC. */
export interface ItemPlace {
  readonly port: Port;
  readonly name: string;
  readonly address: Point;
  /** Milliseconds between its readings. */
  readonly interval: number;
  /** For a table's row: it is read only while it is watched, unless it is a key, on Home, or evidence. */
  readonly isOnDemand?: boolean;
  /** For a table's row: the poll that all its keys share. */
  readonly keys?: JointPoll;
  /** For a hold key, a button or a switch. It sees to it that an off arrives. */
  readonly output?: Output;
}

/** What a request says beside its value. */
export interface Gesture extends Touch {
  /** The item's `stamp` as the operator saw it. */
  readonly stamp?: unknown;
}

/** Asked just before a write leaves. It gives a reason if the write is no longer wanted. */
export type Unless = () => string | undefined;

export interface ItemWiring {
  /** Absent for an item that only has wires. */
  readonly place?: ItemPlace;
  /** What the operator gave, and a hold key's letting go. Once `unless` gives a reason, it must not be written any more. */
  send(value: ItemValue, unless?: Unless): void;
  /** Something that it shows has changed. */
  changed(): void;
}

/** How long a bound button's bit is on. */
export const PULSE_MS = 500;
/** Beyond three intervals, a bound value may be this late. */
const LATE_MS = 2500;
/** A write that has waited this long for the connection is no longer what the operator is looking at. */
const OLD_WRITE_MS = 2000;

/**
 * One value, lamp or key of the machine's own. A hold key runs `operate`, `hold` and `letGo`. `Presses` times its
 * finger. A bound key writes its on to the port, and its `Output` writes the off. Both values also go to `wiring.send`.
 */
export class PanelItem {
  readonly shown: ShownValue;
  /** Why its address cannot be read. */
  private unread?: string;
  /** Why it writes nothing: its address is another node's. */
  private clash?: Said;
  private readonly output?: Output;
  private poll?: PollHandle;
  private ownStamp?: string;
  private cancelGuard?: Cancel;
  /** Present while a key is pressed, or a switch is in its modes and states. */
  private cancelPermit?: Cancel;
  /** A new object for each press of a hold key. A write that still waits compares it, to see whether its press is over. */
  private press?: object;
  private isSwitchedOn = false;
  private cancelLoginWatch?: Cancel;
  private cancelPulse?: Cancel;
  private turningOff: Promise<unknown> = Promise.resolve();
  private wasBarred = false;
  /** Counts each `interrupt` and each Off. A write that still waits is withdrawn once this has changed. */
  private epoch = 0;

  constructor(
    private readonly unit: ItemsUnit,
    readonly settings: ItemSettings,
    private readonly presses: Presses,
    readonly wiring: ItemWiring,
  ) {
    const { place } = wiring;
    this.shown = new ShownValue(settings, unit.clock);
    this.output = place?.output;
    this.wasBarred = this.isBarredSwitch;
    this.reviewPermission();
    if (!place) return;
    this.reviewGuard();
    if (this.mayRest) return;
    this.shown.lose();
    this.startPoll(place);
  }

  get problem(): string | undefined {
    return this.clash ? englishOf(this.clash) : this.unread;
  }

  get hasClash(): boolean {
    return this.clash !== undefined;
  }

  get isKey(): boolean {
    return isKey(this.settings.kind);
  }

  /** Changes with the item's settings and address. A deploy may give its id to another item while a question is open. */
  get stamp(): string {
    const { place } = this.wiring;
    const target = place && [place.port.plc, place.port.format(place.address), place.address];
    return (this.ownStamp ??= createHash("sha256")
      .update(JSON.stringify([this.settings, target]))
      .digest("base64url")
      .slice(0, 10));
  }

  /** It cannot be operated, for want of its PLC. */
  get isCutOff(): boolean {
    const { place } = this.wiring;
    if (!place) return false;
    return this.mayBeStuck || (this.poll ? this.shown.isStale : place.port.state !== "connected");
  }

  /** The most characters that a text may have. */
  get maxLength(): number {
    return Math.min(this.wiring.place?.address.length ?? Infinity, MAX_TEXT_LENGTH);
  }

  get isHeld(): boolean {
    return this.presses.isHeld;
  }

  get mayBeStuck(): boolean {
    return this.output?.mayBeStuck ?? false;
  }

  /** Whether its address holds whole numbers only. */
  get isWhole(): boolean {
    const { place } = this.wiring;
    if (!place || isScaled(place.address)) return false;
    return !typeOf(place.port, place.address).endsWith("REAL");
  }

  /** Why a held halt bars this key. */
  get haltBar(): Said | undefined {
    return this.isKey && !this.settings.underHalt ? this.unit.manualObstacle : undefined;
  }

  /** True for a switch that must be off now. While a followed PLC's mode is not known, the last one counts. */
  get isBarredSwitch(): boolean {
    return (
      this.settings.offWhenBarred &&
      (this.unit.status.stale ? this.wasBarred : whyNotHere(this.settings, this.unit) !== undefined)
    );
  }

  private get mayRest(): boolean {
    const { home, evidence } = this.settings;
    return this.wiring.place?.isOnDemand === true && !this.isKey && !home && !evidence;
  }

  /** Starts or ends the reading of a table's row. It has no value while it is not read. */
  setWatched(isWatched: boolean): void {
    const { place } = this.wiring;
    if (!place || !this.mayRest || isWatched === (this.poll !== undefined)) return;
    this.poll?.stop();
    this.poll = undefined;
    this.shown.forget(isWatched ? LATE_MS : Infinity);
    if (isWatched) this.startPoll(place);
    if (this.unread === undefined) return;
    this.unread = undefined;
    this.wiring.changed();
  }

  /** `owner` is another node's value at this address. While there is one, the item writes nothing, not even an off. */
  yieldTo(owner: Wording | undefined): void {
    if (!owner && !this.clash) return;
    this.clash = owner ? say("addressIsTaken", { name: this.settings.name, source: owner }) : undefined;
    this.reviewGuard();
    this.wiring.changed();
  }

  /** Takes the value to show from the flow. `isLost` says later whether its source has failed since. */
  show(payload: unknown, isLost?: () => boolean): void {
    if (this.wiring.place) throw new Error("This item shows its address. Remove the wire, or the address");
    try {
      this.shown.take(payload, this.settings.staleAfter * 1000 || Infinity, isLost);
    } finally {
      this.wiring.changed();
    }
  }

  /** Does what the operator asks, or throws why not. */
  async operate(given: unknown, touch: Gesture, caller: Caller): Promise<void> {
    const { kind, name, level } = this.settings;
    const value = valueFor(this.settings, given);
    const { isKey } = this;
    if (isKey && !value) {
      if (kind === "hold" && this.presses.isEndedBy(touch)) this.letGo();
      this.presses.lifted(touch);
      return;
    }
    caller.require(level);
    // A repeat only restarts the silence timer. It writes nothing, and `whyNot` is not asked again.
    if (kind === "hold" && this.presses.continues(touch)) return;
    const change = isKey
      ? { what: "Key pressed", name }
      : { what: "Item set", name, old: this.shown.value, new: value };
    await attempt(caller, change, () => {
      if (value === false) return this.switchOff();
      const obstacle = this.whyNot(value, touch);
      if (obstacle) throw new Refused(obstacle);
      return kind === "hold" ? this.hold(touch, caller) : this.give(value);
    });
    caller.log(change);
  }

  /** Lets a held key go, and withdraws a write that has not yet left. */
  interrupt(): void {
    this.epoch++;
    this.letGo();
    if (this.cancelPulse) this.endPulse();
  }

  /** Call as a deploy begins. It may cut a wired switch off from its output, and nothing would then turn that off. */
  beforeDeploy(): void {
    this.interrupt();
    if (this.isSwitchedOn && this.settings.offWhenBarred && !this.wiring.place) this.passOn(false);
  }

  /** Call at each change of the unit's status. */
  reviewPermission(): void {
    if (this.settings.kind !== "switch") return;
    const [wasBarred, isBarred] = [this.wasBarred, this.isBarredSwitch];
    this.wasBarred = isBarred;
    if (isBarred) this.endPermit();
    else this.cancelPermit ??= this.output?.permit();
    // A table's thousand needless offs would hold up the link. The guard finds a bit that is on after all.
    if (this.wiring.place?.isOnDemand && !this.output?.wasOn) return;
    // Another switch for the same bit may be in its own mode.
    if (isBarred && !wasBarred && !this.output?.isPermitted) this.switchOff().catch(() => undefined);
  }

  async close(): Promise<void> {
    this.interrupt();
    this.poll?.stop();
    this.cancelGuard?.();
    this.endPermit();
    await this.turningOff;
  }

  private reviewGuard(): void {
    this.cancelGuard?.();
    const isGuarded = (this.isKey || this.settings.offWhenBarred) && !this.clash;
    this.cancelGuard = isGuarded ? this.output?.guard(() => this.wiring.changed()) : undefined;
  }

  private whyNot(value: ItemValue, { stamp }: Gesture): Wording | undefined {
    const { name } = this.settings;
    if (stamp !== undefined && stamp !== this.stamp) return say("itemHasChanged");
    if (this.clash) return this.clash;
    if (this.unit.status.stale) return say("linkDown");
    const bar = whyNotHere(this.settings, this.unit);
    if (bar) return bar;
    if (this.isCutOff) return say("itemHasNoPlc", { name });
    // Letting this key go would end the press of another key for the same bit.
    if (this.isKey && !this.cancelPermit && this.output?.isPressed) return say("keyIsHeld");
    if (typeof value === "string") return this.whyNotText(value);
    if (typeof value === "boolean") return this.haltBar;
    if (this.isWhole && !Number.isInteger(value)) return say("takesWholeNumber", { name });
    return rangeObstacle(name, value, this.settings);
  }

  private whyNotText(text: string): Said | undefined {
    const { settings, wiring, maxLength } = this;
    const { name } = settings;
    if (text.length > maxLength) return say("itemTextTooLong", { name, number: maxLength });
    const fitted = wiring.place?.port.fitText(wiring.place.address, text) ?? text;
    if (fitted === text) return undefined;
    return text.startsWith(fitted)
      ? say("itemTextTooLong", { name, number: fitted.length })
      : say("itemTextNotHeld", { name });
  }

  private async hold(touch: Touch, caller: Caller): Promise<void> {
    this.presses.begin(touch, () => this.letGo());
    this.cancelLoginWatch = caller.onLogout?.(() => this.letGo());
    this.cancelPermit = this.output?.permit(true);
    const press = (this.press = {});
    const isOver = (): boolean => this.press !== press;
    const unless: Unless = () => (isOver() ? "The key was let go first." : undefined);
    const written = this.write(true, unless);
    this.wiring.send(true, unless);
    this.wiring.changed();
    try {
      await written;
    } catch (thrown) {
      if (isOver()) throw new Refused(PRESS_AGAIN);
      this.letGo();
      throw notWritten(thrown);
    }
  }

  /** Every press of a hold key ends here. "A hold key's way to its off" in docs/architecture.md lists the causes. */
  private letGo(): void {
    if (!this.presses.isHeld) return;
    this.presses.end();
    this.cancelLoginWatch?.();
    this.press = undefined;
    this.turnKeyOff();
    this.wiring.send(false);
    this.wiring.changed();
  }

  private async give(value: Exclude<ItemValue, false>): Promise<void> {
    const { epoch } = this;
    const { clock } = this.unit;
    const deadline = clock.monotonic() + OLD_WRITE_MS;
    const unless = (): string | undefined =>
      epoch !== this.epoch || clock.monotonic() > deadline ? "It waited too long." : undefined;
    try {
      if (this.output && this.isKey) await this.pulse(unless);
      else if (this.wiring.place) await this.write(value, unless);
    } catch (thrown) {
      throw thrown instanceof Refused ? thrown : notWritten(thrown);
    }
    // Its mode may have ended while the PLC answered, and the flow has then heard the off.
    if (!this.isBarredSwitch) this.passOn(value, unless);
  }

  /** Turns a switch off. No mode, state or halt refuses an off, and it is never withdrawn. */
  private async switchOff(): Promise<void> {
    if (this.clash) throw new Refused(this.clash);
    this.epoch++;
    const off = this.output?.off();
    this.turningOff = off ?? this.turningOff;
    this.passOn(false);
    const failure = await off;
    this.poll?.hurry();
    if (failure) throw new Refused(say("offNotConfirmed", { reason: wordingOf(failure) }));
  }

  private passOn(value: ItemValue, unless?: Unless): void {
    const { wiring, shown } = this;
    if (!wiring.place && !shown.isFed && this.settings.kind !== "button") shown.value = value;
    this.isSwitchedOn = value === true;
    wiring.send(value, unless);
    wiring.changed();
  }

  /** The pulse is timed from the PLC's answer, so that a slow connection does not shorten it. */
  private async pulse(unless: Unless): Promise<void> {
    if (this.cancelPulse) throw new Refused(say("keyIsStillOn"));
    const pending = (this.cancelPulse = (): void => undefined);
    this.cancelPermit = this.output?.permit(true);
    try {
      await this.write(true, unless);
    } catch (thrown) {
      if (this.cancelPulse === pending) this.endPulse();
      throw thrown;
    }
    if (this.cancelPulse === pending)
      this.cancelPulse = this.unit.clock.after(PULSE_MS, () => this.endPulse());
  }

  private endPulse(): void {
    this.cancelPulse?.();
    this.cancelPulse = undefined;
    this.turnKeyOff();
  }

  private turnKeyOff(): void {
    this.endPermit();
    if (this.output) this.turningOff = this.output.off().then(() => this.poll?.hurry());
  }

  private endPermit(): void {
    this.cancelPermit?.();
    this.cancelPermit = undefined;
  }

  /** Once, and never again by itself. `unless` is asked just before the request leaves. */
  private async write(value: Exclude<ItemValue, false>, unless: Unless): Promise<void> {
    if (!this.wiring.place) return;
    const { port, name, address } = this.wiring.place;
    const on = address.type === "BOOL" ? true : 1;
    const written = port.write([{ name, address, value: value === true ? on : value }], { unless });
    await (this.output?.noteOn(written) ?? written);
    this.poll?.hurry();
  }

  private startPoll(place: ItemPlace): void {
    const { port, name, address, interval, keys } = place;
    const listener: PollListener = {
      read: (reading) => this.read(reading, place),
      failed: ({ alarmText }) => this.lose(alarmText),
    };
    const item = { name, address };
    this.poll =
      keys && this.isKey ? keys.add(item, listener) : port.poll({ items: [item], interval }, listener);
  }

  private read({ values, refused: [refusal], resync }: Reading, { name, interval }: ItemPlace): void {
    const [before, wasStale] = [this.shown.value, this.shown.isStale];
    try {
      if (refusal) throw refusal.error;
      this.shown.take(values[name], 3 * interval + LATE_MS);
    } catch (thrown) {
      this.lose((thrown as Error).message);
      return;
    }
    this.unread = undefined;
    // The readings had a gap, so the PLC may have reset the bit or restarted meanwhile.
    if (resync) this.letGo();
    if (wasStale || before !== this.shown.value) this.wiring.changed();
  }

  private lose(cause: string): void {
    this.unread = cause;
    this.shown.lose();
    this.interrupt();
    this.wiring.changed();
  }
}

function notWritten(thrown: unknown): Refused {
  return new Refused(say("writeNotConfirmed", { reason: wordingOf(thrown) }));
}
