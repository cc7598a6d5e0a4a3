import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, expect, it } from "vitest";
import { writeSimulatedHistory } from "../../../examples/demo/simulated-history";
import { readSettings } from "../../../lib/history/settings";
import { Database as Sqlite } from "../../../lib/history/worker/store/sqlite";
import { Postgres } from "../../support/postgres";
import { cableTo } from "../../support/tcp-cable";
import { describeWith } from "../../support/tools";
import { MINUTE, THREE_SHIFTS, at, tempFile } from "../history/rig";
import { withJobs } from "../operator/jobs-rig";
import { PLACE, expectMirror, gateway, type Options } from "./gateway";

const START = at("2026-06-01T06:00");
const minute = (minutes: number) => START + minutes * MINUTE;
/** Any holder counts as gone. */
const IMPATIENT = { pace: { silenceMs: 0 } };

describeWith("postgresql", "a gateway's records", () => {
  let server: Postgres;
  beforeAll(async () => void (server = await Postgres.start()));
  afterAll(() => server?.stop());

  async function plant(options = "") {
    const name = await server.createDatabase(options);
    const rows = async (sql: string) => (await server.query(name, sql)).map(Object.values);
    return {
      ...{ name, rows },
      open: (given?: Options) => gateway(server.settings(name), given),
      mirrors: (one: { path: string; place: string }) => expectMirror(server, name, one),
      /** Each as its minutes from and to, and its reason. */
      stops: () =>
        rows(
          `SELECT (start_ms - ${START}) / 60000 AS a, (end_ms - ${START}) / 60000 AS b, reason FROM packml.stops ORDER BY 1`,
        ),
      processed: async () => (await rows("SELECT sum(processed) FROM packml.hours"))[0][0],
    };
  }

  function fixture(format: number) {
    const path = tempFile();
    copyFileSync(join(__dirname, `../../fixtures/history-format-${format}.sqlite`), path);
    return path;
  }

  it("arrive in a database that was made with schema 1", async () => {
    const { name, open, mirrors, processed } = await plant();
    await server.query(name, readFileSync(join(__dirname, "../../fixtures/plant-schema-1.sql"), "utf8"));
    const one = open();
    one.work(30);
    await one.sendAll();
    await mirrors(one);
    expect(await processed()).toBe(1200);
  });

  it("arrive as the file's views have them, also short stops, those with no reason and all that is under way", async () => {
    const { open, mirrors, rows } = await plant();
    const one = open();
    const { begin, take } = withJobs(one.unit, { autoComplete: false });
    one.pass(3);
    await begin("4711", 600, { lot: "L1" });
    one.work(500);
    one.jam(1);
    one.command("Stop");
    await take({ finish: true });
    await begin("4712", 600);
    one.work(30);
    one.unit.alarms.raise("test", { id: 7, message: "Door", category: 2, reaction: "Hold" });
    one.pass(4);
    await one.sendAll();
    await mirrors(one);
    expect(await rows("SELECT reason, short FROM packml.stops ORDER BY start_ms")).toEqual([
      [null, 0],
      ["Jam", 0],
      ["Jam", 1],
      ["Jam", 0],
      ["Door", 0],
    ]);
    const [sums] =
      await rows(`SELECT sum(planned_seconds) AS a, sum(processed) AS b, sum(own_stop_seconds) AS c,
      sum(short_stop_seconds) AS d, sum(failures) AS e, sum(target) AS f FROM packml.hours`);
    const row = await one.row(START, one.clock.wall());
    expect(sums).toEqual([row.plannedTime, 21_200, row.times.ownStop, 60, row.failures, row.target]);
  });

  it("follow any run of work, corrections and outages, in parcels of any size", async () => {
    const { open, mirrors } = await plant();
    const kinds = [
      "work",
      "jam",
      "hold",
      "free",
      "ack",
      "reason",
      "comment",
      "split",
      "split",
      "undo",
      "undo",
      "reword",
      "parcel",
      "parcel",
      "send",
    ];
    const step = fc.tuple(fc.constantFrom(...kinds), fc.nat(99));
    let places = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(step, { minLength: 15, maxLength: 30 }),
        fc.constantFrom(2, 5, 1000),
        async (steps, parcelSize) => {
          const one = open({ place: `Machine ${++places}`, pace: { parcelSize } });
          one.work(50);
          for (const [kind, n] of steps) {
            const { rows: stops } = await one.ask({ list: "stops", from: 0 });
            const { from, to } = stops[n % Math.min(3, stops.length)];
            const edit = (change: object) => one.ask({ stop: from, ...change }).catch(() => undefined);
            if (kind === "work") one.work(10 + n);
            if (kind === "jam") one.jam(n / 20);
            if (kind === "hold")
              one.unit.alarms.raise("test", { id: 7, message: "Door", category: 0, reaction: "Hold" });
            if (kind === "free") one.unit.alarms.clear("test", 7);
            if (kind === "ack") one.unit.alarms.acknowledge();
            if (kind === "reason") await edit({ reason: [10_001, 10_002, null][n % 3] });
            if (kind === "comment") await edit({ comment: `Note ${n}` });
            if (kind === "split") await edit({ splitAt: Math.round(from + ((to - from) * n) / 100) });
            if (kind === "undo") await edit({ undo: true });
            if (kind === "reword")
              one.configure({
                shifts: THREE_SHIFTS,
                reasons: [{ name: `No cartons ${n}`, class: "starved" }, "Cleaning"],
              });
            one.pass(0.5);
            await one.history.write();
            if (kind === "parcel") await one.sender.send();
            if (kind === "send") await one.sendAll();
          }
          await one.sendAll();
          await mirrors(one);
        },
      ),
      { numRuns: Number(process.env.RECORD_RUNS ?? 6) },
    );
  });

  it("wait through a cut cable and a killed server, and are sent again to a database that went back", async () => {
    const { name, mirrors } = await plant();
    const cable = await cableTo(server.port);
    const one = gateway({ ...server.settings(name), port: cable.port });
    one.work(90);
    await one.sendAll();
    await server.query("postgres", `CREATE DATABASE older TEMPLATE ${name}`);
    cable.pull();
    one.work(90);
    expect(await one.send()).toMatchObject({ kind: "failed", title: "database is away" });
    cable.plug();
    await server.kill();
    await one.ask({ stop: minute(84), reason: 10_001 });
    expect(await one.send()).toMatchObject({ kind: "failed" });
    await server.launch();
    await one.sendAll();
    await mirrors(one);
    await server.query("postgres", `DROP DATABASE ${name}`);
    await server.query("postgres", `ALTER DATABASE older RENAME TO ${name}`);
    await one.sendAll();
    await mirrors(one);
  });

  it("are not written again after a restart", async () => {
    const { open, rows, mirrors } = await plant();
    const first = open();
    first.work(90);
    await first.sendAll();
    await first.history.close();
    const writtenBy = () => rows(`SELECT xmin::text FROM packml.stop WHERE start_ms = ${minute(84)}`);
    const before = await writtenBy();
    const second = open({ path: first.path, start: minute(100) });
    second.work(60);
    await second.sendAll();
    await mirrors(second);
    expect(await writtenBy()).toEqual(before);
  });

  it.each([1, 2, 3])("that a file of format %i has are sent too", async (format) => {
    const { open, mirrors, stops } = await plant();
    const one = open({ path: fixture(format), start: "2026-06-03T00:00", history: { reasons: [] } });
    one.work(20);
    await one.sendAll();
    await mirrors(one);
    expect((await stops()).map(([, , reason]) => reason)).toContain("No cartons");
    expect(new Sqlite(one.path).value("PRAGMA user_version")).toBe(3);
    expect(one.warnings).toEqual([]);
  });

  it("are not doubled by a backup of format 2, which is migrated again", async () => {
    const { open, mirrors } = await plant();
    await open({ path: fixture(2), start: "2026-06-03T00:00" }).sendAll();
    const restored = open({ path: fixture(2), start: "2026-06-03T00:00", ...IMPATIENT });
    restored.work(20);
    await restored.sendAll();
    await mirrors(restored);
  });

  it("leave out what the demo made up", async () => {
    const { open, rows, stops, processed } = await plant();
    const path = tempFile();
    await writeSimulatedHistory(path, {
      ...{ from: minute(-1000), to: minute(30), runSeconds: 600 },
      settings: readSettings({ timeZone: "UTC", shifts: THREE_SHIFTS }),
      products: [{ name: "A", designSpeed: 60 }],
      faults: [{ id: 1, message: "Made up", reaction: "Hold", weight: 1, seconds: 60 }],
    });
    const one = open({ path, start: minute(31) });
    one.work(20);
    await one.sendAll();
    expect(await stops()).toEqual([[45, 50, "Jam"]]);
    expect(await processed()).toBe(800);
    expect(await rows("SELECT processed, planned_seconds FROM packml.shifts")).toEqual([[800, 1200]]);
    expect(await rows("SELECT message FROM packml.alarms")).toEqual([["Jam"]]);
  });

  it("stay when the gateway prunes them", async () => {
    const { open, stops, rows, processed } = await plant();
    const one = open({ history: { keepDays: 1, shifts: [] } });
    await withJobs(one.unit, { autoComplete: false }).begin("4711", 9000);
    one.work(60);
    one.command("Hold");
    const lost: number[] = [];
    for (let day = 0; day < 4; day++) {
      one.count(10);
      one.pass(1440);
      await one.sendAll();
      lost.push((await rows("SELECT max(lost_seconds) FROM packml.stops"))[0][0]);
    }
    const file = new Sqlite(one.path);
    expect(file.all("SELECT 1 FROM stops")).toHaveLength(1);
    expect(file.value("SELECT count(*) FROM change")).toBeLessThan(60);
    expect([(await stops())[0], await processed()]).toEqual([[54, 59, "Jam"], 2440]);
    expect(await rows("SELECT processed, defective FROM packml.jobs")).toEqual([[2440, 60]]);
    expect(lost).toEqual([1, 2, 3, 4].map((days) => days * 86_400));
  });

  it.each([
    ["whole", undefined, [[60, 80, "Door"]]],
    [
      "split",
      62,
      [
        [60, 62, "Door"],
        [62, 80, "Door"],
      ],
    ],
  ])(
    "keep what a restored gateway has forgotten, with a %s stop under way at the backup",
    async (_, splitAt, door) => {
      const { open, stops, rows, processed } = await plant();
      const first = open();
      const jobs = withJobs(first.unit, { autoComplete: false });
      await jobs.begin("4711", 9000);
      first.work(60);
      first.unit.alarms.raise("test", { id: 7, message: "Door", category: 0, reaction: "Hold" });
      first.command("StateComplete");
      first.pass(5);
      const backup = await first.copy();
      first.pass(15);
      first.unit.alarms.clear("test", 7);
      first.command("Unhold");
      if (splitAt) await first.ask({ stop: minute(60), splitAt: minute(splitAt) });
      await first.ask({ stop: minute(54), reason: 10_002 });
      for (let round = 0; round < 4; round++) first.work(20);
      first.unit.alarms.raise("test", { id: 8, message: "Low glue", category: 0, reaction: "none" });
      first.pass(1);
      await first.sendAll();

      const restored = open({ path: backup, start: minute(180), ...IMPATIENT });
      withJobs(restored.unit, { autoComplete: false });
      restored.work(20);
      await restored.sendAll();
      const later = [94, 114, 134, 154, 194].map((from) => [from, from + 5, "Jam"]);
      expect(await stops()).toEqual([[54, 59, "Cleaning"], ...door, ...later]);
      expect(await processed()).toBe(6400);
      expect(await rows("SELECT processed, no_data_seconds / 60 AS m FROM packml.shifts")).toEqual([
        [6400, 480 - 181],
      ]);
      expect(await rows("SELECT job, processed FROM packml.jobs")).toEqual([["4711", 5600]]);
      expect(await rows("SELECT message, end_ms, cut FROM packml.alarms WHERE id <> 12 ORDER BY id")).toEqual(
        [
          ["Door", minute(80), 0],
          ["Low glue", minute(161), 1],
        ],
      );
      await restored.ask({ stop: minute(54), reason: 10_001 });
      await restored.sendAll();
      expect((await stops())[0]).toEqual([54, 59, "No cartons"]);
    },
  );

  it("of a restored gateway arrive although its clock is behind too, and although its backlog was half sent", async () => {
    const { open, stops } = await plant();
    const first = open({ pace: { parcelSize: 4 } });
    for (let round = 0; round < 3; round++) first.work(10);
    const backup = await first.copy();
    // That puts the first stop at the end of the queue, where it is never reached.
    await first.ask({ stop: minute(4), comment: "Late" });
    await first.sender.send();
    const restored = open({ path: backup, start: minute(0), ...IMPATIENT });
    restored.work(10);
    await restored.sendAll();
    expect((await stops()).map(([from]) => from)).toEqual([4, 14, 24, 33]);
  });

  it("of a blank gateway wait until it takes over, and then replace no old row, whatever its clock says", async () => {
    const { open, rows, stops, processed } = await plant();
    const old = open();
    old.work(60);
    await old.sendAll();
    // The spare starts when the old one has died, with a clock that is an hour behind.
    const spare = open({ computer: "spare", ...IMPATIENT });
    spare.work(70);
    await rows("UPDATE packml.claim SET seen = seen - interval '70 minutes'");
    expect(await spare.send()).toEqual({ kind: "taken", holder: "first", isSilent: true });
    expect(await processed()).toBe(2400);
    expect(await spare.send(true)).toMatchObject({ kind: "sent" });
    expect([await stops(), await processed()]).toEqual([
      [
        [54, 59, "Jam"],
        [64, 69, "Jam"],
      ],
      5200,
    ]);
    await spare.sendAll();
    expect(await old.send()).toMatchObject({ kind: "taken", holder: "spare" });
  });

  it.each(["blank", "from a backup"])(
    "of a spare that is %s leave out its time on the bench, while the holder ran the machine",
    async (kind) => {
      const { open, rows, stops } = await plant();
      const old = open();
      old.work(30);
      await old.sendAll();
      const path = kind === "blank" ? undefined : await old.copy();
      const spare = open({ path, computer: "spare", start: minute(31), pace: { parcelSize: 3 } });
      spare.work(20);
      spare.command("Stop");
      spare.pass(159);
      old.work(170);
      await old.sendAll();
      expect(await spare.send(true)).toMatchObject({ kind: "sent" });
      spare.work(20);
      await spare.ask({ stop: minute(45), comment: "On the bench" });
      if (path) await spare.ask({ stop: minute(24), reason: 10_002 });
      await spare.history.close();
      await open({ path: spare.path, computer: "spare", start: minute(230) }).sendAll();

      expect(
        await rows("SELECT sum(processed) AS a, sum(planned_seconds) / 60 AS b FROM packml.hours"),
      ).toEqual([[8800, 230]]);
      expect(await stops()).toEqual([
        [24, 29, path ? "Cleaning" : "Jam"],
        [194, 199, "Jam"],
        [200, 210, expect.stringContaining("Stop")],
        [224, 229, "Jam"],
      ]);
      expect(await rows("SELECT sum(lost_seconds) / 60 FROM packml.stops")).toEqual([[25]]);
      expect(await rows("SELECT count(*) FROM packml.alarms")).toEqual([[3]]);
    },
  );

  it("of a spare that has stood since before the holder's first record leave that long stop out", async () => {
    const { open, rows } = await plant();
    const [old, spare] = [open(), open({ computer: "spare", start: minute(-30) })];
    old.work(100);
    await old.sendAll();
    spare.pass(140);
    await spare.send(true);
    expect(await rows("SELECT sum(lost_seconds) / 60 FROM packml.stops")).toEqual([[15]]);
  });

  it("of a spare that was tried under another place stay out when that place is renamed", async () => {
    const { open, rows, processed } = await plant();
    const [old, tried] = [open(), open({ computer: "spare", place: "Bench" })];
    old.work(100);
    tried.work(110);
    await old.sendAll();
    await tried.sendAll();
    await tried.history.close();
    await open({ path: tried.path, computer: "spare", start: minute(110) }).send(true);
    await rows(`SELECT packml.rename_place('Bench', '${PLACE}')`);
    expect(await rows("SELECT sum(planned_seconds) / 60 FROM packml.hours")).toEqual([[110]]);
    expect(await processed()).toBe(8400);
  });

  it("all arrive when a gateway takes back a place that was taken by mistake", async () => {
    const { open, processed } = await plant();
    const [real, other] = [open(), open({ computer: "other" })];
    real.work(30);
    await real.sendAll();
    other.pass(200);
    await other.send(true);
    real.work(170);
    await real.send(true);
    expect(await processed()).toBe(8000);
  });

  it.each(["first", "clone"])(
    "of a clone on the computer %s are turned away, and both gateways know",
    async (computer) => {
      const { open, mirrors, rows } = await plant();
      const first = open();
      first.work(60);
      const path = await first.copy();
      first.work(10);
      await first.sendAll();
      const clone = open({ path, computer, start: minute(61) });
      clone.work(100);
      await clone.ask({ stop: minute(54), reason: 10_001 });
      expect(await clone.send()).toEqual({ kind: "taken", holder: "first", isSilent: false });
      first.work(30);
      expect(await first.send()).toEqual({ kind: "sent", hasMore: false, rival: computer, former: null });
      await mirrors(first);
      expect(await rows("SELECT place, gateway, rival FROM packml.places")).toEqual([
        [PLACE, "first", computer],
      ]);
    },
  );

  it("of a clone are turned away while the first is off too, but a history that was moved goes on", async () => {
    const { open, mirrors } = await plant();
    const first = open();
    first.work(20);
    const path = await first.copy();
    first.pass(1);
    await first.sendAll();
    await first.history.close();
    expect(await open({ path, computer: "clone", start: minute(30), ...IMPATIENT }).send()).toMatchObject({
      kind: "taken",
    });
    const moved = open({ path: first.path, computer: "container", start: minute(30), ...IMPATIENT });
    await moved.sendAll();
    await mirrors(moved);
  });

  it("of a card that was cloned for another machine begin where the first machine's end", async () => {
    const { open, rows } = await plant();
    const first = open();
    first.work(70);
    await first.sendAll();
    first.work(20);
    const clone = open({
      path: await first.copy(),
      computer: "clone",
      place: "Second",
      start: minute(100),
      pace: { parcelSize: 2 },
    });
    clone.work(10);
    await clone.ask({ stop: minute(64), comment: "Not ours" });
    await Promise.all([clone.sendAll(), first.sendAll()]);
    expect(await rows("SELECT place, sum(processed) FROM packml.hours GROUP BY 1 ORDER BY 1")).toEqual([
      ["Second", 400],
      [PLACE, 3600],
    ]);
    expect(await rows("SELECT start_ms FROM packml.stops WHERE place = 'Second'")).toEqual([[minute(104)]]);
  });

  it("go to a new place whole, with a warning until the former place is renamed", async () => {
    const { open, rows, mirrors, processed } = await plant();
    const typo = open({ place: "Pakcer" });
    typo.work(70);
    await typo.sendAll();
    await typo.history.close();
    const one = open({ path: typo.path, start: minute(80) });
    one.work(10);
    await one.sendAll();
    expect(await one.send()).toMatchObject({ former: "Pakcer" });
    await expect(rows(`SELECT packml.rename_place('${PLACE}', '${PLACE}')`)).rejects.toThrow(
      "Give two places",
    );
    await rows(`SELECT packml.rename_place('Pakcer', '${PLACE}')`);
    expect([await one.send(), await processed()]).toMatchObject([{ kind: "sent", former: null }, 3200]);
    await mirrors(one);
  });

  it("of only one arrive when two gateways find an empty database together", async () => {
    const { open, processed } = await plant();
    const both = ["first", "second"].map((computer) => open({ computer }));
    for (const one of both) one.work(20);
    await Promise.all(both.map((one) => one.send()));
    const standings = await Promise.all(both.map((one) => one.send()));
    expect([standings.map(({ kind }) => kind).sort(), await processed()]).toEqual([["sent", "taken"], 800]);
  });

  const TEXT = `'); DROP TABLE packml.stop; -- $1 \\u0000 "ü" 日 😀`;
  it.each([
    ["UTF8", TEXT, "\ufffd"],
    ["SQL_ASCII", TEXT, "\ufffd"],
    ["WIN1252", TEXT.replace("日 😀", "<U+65E5> <U+1F600>"), "<U+FFFD>"],
    ["EUC_JP", TEXT.replace("😀", "<U+1F600>"), "<U+FFFD>"],
  ])("keep their text, and none blocks them, in a database of %s", async (encoding, stored, half) => {
    const { open, rows } = await plant(`ENCODING '${encoding}' TEMPLATE template0`);
    const one = open({ place: "Halle/Füller's" });
    one.work(10);
    one.jam(3, 5, "a\0b\ud800c");
    await one.ask({ stop: minute(4), comment: TEXT });
    await one.sendAll();
    expect(await rows("SELECT place, reason, comment FROM packml.stops ORDER BY start_ms")).toEqual([
      ["Halle/Füller's", "Jam", stored],
      ["Halle/Füller's", `a b${half}c`, null],
    ]);
  });
});
