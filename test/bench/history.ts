import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeSimulatedHistory, type Fault } from "../../examples/demo/simulated-history";
import { DEMO_HISTORY } from "../../examples/demo/week";
import { historyPath } from "../../lib/history/path";
import { readSettings } from "../../lib/history/settings";
import { DAY, HOUR, MINUTE } from "../../lib/history/time";
import { Database } from "../../lib/history/worker/store/sqlite";
import { ROOT, type NodeRed } from "../support/node-red";
import { childrenOf } from "../support/processes";
import { newUserDir } from "../support/user-dir";
import { startInstrumented } from "./instrumented";
import { median, megabytes, percentile, ratio, sleep, time, type Row } from "./report";

// The worker thread runs only from the build.
const built = (path: string) => require(join(ROOT, "dist/lib", path));
export const PROPERTIES = { ...DEMO_HISTORY, timeZone: "Europe/Berlin", keepDays: 36_500 };
const settings = readSettings(PROPERTIES);
/** `HISTORY_DAYS=30` makes a trial run quick. */
const YEAR = Number(process.env.HISTORY_DAYS ?? 365) * DAY;

/** Sixty faults, a few of them frequent. That gives a million records a year. */
export function simulate(path: string, to: number, length: number) {
  const faults = Array.from({ length: 60 }, (_, index): Fault => ({
    id: index + 1,
    message: `Fault ${index + 1} at a station of the machine`,
    reaction: index % 10 === 9 ? "Abort" : index % 4 === 1 ? "Suspend" : "Hold",
    weight: 1 / (index + 1),
    seconds: 60,
  }));
  const products = ["A", "B", "C", "D", "E"].map((name, index) => ({ name, designSpeed: 200 + 20 * index }));
  return writeSimulatedHistory(path, {
    from: to - length,
    to,
    settings,
    products,
    faults,
    runSeconds: 245,
  });
}

export function open(path: string, now: number) {
  const { SimulatedClock, Unit } = built("packml");
  const clock = new SimulatedClock(now);
  const unit = new Unit({ designSpeed: 200, initialMode: 1 }, { clock });
  unit.setModules([{ id: "drive", name: "Drive", kind: "control", parents: [built("packml").MANAGER] }]);
  const observer = new (built("history/recording/observer").Observer)(unit, settings);
  observer.start();
  const health = { writes: 0 };
  const history = new (built("history/history").History)(observer, {
    clock,
    path,
    openStore: built("history/process").openStore,
    warn: console.warn,
    onRecord() {},
    onHealth: () => health.writes++,
  });
  return { clock, unit, history, health };
}

async function medianTime(rounds: number, work: (round: number) => unknown) {
  const times: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    await work(round);
    times.push(performance.now() - start);
  }
  return median(times);
}

const PLAIN_GROUP_BY = `
SELECT start / ${DAY}, class, reason, total(length), total(processed) FROM (
  SELECT span.start, span.class, stop.cause AS reason, span.length, 0 AS processed
  FROM span LEFT JOIN stop ON stop.start = span.stop WHERE span.start >= ?1
  UNION ALL SELECT start, 0, 0, 0, processed FROM count WHERE start >= ?1
) GROUP BY 1, 2, 3`;

async function benchQueries(path: string, now: number, years: number, title: string): Promise<Row[]> {
  const database = new Database(path);
  const counts = ["span", "count", "stop", "alarm"].map((table) =>
    database.value<number>(`SELECT count(*) FROM ${table}`)!,
  );
  const size = `${title}, ${(counts.reduce((a, b) => a + b) / 1e6).toFixed(2)} million records`;
  const plain = await medianTime(3, () =>
    database.value(`SELECT count(*) FROM (${PLAIN_GROUP_BY})`, now - YEAR),
  );
  database.all("PRAGMA wal_checkpoint(TRUNCATE)");
  const bytes = statSync(path).size / ((years * YEAR) / (365 * DAY));

  const { history } = open(path, now);
  await history.write();
  const screen = await medianTime(21, async (round) => {
    const { shift } = await history.ask({ kind: "shift", at: now - (round + 1) * 8 * HOUR });
    await history.ask({ kind: "overview" });
    await history.ask({ kind: "stops", from: shift.from, to: shift.to, limit: 25 });
    await history.ask({ kind: "stops", from: shift.from, to: shift.to, limit: 6, longest: true });
  });
  const year = await medianTime(9, () =>
    history.ask({ kind: "report", from: now - YEAR, to: now, by: "day" }),
  );
  await history.close();
  return [
    { work: `A shift's screen: ${size}`, measured: time(screen), goal: "50 ms", isMet: screen <= 50 },
    {
      work: `A year by day with its Pareto: ${size}`,
      measured: `${ratio(year / plain)} a plain GROUP BY (${time(year)} against ${time(plain)})`,
      goal: "at most 1x, aiming for 0.1x",
      isMet: year <= plain,
    },
    {
      work: `Disk: ${size}`,
      measured: `${megabytes(bytes)} a year`,
      goal: "under 60 MB",
      isMet: bytes < 60e6,
    },
  ];
}

/** Three simulated hours of a machine that stops every five minutes, through the real worker. Linux only. */
async function benchWrites(path: string, now: number): Promise<Row[]> {
  if (!existsSync("/proc/self/io")) return [];
  const writtenBy = (pid: number) =>
    Number(/^write_bytes: (\d+)/m.exec(readFileSync(`/proc/${pid}/io`, "utf8"))![1]);
  const written = () => childrenOf(process.pid).reduce((sum, pid) => sum + writtenBy(pid), 0);
  const { clock, unit, history, health } = open(path, now);
  await history.write();
  for (const command of ["Reset", "Start"]) void unit.send(command);
  const [before, length] = [written(), Math.min(3 * HOUR, YEAR / 1000)];
  for (let ms = 0; ms < length; ms += 1000) {
    const phase = ms % (5 * MINUTE);
    if (phase === 0) unit.alarms.raise("bench", { id: 1, message: "Jam", category: 0, reaction: "Hold" });
    if (phase === MINUTE) unit.alarms.clear("bench", 1);
    if (phase === MINUTE + 5000) void unit.send("Unhold");
    if (unit.status.state === "Execute") unit.tags.add("Admin.ProdProcessedCount[0].Count", 3);
    clock.advance(1000);
    await history.writing?.done;
  }
  const perDay = (amount: number) => (amount * DAY) / length;
  const measured = `${megabytes(perDay(written() - before))} in ${Math.round(perDay(health.writes) / 100) * 100} writes`;
  await history.close();
  return [{ work: "Written to the disk in a day", measured }];
}

export const ABORT_FLOW = [
  { id: "unit", type: "packml-unit" },
  { id: "manager", type: "packml-mode-state-manager", unit: "unit", wires: [["status"], []] },
  { id: "drive", type: "packml-control-module", unit: "unit", wires: [["manager"], [], []] },
  { id: "status", type: "probe" },
];

/** From outside, so that a wait for Node-RED's thread is in the figure. */
export async function timeAbort(red: NodeRed) {
  async function command(payload: string, state: string) {
    await sleep(2 + 8 * Math.random());
    const start = performance.now();
    await new Promise<void>((resolve) => {
      red.process.on("message", function listen(event: any) {
        if (event.id !== "status" || event.msg?.topic !== state) return;
        red.process.off("message", listen);
        resolve();
      });
      red.send("manager", { payload });
    });
    return performance.now() - start;
  }
  const ms = await command("Abort", "Aborting");
  await command("Clear", "Stopped");
  return ms;
}

/** The queries run without a pause. */
async function benchAbort(path: string, rounds: number): Promise<Row[]> {
  const userDir = newUserDir();
  mkdirSync(join(userDir, "packml"));
  const database = new Database(path);
  database.run("VACUUM INTO ?", historyPath(join(userDir, "packml"), "unit"));
  const question = { from: Date.now() - YEAR, by: "day" };
  const again = [{ t: "set", p: "payload", pt: "msg", to: JSON.stringify(question), tot: "json" }];
  const red = await startInstrumented(
    [
      ...ABORT_FLOW,
      { id: "history", type: "packml-history", unit: "unit", ...PROPERTIES, wires: [["again"], []] },
      { id: "again", type: "change", rules: again, wires: [["history", "answered"]] },
      { id: "answered", type: "probe" },
    ],
    { userDir },
  );
  async function p99(count: number) {
    const times: number[] = [];
    while (times.length < count) times.push(await timeAbort(red));
    return percentile(times, 0.99);
  }
  await p99(rounds / 4);
  const alone = await p99(rounds);
  red.send("history", { payload: question });
  const loaded = await p99(rounds);
  const queries = red.messages("answered").length;
  await red.stop();
  return [
    {
      work: "Abort's p99 while a year by day is asked for without a pause",
      measured: `${ratio(loaded / alone)} that with none (${time(loaded)} against ${time(alone)}, ${queries} queries)`,
      goal: "at most 2x",
      isMet: queries > 0 && loaded <= 2 * alone,
    },
  ];
}

const SIZES = [
  ["a year", 1],
  ["ten years", 10],
] as const;

/** Writes the files, unless the folder has them from an earlier run. Returns the moment at which they end. */
export async function makeHistories(folder: string): Promise<number> {
  const [stamp, now] = [join(folder, "end"), Date.now()];
  if (existsSync(stamp)) return Number(readFileSync(stamp, "utf8"));
  for (const [title, years] of SIZES) await simulate(join(folder, title), now, years * YEAR);
  writeFileSync(stamp, String(now));
  return now;
}

/** `HISTORY_FILES` names an empty folder in which to keep the files, as writing them takes most of the time. */
export async function benchHistory(): Promise<Row[]> {
  const kept = process.env.HISTORY_FILES;
  const folder = kept ?? mkdtempSync(join(tmpdir(), "packml-bench-"));
  try {
    const now = await makeHistories(folder);
    const spare = join(folder, "spare");
    const rows = await benchAbort(join(folder, SIZES[0][0]), YEAR < 365 * DAY ? 200 : 2000);
    for (const [title, years] of SIZES)
      rows.push(...(await benchQueries(join(folder, title), now, years, title)));
    for (const ending of ["", "-wal", "-shm"]) rmSync(spare + ending, { force: true });
    new Database(join(folder, SIZES[0][0])).run("VACUUM INTO ?", spare);
    return [...rows, ...(await benchWrites(spare, now + MINUTE))];
  } finally {
    if (!kept) rmSync(folder, { recursive: true, force: true });
  }
}
