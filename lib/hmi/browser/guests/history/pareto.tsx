import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Row } from "../../../../history/answers";
import { formatNumber, formatPercent } from "../../format";
import { usePlaceAmong } from "../../frame/place";
import { t } from "../../language";
import { Bar, Tabs } from "../../screens/parts";
import type { HistoryProps } from "./context";
import { paretoTable, type ParetoLine } from "./csv";
import { Head, MoreKey, PickRow, Section, type SectionProps } from "./parts";
import { showStops } from "./stop-list";
import { lengthOf, reasonName } from "./words";

const MEASURES = ["time", "count"] as const;
const FIRST_LINES = 10;

interface ParetoProps {
  lines: readonly ParetoLine[];
  csv?: Omit<NonNullable<SectionProps["csv"]>, "rows">;
  onPick?: (line: ParetoLine, name: string) => void;
}

export function Pareto(props: HistoryProps & { row: Row }): VNode {
  const { from, to, stops, unexplained } = props.row;
  return (
    <ParetoOf
      lines={[...stops, { id: 0, reason: "", ...unexplained }]}
      csv={{ of: props, range: props.row }}
      onPick={({ id, reason }, name) => showStops(props, name, { from, to, reason, reasonId: id })}
    />
  );
}

export function ParetoOf({ lines: given, csv, onPick }: ParetoProps): VNode {
  const [measure, setMeasure] = usePlaceAmong("order", MEASURES);
  const [shown, setShown] = useState(FIRST_LINES);
  const lines = given.filter(({ time }) => time > 0).sort((a, b) => b[measure] - a[measure]);
  const total = lines.reduce((sum, line) => sum + line[measure], 0);
  let soFar = 0;
  const tabs = (
    <Tabs
      label={t("Sort by")}
      choices={MEASURES}
      chosen={measure}
      nameOf={(choice) => t(choice === "time" ? "By time" : "By number")}
      onChoose={setMeasure}
    />
  );
  return (
    <Section
      title={t("Stops by reason")}
      kind="pareto"
      controls={tabs}
      csv={csv && { ...csv, rows: () => paretoTable(lines) }}
    >
      {lines.length === 0 ? (
        <p class="pml-empty">{t("No stop in this time.")}</p>
      ) : (
        <table>
          <Head titles={[t("Reason"), t("Stops|count"), t("Lost time"), "Σ"]} />
          <tbody>
            {lines.slice(0, shown).map((line) => {
              const name = reasonName(line.reason === "" ? null : line);
              soFar += line[measure];
              return (
                <PickRow
                  name={
                    <>
                      {name}
                      <Bar share={line[measure] / (lines[0]?.[measure] ?? 1)} />
                    </>
                  }
                  onPick={onPick && (() => onPick(line, name))}
                >
                  <td class="number">{formatNumber(line.count, 0)}</td>
                  <td class="number">{lengthOf(line.time)}</td>
                  <td class="number unused">{formatPercent(total > 0 ? soFar / total : null, 0)}</td>
                </PickRow>
              );
            })}
          </tbody>
        </table>
      )}
      {lines.length > shown && <MoreKey onPress={() => setShown(shown * 3)} />}
    </Section>
  );
}
