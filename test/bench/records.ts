import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { historyPath } from "../../lib/history/path";
import { DAY } from "../../lib/history/time";
import { Database as Sqlite } from "../../lib/history/worker/store/sqlite";
import { Database } from "../../lib/plant/database/database";
import { thisGateway } from "../../lib/plant/records/claim";
import { Sender } from "../../lib/plant/records/sender";
import { Postgres } from "../support/postgres";
import { newUserDir } from "../support/user-dir";
import { ABORT_FLOW, PROPERTIES, open, simulate, timeAbort } from "./history";
import { startInstrumented } from "./instrumented";
import { median, percentile, ratio, sleep, time, type Row } from "./report";

const GATEWAYS = 100;
const ABORTS = 1000;

/** Its records pass for real ones. */
async function makeHistory(path: string, now: number, days: number) {
  await simulate(`${path}.made`, now, days * DAY);
  const file = new Sqlite(`${path}.made`);
  file.run("DELETE FROM meta WHERE key = 'simulatedUntil'");
  file.run("VACUUM INTO ?", path);
  return file.value<number>("SELECT count(*) FROM change")!;
}

/** The same SQL gives each finished record as one text, on either side. */
const linesOf = (prefix: string, where: string) => `
SELECT 's ' || start_ms || ' ' || end_ms || ' ' || coalesce(reason, '') || coalesce(comment, '') AS line FROM ${prefix}stops ${where}
UNION ALL SELECT 'a ' || start_ms || ' ' || coalesce(end_ms, 0) || message FROM ${prefix}alarms ${where}
UNION ALL SELECT 'w ' || start_ms || ' ' || CAST(processed AS integer) || ' ' || CAST(round(run_seconds * 1000) AS integer) FROM ${prefix}shifts ${where}`;

async function benchGateways(server: Postgres, folder: string, now: number): Promise<Row> {
  const [template, name] = [join(folder, "days"), await server.createDatabase()];
  await makeHistory(template, now, 2);
  const gateways = Array.from({ length: GATEWAYS }, (_, index) => {
    const [path, place] = [join(folder, `${index}.sqlite`), `Site/Machine ${index}`];
    copyFileSync(template, path);
    return { path, place, ...open(path, now), isDone: false };
  });
  for (const { history } of gateways) await history.write();
  let [parcels, failures] = [0, 0];
  const start = performance.now();
  const senders = gateways.map((gateway) => {
    const identity = thisGateway(gateway.path);
    const sender = new Sender({
      database: new Database(server.settings(name)),
      place: gateway.place,
      identify: () => identity,
      history: () => gateway.history,
      onStanding(standing) {
        if (standing.kind === "sent") parcels++;
        else failures++;
        gateway.isDone = standing.kind === "sent" && !standing.hasMore;
      },
    });
    sender.start();
    return sender;
  });
  while (parcels < GATEWAYS / 2) await sleep(10);
  await server.kill();
  for (const gateway of gateways) {
    const { rows } = await gateway.history.ask({ kind: "stops", from: 0, to: now - DAY, limit: 1 });
    await gateway.history.edit({ stop: rows[0].from, comment: gateway.place });
    gateway.isDone = false;
  }
  await server.launch();
  while (gateways.some(({ isDone }) => !isDone) && performance.now() - start < 90_000) await sleep(50);
  const took = performance.now() - start;
  senders.forEach((sender) => sender.close());

  let [records, lost, doubled] = [0, 0, 0];
  for (const { path, place } of gateways) {
    const own = new Sqlite(path).all<{ line: string }>(linesOf("", ""));
    const rows = await server.query(name, linesOf("packml.", "WHERE place = $1"), [place]);
    const arrived = new Set(rows.map(({ line }) => line));
    const found = own.filter(({ line }) => arrived.has(line)).length;
    [records, lost, doubled] = [
      records + own.length,
      lost + own.length - found,
      doubled + rows.length - found,
    ];
  }
  for (const { history } of gateways) await history.close();
  return {
    work: `${GATEWAYS} gateways send ${records} records, with PostgreSQL killed on the way`,
    measured: `${lost} lost and ${doubled} doubled, in ${time(took)} with ${failures} failed attempts`,
    goal: "none lost or doubled",
    isMet: lost + doubled === 0 && failures > 0,
  };
}

/** Each round sends the month to a new database. */
async function benchBacklog(server: Postgres, now: number): Promise<Row[]> {
  const userDir = newUserDir();
  mkdirSync(join(userDir, "packml"));
  const records = await makeHistory(historyPath(join(userDir, "packml"), "unit"), now, 31);
  const flowOf = (name?: string) => [
    ...ABORT_FLOW,
    { id: "history", type: "packml-history", unit: "unit", ...PROPERTIES, wires: [[], []] },
    {
      id: "plant",
      type: "packml-plant",
      unit: "unit",
      place: "Packer",
      database: name && "database",
      wires: [[], []],
    },
    { id: "watch", type: "status", scope: ["plant"], wires: [["standing"]] },
    { id: "standing", type: "probe" },
    ...(name ? [server.node(name)] : []),
  ];
  const red = await startInstrumented(flowOf(), { userDir });
  try {
    const [alone, loaded, took]: number[][] = [[], [], []];
    while (alone.length < ABORTS * 1.25) alone.push(await timeAbort(red));
    const shows = (text: string) =>
      red.messages("standing").some(({ status }) => status.text?.includes(text));
    for (const end = performance.now() + 35_000; loaded.length < ABORTS && performance.now() < end;) {
      await red.deploy(flowOf(await server.createDatabase()), "nodes");
      red.messages("standing").length = 0;
      const start = performance.now();
      while (!shows("records sent") && performance.now() - start < 60_000) {
        const ms = await timeAbort(red);
        if (shows("older records")) loaded.push(ms);
      }
      took.push(performance.now() - start);
    }
    const [without, during] = [percentile(alone.slice(-ABORTS), 0.99), percentile(loaded, 0.99)];
    return [
      {
        work: `A month's backlog of ${records} records`,
        measured: `sent in ${time(median(took))}`,
        goal: "30 s",
        isMet: median(took) <= 30_000,
      },
      {
        work: "Abort's p99 while that is sent",
        measured: `${ratio(during / without)} that with none (${time(during)} against ${time(without)}, ${loaded.length} Aborts)`,
        goal: "at most 2x",
        isMet: during <= 2 * without,
      },
    ];
  } finally {
    await red.stop();
  }
}

export async function benchRecords(): Promise<Row[]> {
  const [server, folder] = [await Postgres.start(), mkdtempSync(join(tmpdir(), "packml-bench-"))];
  try {
    return [...(await benchBacklog(server, Date.now())), await benchGateways(server, folder, Date.now())];
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
