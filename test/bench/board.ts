import assert from "node:assert/strict";
import { launchBrowser, openPage } from "../support/browser";
import { Mosquitto } from "../support/mosquitto";
import { NodeRed, readExample } from "../support/node-red";
import { Postgres } from "../support/postgres";
import { median, sleep, time, type Row } from "./report";

const MACHINES = 100;
const STOPS = 750_000;
const DAYS = 30;
const DAY_MS = 86_400_000;

const placeOf = (index: number) => `Site/Line ${Math.floor(index / 10)}/Machine ${index}`;
const PLACE = "'Site/Line ' || machine / 10 || '/Machine ' || machine";

/** Real units with their plant nodes. They share one Node-RED and its line to the broker. */
function gateways() {
  const units = Array.from({ length: MACHINES }, (_, index) => {
    const unit = `unit${index}`;
    return [
      { id: unit, type: "packml-unit", name: `Machine ${index}`, designSpeed: 60, initialMode: 1 },
      { id: `manager${index}`, type: "packml-mode-state-manager", unit, wires: [] },
      {
        id: `drive${index}`,
        type: "packml-control-module",
        unit,
        states: [],
        wires: [[`manager${index}`], [], []],
      },
      { id: `plant${index}`, type: "packml-plant", unit, place: placeOf(index), wires: [["out"], []] },
    ];
  });
  const broker = readExample("plant-board").find(({ type }) => type === "mqtt-broker");
  return [...units.flat(), broker, { id: "out", type: "mqtt out", broker: broker.id, wires: [] }];
}

async function benchTiles(): Promise<Row[]> {
  const broker = await Mosquitto.start();
  const [plant, board] = await Promise.all(
    [gateways(), readExample("plant-board")].map((flow) => NodeRed.start(broker.serve(flow))),
  );
  const browser = await launchBrowser();
  try {
    const { page } = await openPage(browser, `${board.url}/board`, {
      viewport: { width: 1920, height: 1080 },
    });
    /** Milliseconds until the page is about to draw a frame in which so many tiles say this. */
    async function until(text: string, count = MACHINES, start = Date.now()) {
      const seen = await page.waitForFunction(
        (wanted) =>
          [...document.querySelectorAll(".tile-condition")].filter((one) => one.textContent === wanted.text)
            .length === wanted.count && Date.now(),
        { text, count },
        { timeout: 60_000 },
      );
      return Number(await seen.jsonValue()) - start;
    }
    await until("Stopped");
    for (const [payload, state] of [
      ["Reset", "Idle"],
      ["Start", "Execute"],
    ]) {
      for (let index = 0; index < MACHINES; index++) plant.send(`manager${index}`, { payload });
      await until(state);
    }

    const delays: number[] = [];
    while (delays.length < 30) {
      await sleep(Math.random() * 500);
      const start = Date.now();
      plant.send(`manager${delays.length}`, { payload: "Hold" });
      delays.push(await until("Held", delays.length + 1, start));
    }

    await broker.kill();
    const grey = await until("No signal");
    await broker.launch();
    const launched = Date.now();
    await until("Held", delays.length);
    const back = await until("Execute", MACHINES - delays.length, launched);
    const longest = Math.max(...delays);
    return [
      {
        work: `A stop until it is on the board in Chromium, with ${MACHINES} machines over mosquitto`,
        measured: `${time(median(delays))}, at most ${time(longest)}`,
        goal: "under 1 s",
        isMet: longest < 1000,
      },
      {
        work: "The broker killed, until every tile is grey",
        measured: time(grey),
        goal: "under 15 s",
        isMet: grey < 15_000,
      },
      { work: "The broker started again, until every tile is live", measured: time(back) },
    ];
  } finally {
    await browser.close();
    await Promise.all([plant.stop(), board.stop(), broker.stop()]);
  }
}

/** Made-up rows, straight into the tables, in the order of their time. */
async function fill(server: Postgres, database: string, from: number) {
  const every = (ms: number) => `generate_series($1::bigint, $1::bigint + ${DAYS * DAY_MS - 1}, ${ms}) AS at,
    generate_series(0, ${MACHINES - 1}) AS machine ORDER BY at`;
  for (const rows of [
    `stop (place, origin, start_ms, end_ms, whole_ms, lost_seconds, reason_id, reason, cause)
      SELECT ${PLACE}, 1, at, at + 60000, at, 60, 1, 'Jam at station ' || floor(300 * random() ^ 3), 'Alarm'
      FROM ${every((DAYS * DAY_MS * MACHINES) / STOPS)}`,
    `shift (place, origin, start_ms, end_ms, name)
      SELECT ${PLACE}, 1, at, at + ${DAY_MS / 3}, 'Shift ' || (at - $1) / ${DAY_MS / 3} % 3 FROM ${every(DAY_MS / 3)}`,
    `hour (place, origin, start_ms, end_ms, shift_ms, recorded_seconds, planned_seconds, run_seconds, rated_seconds,
        ideal_seconds, processed, defective, target)
      SELECT ${PLACE}, 1, at, at + 3600000, at - (at - $1) % ${DAY_MS / 3}, 3600, 3600, 3000, 3000, 2800, 2800, 20, 3600
      FROM ${every(DAY_MS / 24)}`,
  ])
    await server.query(database, `INSERT INTO packml.${rows}`, [from]);
  await server.query(database, "VACUUM ANALYZE");
  await server.psql(database, "SELECT packml.add_reader('board');");
}

async function benchReports(): Promise<Row[]> {
  const server = await Postgres.start();
  let red: NodeRed | undefined;
  try {
    const [database, from] = [await server.createPlant(), Date.now() - DAYS * DAY_MS];
    await fill(server, database, from);
    const board = { id: "board", type: "packml-board", database: "database", wires: [] };
    const { url } = (red = await NodeRed.start([board, server.node(database, "board")]));
    async function ask(route: string) {
      const times: number[] = [];
      let answer: any;
      while (times.length < 5) {
        const start = performance.now();
        // Another end each time, so that the board has no answer ready.
        answer = await (await fetch(`${url}/board/${route}?from=${from}&to=${Date.now()}`)).json();
        times.push(performance.now() - start);
      }
      const longest = Math.max(...times);
      return { answer, longest, measured: `${time(median(times))}, at most ${time(longest)}` };
    }
    const [pareto, comparison] = [await ask("pareto"), await ask("comparison")];
    assert.equal(
      pareto.answer.lines.reduce((sum, { count }) => sum + count, 0),
      STOPS,
    );
    assert.equal(comparison.answer.machines.length, MACHINES);
    return [
      {
        work: `The plant's Pareto for ${DAYS} days: ${MACHINES} machines, ${STOPS.toLocaleString("en")} stops`,
        measured: pareto.measured,
        goal: "under 1 s",
        isMet: pareto.longest < 1000,
      },
      { work: "Their machines and shifts compared", measured: comparison.measured },
    ];
  } finally {
    await red?.stop();
    await server.stop();
  }
}

export const benchBoard = async (): Promise<Row[]> => [...(await benchTiles()), ...(await benchReports())];
