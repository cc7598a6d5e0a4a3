import { describeStretch, type Stretch } from "../../plc/notation";
import { intersects } from "../../plc/points";
import type { Addressing, Span } from "../../plc/port";
import { contentOf, type MapRange } from "./address-map";
import { kindOf } from "./map-csv";

/** A row of the map's view: a whole range, or one tag of it. */
export interface MapRow {
  readonly range: MapRange;
  /** Range, access, node, kind and content. */
  readonly cells: readonly string[];
}

type Places = Pick<Addressing, "resolve" | "spanOf">;

function rowOf(range: MapRange, part: Stretch = range, content: string = contentOf(range)): MapRow {
  return {
    range,
    cells: [describeStretch(part), range.access, range.user.label, kindOf(range.user), content],
  };
}

function spanNamed(text: string, places: Places): Span | undefined {
  try {
    return places.spanOf(places.resolve(text));
  } catch {
    return undefined;
  }
}

/** An exported label spells `Status.Parameter[0].Value` as `Status_Parameter_0_Value`. Either finds it. */
const folded = (text: string): string => text.toLowerCase().replace(/[.,[\]_]+/g, ".");

/** A range names only its first and last tag, so a tag within it that matches gets a row of its own. */
export function searchMap(ranges: readonly MapRange[], search: string, places: Places): MapRow[] {
  const wanted = folded(search.trim());
  if (!wanted) return ranges.map((range) => rowOf(range));
  const place = spanNamed(search.trim(), places);
  return ranges.flatMap((range) => {
    const tags = range.uses.filter(
      (use) => (place && intersects(use, place)) || folded(use.name).includes(wanted),
    );
    if (tags.length > 0) return tags.map((tag) => rowOf(range, tag, tag.name));
    const whole = rowOf(range);
    return whole.cells.some((cell) => folded(cell).includes(wanted)) ? [whole] : [];
  });
}
