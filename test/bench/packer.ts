// The case packer in a real Node-RED, on any make of PLC.
import assert from "node:assert/strict";
import type { EventEmitter } from "node:events";
import { startInstrumented } from "./instrumented";
import { median, percentile, sleep, time, type Row } from "./report";

export const [INTERVAL, REQUEST_MS] = [100, 10];
export const STATE = { Stopped: 2, Idle: 4, Execute: 6, Aborting: 8, Aborted: 9 };
const TOWARDS_EXECUTE = { [STATE.Aborted]: "Clear", [STATE.Stopped]: "Reset", [STATE.Idle]: "Start" };

/** A PLC in this process that takes `REQUEST_MS` for each request. */
export interface PackerPlc {
  state(): number;
  requests(): number;
  setFault(isOn: boolean): void;
  /** Emits "aborting" when that state is written. */
  events: EventEmitter;
}

export interface Run {
  warmUp: number;
  measured: number;
  faults: number;
}

/** Gives the requests a cycle and the share of a core in Execute, and the row of a fault's delay. */
export async function timePacker(flow: any[], plc: PackerPlc, { warmUp, measured, faults }: Run) {
  const red = await startInstrumented(flow);
  async function run() {
    for (const deadline = Date.now() + 90_000; plc.state() !== STATE.Execute; await sleep(20)) {
      if (Date.now() > deadline) assert.fail(await (await fetch(`${red.url}/case-packer/status`)).text());
      // A command is refused until the fault's bit has been read as off.
      const payload = TOWARDS_EXECUTE[plc.state()];
      if (payload) red.send("packer-manager", { payload });
    }
  }
  await run();
  await sleep(warmUp);
  const [before, start] = [plc.requests(), performance.now()];
  const cpu: number = await red.call("cpuShare", measured);
  const requests = (plc.requests() - before) / ((performance.now() - start) / INTERVAL);
  assert.equal(plc.state(), STATE.Execute);

  const delays: number[] = [];
  while (delays.length < faults) {
    await sleep(INTERVAL * (1 + Math.random()));
    const raised = performance.now();
    plc.setFault(true);
    const aborted = await new Promise<number>((resolve) =>
      plc.events.once("aborting", () => resolve(performance.now())),
    );
    delays.push(aborted - raised);
    plc.setFault(false);
    await run();
  }
  await red.stop();

  const [p99, allowed] = [percentile(delays, 0.99), INTERVAL + 3 * REQUEST_MS];
  const delay: Omit<Row, "work"> = {
    measured: `p50 ${time(median(delays))}, p99 ${time(p99)}`,
    goal: `p99 within ${allowed} ms`,
    isMet: p99 <= allowed,
  };
  return { requests, cpu, delay };
}
