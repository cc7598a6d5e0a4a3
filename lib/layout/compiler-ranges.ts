import { parseAddress } from "../melsec/address";
import type { SeriesName } from "../melsec/series";
import type { Span as Memory } from "../plc/port";
import { describeSpan, intersects, joinSpans, sharedSpan, spanOf, type Span } from "./span";

/** What a new GX Works2 project keeps for labels that have no address. GX Works3 has a memory of its own for those. */
const COMPILER_RANGES: Partial<Record<SeriesName, readonly string[]>> = {
  L: ["D8192,4096", "M4096,4096"],
  Q: ["D8192,4096", "M4096,4096"],
  FX3: ["D512,488", "M512,512"],
};

export function compilerSpans(series: SeriesName): Span[] {
  return (COMPILER_RANGES[series] ?? []).map((text) => spanOf(parseAddress(text, series)));
}

/** The step that GX Works2 needs before it compiles a program with these addresses, if it needs one. */
export function compilerWarning(used: readonly Memory[], series: SeriesName): string | undefined {
  const clashes = compilerSpans(series).flatMap((kept) => {
    const within = joinSpans(used.filter((span) => intersects(span, kept)));
    const [first, last] = [within[0], within.at(-1)];
    return first && last ? [{ kept, inUse: sharedSpan(kept, { ...first, end: last.end }) }] : [];
  });
  if (clashes.length === 0) return undefined;
  const listed = (side: "kept" | "inUse"): string =>
    clashes.map((clash) => describeSpan(clash[side])).join(" and ");
  return (
    `A new GX Works2 project keeps ${listed("kept")} for its own labels, so it refuses the addresses in ${listed("inUse")}. ` +
    "Before you compile, open Tool, Device/Label Automatic-Assign Setting, and give it ranges that nothing else uses."
  );
}
