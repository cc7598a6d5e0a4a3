// `npm run screenshots` makes every picture of the manual. `npm run screenshots -- flow-mqtt panel` makes those.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { launchBrowser, openDialog, openEditor, openPage } from "../support/browser";
import { isolatedExample } from "../support/examples";
import { NodeRed, ROOT } from "../support/node-red";
import { key } from "../support/panel";
import { freePort } from "../support/ports";
import { shootBoard } from "./board";
import { shootEvidence } from "./evidence";
import { startJobs } from "./jobs";
import { shootModbusTest } from "./modbus";

const MARGIN = 16;
const pathOf = (name: string) => join(ROOT, "docs/images", `${name}.png`);

function picturesInManual(): string[] {
  const pages = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".md"),
  );
  const text = ["../README.md", ...pages]
    .map((page) => readFileSync(join(ROOT, "docs", page), "utf8"))
    .join("");
  return [...new Set([...text.matchAll(/images\/([\w-]+)\.png/g)].map((match) => match[1]))];
}

/** The first tab of an example as it runs, cut to its nodes. */
async function shootFlow(browser: Browser, name: string) {
  const red = await NodeRed.start(await isolatedExample(name.replace("flow-", "")));
  try {
    const { page } = await openEditor(browser, red.url, { viewport: { width: 2800, height: 2400 } });
    await page.addStyleTag({
      content: ".red-ui-workspace-chart-grid, #red-ui-notifications { display: none }",
    });
    // node-opcua takes a while to start.
    await page.waitForTimeout(name === "flow-opcua-plc" ? 20_000 : 5000);
    const boxes = await page
      .locator(".red-ui-flow-node-group, .red-ui-flow-group-body")
      .evaluateAll((shapes) => shapes.map((shape) => shape.getBoundingClientRect().toJSON()));
    const [x, y] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])) - MARGIN);
    const [right, bottom] = ["right", "bottom"].map(
      (side) => Math.max(...boxes.map((box) => box[side])) + MARGIN,
    );
    const chart = (await page.locator("#red-ui-workspace-chart").boundingBox())!;
    const corner = { x: Math.max(x, chart.x), y: Math.max(y, chart.y) };
    await page.screenshot({
      path: pathOf(name),
      clip: { ...corner, width: right - corner.x, height: bottom - corner.y },
    });
    await page.close();
  } finally {
    await red.stop();
  }
}

async function runMachine(panel: Page) {
  for (const command of ["Reset", "Start"])
    await panel.getByRole("button", { name: command, exact: true }).click();
  await panel.waitForSelector(".pml-active[data-state=Execute]");
  await panel.waitForTimeout(3000);
}

/** The editor, the panel and the history, as `npm start` shows them. */
async function shootDemo(browser: Browser) {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "packml-demo-")), await freePort()];
  const env = { ...process.env, PORT: String(port), PACKML_DEMO_DIR: folder };
  const demo = spawn(process.execPath, ["--import", "tsx", "examples/demo.ts"], {
    cwd: ROOT,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    await new Promise((resolve, reject) => {
      demo.stdout.on("data", (text) => text.includes("Editor:") && resolve(undefined));
      demo.on("exit", () => reject(new Error("The demo has ended")));
    });
    const url = `http://127.0.0.1:${port}`;
    const { page: panel } = await openPage(browser, `${url}/packml`, {
      viewport: { width: 1024, height: 600 },
    });
    await runMachine(panel);
    await panel.screenshot({ path: pathOf("panel") });
    await panel.setViewportSize({ width: 1280, height: 800 });
    await panel.goto(`${url}/packml#history`);
    await panel.waitForTimeout(3000);
    await panel.screenshot({ path: pathOf("history") });

    const { page: editor } = await openEditor(browser, url, { viewport: { width: 1920, height: 980 } });
    await editor.evaluate(`RED.sidebar.show("packml")`);
    await editor.waitForTimeout(2500);
    await editor.screenshot({ path: pathOf("template-machine") });
  } finally {
    demo.kill();
    await once(demo, "exit");
    rmSync(folder, { recursive: true });
  }
}

async function shootBackup(browser: Browser) {
  const red = await NodeRed.start(await isolatedExample("case-packer"));
  try {
    const { page } = await openEditor(browser, red.url);
    await openDialog(page, "packer-unit");
    await page.setInputFiles("#packml-unit-backup input", join(ROOT, "test/fixtures/backup-format-1.tar.gz"));
    await page.getByText("Restore everything").waitFor();
    await page.locator(".form-row:has(#packml-unit-backup)").screenshot({ path: pathOf("backup") });
  } finally {
    await red.stop();
  }
}

/** The bagger's Home screen while it runs, and once a jam has held it. */
async function shootHome(browser: Browser) {
  const example = await isolatedExample("bagger");
  const red = await NodeRed.start(
    example.map((node) => (node.type === "packml-hmi" ? { ...node, access: "open" } : node)),
  );
  try {
    const { page } = await openPage(browser, `${red.url}/bagger`, { viewport: { width: 1024, height: 600 } });
    await page.locator(".picture img").waitFor();
    // A small job, so that the bar has moved after a minute.
    const job = { add: "4711", product: "Pretzels 250 g", quantity: 200, lot: "L-0815" };
    for (const payload of [job, { start: "4711" }]) await red.send("bagger-jobs", { payload });
    for (const command of ["Reset", "Start"]) await key(page, command).click({ delay: 600 });
    await page.waitForTimeout(60_000);
    await page.mouse.move(0, 0);
    await page.screenshot({ path: pathOf("home") });
    await fetch(`${red.url}/inject/bagger-jam`, { method: "POST" });
    await page.locator(".marked .spot").waitFor();
    await page.waitForTimeout(3000);
    await page.screenshot({ path: pathOf("home-fault") });
  } finally {
    await red.stop();
  }
}

async function shootJobs(browser: Browser) {
  const red = await startJobs();
  try {
    const { page } = await openPage(browser, `${red.url}/packml#jobs`, {
      viewport: { width: 1024, height: 600 },
    });
    await page.getByText("3,120").waitFor();
    await page.locator(".job-list .key").first().waitFor();
    await page.screenshot({ path: pathOf("jobs") });
  } finally {
    await red.stop();
  }
}

async function main() {
  const wanted = process.argv.length > 2 ? process.argv.slice(2) : picturesInManual();
  const isFlow = (name: string) => name.startsWith("flow-");
  const browser = await launchBrowser();
  try {
    for (const name of wanted.filter(isFlow)) await shootFlow(browser, name);
    if (wanted.includes("backup")) await shootBackup(browser);
    if (wanted.includes("board")) await shootBoard(browser, pathOf("board"));
    if (wanted.includes("modbus-test")) await shootModbusTest(browser, pathOf("modbus-test"));
    if (wanted.includes("jobs")) await shootJobs(browser);
    if (wanted.includes("home") || wanted.includes("home-fault")) await shootHome(browser);
    if (wanted.includes("evidence")) await shootEvidence(browser, pathOf("evidence"));
    if (
      wanted.some(
        (name) =>
          !isFlow(name) &&
          !["backup", "board", "evidence", "home", "home-fault", "jobs", "modbus-test"].includes(name),
      )
    )
      await shootDemo(browser);
  } finally {
    await browser.close();
  }
}

void main();
