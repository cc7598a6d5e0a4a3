import { get } from "node:http";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { topicOf } from "../../lib/plant/summary/place";
import { Gateways, downWith, summaryAt, tileAt } from "../support/board";
import { launchBrowser, openDialog, openEditor, openPage, saveDialog, screenshot } from "../support/browser";
import { Mosquitto } from "../support/mosquitto";
import { NodeRed, readExample } from "../support/node-red";
import { key, violations } from "../support/panel";
import { Postgres } from "../support/postgres";
import { describeWith } from "../support/tools";

const TV = { viewport: { width: 1920, height: 1080 } };
const BOARD = { id: "board", type: "packml-board", wires: [] };
const SLEEVER = "Site/Packing/Line 1/Sleever";

const conditions = (page: Page) => page.locator(".tile-condition").allTextContents();
const conditionAt = async (page: Page, place: string) =>
  (await tileAt(page, place).locator(".tile-condition").allTextContents()).join();
const ownUnit = (id: string, name: string) => [
  { id, type: "packml-unit", name },
  { id: `${id}-manager`, type: "packml-mode-state-manager", unit: id, wires: [] },
];

describeWith("chromium", "the plant's board", () => {
  let browser: Browser;
  let toStop: { stop(): unknown }[] = [];
  const kept = <Part extends { stop(): unknown }>(part: Part) => (toStop.unshift(part), part);

  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    for (const part of toStop) await part.stop();
    toStop = [];
  });

  it("shows its own units with no broker, lasts through a deploy, and has the panel's guards", async () => {
    const panel = { id: "hmi", type: "packml-hmi", unit: "a", path: "/filler", wires: [] };
    const board = { ...BOARD, allowedHosts: "tv.local" };
    const flow = [...ownUnit("a", "Filler"), ...ownUnit("b", "Filler"), panel, board];
    const red = kept(await NodeRed.start(flow, { httpNodeRoot: "/plant" }));
    const url = `${red.url}/plant/board`;
    const { page, errors } = await openPage(browser, url, TV);
    await expect.poll(() => conditions(page)).toEqual(["Stopped", "Stopped"]);
    red.send("a-manager", { payload: "Abort" });
    await expect.poll(() => conditions(page)).toEqual(["Aborting", "Stopped"]);
    expect(await violations(page)).toEqual([]);
    expect(errors).toEqual([]);
    await expect.poll(() => red.statuses.board?.text).toBe("/board · 2 machines");

    expect((await fetch(url)).headers.get("content-security-policy")).toContain("default-src 'none'");
    const post = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: '{"command":"Reset"}',
    };
    expect((await fetch(`${url}/command`, post)).status).toBe(404);
    expect((await fetch(`${url}/poll`, post)).status).toBe(405);
    const statusAs = (host: string) =>
      new Promise((resolve) =>
        get(`${url}/poll`, { headers: { host } }, (answer) => resolve(answer.resume().statusCode)),
      );
    expect([await statusAs("tv.local"), await statusAs("other.local")]).toEqual([200, 403]);

    // A copy cannot take the path, whichever of them starts first.
    await red.deploy([
      { ...BOARD, id: "copy", name: "Copy" },
      { ...panel, id: "thief", path: "/board" },
      ...flow,
    ]);
    for (const id of ["copy", "thief"])
      await expect.poll(() => red.statuses[id]?.text).toContain("has the path /board");
    await expect.poll(() => conditions(page)).toEqual(["Aborting", "Stopped"]);

    await red.deploy([...flow.slice(0, -1), { ...board, d: true }]);
    await expect.poll(() => conditions(page)).toEqual(["Unknown", "Unknown"]);
    expect(await page.locator(".outage").textContent()).toContain("No connection");
    await screenshot(page, "board-lost");
    await page.reload();
    await page.getByText("The board is not running").waitFor();
    await red.deploy(flow);
    await expect.poll(() => conditions(page).catch(() => [])).toEqual(["Aborting", "Stopped"]);

    // As if the page were of an older release.
    await Promise.all([
      page.waitForEvent("load"),
      page.evaluate(`document.documentElement.dataset.build = "old"`),
    ]);
    await tileAt(page, "Filler").click();
    await page.waitForURL(`${red.url}/plant/filler/`);
  });

  it("fits 1 to 100 machines on a TV in each language, and takes their words as text", async () => {
    const red = kept(await NodeRed.start([BOARD]));
    const gateways = kept(new Gateways((payload) => red.send("board", { payload })));
    const { page, errors } = await openPage(browser, `${red.url}/board`, TV);
    await page.getByText("No machine is known here yet").waitFor();
    const overflows = () =>
      page.evaluate(`[...document.querySelectorAll(".wall li")].filter((tile) => {
        const { top, right, bottom } = tile.getBoundingClientRect();
        const notes = tile.querySelector(".tile-notes");
        return top < 0 || right > innerWidth || bottom > innerHeight || notes.scrollHeight > notes.clientHeight + 0.2 * parseFloat(getComputedStyle(notes).fontSize);
      }).length`);
    const reason =
      "<b>Guard door 3</b> at the infeed of the carton magazine is open. Close it and press Reset";
    const steps = {
      1: ["English", "Held"],
      3: ["Deutsch", "Angehalten"],
      12: ["日本語", "ホールド"],
      40: ["简体中文", "已保持"],
      100: ["English", "Held"],
    };
    for (const [count, [language, held]] of Object.entries(steps)) {
      for (let at = gateways.machines.size; at < Number(count); at++) {
        const place = `Leeds/Bottling line ${Math.floor(at / 7) + 1}/Hochgeschwindigkeits-Kartonierer ${at + 1}`;
        gateways.set(place, { run: `r${at}`, ...(at % 5 === 0 && downWith(reason)) });
      }
      await page.locator(".tools .tool").first().click();
      await key(page, language).click();
      await expect.poll(() => page.locator(".wall .live").count()).toBe(Number(count));
      expect((await conditions(page))[0]).toBe(held);
      await expect.poll(overflows).toBe(0);
      await screenshot(page, `board-${count}`);
    }
    expect((await page.locator(".machine-tile").first().textContent())?.replace(/\s+/g, " ")).toBe(
      `Hochgeschwindigkeits-Kartonierer 1Held12 min${reason}WO-47111,200 / 5,000OEE 72%`,
    );
    await page.getByLabel("Part of the plant").selectOption("Leeds/Bottling line 1");
    await expect.poll(() => page.locator(".wall li").count()).toBe(7);
    await page.setViewportSize({ width: 360, height: 640 });
    await expect.poll(overflows).toBe(0);
    expect(await violations(page)).toEqual([]);
    await screenshot(page, "board-phone");

    for (let each = 0; each < 50; each++) red.send("board", { payload: "x".repeat(20_000) });
    gateways.set("Leeds/Bottling line 1/Last");
    await expect.poll(() => conditionAt(page, "Leeds/Bottling line 1/Last")).toBe("Execute");
    expect(red.log.match(/A summary has at most/g)).toHaveLength(10);
    expect(errors).toEqual([]);
  });

  it("cuts no figure or state, wraps a reason where there is room, and gives only Execute the blue band", async () => {
    const red = kept(await NodeRed.start([BOARD]));
    const gateways = kept(new Gateways((payload) => red.send("board", { payload })));
    const { page } = await openPage(browser, `${red.url}/board?language=de`, TV);
    const kinds = [
      { count: 115_345, target: 120_000 },
      { linkLost: true },
      downWith("Guard door 3 open at the infeed", "Stopped", 6000),
      downWith("No caps", "Unsuspending", 6000),
      { shift: { ...summaryAt("").shift!, plannedTime: 1e-9 } },
    ];
    const cut = () =>
      page.evaluate(`[...document.querySelectorAll(".tile-count, .tile-figures, .tile-condition, .tile-reason")]
        .filter((text) => text.scrollWidth > text.clientWidth || text.scrollHeight > text.clientHeight + 5)
        .map((text) => text.textContent)`);
    for (const count of [18, 50]) {
      for (let at = gateways.machines.size; at < count; at++)
        gateways.set(`Line ${at < 30 ? at % 3 : 3 + (at % 2)}/M${at}`, kinds[at % kinds.length]);
      await expect.poll(() => page.locator(".wall .live").count()).toBe(count);
      await screenshot(page, `board-crowded-${count}`);
      await expect.poll(cut).toEqual([]);
    }
    const banded = await page.evaluate(`[...new Set([...document.querySelectorAll(".tile-state")]
      .filter((band) => getComputedStyle(band).backgroundColor !== "rgba(0, 0, 0, 0)")
      .map((band) => band.textContent))]`);
    expect(banded).toEqual(["Läuft"]);
  });

  describeWith("mosquitto", "over a broker", () => {
    it("finds a gateway, greys it when it dies, and forgets it for good", async () => {
      const broker = kept(await Mosquitto.start());
      const start = async (example: string) =>
        kept(await NodeRed.start(broker.serve(readExample(example)), { mqttReconnectTime: 200 }));
      const [gateway, red] = await Promise.all([start("plant-gateway"), start("plant-board")]);
      const { page } = await openPage(browser, `${red.url}/board`, TV);
      const shows = (condition: string) => expect.poll(() => conditionAt(page, SLEEVER)).toBe(condition);
      await shows("Stopped");
      gateway.send("gateway-manager", { payload: "Reset" });
      await shows("Idle");
      gateway.send("gateway-manager", { payload: "Start" });
      await shows("Execute");
      gateway.send("gateway-jam", { payload: true });
      await shows("Held");
      expect(await page.locator(".tile-reason").textContent()).toBe("Sleeve film broken");
      expect(await page.locator("a.machine-tile").getAttribute("href")).toBe(`${gateway.url}/sleever/`);

      const client = await broker.connect();
      const others = kept(
        new Gateways((summary) => client.publish(topicOf(summary.place), JSON.stringify(summary))),
      );
      for (const name of ["one", "two"]) others.set("Site/Twin", { run: name, gateway: name });
      await expect
        .poll(() => tileAt(page, "Site/Twin").textContent())
        .toContain("Place clashClaimed by one, two");
      others.stop();
      await gateway.kill();
      await shows("No signal");

      // The broker still has the gateway's last summary, and none of the twins.
      async function restart() {
        await red.kill("SIGTERM");
        await expect.poll(() => conditionAt(page, "Site/Twin")).toBe("Unknown");
        const marker = summaryAt(`Site/Zone ${red.log.length}`);
        await client.publishAsync(topicOf(marker.place), JSON.stringify(marker), { retain: true, qos: 1 });
        await red.launch();
        await expect.poll(() => conditionAt(page, marker.place)).toBe("No signal");
      }
      await restart();
      expect(await conditions(page)).toEqual(Array(3).fill("No signal"));

      const editor = await openEditor(browser, red.url);
      await openDialog(editor.page, "board");
      await screenshot(editor.page, "dialog-board");
      await key(editor.page, `Forget ${SLEEVER}`).click();
      await key(editor.page, `Forget ${SLEEVER}`).waitFor({ state: "detached" });
      await saveDialog(editor.page);
      expect(await editor.page.evaluate("RED.nodes.dirty()")).toBe(false);
      expect(editor.errors).toEqual([]);
      await editor.page.close();
      await restart();
      expect(await conditionAt(page, SLEEVER)).toBe("");
      await client.endAsync();
    });
  });

  describeWith("postgresql", "with a database", () => {
    it("compares by sums, gives the Pareto of a part, and keeps its tiles when the database dies", async () => {
      const server = kept(await Postgres.start());
      const database = await server.createPlant();
      const hour = Math.floor(Date.now() / 3_600_000) * 3_600_000 - 86_400_000;
      const insert = (table: string, rows: object[]) =>
        server.query(
          database,
          `INSERT INTO packml.${table} SELECT * FROM json_populate_recordset(NULL::packml.${table}, $1)`,
          [JSON.stringify(rows)],
        );
      const at = (place: string, hours: number) => ({
        place,
        origin: 1,
        start_ms: hour + hours * 3_600_000,
        end_ms: hour + (hours + 1) * 3_600_000,
      });
      // The place, the hour, its shift, the planned and the run seconds, and the parts made and rejected.
      const hours = [
        ["S/L_1/Filler", 0, "Early", 3600, 3600, 1000, 0],
        ["S/L_1/Filler", 1, "Late", 400, 0, 0, 0],
        ["S/L_1/Capper", 0, "Early", 1000, 500, 10, 2],
        ["S/L_10/Wrapper", 1, "Late", 3000, 1000, 50, 0],
        ["S/L_10/Wrapper", -24 * 20, "Night", 3600, 3600, 50, 0],
      ] as const;
      await insert(
        "shift",
        hours.map(([place, start, name]) => ({ ...at(place, start), name })),
      );
      await insert(
        "hour",
        hours.map(([place, start, , planned, run, processed, defective]) => ({
          ...at(place, start),
          shift_ms: at(place, start).start_ms,
          recorded_seconds: 3600,
          planned_seconds: planned,
          run_seconds: run,
          rated_seconds: run,
          ideal_seconds: run,
          processed,
          defective,
          target: 1000,
        })),
      );
      const stop = (place: string, start: number, reason: string | null, lost_seconds: number) => ({
        ...at(place, start),
        whole_ms: 0,
        reason,
        lost_seconds,
      });
      await insert("stop", [
        stop("S/L_1/Filler", 0, "<i>Jam</i>", 400),
        stop("S/L_1/Capper", 0, "<i>Jam</i>", 200),
        stop("S/L_1/Capper", 1, null, 300),
        stop("S/L_1/Capper", 2, "In a break", 0),
        ...Array.from({ length: 250 }, (_, index) => stop(`S/L_10/M${index}`, 0, `Reason ${index}`, 8)),
      ]);
      await server.psql(database, "SELECT packml.add_reader('board');");
      const red = kept(
        await NodeRed.start([{ ...BOARD, database: "database" }, server.node(database, "board")]),
      );
      const gateways = kept(new Gateways((payload) => red.send("board", { payload })));
      for (const [place] of hours) gateways.set(place);

      const { page, errors } = await openPage(browser, `${red.url}/board`, TV);
      const table = (kind: string, columns: number) =>
        page.locator(`.history-${kind} tbody tr`).evaluateAll(
          (rows, count) =>
            rows.map((row) =>
              [...row.children]
                .slice(0, count)
                .map((cell) => cell.textContent)
                .join("|"),
            ),
          columns,
        );
      await key(page, "Compare").click();
      await expect
        .poll(() => table("machines", 2))
        .toEqual(["L_10 › Wrapper|33.3%", "L_1 › Capper|40.0%", "L_1 › Filler|90.0%"]);
      expect(await table("shifts", 2)).toEqual(["Early|87.0%", "Late|29.4%"]);
      // 5,000 s of 8,000. The mean of the three would be 54.4%.
      expect(await page.locator('[data-figure="OEE"] strong').textContent()).toBe("62.5%");
      expect(await violations(page)).toEqual([]);
      await screenshot(page, "board-compare");
      await page.getByLabel("Date range").selectOption("30");
      await expect.poll(() => table("shifts", 1)).toEqual(["Early", "Late", "Night"]);

      const url = `${red.url}/board/pareto?from=${hour}&to=${Date.now()}`;
      const twoHours = await fetch(
        `${red.url}/board/comparison?from=${hour}&to=${hour + 7_200_000}&part=S/L_1`,
      );
      expect((await twoHours.json()).machines).toMatchObject([
        { name: "S/L_1/Capper", noDataTime: 3600 },
        { name: "S/L_1/Filler", noDataTime: 0 },
      ]);
      const { lines } = await (await fetch(url)).json();
      expect(lines.length).toBeLessThanOrEqual(201);
      expect(lines.reduce((sum, { time }) => sum + time, 0)).toBe(2900);
      expect((await fetch(url, { headers: { "sec-fetch-site": "cross-site" } })).status).toBe(403);
      await key(page, "Stops").click();
      await page.getByLabel("Part of the plant").selectOption("S/L_1");
      await expect
        .poll(() => table("pareto", 3))
        .toEqual(["<i>Jam</i>|2|0:10:00", "No reason given|1|0:05:00"]);
      await screenshot(page, "board-stops");
      expect(errors).toEqual([]);

      await server.kill();
      await page.getByLabel("Date range").selectOption("365");
      await page.getByText("The database cannot be read").waitFor();
      await expect.poll(() => red.statuses.board.text).toContain("database is away");
      await key(page, "Machines").click();
      gateways.set("S/L_1/Capper", downWith("Jam"));
      await expect.poll(() => conditions(page)).toEqual(["Held", "Execute"]);
      await server.launch();
      await key(page, "Stops").click();
      await expect.poll(() => table("pareto", 1)).toHaveLength(2);
    });
  });
});
