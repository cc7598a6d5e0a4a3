import type { VNode } from "preact";
import type { RowFigures as Row } from "../../../history/answers";
import { formatPercent } from "../../../hmi/browser/format";
import { usePlaceAmong } from "../../../hmi/browser/frame/place";
import { useAnswer, type Asker } from "../../../hmi/browser/frame/use-answer";
import { BarChart } from "../../../hmi/browser/guests/history/chart";
import { Figures } from "../../../hmi/browser/guests/history/figures";
import { ParetoOf } from "../../../hmi/browser/guests/history/pareto";
import { Note, Section, Waiting } from "../../../hmi/browser/guests/history/parts";
import { RangePicker, datesOf, useDays } from "../../../hmi/browser/guests/history/range";
import { RowsTable } from "../../../hmi/browser/guests/history/rows-table";
import { addDays, shiftName } from "../../../hmi/browser/guests/history/words";
import { t } from "../../../hmi/browser/language";
import { Tabs } from "../../../hmi/browser/screens/parts";
import type { Comparison, PlantPareto } from "../protocol";
import { below, byPlace, commonPart, parentOf, titleOf } from "./places";

interface CompareProps extends Asker {
  view: "compare" | "stops";
  part: string;
  onPart: (part: string) => void;
}

type ReportProps = CompareProps & { query: { from: number; to: number; part: string } };

const RENEWAL = { revision: 0, maxAge: 60 };
const ORDERS = ["oee", "place"] as const;

/** The lowest OEE is first, since that is where to look. */
const byOee = (a: Row, b: Row): number => (a.oee ?? Number.MAX_VALUE) - (b.oee ?? Number.MAX_VALUE);

function Machines({ rows, onPart }: { rows: readonly Row[]; onPart: (part: string) => void }): VNode {
  const [order, setOrder] = usePlaceAmong("sort", ORDERS);
  const sorted = [...rows].sort((a, b) => (order === "oee" ? byOee(a, b) : 0) || byPlace(a.name, b.name));
  const whole = commonPart(rows.map(({ name }) => name));
  const tabs = (
    <Tabs
      label={t("Sort by")}
      choices={ORDERS}
      chosen={order}
      nameOf={(choice) => t(choice === "oee" ? "By OEE" : "By place")}
      onChoose={setOrder}
    />
  );
  return (
    <Section title={t("Machines")} kind="machines" controls={tabs}>
      <BarChart
        label={t("OEE")}
        names={sorted.map(({ name }) => titleOf(below(name, parentOf(name))))}
        bars={sorted.map(({ oee }) => oee)}
        atLeast={1}
        format={(value) => formatPercent(value, 0)}
        onPick={(index) => onPart(sorted[index]?.name ?? "")}
      />
      <RowsTable
        title={t("Machine")}
        rows={sorted}
        nameOf={({ name }) => titleOf(below(name, whole))}
        onPick={({ name }) => onPart(name)}
      />
    </Section>
  );
}

function Compared(props: ReportProps): VNode {
  const asked = useAnswer<Comparison>(props, "comparison", props.query, RENEWAL);
  const { answer } = asked;
  return (
    <>
      <Waiting asked={asked} />
      {answer?.machines.length === 0 && (
        <p class="pml-empty">{t("The database has no records for this time.")}</p>
      )}
      {answer && answer.machines.length > 0 && (
        <>
          <Figures row={answer.total} />
          <Section title={t("Shifts")} kind="shifts">
            <RowsTable
              title={t("Shift|period")}
              rows={answer.shifts}
              nameOf={({ name }) => (name ? shiftName(name) : t("Outside shifts"))}
            />
          </Section>
          <Machines rows={answer.machines} onPart={props.onPart} />
        </>
      )}
    </>
  );
}

function Stops(props: ReportProps): VNode {
  const asked = useAnswer<PlantPareto>(props, "pareto", props.query, RENEWAL);
  return (
    <>
      <Waiting asked={asked} />
      {asked.answer && <ParetoOf lines={asked.answer.lines.map((line) => ({ id: 0, ...line }))} />}
    </>
  );
}

/** A day is that of the viewer's own clock. */
const midnightOf = (date: string): number => new Date(`${date}T00:00:00`).getTime();

export function Compare(props: CompareProps): VNode {
  const [days, setDays] = useDays();
  // Swedish writes a date as 2026-03-28.
  const today = new Date().toLocaleDateString("sv");
  const { first, last } = datesOf(days, today);
  const query = { from: midnightOf(first), to: midnightOf(addDays(last, 1)), part: props.part };
  const Report = props.view === "stops" ? Stops : Compared;
  return (
    <section
      class="screen history"
      tabIndex={0}
      aria-label={t(props.view === "stops" ? "Stops|list" : "Compare")}
    >
      <RangePicker days={days} today={today} onPick={setDays} />
      {last < first ? (
        <Note>{t("To is before From. Change one of the dates.")}</Note>
      ) : (
        <Report {...props} query={query} />
      )}
    </section>
  );
}
