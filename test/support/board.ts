import type { Page } from "playwright-core";
import type { Summary } from "../../lib/plant/summary/summary";

/** A running machine's summary. */
export function summaryAt(place: string, changes: Partial<Summary> = {}): Summary {
  return {
    ...{
      version: 1,
      place,
      gateway: "pi",
      run: Buffer.from(place).toString("base64url").slice(-40),
      uptime: 1,
    },
    ...{
      state: "Execute",
      stateName: "Execute",
      mode: "Producing",
      stale: false,
      linkLost: false,
      down: null,
    },
    ...{ job: "WO-4711", product: null, count: 1200, target: 5000, panel: "http://127.0.0.1:1/packml/" },
    shift: {
      name: "Early",
      isOver: false,
      plannedTime: 1000,
      runTime: 900,
      idealTime: 800,
      processed: 100,
      good: 90,
    },
    ...changes,
  };
}

export const downWith = (
  message: string,
  state: Summary["state"] = "Held",
  seconds = 754,
): Partial<Summary> => ({
  state,
  stateName: state,
  down: { seconds, why: { message } },
});

/** Stands in for many gateways. Each sends its summary at once, and then at every beat. */
export class Gateways {
  readonly machines = new Map<string, Summary>();
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly send: (summary: Summary) => void,
    beatMs = 500,
  ) {
    this.timer = setInterval(() => this.machines.forEach((summary) => this.report(summary)), beatMs);
  }

  set(place: string, changes: Partial<Summary> = {}) {
    const summary = summaryAt(place, changes);
    this.machines.set(summary.run, summary);
    this.report(summary);
  }

  stop() {
    clearInterval(this.timer);
  }

  private report(summary: Summary) {
    this.send({ ...summary, uptime: performance.now() });
  }
}

export const tileAt = (page: Page, place: string) => page.locator(`[data-place=${JSON.stringify(place)}]`);
