import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { MAX_QUEUED } from "../../../lib/history/recording/event-queue";
import { Archive } from "../../../lib/history/worker/archive";
import { Database } from "../../../lib/history/worker/store/sqlite";
import { MINUTE, THREE_SHIFTS, at, directPort, rig, tempFile } from "./rig";

const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const START = at("2026-06-01T06:00");
const ALL = [0, at("2200-01-01T00:00")] as const;

async function running(settings = {}, options = {}) {
  const path = tempFile();
  const machine = rig(settings, { path, ...options });
  machine.command("Reset", "Start");
  machine.pass(10);
  await machine.history.write();
  return { ...machine, path };
}

describe("a disk that fails", () => {
  it("by a lock warns once, still answers, and loses nothing", async () => {
    const { path, history, jam, row, warnings, healths, records } = await running();
    const other = new Database(path);
    other.exec("BEGIN IMMEDIATE");
    jam(5);
    await history.write();
    expect(warnings).toEqual([expect.stringContaining("is locked by another program")]);
    expect(await row()).toMatchObject({ runTime: 600, noDataTime: 6 * 3600 + 300 });
    expect(records).toEqual([]);
    other.exec("ROLLBACK");
    await history.write();
    expect(healths.at(-1)!.trouble).toBeUndefined();
    expect(records).toMatchObject([{ reason: "Jam", time: 300 }]);
  });

  it("by being full warns, and catches up when there is room", async () => {
    let archive: any;
    const openStore = (opening) => {
      archive = new Archive(opening);
      return { request: async (request) => archive.handle(request), close: async () => archive.close() };
    };
    const { history, jam, pass, row, warnings } = await running({}, { openStore });
    archive.database.all("PRAGMA max_page_count = 1");
    for (let count = 0; count < 300; count++) {
      jam(0.1);
      pass(0.1);
    }
    await history.write();
    expect(warnings).toEqual([expect.stringContaining("the disk is full")]);
    archive.database.all("PRAGMA max_page_count = 1000000");
    await history.write();
    expect((await row()).stops).toEqual([{ id: 12, reason: "Jam", count: 300, time: 1800 }]);
  });

  it("by hanging never holds up the machine, keeps a bounded queue, and keeps every count", async () => {
    const disk = { ready: Promise.resolve(), recover: () => {} };
    const openStore = (opening) => {
      const port = directPort(opening);
      return { ...port, request: async (request) => (await disk.ready, port.request(request)) };
    };
    const { clock, unit, observer, history, pass, count, command, row, warnings, healths } = await running(
      {},
      { openStore, path: undefined },
    );
    disk.ready = new Promise((resolve) => (disk.recover = resolve));
    while (observer.queue.length < MAX_QUEUED - 10)
      observer.queue.add({ kind: "count", processed: 0, defective: 0, unseen: true, sums: {} });
    for (let index = 0; index < 100; index++)
      unit.tags.production.select({ name: `P${index}`, designSpeed: 0 });
    pass(1);
    count(40);
    command("Abort");
    expect([unit.status.state, observer.queue.length]).toEqual(["Aborted", MAX_QUEUED]);
    expect(warnings).toEqual([expect.stringContaining('"no data"')]);
    expect(healths.at(-1)).toMatchObject({ isSlow: true, isOverflowing: true });
    disk.recover();
    await history.write();
    pass(3);
    expect(await row(START, clock.wall())).toMatchObject({
      runTime: 600,
      noDataTime: 60,
      processed: 40,
      times: { ownStop: 180 },
    });
  });

  it("by being slow holds up a deploy for 1.5 s at most", async () => {
    let isSlow = false;
    const openStore = (opening) => {
      const port = directPort(opening);
      return { ...port, request: (request) => (isSlow ? new Promise(() => {}) : port.request(request)) };
    };
    const { clock, history, observer } = await running({}, { openStore });
    isSlow = true;
    const closed = history.close();
    clock.advance(1500);
    await closed;
    await expect.poll(() => observer.queue.length).toBe(1);
  });

  it("by a folder that cannot be made says so, and begins when it can", async () => {
    const blocker = join(dirname(tempFile()), "packml");
    writeFileSync(blocker, "");
    const { history, row, warnings } = await running({}, { path: join(blocker, "unit.sqlite") });
    expect(warnings).toEqual([expect.stringContaining("See that the folder is writable")]);
    rmSync(blocker);
    await history.write();
    expect((await row()).runTime).toBe(600);
  });
});

describe("a file", () => {
  it("of a newer release is left as it is", async () => {
    const path = tempFile();
    new Database(path).exec(
      "CREATE TABLE later (x); PRAGMA application_id = 1349209420; PRAGMA user_version = 4",
    );
    const before = readFileSync(path);
    const { warnings } = await running({}, { path });
    expect(warnings).toEqual([expect.stringContaining("has format 4, which is of a newer release")]);
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  it("of format 1 opens whole, and its views give the same figures", async () => {
    const path = tempFile();
    copyFileSync(join(__dirname, "../../fixtures/history-format-1.sqlite"), path);
    const { ask, warnings } = rig({}, { path, start: "2026-06-03T00:00" });
    const { rows } = await ask({ from: "2026-06-01T06:00", to: "2026-06-01T22:00", by: "shift" });
    const stops = [
      { id: 501, reason: "No cartons", count: 1, time: 1020 },
      { id: 12, reason: "Jam", count: 1, time: 600 },
    ];
    expect(rows).toMatchObject([
      { name: "Early", plannedTime: 28_800, runTime: 27_180, processed: 20_000, defective: 400, stops },
      { name: "Late", runTime: 1800, noDataTime: 26_700, stops: [{ reason: "Abort by program", time: 300 }] },
    ]);
    expect((await ask({ list: "alarms", from: 0 })).rows).toMatchObject([
      { id: 12, message: "Jam", reaction: "Hold" },
    ]);
    const again: any[] = [];
    await ask({ after: 0 }, again);
    expect(again.map(({ kind, id }) => [kind, id]).slice(0, 3)).toEqual([
      ["stop", at("2026-06-01T08:27")],
      ["stop", at("2026-06-01T14:35") + 1],
      ["shift", at("2026-06-01T14:00")],
    ]);
    const database = new Database(path);
    expect(database.first("SELECT * FROM shifts")).toMatchObject({
      name: "Early",
      oee: expect.closeTo(rows[0].oee, 9),
    });
    expect(database.first("SELECT * FROM stops")).toMatchObject({
      reason: "No cartons",
      cause: "Jam",
      comment: "Pallet late",
      start_utc: "2026-06-01T08:00:00.000Z",
    });
    expect(database.all("SELECT product FROM product_changes LIMIT 1")).toEqual([{ product: "Small" }]);
    expect(warnings).toEqual([]);
  });

  it("has the views that the manual gives, and runs its queries", async () => {
    const database = new Database((await running()).path);
    const page = readFileSync(join(__dirname, "../../../docs/reference/history-file.md"), "utf8");
    const views = database.all<any>("SELECT name FROM sqlite_schema WHERE type = 'view'");
    expect(views).toHaveLength(7);
    for (const { name } of views) {
      const columns = database.all<any>(`PRAGMA table_info(${name})`).map((column) => `\`${column.name}\``);
      expect(page.split("\n").find((line) => line.startsWith(`| \`${name}\` `))).toContain(
        columns.join(", "),
      );
    }
    for (const sql of /```sql([^]*?);\s*```/.exec(page)![1].split(";"))
      expect(() => database.all(sql)).not.toThrow();
  });

  it("of format 2 opens whole, with its job, its evidence and what can be undone", async () => {
    const path = tempFile();
    copyFileSync(join(__dirname, "../../fixtures/history-format-2.sqlite"), path);
    const { ask, warnings } = rig({}, { path, start: "2026-06-03T00:00" });
    const stop = at("2026-06-01T06:10");
    expect((await ask({ job: "4711" })).rows).toMatchObject([{ lot: "L-0815", good: 600, failures: 1 }]);
    const [heater] = (await ask({ evidence: stop })).signals;
    expect([heater.name, heater.points[0]]).toEqual(["Heater", [stop - 60_000, 54]]);
    const again: any[] = [];
    await ask({ after: 0 }, again);
    expect(again.filter(({ kind }) => kind === "stop")).toMatchObject([
      { isWithdrawn: true },
      { reason: "Jam", time: 240 },
      { reason: "No cartons", comment: "Pallet late", time: 120 },
    ]);
    for (let edit = 0; edit < 2; edit++) await ask({ stop, undo: true });
    expect((await ask({ list: "stops", from: 0 })).rows.at(-1)).toMatchObject({ from: stop, time: 360 });
    expect(warnings).toEqual([]);
  });

  it("is pruned by keepDays, and what is left still adds up", async () => {
    const { path, history, pass, jam, count, ask } = await running({ keepDays: 2, shifts: THREE_SHIFTS });
    for (let day = 0; day < 4; day++) {
      jam(10);
      count(100);
      pass(1430);
      await history.write();
    }
    const { rows } = await ask({ from: "2026-06-01", to: "2026-06-05", by: "day" });
    expect(
      rows.map(({ processed, stops, noDataTime }) => [processed, stops.length, noDataTime / 3600]),
    ).toEqual([
      [0, 0, 24],
      [0, 0, 24],
      [100, 1, 6],
      [100, 1, 0],
    ]);
    for (const view of ["spans", "stops", "alarms", "shifts"])
      expect(new Database(path).value(`SELECT min(start_ms) FROM ${view}`)).toBeGreaterThanOrEqual(
        at("2026-06-03T06:00"),
      );
  });

  it("is backed up while it is written, and the last backup outlasts one that fails", async () => {
    const { path, pass, ask } = await running();
    pass(5);
    const { backup } = await ask({ backup: true });
    expect(new Database(backup).value("SELECT total(seconds) FROM spans")).toBe(900);
    mkdirSync(`${backup}.next`);
    await expect(ask({ backup: true })).rejects.toThrow("No backup was made");
    expect(readdirSync(dirname(path))).toContain("unit.history.backup.sqlite");
  });
});

describe("a question about the time until now", () => {
  it("finds no gap when the clock moves on between two readings", async () => {
    const { clock, row } = await running();
    const wall = clock.wall.bind(clock);
    let readings = 0;
    clock.wall = () => wall() + readings++;
    expect(await row(START)).toMatchObject({ noDataTime: 0 });
  });

  it("finds no gap however many events wait for the disk", async () => {
    const { clock, history, observer, configure, row } = await running();
    const { queue } = observer;
    for (let waiting = queue.batchSize - 2; waiting <= queue.batchSize + 1; waiting++) {
      await history.write();
      while (queue.length < waiting) configure({});
      clock.advance(100);
      expect(await row(START), `${waiting} events`).toMatchObject({ noDataTime: 0 });
    }
  });
});

describe("a clock that jumps", () => {
  it("forward leaves no data, and stretches nothing", async () => {
    const { clock, pass, row } = await running();
    clock.setWall(clock.wall() + 3 * HOUR);
    pass(10);
    expect(await row(START, clock.wall())).toMatchObject({ runTime: 1200, noDataTime: 3 * 3600 });
  });

  it("back is warned of, and is caught up with at 1%", async () => {
    const { clock, pass, row, history, warnings, healths } = await running();
    clock.setWall(clock.wall() - 2 * MINUTE);
    pass(50);
    await history.write();
    expect((await row(...ALL)).runTime).toBe(3600 - 30);
    expect(warnings).toEqual([expect.stringContaining("behind the last record")]);
    pass(200);
    await history.write();
    expect(healths.at(-1)!.lead).toBe(0);
    expect((await row(...ALL)).runTime).toBe((clock.wall() - START) / 1000);
  });

  it.each([0, START + MINUTE])(
    "after a boot at %d carries on from the last record until it is set",
    async (start) => {
      const first = await running();
      await first.history.close();
      const { clock, command, pass, count, row } = rig({}, { path: first.path, start });
      command("Reset", "Start");
      count(7);
      pass(1);
      clock.setWall(START + DAY);
      pass(2);
      expect(await row(START, START + HOUR)).toMatchObject({
        runTime: expect.closeTo(662, -1),
        processed: 7,
      });
      expect((await row(START + HOUR, clock.wall())).runTime).toBeGreaterThanOrEqual(115);
    },
  );

  it("years ahead and back again prunes nothing, and records at the true time", async () => {
    const { clock, pass, row, history } = await running();
    clock.setWall(at("2099-01-01T00:00"));
    pass(2);
    await history.write();
    clock.setWall(START + 12 * MINUTE);
    pass(10);
    expect((await row(START, clock.wall())).runTime).toBeCloseTo(1200, -2);
  });
});
