import { EventEmitter } from "node:events";
import { MelsecSimulator, resolveSettings } from "../../lib/melsec";
import { readExample } from "../support/node-red";
import { startInstrumented } from "./instrumented";
import { INTERVAL, REQUEST_MS, STATE, timePacker, type Run } from "./packer";
import { sleep, type Row } from "./report";

/** At ten polls a second, V8 is still compiling the hot paths well into the second minute. */
const FULL_RUN = { warmUp: 90_000, measured: 60_000, faults: 200 };

async function slowPlc() {
  const plc = new MelsecSimulator(resolveSettings({ port: 0 }, "simulator"));
  plc.injectFault({ kind: "late", delay: REQUEST_MS });
  await plc.start();
  return plc;
}

async function twentyReads({ measured }: Run): Promise<Row> {
  const plc = await slowPlc();
  const red = await startInstrumented([
    { id: "plc", type: "melsec-connection", host: "127.0.0.1", port: plc.port },
    ...Array.from({ length: 20 }, (_, index) => ({
      id: `read${index}`,
      type: "melsec-read",
      connection: "plc",
      interval: INTERVAL,
      tags: [`D${index * 293}`, `D${6000 + index * 307}`],
      wires: [["out"]],
    })),
    { id: "out", type: "probe" },
  ]);
  await sleep(2000);
  const polls = () => red.messages("out").length / 20;
  const [pollsBefore, requestsBefore, start] = [polls(), plc.counters.requests, performance.now()];
  await sleep(measured / 3);
  const periods = polls() - pollsBefore;
  const period = (performance.now() - start) / periods;
  const requests = ((plc.counters.requests - requestsBefore) / periods).toFixed(1);
  await red.stop();
  await plc.stop();
  return {
    work: "20 read nodes of 2 scattered words, at 100 ms",
    measured: `${requests} requests a period; a period of ${period.toFixed(1)} ms`,
    goal: "1; within 10%",
    isMet: Number(requests) <= 1 && Math.abs(period - INTERVAL) <= INTERVAL / 10,
  };
}

/** In place of the example's stand-in: a heartbeat, counts that move in Execute, and modules that are done at once. */
function runProgram(plc: MelsecSimulator) {
  let [scans, cases] = [0, 0];
  const timer = setInterval(() => {
    const state = plc.get("D2162") as number;
    plc.set("D2150", ++scans % 10_000);
    plc.set(
      "D500,28",
      Array(14)
        .fill([0, state === STATE.Execute ? 0 : state])
        .flat(),
    );
    if (state !== STATE.Execute) return;
    plc.set("D3506:DINT", Math.floor(++cases / 50));
    plc.set("D2168:REAL", 59 + Math.random());
  }, 20);
  return () => clearInterval(timer);
}

async function casePacker(run: Run): Promise<Row[]> {
  const plc = await slowPlc();
  const stopProgram = runProgram(plc);
  const flow = readExample("case-packer")
    .filter((node) => ![node.id, node.g].includes("packer-stand-in"))
    .map((node) => (node.type === "melsec-connection" ? { ...node, port: plc.port } : node));
  const events = new EventEmitter();
  plc.on("write", ({ D2162 }) => D2162 === STATE.Aborting && events.emit("aborting"));
  const packer = {
    events,
    state: () => plc.get("D2162") as number,
    requests: () => plc.counters.requests,
    setFault: (isOn: boolean) => plc.set("M1000", isOn),
  };
  const { requests, cpu, delay } = await timePacker(flow, packer, run);
  stopProgram();
  await plc.stop();
  return [
    {
      work: "The case packer with its leading link, steady Execute",
      measured: `${requests.toFixed(1)} requests a cycle; ${(cpu * 100).toFixed(1)}% of a core`,
      goal: "3 or fewer; under 3%",
      isMet: requests <= 3 && cpu < 0.03,
    },
    { work: "There, a fault bit until Aborting is in the PLC's registers", ...delay },
  ];
}

/** Against a PLC in this process that takes 10 ms for each request. */
export async function benchScan(run = FULL_RUN): Promise<Row[]> {
  return [await twentyReads(run), ...(await casePacker(run))];
}
