import type { Table } from "../address";
import type { Range } from "../requests";

/** What a device has refused to read across, though it reads what lies on either side. */
export class Holes {
  private readonly known = new Map<Table, Range[]>();

  /** Call when a read of both was refused, and a read of each was not. */
  learn(table: Table, before: Range, after: Range): void {
    const hasGap = before.end <= after.start;
    const hole = hasGap
      ? { start: before.end - 1, end: after.start + 1 }
      : { start: before.start, end: Math.max(before.end, after.end) };
    this.known.set(table, [...(this.known.get(table) ?? []), hole]);
  }

  /** A read from `start` may end here at the latest. */
  reachFrom(table: Table, start: number): number {
    let reach = Infinity;
    for (const hole of this.known.get(table) ?? [])
      if (hole.start >= start) reach = Math.min(reach, hole.end - 1);
    return reach;
  }
}
