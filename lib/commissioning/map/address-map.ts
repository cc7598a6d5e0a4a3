import { describeStretch, type Stretch } from "../../plc/notation";
import { intersects } from "../../plc/points";
import type { Span } from "../../plc/port";
import { byPlace, overlapsAmong, sharedSpan } from "../../plc/spans";

export type Access = "reads" | "writes" | "reads and writes";

/** A node that uses a PLC's memory. */
export interface User {
  readonly id: string;
  readonly label: string;
  readonly kind: string;
  readonly isDisabled: boolean;
  /**
   * "owner": the memory has one meaning, which this node gives it. "guard": the PLC must be its only writer.
   * "guest": it reads or writes what it is told to.
   */
  readonly claim: "owner" | "guard" | "guest";
}

/** Memory that acts on the machine when the PLC sets it, so that no alarm's bit may lie there. */
export interface Trigger extends Span {
  /** Such as "the command Reset". */
  readonly meaning: string;
}

/** One tag, word or alarm bit. */
export interface Use extends Stretch {
  readonly name: string;
  readonly access: Access;
  /** Uses of different areas are never joined. */
  readonly area?: string;
  readonly triggers?: readonly Trigger[];
}

export interface NodeUses {
  readonly user: User;
  readonly uses: readonly Use[];
  /** Why some or all of its addresses cannot be known here. */
  readonly unknowns: readonly string[];
}

/** One node's uses with nothing between them. */
export interface MapRange extends Stretch {
  end: number;
  readonly user: User;
  readonly access: Access;
  readonly uses: Use[];
}

export interface Overlap {
  readonly shared: Stretch;
  readonly ranges: readonly [MapRange, MapRange];
  /** False where it does no harm, as when a read node watches a module's words. */
  readonly isConflict: boolean;
  /** Where an alarm's bit lies on one. */
  readonly trigger?: Trigger;
}

export interface AddressMap {
  readonly ranges: readonly MapRange[];
  /** The conflicts come first. */
  readonly overlaps: readonly Overlap[];
  /** Those past `MAX_OVERLAPS`. */
  readonly unlisted: number;
  readonly unknowns: readonly { readonly user: User; readonly reason: string }[];
}

export const MAX_OVERLAPS = 5000;

function rangesOf({ user, uses }: NodeUses): MapRange[] {
  const ranges: MapRange[] = [];
  const open = new Map<string, MapRange>();
  for (const use of [...uses].sort(byPlace)) {
    const { memory, start, end, address, notation, access, area } = use;
    const key = [memory, notation.deviceOf?.(address), access, area].join();
    const last = open.get(key);
    if (last?.end === start) {
      last.end = end;
      last.uses.push(use);
      continue;
    }
    const range = { memory, start, end, address, notation, access, user, uses: [use] };
    open.set(key, range);
    ranges.push(range);
  }
  return ranges;
}

function spoils(writer: MapRange, other: MapRange): boolean {
  return writer.access !== "reads" && (other.access !== "reads" || other.user.claim !== "guest");
}

/** The first trigger of these uses that an alarm at `bits` would set off. */
export function triggerAt(bits: Span, uses: readonly Use[]): Trigger | undefined {
  return uses
    .filter((use) => intersects(use, bits))
    .flatMap(({ triggers = [] }) => triggers)
    .find((trigger) => intersects(trigger, bits));
}

export const describeTrigger = ({ meaning }: Trigger): string => `The alarm would act as ${meaning}.`;

function verdictOn(one: MapRange, other: MapRange): Pick<Overlap, "isConflict" | "trigger"> {
  if (one.user.isDisabled || other.user.isDisabled) return { isConflict: false };
  const [alarms, rest] = one.user.claim === "guard" ? [one, other] : [other, one];
  const trigger = alarms.user.claim === "guard" && triggerAt(alarms, rest.uses);
  if (trigger) return { isConflict: true, trigger };
  const areOwners = one.user.claim === "owner" && other.user.claim === "owner";
  return { isConflict: areOwners || spoils(one, other) || spoils(other, one) };
}

/** The ranges of the nodes on one PLC, in the order of their addresses, and all that overlap. */
export function addressMap(nodes: readonly NodeUses[]): AddressMap {
  const ranges = nodes.flatMap(rangesOf).sort(byPlace);
  const conflicts: Overlap[] = [];
  const harmless: Overlap[] = [];
  let count = 0;
  for (const pair of overlapsAmong(ranges)) {
    const [one, other] = pair;
    if (one.user === other.user && one.user.claim === "guest" && !spoils(one, other)) continue;
    count++;
    const verdict = verdictOn(one, other);
    const list = verdict.isConflict ? conflicts : harmless;
    if (list.length < MAX_OVERLAPS) list.push({ shared: sharedSpan(one, other), ranges: pair, ...verdict });
  }
  const overlaps = [...conflicts, ...harmless].slice(0, MAX_OVERLAPS);
  const unknowns = nodes.flatMap(({ user, unknowns: reasons }) =>
    reasons.map((reason) => ({ user, reason })),
  );
  return { ranges, overlaps, unlisted: count - overlaps.length, unknowns };
}

/** The names of what a range holds, or of what it has within a span. */
export function contentOf(range: MapRange, within: Span = range): string {
  const first = range.uses.find((use) => intersects(use, within));
  const last = range.uses.findLast((use) => intersects(use, within));
  return first === last ? (first?.name ?? "") : `${first?.name ?? ""} to ${last?.name ?? ""}`;
}

/** One side of an overlap, such as `PLC link writes Status.StateCurrent`. */
export function describeSide(range: MapRange, { shared }: Overlap): string {
  return `${range.user.label} ${range.access} ${contentOf(range, shared)}`;
}

export function describeOverlap(overlap: Overlap): string {
  const sides = overlap.ranges.map((range) => describeSide(range, overlap));
  const harm = overlap.trigger ? ` ${describeTrigger(overlap.trigger)}` : "";
  return `${describeStretch(overlap.shared)}: ${sides.join(", and ")}.${harm}`;
}
