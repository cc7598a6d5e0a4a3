import type { VNode } from "preact";
import type { RowFigures } from "../../../../history/answers";
import { formatNumber, formatPercent } from "../../format";
import { t } from "../../language";
import { Head, PickRow } from "./parts";
import { lengthOf } from "./words";

interface RowsProps<Row> {
  title: string;
  rows: readonly Row[];
  nameOf: (row: Row) => string;
  onPick?: (row: Row) => void;
  /** Leaves out the three factors of OEE. */
  isNarrow?: boolean;
}

export function RowsTable<Row extends RowFigures>({
  title,
  rows,
  nameOf,
  onPick,
  isNarrow,
}: RowsProps<Row>): VNode {
  const columns: [string, (row: Row) => string][] = [
    [t("OEE"), ({ oee }) => formatPercent(oee)],
    [t("Good"), ({ good }) => formatNumber(good, 0)],
    [t("Target"), ({ target }) => formatNumber(target, 0)],
    [t("Lost time"), ({ plannedTime, runTime }) => lengthOf(plannedTime - runTime)],
    [t("Availability"), ({ availability }) => formatPercent(availability)],
    [t("Performance"), ({ performance, hint }) => formatPercent(performance) + (hint ? " ⚠" : "")],
    [t("Quality"), ({ quality }) => formatPercent(quality)],
    [t("No data"), ({ noDataTime }) => (noDataTime ? lengthOf(noDataTime) : "–")],
  ];
  if (rows.some(({ noDataTime }) => noDataTime === undefined)) columns.pop();
  if (isNarrow) columns.length = 4;
  return (
    <div class="history-wide">
      <table>
        <Head titles={[title, ...columns.map(([name]) => name)]} />
        <tbody>
          {rows.map((row) => (
            <PickRow name={nameOf(row)} onPick={onPick && (() => onPick(row))}>
              {columns.map(([, cell]) => (
                <td class="number">{cell(row)}</td>
              ))}
            </PickRow>
          ))}
        </tbody>
      </table>
    </div>
  );
}
