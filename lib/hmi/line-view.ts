import { keeperOf } from "../deploy/keeper";
import { LINE_MEMBER } from "../deploy/line-member";
import type { Unit } from "../packml";
import type { RootCause } from "../packml/line/cause";
import { linesOf, type LinePlace } from "../packml/line/overview";
import { settledState } from "../packml/model/transitions";
import { glanceOf } from "./glance";
import type { LineMachine, LineView } from "./protocol";

/** What one panel knows of the gateway's other units. */
export interface Plant {
  units(): readonly Unit[];
  /** Where a unit's panel is, if it has one. */
  pathOf(unit: Unit): string | undefined;
}

/** In a line at rest each machine starves the next, and none is to blame. */
const wantsToRun = ({ unit }: LinePlace): boolean =>
  !unit.status.stale && ["Execute", "Suspended"].includes(settledState(unit.status.state));

function causesIn(line: readonly LinePlace[]): RootCause[] {
  return line
    .filter(wantsToRun)
    .flatMap(({ starvedBy, blockedBy }) => [starvedBy ?? [], blockedBy ?? []].flat());
}

function machineOf(
  place: LinePlace,
  causes: readonly RootCause[],
  plant: Plant,
): Omit<LineMachine, "isThis"> {
  const { unit, machine, starvedBy, blockedBy } = place;
  const { stopReason } = unit;
  return {
    name: machine,
    path: plant.pathOf(unit) ?? null,
    ...glanceOf(unit),
    good: unit.oee().good,
    isStoppingOthers: causes.some((cause) => cause.machine === machine),
    reason: stopReason?.active ? stopReason.message : "",
    said: stopReason?.active ? stopReason.said : undefined,
    waits: wantsToRun(place) && (starvedBy ?? blockedBy) ? (starvedBy ? "starved" : "blocked") : null,
  };
}

/** Null for a unit that is in no line. */
export function lineOf(unit: Unit, plant: Plant): LineView | null {
  const machines = plant.units().flatMap((one) => keeperOf(one).find(LINE_MEMBER)?.standing ?? []);
  const line = linesOf(machines).find((places) => places.some((place) => place.unit === unit));
  if (!line) return null;
  const causes = causesIn(line);
  const elsewhere = causes.filter((cause) => !line.some(({ machine }) => machine === cause.machine));
  return {
    machines: line.map((place) => ({ ...machineOf(place, causes, plant), isThis: place.unit === unit })),
    causesElsewhere: [...new Map(elsewhere.map((cause) => [cause.machine, cause])).values()],
  };
}
