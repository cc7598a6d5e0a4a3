import { ModbusClient } from "../../../lib/modbus/client";
import { ModbusPort } from "../../../lib/modbus/port";
import { resolveSettings } from "../../../lib/modbus/settings";
import { connectionError } from "../../../lib/plc/wire/errors";
import type { ChannelListener } from "../../../lib/plc/wire/channel";
import { ModbusDevice, modbusEnd } from "../../support/modbus-device";

const settle = () => new Promise((resolve) => setImmediate(resolve));
let lines = 0;

/** A connected port on a simulated clock and line. Set `line.carry` to change what becomes of each reply. */
export async function simulatedModbus(given: Record<string, unknown> = {}) {
  const timers = new Set<{ at: number; run(): void }>();
  let now = 0;
  const clock = {
    monotonic: () => now,
    after(ms: number, run: () => void) {
      const timer = { at: now + ms, run };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
  };
  async function step(until: number) {
    await settle();
    const next = [...timers].reduce((a, b) => (b.at < a.at ? b : a), { at: until, run: () => undefined });
    timers.delete(next);
    now = Math.max(now, next.at);
    next.run();
  }
  async function pass(ms: number) {
    for (const until = now + ms; now < until;) await step(until);
    await settle();
  }
  async function finish<T>(work: Promise<T>) {
    let isDone = false;
    void work.catch(() => undefined).then(() => (isDone = true));
    for (await settle(); !isDone; await settle()) await step(now + 1000);
    return work;
  }

  // What a unit may still send is remembered by its line's name.
  const settings = resolveSettings({ host: "127.0.0.1", port: ++lines, ...given });
  const plc = new ModbusDevice();
  let listener: ChannelListener | undefined;
  const line = {
    deliver: (bytes: Buffer, after = 0) => void clock.after(after, () => listener?.received(bytes)),
    carry: (reply: Buffer) => line.deliver(reply),
    sent: (() => undefined) as (request: Buffer) => void,
    break: () => listener?.broke(connectionError("The line broke.", "broken")),
  };
  const take = modbusEnd({ 1: plc }, settings.transport !== "tcp", (reply) => line.carry(reply));
  const client = new ModbusClient(settings, clock, (_settings, own) => {
    listener = own;
    clock.after(0, () => own.opened());
    return {
      send: (bytes) => (line.sent(bytes), take(bytes)),
      close: async () => void (listener = undefined),
    };
  });
  const port = new ModbusPort(client);
  const items = (texts: string[]) => texts.map((name) => ({ name, address: port.resolve(name) }));
  await finish(client.ping());
  plc.requests.length = 0;
  return {
    ...{ plc, client, port, line, clock, items, pass, finish },
    read: (texts: string[]) => finish(port.reader(items(texts))()),
    write: (values: [string, unknown][]) =>
      finish(port.write(values.map(([text, value]) => ({ address: port.resolve(text), value })))),
  };
}
