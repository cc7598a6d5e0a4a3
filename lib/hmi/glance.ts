import { forgotten, keeperOf } from "../deploy/keeper";
import { BUILT_IN_ALARMS, type Unit } from "../packml";
import { englishOf, say } from "../packml/messages/say";
import { Guests } from "./guests/guests";
import type { JobsView } from "./guests/jobs/protocol";
import { progressOf, type Target } from "./home/progress";
import type { Glance, Why } from "./protocol";

/** What a unit's panel tells the rest of the plant. */
export interface Front {
  readonly path: string;
  readonly target?: Target;
}

/** Each HMI node holds one, under its id. */
export const FRONT = forgotten<Front>();

/** That of the unit's first panel. */
export const frontOf = (unit: Unit): Front | undefined => keeperOf(unit).all(FRONT)[0];

/** The first cause. A unit that no halt has stopped, as after a start of Node-RED, may still have an alarm that holds it. */
function whyOf({ stopReason, alarms, isFollowing, status }: Unit): Why | null {
  const alarm = stopReason?.active ? stopReason : alarms.halting().at(-1);
  if (alarm) {
    const texts = Object.entries(alarms.helpFor(alarm, isFollowing)?.texts ?? {}).flatMap(
      ([language, { message }]) => (message ? [[language, { message }] as const] : []),
    );
    const { message, said } = alarm;
    return { message, ...(said && { said }), ...(texts.length > 0 && { texts: Object.fromEntries(texts) }) };
  }
  const said = say("batchComplete");
  return status.state.startsWith("Complet") ? { message: englishOf(said), said } : null;
}

/** What a tile shows of a unit, on the board and in the line view. It counts what Home counts. */
export function glanceOf(unit: Unit): Glance {
  const { status, standsFor, alarms, tags } = unit;
  const { state, stateName, mode, stale } = status;
  const job = (Guests.of(unit).get("jobs")?.read() as JobsView | undefined)?.running;
  const { count, target } = job
    ? { count: job.good, target: job.quantity }
    : progressOf(unit, frontOf(unit)?.target);
  return {
    state,
    stateName,
    mode,
    stale,
    linkLost: alarms.isOn(BUILT_IN_ALARMS.plcLinkLost),
    down:
      standsFor === undefined || stale ? null : { seconds: Math.floor(standsFor / 1000), why: whyOf(unit) },
    job: job?.job ?? null,
    product: tags.production.product.name || null,
    count,
    target,
  };
}
