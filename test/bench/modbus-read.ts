import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { MODBUS_NODES, installPalettes } from "../support/npm";
import { bareSocket, raceBare } from "./client";
import { startInstrumented } from "./instrumented";
import { startPlcProcess } from "./plc";
import { median, ratio, sleep, time, type Row } from "./report";

const REGISTERS = 125;
const ADDRESS = `HR0,${REGISTERS}`;
const VALUES = Array.from({ length: REGISTERS }, (_, number) => number);
const WORK = `Modbus TCP, ${REGISTERS} registers a read`;

async function againstSocket(port: number): Promise<Row> {
  const built = (path: string) => require(`../../dist/lib/${path}`);
  const settings = built("modbus/settings").resolveSettings({ host: "127.0.0.1", port });
  const client = new (built("modbus/client").ModbusClient)(settings, built("packml/clock").systemClock);
  const plc = new (built("modbus/port").ModbusPort)(client);
  const read = plc.reader([{ name: "registers", address: plc.resolve(ADDRESS) }]);
  assert.deepEqual((await read()).values.registers, VALUES);
  const request = Buffer.of(0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, REGISTERS);
  const row = await raceBare(WORK, read, await bareSocket(port, request, 9 + 2 * REGISTERS), 1.5);
  await client.close();
  return row;
}

async function againstPalette(port: number): Promise<Row> {
  const userDir = await installPalettes(MODBUS_NODES);
  const flow = [
    { id: "plc", type: "packml-modbus-connection", host: "127.0.0.1", port },
    { id: "ours", type: "port-read", connection: "plc", address: ADDRESS, wires: [["watch"]] },
    {
      ...{ id: "client", type: "modbus-client", clienttype: "tcp", tcpHost: "127.0.0.1", tcpPort: port },
      // Its queue waits between requests, so it is fastest without.
      ...{ tcpType: "DEFAULT", unit_id: 1, clientTimeout: 5000, bufferCommands: false },
    },
    {
      ...{ id: "theirs", type: "modbus-getter", server: "client", dataType: "HoldingRegister" },
      ...{ unitid: "1", adr: "0", quantity: String(REGISTERS), wires: [["watch"], []] },
    },
    { id: "watch", type: "stopwatch", wires: [] },
  ];
  const red = await startInstrumented(flow, { userDir });
  try {
    const steps = ["ours", "theirs"].map((id) => ({ id, payload: true }));
    for (const step of steps) {
      // Their node drops its input until it has connected.
      let reply: any;
      for (let tries = 0; !reply && tries < 20; tries++)
        reply = await Promise.race([red.call("trip", step), sleep(1000)]);
      assert.deepEqual(reply?.payload, VALUES, red.log);
    }
    await red.call("timeSteps", steps, 1000);
    const [ours, theirs] = (await red.call("timeSteps", steps, 3000)).map(median);
    return {
      work: `${WORK}, in Node-RED`,
      measured: `${ratio(theirs / ours)} as fast as \`node-red-contrib-modbus\` (${time(ours)} against ${time(theirs)})`,
      goal: "no slower",
      isMet: ours <= theirs,
    };
  } finally {
    await red.kill();
    rmSync(userDir, { recursive: true, force: true });
  }
}

export async function benchModbusRead(): Promise<Row[]> {
  const plc = await startPlcProcess("modbus-process.ts");
  const rows = [await againstSocket(plc.port), await againstPalette(plc.port)];
  plc.stop();
  return rows;
}
