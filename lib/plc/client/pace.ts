/** What is left of a slow answer's weight after each further one. */
const FADING = 0.75;
const STEP_MS = 25;

/** How long this PLC has lately taken to answer, so that a slow one is not taken for a silent one. */
export class Pace {
  private slowest = 0;

  note(milliseconds: number): void {
    this.slowest = Math.max(milliseconds, this.slowest * FADING);
  }

  /** Twice its slowest recent answer, and no less than `least`. */
  patience(least: number): number {
    return Math.max(least, Math.ceil((this.slowest * 2) / STEP_MS) * STEP_MS);
  }
}
