// `npm start`: five simulated machines and their board, in a Node-RED of their own on 127.0.0.1.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import { plantTabFor } from "./demo/plant";
import { addHistoryNode, writeWeek, type FlowNode } from "./demo/week";

const HOST = "127.0.0.1";
const ROOT = resolve(__dirname, "..");
const userDir = resolve(process.env.PACKML_DEMO_DIR ?? join(ROOT, ".demo"));
const flowsPath = join(userDir, "flows.json");

/** The wanted port, or another if something already listens there. */
function availablePort(wanted: number): Promise<number> {
  return new Promise((found) => {
    const server = createServer().on("error", () => found(availablePort(0)));
    server.listen(wanted, HOST, () => {
      const { port } = server.address() as AddressInfo;
      server.close(() => found(port));
    });
  });
}

async function readExample(name: string): Promise<FlowNode[]> {
  const nodes = JSON.parse(readFileSync(join(__dirname, `${name}.json`), "utf8")) as FlowNode[];
  const plcNodes = nodes.filter(({ type }) => type === "melsec-connection" || type === "melsec-simulator");
  const port = await availablePort(Number(plcNodes[0]?.port));
  for (const node of plcNodes) node.port = port;
  // Only this box can reach the demo, so its panels may take commands without a password.
  for (const node of nodes) if (node.type === "packml-hmi") node.access = "open";
  return nodes;
}

/** Edits made in the editor are kept. Delete the folder to start afresh. */
async function writeFlowsOnce(): Promise<void> {
  if (existsSync(flowsPath)) return;
  const nodes = await readExample("template-machine");
  const history = addHistoryNode(nodes);
  const designSpeed = Number(nodes.find(({ id }) => id === history.unit)?.designSpeed);
  await writeWeek(userDir, history, designSpeed).catch((error: unknown) =>
    console.warn(`The demo starts with no history. ${String(error)}`),
  );
  nodes.push(...(await readExample("bagger")), ...(await readExample("line-of-three")));
  writeFileSync(flowsPath, JSON.stringify([...nodes, ...plantTabFor(nodes)], null, 2));
}

function installPalette(): void {
  const link = join(userDir, "node_modules", "node-red-contrib-packml");
  mkdirSync(join(userDir, "node_modules"), { recursive: true });
  rmSync(link, { force: true });
  symlinkSync(ROOT, link, "junction");
}

function writeSettings(port: number): void {
  const settings = {
    uiHost: HOST,
    uiPort: port,
    flowFile: "flows.json",
    credentialSecret: false,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: {
      tours: false,
      palette: { catalogues: [], categories: ["PackML", "MELSEC", "subflows", "common", "function"] },
    },
  };
  writeFileSync(join(userDir, "settings.js"), `module.exports = ${JSON.stringify(settings, null, 2)};\n`);
}

function runNodeRed(url: string): void {
  const entry = require.resolve("node-red/red.js");
  const nodeRed = spawn(process.execPath, [entry, "--userDir", userDir], {
    stdio: ["inherit", "pipe", "inherit"],
  });
  nodeRed.stdout.pipe(process.stdout);
  nodeRed.stdout.on("data", function announce(text: Buffer): void {
    if (!text.includes("Started flows")) return;
    nodeRed.stdout.off("data", announce);
    const pageAt = (path: string): string =>
      readFileSync(flowsPath, "utf8").includes(`"${path}"`)
        ? url + path
        : `not in the flows that were kept. Delete ${userDir} to start afresh`;
    console.log(
      `\n  Editor:  ${url}/\n  Board:   ${pageAt("/board")}\n  Panel:   ${url}/packml\n  History: ${url}/packml#history (its first week is simulated)\n  Bagger:  ${pageAt("/bagger")}\n\n  On a panel, click Reset, then Start. Ctrl+C ends the demo.\n`,
    );
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => nodeRed.kill(signal));
  nodeRed.on("exit", (code) => (process.exitCode = code ?? 1));
}

async function main(): Promise<void> {
  const port = await availablePort(Number(process.env.PORT ?? 1880));
  installPalette();
  await writeFlowsOnce();
  writeSettings(port);
  runNodeRed(`http://${HOST}:${port}`);
}

void main();
