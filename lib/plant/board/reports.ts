// The board's questions to the plant's database. Every ratio is made from sums.
import type { RowFigures } from "../../history/answers";
import { DAY, SECOND } from "../../history/time";
import { HttpError } from "../../hmi/http/reply";
import type { Clock } from "../../packml";
import { english, say } from "../../packml/messages/say";
import type { Database } from "../database/database";
import { parsePlace } from "../summary/place";
import { oeeOf } from "../summary/summary";
import { MAX_DAYS, type Comparison, type PlantPareto } from "./protocol";

export const MAX_QUERIES = 2;
export const ANSWER_LASTS_MS = 10_000;
const FAILURE_LASTS_MS = 2000;
const MAX_ANSWERS = 50;
/** A gateway sends its present hour a little late. That is no gap. */
const MAX_LAG_SECONDS = 60;
const MAX_ROWS = 5000;
/** The largest by time are named, and so are the largest by number. */
export const NAMED_REASONS = 100;

const WHERE = "start_ms >= $1 AND start_ms < $2 AND ($3 = '' OR place = $3 OR starts_with(place, $3 || '/'))";

const COLUMNS = {
  planned: "planned_seconds",
  run: "run_seconds",
  rated: "rated_seconds",
  ideal: "ideal_seconds",
  recorded: "(end_ms - start_ms) / 1000.0::float8 - no_data_seconds",
  processed: "processed",
  good: "good",
  target: "target",
};

type Sums = Record<keyof typeof COLUMNS, number>;
type Cell = Sums & { place: string; shift: string };

const SUMS = `SELECT place, coalesce(left(shift, 200), '') AS shift,
  ${Object.entries(COLUMNS)
    .map(([name, column]) => `coalesce(sum(${column}), 0) AS "${name}"`)
    .join(", ")}
  FROM packml.hours WHERE ${WHERE} GROUP BY place, hours.shift ORDER BY 1, 2 LIMIT ${MAX_ROWS + 1}`;

/** An ID means another reason on each machine, so the words decide. */
const PARETO = `WITH reasons AS (
  SELECT reason, count(*) AS count, sum(lost_seconds) AS time
  FROM packml.stops WHERE ${WHERE} AND lost_seconds > 0 GROUP BY reason
), ranked AS (
  SELECT *, least(row_number() OVER (ORDER BY time DESC), row_number() OVER (ORDER BY count DESC)) AS rank FROM reasons
)
SELECT CASE WHEN rank <= ${NAMED_REASONS} THEN coalesce(left(reason, 300), '') ELSE $4 END AS reason,
  sum(count) AS count, sum(time) AS time
FROM ranked GROUP BY 1 ORDER BY 3 DESC`;

const ratio = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);

function sumOf(cells: readonly Sums[]): Sums {
  const names = Object.keys(COLUMNS) as (keyof Sums)[];
  return Object.fromEntries(
    names.map((name) => [name, cells.reduce((sum, cell) => sum + cell[name], 0)]),
  ) as Sums;
}

function groupsOf(cells: readonly Cell[], by: "place" | "shift"): [string, Cell[]][] {
  const groups = new Map<string, Cell[]>();
  for (const cell of cells) {
    const group = groups.get(cell[by]);
    if (group) group.push(cell);
    else groups.set(cell[by], [cell]);
  }
  return [...groups];
}

function figuresOf(name: string, cells: readonly Cell[]): RowFigures {
  const all = sumOf(cells);
  // Each machine's good parts count for their time, or one that makes bottles would outweigh one that makes pallets.
  const machines = groupsOf(cells, "place").map(([, own]) => {
    const { planned, run, rated, ideal, processed, good, target } = sumOf(own);
    const idealTime = rated > 0 ? (run * ideal) / rated : target > 0 && run === 0 ? 0 : null;
    return { plannedTime: planned, runTime: run, idealTime, processed, good };
  });
  return {
    name,
    plannedTime: all.planned,
    runTime: all.run,
    good: all.good,
    target: all.target,
    availability: ratio(all.run, all.planned),
    performance: ratio(all.ideal, all.rated),
    quality: ratio(Math.max(0, all.good), all.processed),
    oee: oeeOf(machines),
  };
}

type Question = [from: number, to: number, part: string];

function questionOf({ from = "", to = "", part = "" }: Readonly<Record<string, string>>): Question {
  if (![from, to].every((time) => /^\d{1,15}$/.test(time)) || Number(from) >= Number(to))
    throw new HttpError(400, "Give from and to in milliseconds since 1970, with from first");
  // A day may have 25 hours.
  if (Number(to) - Number(from) > (MAX_DAYS + 0.1) * DAY)
    throw new HttpError(400, say("periodTooLong", { number: MAX_DAYS }));
  try {
    return [Number(from), Number(to), part && parsePlace(part)];
  } catch (thrown) {
    throw new HttpError(400, (thrown as Error).message);
  }
}

/** However many pages ask, the database gets few queries. Pages with the same question share one answer. */
export class Reports {
  private readonly answers = new Map<string, { rows: Promise<unknown[]>; until: number }>();
  private running = 0;

  /** `onOutcome` hears of each query: why it failed, or nothing. A page is not told the server's name or user. */
  constructor(
    private readonly database: Pick<Database, "read">,
    private readonly clock: Clock,
    private readonly onOutcome: (problem?: Error) => void,
  ) {}

  async comparison(query: Readonly<Record<string, string>>): Promise<Comparison> {
    const [from, to, part] = questionOf(query);
    const cells = await this.read<Cell>(SUMS, from, to, part);
    if (cells.length > MAX_ROWS) throw new HttpError(400, say("askLessOfPlant"));
    const elapsed = (Math.min(to, this.clock.wall()) - from) / SECOND;
    return {
      total: figuresOf("", cells),
      shifts: groupsOf(cells, "shift").map(([name, group]) => figuresOf(name, group)),
      machines: groupsOf(cells, "place").map(([place, group]) => {
        // The database has no hour for the time in which a gateway was off.
        const gap = elapsed - sumOf(group).recorded;
        return { ...figuresOf(place, group), noDataTime: gap > MAX_LAG_SECONDS ? gap : 0 };
      }),
    };
  }

  async pareto(query: Readonly<Record<string, string>>): Promise<PlantPareto> {
    return { lines: await this.read(PARETO, ...questionOf(query), english("otherStops")) };
  }

  private read<Row>(sql: string, ...values: unknown[]): Promise<Row[]> {
    const { answers, clock } = this;
    for (const [key, { until }] of answers)
      if (until <= clock.monotonic() || (answers.size > MAX_ANSWERS && until < Infinity)) answers.delete(key);
    const key = JSON.stringify([sql, values]);
    const known = answers.get(key);
    if (known) return known.rows as Promise<Row[]>;
    if (this.running >= MAX_QUERIES) throw new HttpError(503, say("databaseBusy"), { "retry-after": "2" });
    this.running++;
    const end = (lastsMs: number, problem?: Error): void => {
      this.running--;
      answer.until = clock.monotonic() + lastsMs;
      this.onOutcome(problem);
    };
    const rows = this.database.read<Row>(sql, ...values).then(
      (found) => {
        end(ANSWER_LASTS_MS);
        return found;
      },
      (thrown: unknown) => {
        end(FAILURE_LASTS_MS, thrown as Error);
        const isSlow = (thrown as { code?: string }).code === "57014";
        throw new HttpError(503, say(isSlow ? "askLessOfPlant" : "databaseAway"));
      },
    );
    const answer = { rows, until: Infinity };
    answers.set(key, answer);
    return rows;
  }
}
