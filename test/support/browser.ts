import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Browser, type BrowserContextOptions, type Page } from "playwright-core";
import { findTool } from "./find-tool";

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: findTool("chromium"),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
    ],
  });
}

/** A page, and the live list of its console errors and uncaught exceptions. */
export async function openPage(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ viewport: { width: 1500, height: 950 }, ...options });
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(String(error.stack)));
  page.on(
    "console",
    (line) => line.type() === "error" && errors.push(`${line.text()} ${line.location().url}`),
  );
  await page.goto(url);
  return { page, errors };
}

export async function openEditor(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const opened = await openPage(browser, url, options);
  await opened.page.waitForSelector("#red-ui-loading-progress", { state: "hidden" });
  await opened.page.waitForFunction("window.RED && RED.workspaces.active()");
  return opened;
}

/**
 * Adds nodes to the editor without deploying them, and waits for the marks between nodes.
 * Those come on a shorter timer in the same page, so they are first however busy the computer is.
 */
export async function importNodes(page: Page, nodes: object[]) {
  await page.evaluate(`{
    RED.nodes.import(${JSON.stringify(nodes)});
    new Promise((resolve) => setTimeout(resolve, 200));
  }`);
}

/** Keeps these requests back, as a slow line does. Gives what lets them go. */
export async function holdRequests(page: Page, url: string) {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(url, (route) => released.then(() => route.continue()));
  return release;
}

/** Opens the dialog of a node or a config node. */
export async function openDialog(page: Page, id: string) {
  await page.evaluate(`{
    const node = RED.nodes.node(${JSON.stringify(id)});
    if (node._def.category === "config") RED.editor.editConfig("", node.type, node.id);
    else RED.editor.edit(node);
  }`);
  await page.waitForFunction(`document.querySelector(".red-ui-tray")?.style.right === "0px"`);
  await page.waitForTimeout(400);
}

/** Presses Done or Update. */
export async function saveDialog(page: Page) {
  await page.click("#node-dialog-ok, #node-config-dialog-ok");
  await page.waitForSelector(".red-ui-tray", { state: "detached" });
}

/** Saves a screenshot where SCREENSHOTS names a folder. */
export async function screenshot(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await page.screenshot({ path: join(folder, `${name}.png`) });
}

/** Node-RED takes a click within 400 ms of one on another tab for a double click, and ignores it. */
export async function showTab(page: Page, tabs: string, label: string) {
  await page.waitForTimeout(450);
  await page.click(`#${tabs} a:has-text('${label}')`);
}
