import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type { Report, Row } from "../../history/answers";
import type { History } from "../../history/history";
import { glanceOf } from "../../hmi/glance";
import type { Unit } from "../../packml";
import { checkSummary } from "./check";
import { HEARTBEAT_MS, SILENT_AFTER_MS, SUMMARY_VERSION, type ShiftTotals, type Summary } from "./summary";

/** The part of a unit's history that the plant asks. */
export type Asked = Pick<History, "ask">;

/** A history that has stopped answering must not leave its last figures on the board. */
const SHIFT_LASTS_MS = 3 * SILENT_AFTER_MS;

const toMillisecond = (seconds: number): number => Math.round(seconds * 1000) / 1000;

/** A machine with a design speed that has not run has an ideal time of 0, and so counts against the plant's OEE. */
function idealTimeOf(performance: number | null, runTime: number, isRated: boolean): number | null {
  return performance === null ? (isRated ? 0 : null) : toMillisecond(performance * runTime);
}

export function totalsOfShift(row: Row, now: number): ShiftTotals {
  const { name, to, plannedTime, runTime, performance, target, processed, good } = row;
  const idealTime = idealTimeOf(performance, runTime, target > 0);
  return { name, isOver: now >= to, plannedTime, runTime, idealTime, processed, good };
}

function totalsSinceReset(unit: Unit): ShiftTotals {
  const { availability, performance, processed, good } = unit.oee();
  const plannedTime = unit.times().accTimeSinceReset;
  const runTime = toMillisecond((availability ?? 0) * plannedTime);
  const idealTime = idealTimeOf(performance, runTime, unit.tags.production.product.designSpeed > 0);
  return { name: null, isOver: false, plannedTime, runTime, idealTime, processed, good };
}

/** Makes one unit's summaries. It has no timer, and never waits for the history: it gives the last answer, and asks again. */
export class Summarizer {
  private readonly run = randomBytes(8).toString("hex");
  private readonly gateway = hostname();
  private readonly began: number;
  private uptime = 0;
  private shift?: { row: Row; at: number };
  private askedAt = -Infinity;
  private isAsking = false;

  constructor(
    private readonly unit: Unit,
    private readonly historyOf: () => Asked | undefined,
  ) {
    this.began = unit.clock.monotonic();
  }

  read(place: string, panel: string | null): Summary {
    const { unit, gateway, run } = this;
    const uptime = (this.uptime = Math.max(this.uptime + 1, Math.floor(unit.clock.monotonic() - this.began)));
    const own = { version: SUMMARY_VERSION, place, gateway, run, uptime, shift: this.totals(), panel };
    const glance = glanceOf(unit);
    // A parameter may hold any number, and a summary that fails the check takes the machine off the board.
    const target = glance.target && Math.min(glance.target, Number.MAX_SAFE_INTEGER);
    return checkSummary({ ...own, ...glance, target });
  }

  private totals(): ShiftTotals | null {
    const [history, { clock }] = [this.historyOf(), this.unit];
    if (!history) return totalsSinceReset(this.unit);
    const now = clock.monotonic();
    if (!this.isAsking && now - this.askedAt > HEARTBEAT_MS * 0.9) void this.ask(history);
    const { shift } = this;
    return shift && now - shift.at < SHIFT_LASTS_MS ? totalsOfShift(shift.row, clock.wall()) : null;
  }

  private async ask(history: Asked): Promise<void> {
    const { clock } = this.unit;
    this.isAsking = true;
    this.askedAt = clock.monotonic();
    try {
      const { rows } = await history.ask<Report>({ kind: "report", by: "shift", wholeShifts: true });
      this.shift = rows[0] && { row: rows[0], at: clock.monotonic() };
    } catch {
      // The history's own node tells of its trouble.
    } finally {
      this.isAsking = false;
    }
  }
}
