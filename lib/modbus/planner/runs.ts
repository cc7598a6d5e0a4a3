// Packs the ranges that are wanted into the fewest reads, and learns from a refusal where to part them.
import type { Table } from "../address";
import { isBadRange } from "../errors";
import { readOf, type Range, type Request } from "../requests";
import type { Holes } from "./holes";

/** A range that must come from one request. */
export interface Part extends Range {
  /** The reply that it came in last, and its place there. */
  elements: Uint16Array;
  at: number;
}

/** One request, and the parts that it covers, by their starts. */
export interface Run extends Range {
  readonly request: Request;
  readonly parts: readonly Part[];
}

export interface RunRead {
  readonly run: Run;
  readonly elements: Uint16Array;
}

function runOf(table: Table, parts: readonly Part[]): Run {
  const start = parts[0]?.start ?? 0;
  const end = parts.reduce((last, part) => Math.max(last, part.end), start);
  return { start, end, parts, request: readOf(table, start, end - start) };
}

/** Each run begins at the lowest part that is left and takes all that it can reach, which gives the fewest. */
export function packRuns(table: Table, sorted: readonly Part[], room: number, holes: Holes): Run[] {
  const runs: Run[] = [];
  const taken = new Set<Part>();
  for (const [index, first] of sorted.entries()) {
    if (taken.has(first)) continue;
    const reach = Math.max(first.end, Math.min(first.start + room, holes.reachFrom(table, first.start)));
    const parts: Part[] = [];
    for (let at = index, part = sorted[at]; part && part.start < reach; part = sorted[++at]) {
      if (part.end > reach || taken.has(part)) continue;
      parts.push(part);
      taken.add(part);
    }
    runs.push(runOf(table, parts));
  }
  return runs;
}

/** Reads a run, in several requests if it lies across a hole. Rejects if the device refuses a part by itself. */
export async function readRun(
  run: Run,
  holes: Holes,
  exchange: (request: Request) => Promise<Uint16Array>,
): Promise<RunRead[]> {
  const { table } = run.request;
  // The run may have been planned before the hole was found.
  const known =
    run.end > holes.reachFrom(table, run.start) ? packRuns(table, run.parts, Infinity, holes) : [];
  if (known.length > 1) {
    const reads: RunRead[] = [];
    for (const each of known) reads.push(...(await readRun(each, holes, exchange)));
    return reads;
  }
  try {
    return [{ run, elements: await exchange(run.request) }];
  } catch (error) {
    if (!isBadRange(error) || run.parts.length === 1) throw error;
  }
  const cut = likeliestCut(run.parts);
  const [before, after] = [runOf(table, run.parts.slice(0, cut)), runOf(table, run.parts.slice(cut))];
  const reads = [...(await readRun(before, holes, exchange)), ...(await readRun(after, holes, exchange))];
  // If a half had a hole of its own, that may have been the only one. The next read will show.
  if (reads.length === 2) holes.learn(table, before, after);
  return reads;
}

/** The index of the part after the gap that is nearest the middle. With no gap, the middle itself. */
function likeliestCut(parts: readonly Part[]): number {
  const gaps: number[] = [];
  let end = parts[0]?.end ?? 0;
  for (const [index, part] of parts.entries()) {
    if (part.start > end) gaps.push(index);
    end = Math.max(end, part.end);
  }
  return gaps[gaps.length >> 1] ?? parts.length >> 1;
}
