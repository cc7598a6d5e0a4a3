import { glanceOf } from "../../hmi/glance";
import type { Cancel, Unit } from "../../packml";
import { HEARTBEAT_MS } from "./summary";

/** However fast the state changes, a unit sends at most four summaries a second. */
export const LEAST_GAP_MS = 250;
/** A board believes only a second summary, so that follows soon. */
const SECOND_AFTER_MS = 500;

/** What cannot wait for the heartbeat. */
function newsOf(unit: Unit): string {
  const { state, mode, stale, linkLost, down, job, product } = glanceOf(unit);
  return JSON.stringify([state, mode, stale, linkLost, down?.why?.message, job, product]);
}

/** Says when a unit's summary is due. It calls `send` from a timer, and so never delays a halt. */
export class Publisher {
  private readonly cancels: Cancel[];
  private timer?: { due: number; cancel: Cancel };
  private sent = { at: -Infinity, news: "" };
  private lookedAt = -Infinity;
  /** Summaries that go soon, even with no news. */
  private owed = 0;

  constructor(
    private readonly unit: Unit,
    private readonly send: () => void,
    private readonly onFault: (thrown: unknown) => void,
  ) {
    const soon = (): void => this.wakeAt(this.lookedAt + LEAST_GAP_MS);
    const { production } = unit.tags;
    this.cancels = [
      ...(["status", "stoppage", "alarm"] as const).map((name) => unit.on(name, soon)),
      ...(["job", "product"] as const).map((name) => production.on(name, soon)),
    ];
    this.greet();
  }

  /** For a listener that has heard nothing yet, such as a broker that is back. */
  greet(): void {
    this.owed = 2;
    this.wakeAt(this.lookedAt + LEAST_GAP_MS);
  }

  dispose(): void {
    this.timer?.cancel();
    for (const cancel of this.cancels) cancel();
  }

  private wakeAt(due: number): void {
    if (this.timer && this.timer.due <= due) return;
    const { clock } = this.unit;
    this.timer?.cancel();
    this.timer = { due, cancel: clock.after(Math.max(0, due - clock.monotonic()), () => this.look(due)) };
  }

  private look(due: number): void {
    const at = (this.lookedAt = this.unit.clock.monotonic());
    const isDue = this.owed > 0 || due >= this.sent.at + HEARTBEAT_MS;
    this.timer = undefined;
    this.owed = Math.max(0, this.owed - 1);
    try {
      const news = newsOf(this.unit);
      if (isDue || news !== this.sent.news) {
        this.sent = { at, news };
        this.send();
      }
    } catch (thrown) {
      this.sent.at = at;
      this.onFault(thrown);
    }
    this.wakeAt(this.sent.at + (this.owed > 0 ? SECOND_AFTER_MS : HEARTBEAT_MS));
  }
}
