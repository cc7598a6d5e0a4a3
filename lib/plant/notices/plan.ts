import type { Listing, ShiftView, Stop } from "../../history/answers";
import { CLASS, FIRST_LOSS, classify, type ClassRules } from "../../history/classes";
import type { History } from "../../history/history";
import { SECOND, contains, type Shift } from "../../history/time";
import type { Unit } from "../../packml";

export type Calendar = Pick<History, "ask" | "rules">;

const ASK_EVERY_MS = 5 * SECOND;
/** After this long with no answer, all time is planned: a notice too many is better than none. */
const PATIENCE_MS = 30 * SECOND;
const DEFAULT_RULES: ClassRules = { stateClasses: {}, modeClasses: {} };

/** Whether one stoppage is losing planned time, by the history's calendar and classes. It never waits for the history. */
export class Plan {
  private known?: { shift: Shift; stop?: Stop };
  private answeredAt: number;
  private askedAt = -Infinity;
  private isAsking = false;

  constructor(private readonly unit: Unit) {
    this.answeredAt = unit.clock.monotonic();
  }

  /** What an operator has given as the reason. */
  get givenReason(): string | undefined {
    return this.known?.stop?.reason?.reason;
  }

  /** Undefined until the history has answered. `isUnseen` says that the state is not known to be the machine's. */
  isLosing(history: Calendar | undefined, isUnseen: boolean): boolean | undefined {
    const { clock, status } = this.unit;
    if (history && !this.isAsking && clock.monotonic() - this.askedAt >= ASK_EVERY_MS) void this.ask(history);
    if (!history || clock.monotonic() - this.answeredAt > PATIENCE_MS) this.known = undefined;
    else if (!this.known) return undefined;
    const { shift, stop } = this.known ?? {};
    if (stop?.class === "plannedDown") return false;
    const now = clock.wall();
    const isScheduled = !shift || (contains(shift, now) && !shift.breaks.some((one) => contains(one, now)));
    const condition = {
      state: isUnseen ? "Aborted" : status.state,
      mode: status.modeNumber,
      modeName: status.mode,
    } as const;
    return CLASS[classify(history?.rules ?? DEFAULT_RULES, condition, isScheduled)] >= FIRST_LOSS;
  }

  private async ask(history: Calendar): Promise<void> {
    const { clock } = this.unit;
    this.isAsking = true;
    this.askedAt = clock.monotonic();
    try {
      const { shift } = await history.ask<ShiftView>({ kind: "shift" });
      const { rows } = await history.ask<Listing<Stop>>({ kind: "stops", limit: 1 });
      this.known = { shift, stop: rows.find(({ isOngoing, isReasonGiven }) => isOngoing && isReasonGiven) };
      this.answeredAt = clock.monotonic();
    } catch {
      // The history's own node tells of its trouble.
    } finally {
      this.isAsking = false;
    }
  }
}
