import { isNumeric, type Typed } from "./data-types";
import { PlcError, show } from "../errors";

export { isScaled } from "../points";

/** What a tag adds to its address. A flow sees the PLC's number times `scale`, plus `offset`. */
export interface Scaling {
  scale?: number;
  offset?: number;
  /** For a reader that sends only changes. It is in the flow's units. */
  deadband?: number;
}

export const SCALING_FIELDS = ["scale", "offset", "deadband"] as const;

/** A double holds this many decimal digits for sure. */
const SURE_DIGITS = 15;

/** Takes the fields as they were saved, where any may be something else than a number. */
export function scalingProblem(
  { type }: Typed,
  tag: Scaling,
): { field: keyof Scaling; message: string } | undefined {
  for (const field of SCALING_FIELDS) {
    const value = tag[field];
    const problem = (message: string): ReturnType<typeof scalingProblem> => ({ field, message });
    if (value === undefined || value === (field === "scale" ? 1 : 0)) continue;
    if (!Number.isFinite(value))
      return problem(`The ${field} must be a number such as 0.1, not ${show(value)}.`);
    if (field === "scale" && value === 0) return problem("The scale cannot be 0. Leave it empty for none.");
    if (field === "deadband" && value < 0) return problem("The deadband cannot be negative.");
    if (!isNumeric(type)) return problem(`A ${type} takes no ${field}. Leave it empty.`);
  }
  return undefined;
}

/** The address with a tag's scaling, which replaces any that it has. Throws if that cannot work. */
export function withScaling<A extends Typed & Scaling>(address: A, tag: Scaling): A {
  const { scale, offset, deadband } = tag;
  if (scale === undefined && offset === undefined && deadband === undefined) return address;
  const problem = scalingProblem(address, tag);
  if (problem) throw new PlcError("address", problem.message, `bad ${problem.field}`);
  if (!isNumeric(address.type)) return address;
  const scaled = { ...address };
  if (scale !== undefined || offset !== undefined)
    Object.assign(scaled, { scale: scale ?? 1, offset: offset ?? 0 });
  if (deadband !== undefined) scaled.deadband = deadband;
  return scaled;
}

/** Without the noise of binary fractions, so that 3 at a scale of 0.1 is 0.3. */
export function scaleUp({ scale = 1, offset = 0 }: Scaling, raw: number): number {
  const product = raw * scale;
  const magnitude = Math.max(Math.abs(product), Math.abs(offset));
  const decimals = SURE_DIGITS - 1 - Math.floor(Math.log10(magnitude));
  const sum = product + offset;
  return (decimals >= 0 && decimals <= 100 ? Number(sum.toFixed(decimals)) : sum) + 0;
}

export function scaleBack({ scale = 1, offset = 0 }: Scaling, value: number): number {
  return Number(((value - offset) / scale).toPrecision(SURE_DIGITS));
}
