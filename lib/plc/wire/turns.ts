import type { EndTurn } from "./channel";

/** After a wasted turn, the stations that answer have the line for this many times as long. */
const REST_FACTOR = 15;
const LONGEST_REST_MS = 30_000;

interface Waiter {
  doubtful: boolean;
  grant(end: EndTurn): void;
}

/** Stations take turns in the order in which they ask. All dead ones together get a sixteenth of the time. */
export class Turns {
  private readonly waiting: Waiter[] = [];
  private taken = false;
  private restUntil = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly anyoneLive: () => boolean) {}

  acquire(doubtful: boolean): Promise<EndTurn> {
    return new Promise((grant) => {
      this.waiting.push({ doubtful, grant });
      this.next();
    });
  }

  /** Call too when the last live station has gone, since nobody is then served by a rest. */
  readonly next = (): void => {
    clearTimeout(this.timer);
    if (this.taken || this.waiting.length === 0) return;
    const now = performance.now();
    const isResting = now < this.restUntil && this.anyoneLive();
    const index = this.waiting.findIndex(({ doubtful }) => !(doubtful && isResting));
    if (index < 0) this.timer = setTimeout(this.next, this.restUntil - now);
    else this.waiting.splice(index, 1)[0]?.grant(this.begin(now));
  };

  private begin(since: number): EndTurn {
    let ended = false;
    this.taken = true;
    return (outcome) => {
      if (ended) return;
      ended = true;
      this.taken = false;
      if (outcome === "wasted" && this.anyoneLive()) {
        const now = performance.now();
        this.restUntil = now + Math.min((now - since) * REST_FACTOR, LONGEST_REST_MS);
      }
      this.next();
    };
  }
}
