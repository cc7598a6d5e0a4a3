// Where in a PLC the setpoints lie, and what fits there. The editor checks its rows with this too.
import { quote } from "../../packml/input";
import { say, type Said } from "../../packml/messages/say";
import { intersects, isNumeric, isScaled, isText, typeOf, usedAs } from "../../plc/points";
import type { Addressing, Point, Port, Span } from "../../plc/port";
import { isSameNumber } from "../range";
import type { Setpoint } from "./settings";
import { forPeople, type Value } from "./value";

export interface Place {
  readonly setpoint: Setpoint;
  readonly point: Point;
}

export interface Places {
  /** Those that are written. */
  readonly own: readonly (Place & { readonly span: Span })[];
  readonly actuals: readonly Place[];
}

/** The point as the setpoint uses it. Throws unless a value of the setpoint's type can lie there. */
export function assertSuits({ type = "number" }: Setpoint, given: Point): Point {
  const point = usedAs(given, type === "text" ? "STRING" : "LREAL");
  if (point.count > 1)
    throw new Error("A parameter is one value, not a list. Remove the count from the address.");
  if (type === "text") {
    if (!isText(point.type))
      throw new Error("A text needs a text address. Add its type and length, such as :STRING(20).");
  } else if (type === "bool") {
    if (point.type !== "BOOL" && !isNumeric(point.type)) throw new Error("A bool needs a bit or a word.");
  } else if (!isNumeric(point.type))
    throw new Error(
      `The type ${type} needs a word address. A bit needs the type bool, and a text the type text.`,
    );
  return point;
}

/** Throws the cause and the cure. */
export function placesOf(setpoints: readonly Setpoint[], addressing: Addressing): Places {
  const resolved = (member: "address" | "actual"): Place[] =>
    setpoints.flatMap((setpoint) => {
      const text = setpoint[member];
      if (!text) return [];
      try {
        const point = member === "address" ? addressing.resolveForWrite(text) : addressing.resolve(text);
        return [{ setpoint, point: assertSuits(setpoint, point) }];
      } catch (thrown) {
        throw new Error(`${setpoint.name}: ${member}: ${(thrown as Error).message}`, { cause: thrown });
      }
    });
  const own = resolved("address").map((place) => ({ ...place, span: addressing.spanOf(place.point) }));
  for (const place of own) {
    const first = own.find(({ span }) => intersects(span, place.span));
    if (first && first !== place)
      throw new Error(
        `The addresses of ${first.setpoint.name} and ${place.setpoint.name} overlap. Move one of the two.`,
      );
  }
  return { own, actuals: resolved("actual") };
}

/** How far a value lies from the nearest that a scaled word can hold, in steps of that word. */
function offStep({ scale = 1, offset = 0 }: Point, value: number): number {
  const steps = (value - offset) / scale;
  return Math.abs(steps - Math.round(steps));
}

/** A driver rounds to the nearest step, and to the 24 bits of a REAL. A setpoint must arrive as it was shown. */
function wouldRound(point: Point, value: Value): boolean {
  if (typeof value === "string" || point.type === "LREAL") return false;
  if (point.type !== "REAL") return isScaled(point) && offStep(point, value) > 1e-3;
  return !isScaled(point) && Number.isSafeInteger(value) && Math.fround(value) !== value;
}

/** Whether what was read from a place is what a write of this value leaves there. */
export function isHeldAs(point: Point, held: Value, value: Value): boolean {
  if (typeof held === "string" || typeof value === "string") return held === value;
  const { type, scale = 1, offset = 0 } = point;
  if (type !== "REAL" && type !== "LREAL") return Math.abs((held - value) / scale) < 0.5;
  // A scaled REAL is rounded in the PLC's units, and a driver writes a tiny one as 0.
  return isSameNumber(held, value) || Math.abs(held - value) <= Math.abs(value - offset) * 2 ** -23 + 1e-37;
}

/** Returns what says why a setpoint's own address cannot hold a value. */
export function misfitIn(
  { own }: Places,
  port: Pick<Port, "checkValue" | "learntType">,
): (setpoint: Setpoint, value: Value) => Said | undefined {
  const points = new Map(own.map(({ setpoint, point }) => [setpoint, point]));
  function fits(point: Point, value: Value): boolean {
    try {
      port.checkValue(point, value);
      return !wouldRound({ ...point, type: typeOf(port, point) }, value);
    } catch {
      return false;
    }
  }
  return (setpoint, value) => {
    const point = points.get(setpoint);
    if (!point || fits(point, value)) return undefined;
    const { name, address = "" } = setpoint;
    return say("addressCannotHold", { name, address, value: quote(forPeople(setpoint, value)) });
  };
}
