import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { addressMap, describeOverlap } from "../../../../lib/commissioning/map/address-map";
import type { AddressMap } from "../../../../lib/commissioning/map/address-map";
import { mapCsv } from "../../../../lib/commissioning/map/map-csv";
import { searchMap, type MapRow } from "../../../../lib/commissioning/map/search";
import { compilerWarning } from "../../../../lib/layout/compiler-ranges";
import { download } from "../../../shared/editor/download";
import { counted } from "../../../shared/editor/file-report";
import { usesOf } from "../../../shared/editor/plc-usage/node-uses";
import type { Plc } from "../../../shared/editor/plc-usage/plcs";
import { Button, fileName, Lines } from "./parts";

const MOST_ROWS = 500;

interface Props {
  plcs: readonly Plc[];
  firstShown?: unknown;
  /** Absent while a node's dialog is open behind the map. */
  onPick?: (runningId: string) => void;
}

function Findings({ map: { overlaps, unlisted, unknowns } }: { map: AddressMap }): VNode {
  const conflicts = overlaps.filter(({ isConflict }) => isConflict).map(describeOverlap);
  const harmless = overlaps.filter(({ isConflict }) => !isConflict).map(describeOverlap);
  return (
    <div role="status">
      <h4>{conflicts.length > 0 ? counted(conflicts.length, "conflict") : "No conflicts"}</h4>
      <Lines lines={conflicts} isProblem />
      {conflicts.length > 0 && (
        <p>Give one node of each pair another address. A link's dialog offers bases that fit.</p>
      )}
      {harmless.length > 0 && <h4>{counted(harmless.length, "harmless overlap")}</h4>}
      <Lines lines={harmless} />
      {unlisted > 0 && <p>{unlisted} more overlaps are not listed.</p>}
      {unknowns.length > 0 && <h4>Not on the map</h4>}
      <Lines lines={unknowns.map(({ user, reason }) => `${user.label}: ${reason}`)} />
    </div>
  );
}

function Ranges({ map, found, onPick }: Pick<Props, "onPick"> & { map: AddressMap; found: MapRow[] }): VNode {
  const inConflict = new Set(map.overlaps.flatMap(({ isConflict, ranges }) => (isConflict ? ranges : [])));
  if (found.length === 0 && map.ranges.length > 0) return <p>No node uses such a tag or address.</p>;
  return (
    <table class="packml-map">
      {found.length > MOST_ROWS && (
        <caption>
          The first {MOST_ROWS} of {found.length} rows. Search for the others, or export them all.
        </caption>
      )}
      <thead>
        <tr>
          {["Range", "Access", "Node", "Kind", "Holds"].map((heading) => (
            <th>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {found.slice(0, MOST_ROWS).map(({ range, cells }) => (
          <tr class={inConflict.has(range) ? "packml-conflict" : ""}>
            {cells.map((cell, column) => (
              <td>
                {column === 2 && onPick ? (
                  <button type="button" title="Show this node" onClick={() => onPick(range.user.id)}>
                    {cell}
                  </button>
                ) : (
                  cell
                )}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function MapView({ plcs, firstShown, onPick }: Props): VNode {
  const [plc, setPlc] = useState(plcs.find(({ id }) => id === firstShown) ?? plcs[0]);
  const [search, setSearch] = useState("");
  const map = useMemo(() => addressMap(plc ? usesOf(plc) : []), [plc]);
  if (!plc) return <p>This flow has no PLC connection yet.</p>;
  const warning = compilerWarning(map.ranges, plc.series);
  const found = searchMap(map.ranges, search, plc.tags);
  return (
    <>
      <div class="packml-bar">
        <select aria-label="Connection" onChange={(event) => setPlc(plcs[event.currentTarget.selectedIndex])}>
          {plcs.map((one) => (
            <option selected={one === plc}>{one.label}</option>
          ))}
        </select>
        <input
          type="text"
          aria-label="Search"
          placeholder="Search for a tag, address or node"
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <Button
          icon="download"
          onClick={() => download(fileName(plc.label, "-address-map.csv"), mapCsv(map))}
        >
          Export CSV
        </Button>
      </div>
      <p class="packml-hint">
        This is the flow as the editor holds it, deployed or not. It cannot show what the PLC's program uses.
      </p>
      {warning && <p class="packml-warning">{warning}</p>}
      <Findings map={map} />
      <Ranges map={map} found={found} onPick={onPick} />
    </>
  );
}
