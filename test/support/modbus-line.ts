import { onTestFinished } from "vitest";
import { ModbusClient } from "../../lib/modbus/client";
import { ModbusPort } from "../../lib/modbus/port";
import { resolveSettings, type Transport } from "../../lib/modbus/settings";
import { systemClock } from "../../lib/packml/clock";
import { ModbusDevice, serveModbus } from "./modbus-device";
import { ptyTo } from "./pty";
import { cableTo } from "./tcp-cable";

/** A mock device behind a cable that can be pulled. It is unit 1, and `units` takes more. "serial" needs socat. */
export async function modbusOnCable(transport: Transport = "tcp") {
  const plc = new ModbusDevice();
  const units: Record<number, ModbusDevice> = { 1: plc };
  const server = await serveModbus(units, { isRtu: transport !== "tcp" });
  onTestFinished(server.stop);
  const relay = await cableTo(server.port);
  const place =
    transport === "serial" ? { path: await ptyTo(relay.port) } : { host: "127.0.0.1", port: relay.port };
  const cable =
    transport === "serial"
      ? { ...relay, pull: () => relay.mute(true), plug: () => relay.mute(false) }
      : relay;
  return { plc, units, server, cable, line: { transport, ...place } };
}

/** A port that has begun to connect, and that closes with the test. */
export function modbusPort(line: Record<string, unknown>) {
  const client = new ModbusClient(resolveSettings(line), systemClock);
  client.start();
  onTestFinished(() => client.close());
  return new ModbusPort(client);
}
