import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { post } from "../lib/hmi/rig";
import { launchBrowser, openDialog, openEditor, screenshot } from "../support/browser";
import { HISTORY_FLOW, askHistory } from "../support/history";
import { NodeRed } from "../support/node-red";
import { Postgres } from "../support/postgres";
import { describeWith } from "../support/tools";

const PLACE = "Site/Line 1/Packer";
/** Longer than two intervals. */
const PATIENT = { timeout: 60_000, interval: 100 };

describeWith("postgresql", "a gateway with a database", () => {
  let server: Postgres;
  beforeAll(async () => void (server = await Postgres.start()));
  afterAll(() => server?.stop());

  const flowOf = (name: string, user?: string) => [
    ...HISTORY_FLOW,
    server.node(name, user),
    { id: "plant", type: "packml-plant", unit: "unit", place: PLACE, database: "database", wires: [[], []] },
  ];

  async function start(flow: any[]) {
    const red = await NodeRed.start(flow);
    onTestFinished(() => red.stop());
    return red;
  }

  const shows = (red: NodeRed, text: string, id = "plant") =>
    expect.poll(() => red.statuses[id]?.text, PATIENT).toContain(text);

  async function jam(red: NodeRed) {
    const before = red.messages("records").length;
    for (const payload of ["Reset", "Start"]) red.send("manager", { payload });
    await shows(red, "Execute", "manager");
    red.send("jam", { payload: true });
    await shows(red, "Held", "manager");
    await askHistory(red, {});
    red.send("jam", { payload: false });
    red.send("manager", { payload: "Unhold" });
    const stop = () =>
      red
        .messages("records")
        .slice(before)
        .find(({ payload }) => payload.reason === "Jam");
    await expect.poll(stop).toBeDefined();
    return stop().payload.from;
  }

  it("runs its machine through a kill of either side, and each stop arrives once with its correction", async () => {
    const name = await server.createDatabase();
    const jams = async () =>
      (
        await server.query(name, "SELECT start_ms, comment FROM packml.stops WHERE reason = 'Jam' ORDER BY 1")
      ).map(Object.values);
    await server.kill();
    const red = await start(flowOf(name));
    await shows(red, "records wait: database is away");
    const first = await jam(red);
    await red.kill();
    await server.launch();
    await red.launch();
    await shows(red, "records sent");
    expect(await jams()).toEqual([[first, null]]);

    const backup = await (await fetch(`${red.url}/packml-editor/units/unit/backup.tar.gz`)).arrayBuffer();
    const second = await jam(red);
    await askHistory(red, { stop: first, comment: "Bent flap" });
    red.send("manager", { payload: "Stop" });
    await shows(red, "Stopped", "manager");
    // That sends at once.
    await red.deploy(flowOf(name));
    const both = [
      [first, "Bent flap"],
      [second, null],
    ];
    await expect.poll(jams, PATIENT).toEqual(both);

    const ask = async (route: string, type: string, body: any): Promise<any> =>
      (
        await fetch(`${red.url}/packml-editor/units/unit/${route}`, {
          method: "POST",
          headers: { "content-type": type },
          body,
        })
      ).json();
    const { ticket } = await ask("backup-upload", "application/octet-stream", backup);
    expect(
      await ask("backup-restore", "application/json", JSON.stringify({ ticket, as: "same" })),
    ).not.toHaveProperty("error");
    const third = await jam(red);
    await red.deploy(flowOf(name));
    await expect.poll(jams, PATIENT).toEqual([...both, [third, null]]);
    expect(red.log.match(/Nothing listens on/g)).toHaveLength(1);
    expect(red.log).not.toMatch(/another gateway|\[error\]/i);

    await red.deploy(flowOf(name).filter(({ id }) => id !== "history"));
    await shows(red, "needs a packml-history");
    await red.deploy(flowOf(name).map((node) => (node.id === "database" ? { ...node, host: "" } : node)));
    await shows(red, "Give the host");
  });

  describeWith("chromium", "in the editor", () => {
    async function editorOf(red: NodeRed, id: string) {
      const browser = await launchBrowser();
      onTestFinished(() => browser.close());
      const { page } = await openEditor(browser, red.url);
      await openDialog(page, id);
      return page;
    }

    async function test(page: Page, found: string) {
      await page.click("#packml-database-test");
      await expect.poll(() => page.textContent("#packml-database-result")).toContain(found);
    }

    it("gets the script for the place in the plant node's open dialog, and for no place that was cancelled", async () => {
      const flow = flowOf("plant").map((node) => (node.id === "plant" ? { ...node, database: "" } : node));
      const page = await editorOf(await start(flow), "plant");
      async function saveScript(said: string) {
        await page.fill("#node-config-input-user", "packer");
        await page.click("#packml-database-script");
        await expect.poll(() => page.textContent("#packml-database-result")).toContain(said);
      }
      await page.fill("#node-input-place", "Site/Typed");
      await page.click("#node-input-btn-database-add");
      await saveScript("write the rows of Site/Typed.");
      await page.click("#node-config-dialog-cancel");
      await page.waitForSelector("#node-config-dialog-cancel", { state: "detached" });
      await page.click("#node-dialog-cancel");
      await page.waitForSelector("#node-dialog-cancel", { state: "detached" });
      await openDialog(page, "database");
      await saveScript("only read");
    });

    it("is told what to change, gets its script, and takes over the place of the gateway that it replaces", async () => {
      const name = await server.createDatabase();
      await server.psql(name, "CREATE ROLE packer LOGIN;");
      const old = await start(flowOf(name, "packer"));
      await shows(old, "needs the administrator's script");
      const page = await editorOf(old, "database");
      await test(page, "may not make it");
      await screenshot(page, "database-refused");
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.click("#packml-database-script"),
      ]);
      const script = readFileSync(await download.path(), "utf8");
      expect(script).not.toContain("secret");
      await server.psql(name, script);
      await test(page, `may write the rows of "${PLACE}"`);
      await page.selectOption("#node-config-input-tls", "verify");
      await test(page, "does not offer TLS");
      await screenshot(page, "database-tls");
      await page.fill("#node-config-input-port", "1");
      await test(page, "Type the password again");
      await shows(old, "records sent");
      await old.kill();
      const [{ start_ms: oldHour }] = await server.query(
        name,
        "SELECT min(start_ms) AS start_ms FROM packml.hours",
      );

      const spare = await start(flowOf(name, "packer"));
      await shows(spare, "has this place");
      await page.goto(spare.url);
      await page.waitForFunction("window.RED?.nodes?.node('plant')");
      await openDialog(page, "plant");
      await page.waitForSelector("button:text('Take over')");
      await screenshot(page, "plant-take-over");
      await page.click("button:text('Take over')");
      await page.waitForSelector("text=This gateway now sends");
      await shows(spare, "records sent");
      const hours = await server.query(name, "SELECT start_ms FROM packml.hours ORDER BY 1");
      expect([hours[0].start_ms, hours.length > 1]).toEqual([oldHour, true]);
    });

    it("takes over no other place than its dialog shows, after somebody else's deploy", async () => {
      const name = await server.createDatabase();
      const OTHER = "Site/Line 1/Sleever";
      const at = (place: string) =>
        flowOf(name).map((node) => (node.id === "plant" ? { ...node, place } : node));
      for (const place of [PLACE, OTHER]) {
        const holder = await start(at(place));
        await shows(holder, "records sent");
        await holder.kill();
      }
      const claims = () => server.query(name, "SELECT place, turn, process FROM packml.claim ORDER BY 1");
      const before = await claims();
      const spare = await start(at(PLACE));
      await shows(spare, "has this place");
      const page = await editorOf(spare, "plant");
      await page.waitForSelector("button:text('Take over')");
      await spare.deploy(at(OTHER), "nodes");
      // Node-RED's own notice of the deploy may lie over the button.
      await page.dispatchEvent("button:text('Take over')", "click");
      await expect.poll(() => page.textContent("#dialog-form")).not.toContain("belongs to another");
      expect(await claims()).toEqual(before);
      expect(await page.textContent("#dialog-form")).toContain(`now has the place "${OTHER}"`);

      const asked = { id: "plant", place: OTHER, holder: "a former holder" };
      expect((await post(`${spare.url}/packml-plant/take-over`, asked)).error).toContain("now belongs to");
      expect(await claims()).toEqual(before);
    });
  });
});
