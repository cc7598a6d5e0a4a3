import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { importNodes, launchBrowser, openDialog, openEditor, saveDialog } from "../support/browser";
import { NodeRed } from "../support/node-red";
import { RELEASES, examplesOf, readReleased } from "../support/release";
import { describeWith } from "../support/tools";

const TYPES: string[] = readReleased("names.json").nodes;
/** What the runtime takes an absent property for, where that is not nothing. */
const ABSENT = readReleased("absent.json");
const NOTHING = ["", "false", "0", "[]", "{}"];

const REQUIRED = {
  "packml-plc-link": { connection: "melsec-connection", role: "lead" },
  "melsec-connection": { host: "127.0.0.1" },
  "melsec-read": { connection: "melsec-connection" },
  "melsec-write": { connection: "melsec-connection" },
};

/** A node with no property that it can do without. Its id is its type. */
function bare(type: string, index: number) {
  const node = { id: type, type, ...REQUIRED[type] };
  if (type === "packml-unit" || type === "melsec-connection") return node;
  const unit = type.startsWith("packml-") ? { unit: "packml-unit" } : {};
  return { ...node, ...unit, z: "bare", x: 200, y: 40 + index * 50, wires: [] };
}

const asText = (value: unknown) => (typeof value === "object" ? JSON.stringify(value) : String(value));

describeWith("chromium", "a flow of release 0.1.0 in the editor", () => {
  let red: NodeRed, browser: Browser, page: Page, errors: string[];
  const flow = TYPES.map(bare);

  // Imported and never deployed: a bare node would use a default port.
  beforeAll(async () => {
    red = await NodeRed.start([]);
    browser = await launchBrowser();
    ({ page, errors } = await openEditor(browser, red.url));
    await importNodes(page, [{ id: "bare", type: "tab", label: "Bare" }, ...flow]);
    await page.evaluate(`RED.workspaces.show("bare")`);
  });
  afterAll(async () => {
    await browser?.close();
    await red?.stop();
  });

  it.each(flow)("keeps what is absent from $type as it was meant, when its dialog is saved", async (node) => {
    await openDialog(page, node.id);
    await saveDialog(page);
    const all: any[] = await page.evaluate("JSON.parse(JSON.stringify(RED.nodes.createCompleteNodeSet()))");
    const { credentials, ...saved } = all.find(({ id }) => id === node.id);
    const meant = (name: string) =>
      ABSENT[node.type]?.[name] === undefined ? NOTHING : ["", asText(ABSENT[node.type][name])];
    const changed = Object.entries(saved).filter(
      ([name, value]) => !(name in node) && !meant(name).includes(asText(value ?? "")),
    );
    expect(Object.fromEntries(changed)).toEqual({});
    expect(Object.values(credentials ?? {}).filter(Boolean)).toEqual([]);
    expect(errors).toEqual([]);
  });
});

describeWith("chromium", "a released example in the editor", () => {
  let red: NodeRed, browser: Browser;

  async function markedIn(flow: any[]) {
    const { page, errors } = await openEditor(browser, red.url);
    onTestFinished(() => page.close());
    await importNodes(page, flow);
    const ours = flow.filter(({ type }) => /^(packml|melsec)-/.test(type)).map(({ id }) => id);
    const marked = await page.evaluate(`${JSON.stringify(ours)}
      .map((id) => RED.nodes.node(id))
      .filter((node) => (RED.editor.validateNode(node), !node.valid))
      .map((node) => [node.id, node.validationErrors])`);
    expect(errors).toEqual([]);
    return marked;
  }

  beforeAll(async () => {
    [red, browser] = await Promise.all([NodeRed.start([]), launchBrowser()]);
  });
  afterAll(() => Promise.all([browser?.close(), red?.stop()]));

  it.each(RELEASES.flatMap((release) => examplesOf(release).map((name) => [name, release])))(
    "%s of %s has no node marked invalid",
    async (name, release) => {
      expect(await markedIn(readReleased(`examples/${name}.json`, release))).toEqual([]);
    },
  );

  it("is marked once a second panel has its path", async () => {
    const example = readReleased("examples/template-machine.json");
    const second = { ...example.find(({ type }) => type === "packml-hmi"), id: "second", g: undefined };
    expect(await markedIn([...example, second])).toEqual([
      ["second", [expect.stringContaining("Another panel or board has the path /packml")]],
    ]);
  });
});
