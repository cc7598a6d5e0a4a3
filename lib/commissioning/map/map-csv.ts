import { csvFile } from "../../csv/write";
import { describeStretch } from "../../plc/notation";
import { contentOf, describeSide, type AddressMap, type MapRange, type User } from "./address-map";

const HEADER = ["First", "Last", "Access", "Node", "Kind", "Holds", "Conflicts", "Shared with", "Node ID"];

export const kindOf = ({ kind, isDisabled }: User): string => (isDisabled ? `${kind}, disabled` : kind);

/** The map as a spreadsheet's file: a row for each range, and for each node whose addresses are not known. */
export function mapCsv({ ranges, overlaps, unknowns }: AddressMap): string {
  const met = new Map<MapRange, [conflicts: string[], shared: string[]]>(
    ranges.map((one) => [one, [[], []]]),
  );
  for (const overlap of overlaps) {
    const [one, other] = overlap.ranges;
    const note = (range: MapRange, side: MapRange): unknown =>
      met
        .get(range)
        ?.[overlap.isConflict ? 0 : 1].push(
          `${describeStretch(overlap.shared)}: ${describeSide(side, overlap)}`,
        );
    note(one, other);
    note(other, one);
  }
  const rows = [...met].map(([range, lists]) => {
    const [first, last] = range.notation.endsOf(range, range.address);
    const { user, access } = range;
    return [
      first,
      last,
      access,
      user.label,
      kindOf(user),
      contentOf(range),
      ...lists.map((list) => list.join("; ")),
      user.id,
    ];
  });
  const unknown = unknowns.map(({ user, reason }) => [
    "",
    "",
    "",
    user.label,
    kindOf(user),
    reason,
    "",
    "",
    user.id,
  ]);
  return csvFile([HEADER, ...rows, ...unknown]);
}
