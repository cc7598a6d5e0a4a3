import type { Report } from "../../history/answers";
import { DAY, MINUTE, SECOND } from "../../history/time";
import { glanceOf } from "../../hmi/glance";
import { BUILT_IN_ALARMS, type Cancel, type Unit } from "../../packml";
import { english } from "../../packml/messages/say";
import type { Told } from "../told";
import { Plan, type Calendar } from "./plan";
import { downNotice, shiftNotice, upNotice, type Notice, type Sender } from "./texts";

const TICK_MS = SECOND;
const SAVE_AGAIN_MS = 10 * SECOND;
/** A gateway that was off for a month does not send the shifts of a month. */
const OLDEST_SHIFT_MS = DAY;

/** The plant node that runs. */
export interface Outlet {
  /** Seconds. */
  readonly downAfter: number;
  sender(): Sender;
  send(notice: Notice): void;
}

/** Its times are by the monotonic clock. */
interface Standstill {
  readonly began: number;
  readonly plan: Plan;
  /** The planned time that it has lost. */
  lost: number;
  countedUntil: number;
  /** Its "down" went in this run of Node-RED. */
  isTold: boolean;
}

/** Makes a unit's notices. It outlasts a deploy, so that none is lost or repeated there. */
export class Notifier {
  private outlet?: Outlet;
  /** The last outlet's. It stays while a deploy has none. */
  private sender?: () => Sender;
  private readonly waiting: Notice[] = [];
  private readonly cancels: Cancel[];
  private cancelTick?: Cancel;
  private standstill?: Standstill;
  /** While a slow disk holds an "up" back, the next "down" must not overtake it. */
  private isTellingUp = false;
  private shiftsDue = -Infinity;
  private savedAt = -Infinity;

  constructor(
    private readonly unit: Unit,
    private readonly told: Told,
    private readonly historyOf: () => Calendar | undefined,
    private readonly onFault: (thrown: unknown) => void,
  ) {
    // A run between two ticks ends a stoppage too.
    this.cancels = [unit.on("transition", () => this.isRunning() && this.look())];
  }

  /** Call once the deploy is complete. Returns what ends it. */
  attach(outlet: Outlet): Cancel {
    this.outlet = outlet;
    this.sender = () => outlet.sender();
    this.flush();
    this.cancelTick?.();
    this.tick();
    return () => {
      this.cancelTick?.();
      this.outlet = undefined;
    };
  }

  dispose(): void {
    this.cancelTick?.();
    for (const cancel of this.cancels) cancel();
  }

  private tick(): void {
    const { clock } = this.unit;
    const now = clock.monotonic();
    this.cancelTick = clock.after(TICK_MS, () => this.tick());
    try {
      this.look();
    } catch (thrown) {
      this.onFault(thrown);
    }
    const history = this.historyOf();
    if (history && now >= this.shiftsDue) this.tellShifts(history).catch(this.onFault);
    if (now - this.savedAt < SAVE_AGAIN_MS) return;
    this.savedAt = now;
    void this.told.change();
  }

  private isUnseen(): boolean {
    return this.unit.status.stale || this.unit.alarms.isOn(BUILT_IN_ALARMS.plcLinkLost);
  }

  private isRunning(): boolean {
    return this.unit.standsFor === undefined && !this.isUnseen();
  }

  private look(): void {
    const { unit, outlet, told } = this;
    if (this.isRunning()) {
      this.tellUp(this.standstill).catch(this.onFault);
      this.standstill = undefined;
      return;
    }
    const now = unit.clock.monotonic();
    const began = now - (unit.standsFor ?? 0);
    // Of the time before this look, only the last tick's is known to be planned.
    const countedUntil = Math.max(began, now - TICK_MS);
    const stand = (this.standstill ??= { began, plan: new Plan(unit), lost: 0, countedUntil, isTold: false });
    if (told.state.down || !outlet || this.isTellingUp) return;
    const isLosing = stand.plan.isLosing(this.historyOf(), this.isUnseen());
    if (isLosing === undefined) return;
    if (isLosing) stand.lost += now - stand.countedUntil;
    stand.countedUntil = now;
    if (isLosing && stand.lost >= outlet.downAfter * SECOND) this.tellDown(stand, outlet);
  }

  /** It is sent and then saved, and an "up" is saved and then sent. So no power cut leaves an "up" without its "down". */
  private tellDown(stand: Standstill, outlet: Outlet): void {
    const { clock } = this.unit;
    const { down, stateName, job } = glanceOf(this.unit);
    const isUnseen = this.isUnseen();
    const reason = stand.plan.givenReason ?? down?.why?.message ?? (isUnseen ? english("linkDown") : "");
    const ms = clock.monotonic() - stand.began;
    const since = Math.round(clock.wall() - ms);
    const stop = { since, seconds: Math.floor(ms / SECOND), reason };
    stand.isTold = true;
    void this.told.change({ down: { since: Math.max(0, since), reason } });
    outlet.send(downNotice(outlet.sender(), stop, isUnseen ? undefined : stateName, job));
  }

  private async tellUp(stand: Standstill | undefined): Promise<void> {
    const [{ clock }, { down }] = [this.unit, this.told.state];
    if (!down || !this.sender) return;
    const stood = stand ? clock.monotonic() - stand.began : 0;
    // Over a restart only the wall clock knows.
    const ms = stand?.isTold ? stood : Math.max(stood, clock.wall() - down.since);
    const { sender } = this;
    this.isTellingUp = true;
    await this.told.change({ down: undefined });
    this.isTellingUp = false;
    this.waiting.push(upNotice(sender(), { ...down, seconds: Math.floor(ms / SECOND) }));
    this.flush();
  }

  private async tellShifts(history: Calendar): Promise<void> {
    const [{ clock }, { told }] = [this.unit, this];
    const now = clock.wall();
    const { shiftsUntil = Infinity } = told.state;
    // The first start, or a clock that was far ahead.
    if (shiftsUntil > now + DAY) void told.change({ shiftsUntil: now });
    const from = Math.min(now, Math.max(shiftsUntil, now - OLDEST_SHIFT_MS));
    this.shiftsDue = clock.monotonic() + MINUTE;
    const { rows } = await history
      .ask<Report>({ kind: "report", by: "shift", from: Math.floor(from), wholeShifts: true })
      .catch(() => ({ rows: [] }));
    for (const row of rows) {
      if (row.to > now) this.shiftsDue = Math.min(this.shiftsDue, clock.monotonic() + row.to - clock.wall());
      else if (row.to > (told.state.shiftsUntil ?? now) && this.sender) {
        const notice = shiftNotice(this.sender(), row);
        await told.change({ shiftsUntil: row.to });
        if (row.plannedTime > 0 || row.processed > 0) this.waiting.push(notice);
        this.flush();
      }
    }
  }

  private flush(): void {
    const { outlet } = this;
    if (outlet) for (const notice of this.waiting.splice(0)) outlet.send(notice);
  }
}
