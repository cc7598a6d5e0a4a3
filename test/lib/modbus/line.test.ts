import { realpathSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Transport } from "../../../lib/modbus/settings";
import { ModbusDevice, withCrc } from "../../support/modbus-device";
import { modbusOnCable, modbusPort } from "../../support/modbus-line";
import { describeWith } from "../../support/tools";
import { simulatedModbus } from "./rig";

describe.each(["tcp", "serial-tcp"])("over %s", (transport) => {
  it("takes no reply that comes late, in the place of another of its size", async () => {
    const { plc, port, line, read, pass } = await simulatedModbus({ transport });
    plc.set("HR10,2", [1, 1]);
    plc.set("HR900,2", [2, 2]);
    const { carry } = line;
    let held: Buffer;
    line.carry = (reply) => void ([held, line.carry] = [reply, carry]);
    await expect(read(["HR10,2"])).rejects.toMatchObject({ kind: "timeout" });
    await pass(200);
    expect(port.state).toBe("connected");
    line.carry = (reply) => (
      line.deliver(held),
      line.deliver(reply, 30),
      void (line.carry = (next) => line.deliver(next, 31))
    );
    const outcome = await read(["HR900,2"]).catch((error) => error);
    expect(outcome).toMatchObject(
      transport === "tcp" ? { values: { "HR900,2": [2, 2] } } : { kind: "garbage" },
    );
    await pass(200);
    expect((await read(["HR900,2"])).values).toEqual({ "HR900,2": [2, 2] });
  });

  it("gives no wrong value and confirms no lost write, however a device stalls and the line cuts, loses or garbles", async () => {
    const fate = fc.record({
      delay: fc.constantFrom(0, 0, 0, 0, 40, 900, 1050, 1200, 2600),
      harm: fc.constantFrom("none", "none", "none", "none", "lost", "garbled", "ignored"),
      cut: fc.nat(12),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(fate, { minLength: 10, maxLength: 30 }),
        fc.array(fc.nat(5), { minLength: 30 }),
        async (fates, asks) => {
          const { plc, client, line, read, write, pass } = await simulatedModbus({ transport });
          plc.tables.HR.forEach((_, i, all) => (all[i] = i + 1));
          plc.holes = [["HR", 300, 301]];
          let [next, freeAt] = [undefined as (typeof fates)[number] | undefined, 0];
          plc.refuses = () => ((next = fates.pop())?.harm === "ignored" ? "silent" : undefined);
          line.carry = (reply) => {
            const { delay = 0, harm = "none", cut = 0 } = next ?? {};
            const now = client.clock.monotonic();
            // A device answers in order.
            freeAt = Math.max(freeAt, now) + delay + 2;
            if (harm === "lost") return;
            // TCP has a checksum of its own.
            if (harm === "garbled" && transport !== "tcp") reply[cut % reply.length] ^= 0x10;
            line.deliver(reply.subarray(0, cut), freeAt - now - 1);
            line.deliver(reply.subarray(cut), freeAt - now);
          };
          for (const ask of asks) {
            const text = `HR${ask * 100}`;
            if (ask === 5) {
              plc.set(text, 0);
              if (
                await write([[text, 1]]).then(
                  () => true,
                  () => false,
                )
              )
                expect(plc.get(text)).toBe(1);
            } else {
              const result = await read([text]).catch(() => undefined);
              if (result) expect(result.values).toEqual(ask === 3 ? {} : { [text]: ask * 100 + 1 });
            }
            await pass(60);
          }
          fates.length = 0;
          await pass(40_000);
          expect((await read(["HR7"])).values).toEqual({ HR7: 8 });
        },
      ),
      { numRuns: 60 },
    );
  });

  it("survives any bytes, and comes back", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.uint8Array({ maxLength: 40, max: 6 }),
        fc.uint8Array({ maxLength: 9, max: 4 }),
        async (noise, body) => {
          const { plc, line, read, pass } = await simulatedModbus({ transport });
          const { carry } = line;
          plc.set("HR1,5", [1, 2, 3, 4, 5]);
          line.carry = (reply) => {
            const header = Buffer.of(reply[0], reply[1], 0, 0, 0, body.length + 1);
            const framed = Buffer.of(1, ...body);
            line.deliver(transport === "tcp" ? Buffer.concat([header, framed]) : withCrc(framed));
            line.deliver(Buffer.from(noise));
            line.carry = carry;
          };
          await expect(read(["HR1,5"])).rejects.toMatchObject({ isOutage: true });
          await pass(5000);
          expect((await read(["HR1,5"])).values).toEqual({ "HR1,5": [1, 2, 3, 4, 5] });
        },
      ),
    );
  });
});

describe("RTU", () => {
  it("takes no adapter's echo for the acknowledgement of a write", async () => {
    const { plc, line, write, pass } = await simulatedModbus({ transport: "serial-tcp" });
    line.sent = (request) => line.deliver(request);
    line.break();
    await pass(200);
    await write([["HR1", 5]]);
    plc.refuses = () => "silent";
    await expect(write([["HR1", 6]])).rejects.toMatchObject({ kind: "timeout", outcome: "unknown" });
  });

  it("takes no frame out of the data of a reply that comes byte by byte", async () => {
    const { plc, line, read } = await simulatedModbus({ transport: "serial-tcp" });
    const exception = Buffer.concat([withCrc(Buffer.of(1, 0x83, 2)), Buffer.of(0)]);
    const words = [0, 2, 4].map((at) => exception.readInt16BE(at));
    plc.set("HR0,3", words);
    line.carry = (reply) => reply.forEach((byte, at) => line.deliver(Buffer.of(byte), at));
    expect((await read(["HR0,3"])).values).toEqual({ "HR0,3": words });
  });

  it("goes on with a device that is silent at every function but its own", async () => {
    const { plc, read, pass } = await simulatedModbus({ transport: "serial-tcp" });
    plc.set("HR5", 9);
    plc.refuses = () => "silent";
    await read(["HR5"]).catch(() => undefined);
    plc.refuses = (code) => (code === 3 ? undefined : "silent");
    let values;
    for (let tries = 0; tries < 5 && !values; tries++) {
      await pass(200);
      values = (await read(["HR5"]).catch(() => undefined))?.values;
    }
    expect(values).toEqual({ HR5: 9 });
  });
});

function onOneLine(transport: Transport) {
  it("serves each unit its own values, and gives dead ones a small share of the requests", async () => {
    const { plc, units, server, line } = await modbusOnCable(transport);
    const dead = new ModbusDevice();
    Object.assign(units, { 2: new ModbusDevice(), 3: dead, 4: dead });
    dead.refuses = () => "silent";
    plc.set("HR0", 1);
    units[2].set("HR0", 2);
    const seen = [1, 2, 3, 4].map((unitId) => {
      const port = modbusPort({ ...line, unitId, timeout: unitId > 2 ? 400 : 20_000 });
      const heard: unknown[] = [];
      const listener = {
        read: ({ values }) => void heard.push(values.HR0),
        failed: ({ statusText }) => heard.push(statusText),
      };
      const poll = port.poll(
        { items: [{ name: "HR0", address: port.resolve("HR0") }], interval: 5 },
        listener,
      );
      onTestFinished(() => poll.stop());
      return heard;
    });
    await expect.poll(() => seen[2].length > 0 && seen[3].length > 0 && seen[1].length > 200).toBe(true);
    expect(seen.map((heard) => [...new Set(heard)])).toEqual([[1], [2], ["no reply"], ["no reply"]]);
    expect([server.sockets.size, dead.requests.length < plc.requests.length / 5]).toEqual([1, true]);
    dead.refuses = undefined;
    await expect.poll(() => seen[2].at(-1)).toBe(0);
  });

  it("keeps apart two connections to one unit", async () => {
    const { plc, line } = await modbusOnCable(transport);
    plc.set("HR1,2", [1, 2]);
    const readers = ["HR1", "HR2"].map((name) => {
      const port = modbusPort({ ...line, timeout: 20_000 });
      return port.reader([{ name: "value", address: port.resolve(name) }]);
    });
    for (let round = 0; round < 10; round++)
      expect(await Promise.all(readers.map(async (read) => (await read()).values.value))).toEqual([1, 2]);
  });
}

describe("units behind one device server", () => onOneLine("serial-tcp"));

describeWith("socat", "units on one serial port", () => {
  onOneLine("serial");

  it("share it under any of its names", async () => {
    const { plc, units, line } = await modbusOnCable("serial");
    units[2] = plc;
    plc.set("HR1", 5);
    const { path } = line as { path: string };
    const reads = [path, realpathSync(path)].map((path, index) => {
      const port = modbusPort({ ...line, path, unitId: index + 1, timeout: 20_000 });
      return port.reader([{ name: "value", address: port.resolve("HR1") }])();
    });
    expect((await Promise.all(reads)).map(({ values }) => values.value)).toEqual([5, 5]);
  });

  it("must agree on the baud rate", async () => {
    const { line } = await modbusOnCable("serial");
    modbusPort(line);
    expect(modbusPort({ ...line, unitId: 2, baudRate: 9600 }).lastError?.message).toMatch(
      /another baud rate/,
    );
  });
});
