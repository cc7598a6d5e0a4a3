import type { VNode } from "preact";
import type { Row, RowFigures } from "../../../../history/answers";
import { formatNumber, formatPercent } from "../../format";
import { t, tMessage } from "../../language";
import { Bar, Figure } from "../../screens/parts";
import type { HistoryProps } from "./context";
import { rowsTable } from "./csv";
import { Note, Section } from "./parts";
import { CLASS_TITLES, lengthOf } from "./words";

export function Figures({ row }: { row: RowFigures }): VNode {
  return (
    <>
      <div class="card history-figures">
        <Figure label={t("OEE")} value={formatPercent(row.oee)} />
        <Figure label={t("Availability")} value={formatPercent(row.availability)} />
        <Figure label={t("Performance")} value={formatPercent(row.performance)} />
        <Figure label={t("Quality")} value={formatPercent(row.quality)} />
        <Figure label={t("Good")} value={formatNumber(row.good, 0)} />
        <Figure label={t("Target")} value={row.target > 0 ? formatNumber(row.target, 0) : "–"} />
      </div>
      {row.hint && <Note>{tMessage(row.hint)}</Note>}
      {row.runTime > 0 && row.target === 0 && (
        <Note icon="info">{t("Performance and OEE need a design speed.")}</Note>
      )}
    </>
  );
}

/** Where the time went, and how the failures figure. */
export function Losses(props: HistoryProps & { row: Row }): VNode {
  const { row, overview } = props;
  const names = (Object.keys(CLASS_TITLES) as (keyof typeof CLASS_TITLES)[]).filter(
    (name) => row.times[name] > 0,
  );
  const longest = Math.max(...names.map((name) => row.times[name]));
  const line = (title: string, detail: VNode | string, value: string): VNode => (
    <tr>
      <th scope="row">{title}</th>
      <td class="history-detail">{detail}</td>
      <td class="number">{value}</td>
    </tr>
  );
  return (
    <Section
      title={t("Where the time went")}
      kind="losses"
      csv={{ of: props, range: row, rows: () => rowsTable([row], overview.timeZone) }}
    >
      <table>
        <tbody>
          {names.map((name) =>
            line(t(CLASS_TITLES[name]), <Bar share={row.times[name] / longest} />, lengthOf(row.times[name])),
          )}
          {line(t("Failures"), t("own stops that are not short"), formatNumber(row.failures, 0))}
          {line("MTBF", `${t("Run time")} ÷ ${t("Failures")}`, lengthOf(row.mtbf))}
          {line("MTTR", `${t("Own stops")} ÷ ${t("Failures")}`, lengthOf(row.mttr))}
        </tbody>
      </table>
    </Section>
  );
}
