import { MAX_ROWS, tooManyRows, type Resolve } from "../alarm-table/row";
import type { Notation } from "../plc/notation";
import type { Point } from "../plc/port";

/** Each bit from `first` to `last`: M1000 to M1119, or all the bits of HR300 to HR307. */
export function runOfBits(first: string, last: string, resolve: Resolve, notation: Notation): string[] {
  // A Japanese keyboard gives full-width letters, but a server's names are what they are.
  const end = (text: string): Point => resolve(notation.isNumbered ? text.normalize("NFKC") : text);
  const run = notation.bitsBetween(end(first), end(last));
  if (run.count < 1) throw new Error(`${last} comes before ${first}. Change them round.`);
  if (run.count > MAX_ROWS) throw new Error(tooManyRows(run.count));
  return Array.from({ length: run.count }, (_, index) => notation.format(run.at(index)));
}
