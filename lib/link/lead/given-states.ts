/** Some servers show a write only after their next scan or sample. */
const LAG_MS = 1000;

/** The states that the link has given the PLC, and that a reading of its state register may therefore show. */
export class GivenStates {
  private given: { readonly state: number; replacedAt?: number }[] = [];

  /** Call before a state is written. Call the result once the PLC has acknowledged that write. */
  give(state: number): (now: number) => void {
    const earlier = [...this.given];
    this.given = [...earlier.filter((each) => each.state !== state), { state }];
    return (now) => {
      for (const each of earlier) each.replacedAt ??= now;
    };
  }

  /** Whether somebody else has written this. A reading may be old, so a replaced state goes only after one. */
  isForeign(read: unknown, now: number): boolean {
    const { given } = this;
    this.given = given.filter(({ replacedAt = now }) => now - replacedAt < LAG_MS);
    return given.length > 0 && !given.some(({ state }) => state === Math.round(Number(read)));
  }
}
