// The case packer on Modbus TCP and on OPC UA.
import { EventEmitter, once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer, type AddressInfo } from "node:net";
import { PackerProgram, casePackerOn, packerVariables, uaMemory } from "../support/case-packer";
import { ModbusDevice, serveModbus } from "../support/modbus-device";
import { freePort } from "../support/ports";
import { newUserDir } from "../support/user-dir";
import { REQUEST_MS, STATE, timePacker, type PackerPlc } from "./packer";
import type { Row } from "./report";

const RUN = { warmUp: 3000, measured: 10_000, faults: 100 };
const SCAN_MS = 20;
/** The first row of the alarm table, which aborts. */
const FAULT = 0;

/** As in `scan`, the count and the speed keep moving. */
async function rowsOf(
  name: string,
  flow: any[],
  program: PackerProgram,
  plc: Pick<PackerPlc, "requests" | "events">,
): Promise<Row[]> {
  let scans = 0;
  const timer = setInterval(() => {
    if (program.belt) program.cases = Math.floor(++scans / 50);
    program.scan(performance.now());
  }, SCAN_MS);
  const state = () => program.get("Status.StateCurrent");
  const setFault = (isOn: boolean) => program.raise(FAULT, isOn);
  const { requests, delay } = await timePacker(flow, { ...plc, state, setFault }, RUN);
  clearInterval(timer);
  return [
    {
      work: `The case packer on ${name}, steady Execute`,
      measured: `${requests.toFixed(1)} requests a cycle`,
      goal: "3 or fewer",
      isMet: requests <= 3,
    },
    { work: `On ${name}, a fault bit until Aborting is in the PLC`, ...delay },
  ];
}

export async function benchModbusPacker(): Promise<Row[]> {
  const events = new EventEmitter();
  const device = new (class extends ModbusDevice {
    override answer(pdu: Buffer) {
      const reply = super.answer(pdu);
      if (program.get("Status.StateCurrent") === STATE.Aborting) events.emit("aborting");
      return reply;
    }
  })();
  const program = new PackerProgram("modbus", device);
  const { port, stop } = await serveModbus({ 1: device }, { delay: REQUEST_MS });
  const flow = casePackerOn("modbus", { host: "127.0.0.1", port });
  const rows = await rowsOf("Modbus TCP", flow, program, { events, requests: () => device.requests.length });
  stop();
  return rows;
}

/** No reply passes sooner than `REQUEST_MS` after its request. The server's own time counts towards that. */
async function slowedDown(port: number) {
  const relay = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: "127.0.0.1", port, noDelay: true });
    let due: Promise<unknown> = Promise.resolve();
    client.on("data", (bytes) => {
      due = new Promise((resolve) => setTimeout(resolve, REQUEST_MS));
      server.write(bytes);
    });
    server.on("data", (bytes) => void due.then(() => client.write(bytes)));
    client.on("error", () => undefined).on("close", () => server.destroy());
    server.on("error", () => undefined).on("close", () => client.destroy());
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  return relay;
}

export async function benchOpcUaPacker(): Promise<Row[]> {
  // Its notes would get between the table's rows.
  require("node-opcua").setWarningLogger(() => undefined);
  const [port, folder] = [await freePort(), newUserDir()];
  const plc = await require("../support/ua-server").startServer({
    port,
    folder,
    variables: packerVariables(),
  });
  const program = new PackerProgram("opcua", uaMemory(plc));
  const events = new EventEmitter();
  plc.server.on("response", () => {
    if (program.get("Status.StateCurrent") === STATE.Aborting) events.emit("aborting");
  });
  const relay = await slowedDown(port);
  const endpoint = `opc.tcp://127.0.0.1:${(relay.address() as AddressInfo).port}`;
  const flow = casePackerOn("opcua", { endpoint, security: "none" });
  const rows = await rowsOf("OPC UA", flow, program, { events, requests: () => plc.requests.length });
  relay.close();
  await plc.server.shutdown(0);
  rmSync(folder, { recursive: true, force: true });
  return rows;
}
