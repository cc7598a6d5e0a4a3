import { Follower, type FollowCarrier } from "../../follow/follower";
import { STOP_REASON } from "../../follow/names";
import { eventOf } from "../../follow/plc-event";
import { positionOf } from "../../follow/position";
import type { Write } from "../../follow/requester";
import type { Found } from "../../follow/tag-mirror";
import { say } from "../../packml/messages/say";
import type { PlcError } from "../../plc/errors";
import type { WriteItem } from "../../plc/port";
import type { Cancel } from "../../packml";
import { isCount } from "../../packml/tags/counts";
import { HANDSHAKES, MODE, PLC_HEARTBEAT, STATE } from "../slot";
import { isHandshake, isInArray, type Slot } from "../slot";
import { Link, type LinkOptions } from "../link";
import type { Read, TagValues } from "../slot-access";
import { Sweep, type Portion } from "../sweep";
import { counterBitsOf, fromPlc } from "../values";
import { AlarmReader } from "./alarm-reader";

export interface FollowOptions extends LinkOptions {
  /** Milliseconds that the PLC has to take a request. */
  readonly commandTimeout: number;
}

const ASKING_INTERVAL_MS = 100;

const isValue = ({ tag }: Slot): boolean =>
  tag.kind !== "computed" && tag.path[0] !== "Link" && !isHandshake(tag);
const isBrisk = ({ tag }: Slot): boolean => (tag.path[0] === "Status" && !isInArray(tag)) || isCount(tag);

/** The PLC runs the state machine: the unit mirrors it, and asks through Command. It is stale until `start`. */
export class FollowLink extends Link {
  private readonly follower: Follower;
  private readonly alarms: AlarmReader;
  private readonly sweep: Sweep;
  private readonly brisk: Slot[];
  private readonly writable: ReadonlyMap<string, Slot>;
  private readonly readStopReason: Read;
  private newestAlarm: unknown;
  /** A program that leaves the heartbeat at 0 has none, and is watched by its answers alone. */
  private hasHeartbeat = false;
  private cancelHurry?: Cancel;
  /** The write of a halt after a cycle that failed. */
  private halting?: Promise<void>;

  /** Throws if the unit follows another link. */
  constructor(private readonly follow: FollowOptions) {
    super(follow);
    const { unit, access } = this;
    const { reads, writes } = follow.layout;
    const values = reads.filter(isValue);
    this.brisk = values.filter(isBrisk);
    this.writable = new Map(writes.map((slot) => [slot.tag.name, slot]));
    this.sweep = new Sweep(
      values.filter((slot) => !isBrisk(slot)),
      access,
      unit.clock,
    );
    this.readStopReason = access.reader(reads.filter(({ tag }) => tag.path[1] === "StopReason"));
    this.follower = new Follower(unit, follow.owner, this.followPort(), follow.commandTimeout);
    this.alarms = new AlarmReader(this.follower.alarms, unit.clock, reads, access);
  }

  start(): void {
    const { layout, interval } = this.follow;
    const handshakes = HANDSHAKES.flatMap(({ bit, number }) => [bit, number]);
    const watched = [STATE, MODE, PLC_HEARTBEAT, this.alarms.newest?.tag.name, ...handshakes];
    this.subscriptions.push(() => this.cancelHurry?.());
    this.startPolling(
      [...this.brisk, ...layout.reads.filter(({ tag }) => watched.includes(tag.name))],
      interval,
    );
  }

  /** Resolves when a request that the PLC still holds has been withdrawn, if the connection allows. */
  override async stop(): Promise<void> {
    void super.stop();
    this.follower.close(say("linkStopped"));
    const withdrawals = this.itemsOf(this.follower.withdrawals);
    if (withdrawals.length === 0) return;
    await this.follow.port.write(withdrawals).catch((error: unknown) => {
      this.contact.warn(
        `A request could not be withdrawn before the next connect: ${(error as Error).message}`,
      );
    });
  }

  protected onLost(): void {
    this.follower.lose();
  }

  /** Time that passes unseen is charged to no state, so only a lost or garbled reply is given the timeout. */
  protected override fail(error: PlcError): void {
    this.follower.cutOff(error.isOutage ? "down" : "silent");
    // A PLC that refuses a read may still take an Abort or a Stop.
    this.halting ??= this.follower
      .converse({})
      .catch(() => this.follower.cutOff("down"))
      .finally(() => (this.halting = undefined));
    const isOneReply = error.kind === "timeout" || error.kind === "garbage";
    if (!isOneReply || this.contact.state !== "up")
      this.contact.lose({ brief: error.statusText, message: error.message });
    super.fail(error);
  }

  protected async cycle(reading: TagValues): Promise<boolean> {
    const { follower } = this;
    // A reading from before that write would show its bit as cleared.
    if (this.halting) return this.halting.then(() => true);
    this.isInStep = true;
    follower.heard(reading);
    await follower.withdraw();
    const isShown = await this.show(reading);
    await follower.converse(reading);
    // A long interval must not leave a request standing past its time.
    this.cancelHurry?.();
    if (follower.isAsking && this.follow.interval > ASKING_INTERVAL_MS)
      this.cancelHurry = this.unit.clock.after(ASKING_INTERVAL_MS, () => this.hurry());
    if (isShown) await this.catchUp(reading);
    return isShown && this.sweep.isInFirstRound;
  }

  /** Resolves to whether the reading is that of a running PLC, and has been mirrored. */
  private async show(reading: TagValues): Promise<boolean> {
    const { contact, follower } = this;
    this.hasHeartbeat ||= Boolean(reading[PLC_HEARTBEAT]);
    const isAlive = this.hasBeaten(reading) || !this.hasHeartbeat;
    const position = positionOf(reading, this.unit, contact.problems);
    if ("brief" in position) {
      contact.lose(position);
      return false;
    }
    if (!isAlive) this.answersAgain();
    if (!isAlive && contact.state !== "up") return false;
    const hasMoved = position.state !== follower.shown?.state;
    const stopReason = hasMoved ? eventOf(await this.readStopReason(), STOP_REASON) : undefined;
    this.access.assertOpen();
    if (isAlive) this.confirm();
    if (contact.state !== "up") return false;
    if (!follower.shown) this.sweep.restart();
    if (hasMoved) this.alarms.makeDue();
    follower.show({ ...position, stopReason }, this.foundIn({ slots: this.brisk, reading }));
    return true;
  }

  /** A cycle has room for the alarms or for a portion of the other tags. */
  private async catchUp(reading: TagValues): Promise<void> {
    const newest = reading[this.alarms.newest?.tag.name ?? ""];
    if (!Object.is(newest, this.newestAlarm)) this.alarms.makeDue();
    this.newestAlarm = newest;
    const isSweepsTurn = this.sweep.isDue && this.cycles % 2 === 0;
    if (this.alarms.isDue && !isSweepsTurn) await this.alarms.update();
    else if (this.sweep.isDue) this.follower.showTags(this.foundIn(await this.sweep.next()));
  }

  private foundIn({ slots, reading }: Portion): Found[] {
    return slots.map((slot) => {
      const raw = reading[slot.tag.name] ?? NaN;
      const decode: Found["decode"] = () =>
        this.access.attempt(slot, () => fromPlc(this.access.port, slot, raw));
      return { tag: slot.tag, raw, bits: counterBitsOf(this.access.port, slot), decode };
    });
  }

  private itemsOf(writes: readonly Write[]): WriteItem[] {
    return writes.flatMap(([name, value]) => {
      const slot = this.writable.get(name);
      return slot ? this.access.itemsFor(slot, value) : [];
    });
  }

  private followPort(): FollowCarrier {
    return {
      readsBack: true,
      write: (writes, isWanted) => this.access.write(this.itemsOf(writes), isWanted),
      whyNotWrite: (name) => (this.writable.has(name) ? undefined : say("layoutLacks", { name })),
      wake: () => this.hurry(),
      warn: (message) => this.contact.warn(message),
    };
  }
}
