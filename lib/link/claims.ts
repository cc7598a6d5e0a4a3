import { describeLine, type LineSettings } from "../melsec/settings";
import { describeSlot, findOverlap } from "./layout/ranges";
import type { Slot } from "./layout/slot";

const claims = new Set<{ plc: string; writes: readonly Slot[] }>();

/** What tells one PLC from another. */
export function plcOf(line: LineSettings): string {
  return [describeLine(line), line.station, line.network, line.pc, line.moduleIo, line.moduleStation].join();
}

/** Reserves a link's writes in a PLC, and returns what frees them. Throws if another link has any, by any connection to that port. */
export function claimWrites(line: LineSettings, writes: readonly Slot[]): () => void {
  const claim = { plc: plcOf(line), writes };
  const others = [...claims].filter(({ plc }) => plc === claim.plc).flatMap((other) => other.writes);
  const [taken] = findOverlap([...others, ...writes]) ?? [];
  if (taken)
    throw new Error(`Another PLC link to this PLC writes ${describeSlot(taken)}. Move the bases of one.`);
  claims.add(claim);
  return () => void claims.delete(claim);
}
