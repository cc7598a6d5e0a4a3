import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { launchBrowser, openEditor, openPage, screenshot } from "../support/browser";
import { ROOT } from "../support/node-red";
import { freePort } from "../support/ports";
import { describeWith } from "../support/tools";

async function startDemo() {
  const folder = mkdtempSync(join(tmpdir(), "packml-demo-"));
  const env = { ...process.env, PACKML_DEMO_DIR: folder, PORT: String(await freePort()) };
  // In a group of its own, so that the signal reaches Node-RED as Ctrl+C does.
  const demo = spawn("npm", ["start"], { cwd: ROOT, env, detached: true });
  const closed = once(demo, "close");
  onTestFinished(async () => {
    process.kill(-demo.pid!, "SIGINT");
    await closed;
    rmSync(folder, { recursive: true });
  });
  let output = "";
  for (const stream of [demo.stdout, demo.stderr]) stream.on("data", (text) => (output += text));
  await expect.poll(() => output, { timeout: 90_000 }).toMatch(/Bagger: .*\n/);
  const urlOf = (title: string) => new RegExp(`${title}: +(http://127\\.0\\.0\\.1:\\S+)`).exec(output)![1];
  return {
    editor: urlOf("Editor"),
    panel: urlOf("Panel"),
    bagger: urlOf("Bagger"),
    board: urlOf("Board"),
    output: () => output,
  };
}

describeWith("chromium", "npm start", () => {
  it("runs the template machine to Execute, aborts it by a PLC bit, and has the bagger and the board beside it", async () => {
    const demo = await startDemo();
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page, errors } = await openEditor(browser, demo.editor, {
      viewport: { width: 1500, height: 880 },
    });
    await page.evaluate(`RED.actions.invoke("core:toggle-sidebar")`);
    await page.addStyleTag({ content: "#red-ui-notifications { display: none }" });
    const click = (id: string) =>
      page.click(`#template-${id} .red-ui-flow-node-button-button`, { position: { x: 4, y: 8 } });
    const shown = (id: string) =>
      expect.poll(() => page.textContent(`#template-${id} .red-ui-flow-node-status-label`));

    await shown("manager").toBe("Producing · Stopped");
    await shown("link").toBe("leading");
    await click("reset");
    await shown("manager").toBe("Producing · Idle");
    await click("start");
    await shown("manager").toMatch(/^Producing · Starting · waiting for EM0\d\/CM0\d/);
    if (process.env.SCREENSHOTS) await shown("manager").toMatch(/waiting for EM01\/CM02$/);
    await screenshot(page, "template-machine");
    await shown("manager").toBe("Producing · Execute");
    await shown("times").toMatch(/^Execute 0:00:(0[2-9]|[1-5]\d)/);
    await shown("oee").toMatch(/^OEE \d/);

    await click("drive-fault");
    await shown("manager").toBe("Producing · Aborted");
    await shown("em00-cm02").toBe("ready");
    const post = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: '{"command": "Clear"}',
    };
    expect((await fetch(`${demo.panel}/command`, post)).ok).toBe(true);
    await shown("manager").toBe("Producing · Stopped");

    const history = async (route: string): Promise<any> =>
      (await fetch(`${demo.panel}/history-${route}`)).json();
    const { simulatedUntil } = await history("overview");
    const { total } = await history(`report?from=${simulatedUntil - 7 * 86_400_000}&to=${simulatedUntil}`);
    expect(total).toMatchObject({ noDataTime: 0, oee: expect.closeTo(0.78, 0.5) });

    await click("door-fault");
    await shown("manager").toBe("Producing · Aborted");

    const bagger = async (): Promise<any> => (await fetch(`${demo.bagger}/status`)).json();
    expect((await bagger()).state).toBe("Stopped");
    expect((await fetch(`${demo.bagger}/command`, { ...post, body: '{"command": "Reset"}' })).ok).toBe(true);
    await expect.poll(async () => (await bagger()).state).toBe("Idle");

    const board = await openPage(browser, demo.board, { viewport: { width: 1920, height: 1080 } });
    const tiles = board.page.locator(".machine-tile");
    await expect.poll(() => tiles.count()).toBe(5);
    await expect.poll(() => tiles.filter({ hasText: "Bagger" }).innerText()).toContain("Idle");
    await screenshot(board.page, "demo-board");
    await tiles.filter({ hasText: "Bagger" }).click();
    await board.page.waitForURL(/\/bagger/);
    expect([...errors, ...board.errors]).toEqual([]);
    expect(demo.output()).not.toContain("[error]");
  });
});
