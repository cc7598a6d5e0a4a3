import { english } from "../../../packml/messages/say";
import { hintFor } from "../../../packml/production/oee";
import type { Row, StopTotal } from "../../answers";
import { CLASS, TIME_CLASSES } from "../../classes";
import { MINUTE, SECOND, type Period, type Range } from "../../time";
import type { Names } from "../store/names";
import { SUM, type Tally } from "../store/tally";
import type { View } from "./view";

/** Further reasons are summed as "Other". */
const MAX_REASONS_A_ROW = 500;

const ratio = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);
const sumOf = (numbers: readonly number[]): number => numbers.reduce((sum, number) => sum + number, 0);

function stopsOf({ names }: View, tally: Tally): Pick<Row, "stops" | "unexplained"> {
  const byReason = tally.stopsOfAllProducts();
  const { count = 0, ms = 0 } = byReason.get(0) ?? {};
  const sorted = [...byReason.values()].filter(({ reason }) => reason !== 0);
  sorted.sort((a, b) => b.ms - a.ms || a.reason - b.reason);
  const stops = sorted.slice(0, MAX_REASONS_A_ROW).map((total): StopTotal => {
    const { id, reason } = names.reason(total.reason);
    return { id, reason, count: total.count, time: total.ms / SECOND };
  });
  const others = sorted.slice(MAX_REASONS_A_ROW);
  if (others.length > 0) {
    const time = sumOf(others.map((total) => total.ms)) / SECOND;
    stops.push({
      id: 0,
      reason: english("otherStops"),
      count: sumOf(others.map((total) => total.count)),
      time,
    });
  }
  return { stops, unexplained: { count, time: ms / SECOND } };
}

/** Of all products together. Those with no design speed add nothing to the last three. */
export function sumsOf(
  names: Names,
  tally: Tally,
): { sums: number[]; idealMs: number; ratedMs: number; target: number } {
  const sums: number[] = [];
  let [idealMs, ratedMs, target] = [0, 0, 0];
  for (const [id, product] of tally.products) {
    product.sums.forEach((amount, place) => (sums[place] = (sums[place] ?? 0) + amount));
    const { speed } = names.product(id);
    if (speed <= 0) continue;
    idealMs += ((product.sums[SUM.timed] ?? 0) * MINUTE) / speed;
    ratedMs += product.sums[CLASS.production] ?? 0;
    target += (sumOf(product.sums.slice(CLASS.production, TIME_CLASSES.length)) * speed) / MINUTE;
  }
  return { sums, idealMs, ratedMs, target };
}

/** `covered` are the ranges that the tally is of. Whatever it has no record of there is no data, or still to come. */
export function rowOf(view: View, period: Period, tally: Tally, covered: readonly Range[] = [period]): Row {
  const { sums, idealMs, ratedMs, target } = sumsOf(view.names, tally);
  const sum = (place: number): number => sums[place] ?? 0;
  const unrecorded = Math.max(
    0,
    sumOf(covered.map(({ from, to }) => to - from)) - sumOf(sums.slice(0, TIME_CLASSES.length)),
  );
  const future = Math.min(
    unrecorded,
    sumOf(covered.map(({ from, to }) => Math.max(0, to - Math.max(from, view.now)))),
  );
  const times = Object.fromEntries(
    TIME_CLASSES.map((name, code) => [name, sum(code) / SECOND]),
  ) as Row["times"];
  times.noData = (unrecorded - future) / SECOND;
  times.future = future / SECOND;

  const plannedTime = sumOf(sums.slice(CLASS.production, TIME_CLASSES.length)) / SECOND;
  const [processed, defective, failures] = [sum(SUM.processed), sum(SUM.defective), sum(SUM.failures)];
  // A part may be rejected in a later period than it was counted in. The periods must still sum to the whole.
  const good = processed - defective;
  const availability = ratio(times.production, plannedTime);
  const performance = ratio(idealMs, ratedMs);
  const quality = ratio(Math.max(0, good), processed);
  const isKnown = availability !== null && performance !== null && quality !== null;
  return {
    name: period.name,
    from: period.from,
    to: period.to,
    plannedTime,
    runTime: times.production,
    noDataTime: times.noData,
    processed,
    defective,
    good,
    target,
    availability,
    performance,
    quality,
    oee: availability === 0 || performance === 0 ? 0 : isKnown ? availability * performance * quality : null,
    times,
    shortStops: sum(SUM.shortStops),
    failures,
    mtbf: ratio(times.production, failures),
    mttr: ratio(times.ownStop, failures),
    ...stopsOf(view, tally),
    ...hintFor(performance),
  };
}
