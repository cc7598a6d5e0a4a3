// The tools for alarm lists, as a dialog calls them for a MELSEC.
import { runOfBits } from "../../lib/alarm-list/fill";
import { importAlarms, type ImportOptions } from "../../lib/alarm-list/import";
import { formatAddress, parseAddress } from "../../lib/melsec/address";
import { MELSEC_NOTATION } from "../../lib/melsec/notation";
import type { SeriesName } from "../../lib/melsec/series";

const parser = (series: SeriesName) => (text: string) => parseAddress(text, series);

export const melsecSpelling = (series: SeriesName) => (text: string) => formatAddress(parser(series)(text));

export const melsecBits = (first: string, last: string, series: SeriesName) =>
  runOfBits(first, last, parser(series), MELSEC_NOTATION);

type Options = Partial<ImportOptions> & { series?: SeriesName; resolve?: ImportOptions["plc"]["resolve"] };

/** With neither `series` nor `resolve`, the table has no connection. */
export function melsecAlarms(text: string, { series, resolve, ...options }: Options = {}) {
  const plc = { resolve: resolve ?? parser(series ?? "L"), notation: MELSEC_NOTATION };
  return importAlarms(text, { plc, isWired: !series && !resolve, ...options });
}
