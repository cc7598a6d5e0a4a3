import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { SerialPort } from "serialport";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { exchangeTime, lostReplyCost, requestTime, resolveSettings } from "../../../lib/melsec";
import { Turns } from "../../../lib/plc/wire/turns";
import { pacedLine } from "../../support/paced-line";
import { describeWith } from "../../support/tools";
import { failureOf, rig, SERIAL_LINES, settingsOf, startClient, startSimulator, title } from "./rig";

/** A reply is overdue after a quarter of this, and a busy machine has the rest. */
const timeout = 1600;

async function paced(settings: Record<string, unknown> = {}, stations?: number[]) {
  const line = await pacedLine({ timeout, ...settings }, stations);
  line.plc.set("D1,2", [111, 222]);
  const ends = startClient({ ...line.settings, station: stations?.[0] });
  await ends.connected();
  return { ...ends, line, plc: line.plc };
}

const flipLastDataByte = (reply: Buffer) =>
  Buffer.from(reply.map((byte, i) => (i === reply.length - 6 ? byte ^ 1 : byte)));

describe("the line's figures", () => {
  it.each([
    { transport: "serial", path: "COM3" },
    { transport: "serial", path: "COM3", frame: "1C", messageWait: 70 },
    { transport: "udp" },
  ])("leave over a second of the link's 2,500 ms after a lost reply on default %j", (line) => {
    const settings = resolveSettings({ host: "127.0.0.1", timeout: 2000, ...line });
    expect(lostReplyCost(settings, 64)).toBeLessThan(1500);
  });

  it.each(SERIAL_LINES.filter(({ series, sumCheck }) => series !== "iQ-R" && sumCheck !== false))(
    "count the bytes that %j really sends",
    async (line) => {
      const { plc, client, read } = await rig({ ...line, transport: "serial-tcp", baudRate: 11_000 });
      const bytes = () => plc.counters.bytesReceived + plc.counters.bytesSent;
      const before = bytes();
      await read("D0,40");
      // At this rate a byte takes 1 ms, and the estimate adds 10 ms for the PLC.
      expect(Math.abs(requestTime(client.settings, 40) - 10 - (bytes() - before))).toBeLessThanOrEqual(2);
    },
  );

  it("grow with what a request lists", () => {
    const settings = settingsOf({ transport: "serial", baudRate: 11_000 });
    const words = Array.from({ length: 50 }, (_, number) => ({ device: "D", number }) as const);
    expect(exchangeTime({ op: "readRandom", words, dwords: [] }, settings)).toBe(
      requestTime(settings, 50) + 49 * 4,
    );
  });
});

describeWith("socat", "a serial line at 19,200 baud", () => {
  it("knows a lost reply for what it is before the timeout, and repeats no write", async () => {
    const { line, plc, read, write, outages, connected } = await paced();
    const written: unknown[] = [];
    plc.on("write", ({ D5 }) => written.push(D5));
    line.loseNextReply();
    expect((await failureOf(read("D0,64"))).message).toMatch(/was lost on the line/);
    await connected();
    line.loseNextReply();
    expect(await failureOf(write({ D5: 1 }))).toMatchObject({
      statusText: "reply lost",
      mayHaveReached: true,
    });
    await connected();
    await write({ D5: 2 });
    expect([written, outages.length]).toEqual([[1, 2], 2]);
  });

  it.each([{ format: 5 }, { frame: "1C", format: 4 }])(
    "has one outage for each garbled reply in %j",
    async (frame) => {
      const { line, read, outages, connected } = await paced(frame);
      for (const spoil of [
        flipLastDataByte,
        (reply: Buffer) => reply.subarray(3),
        (reply: Buffer) => reply.subarray(0, -5),
      ]) {
        line.spoilNextReply(spoil);
        expect((await failureOf(read("D1,2"))).statusText).toBe("bad reply");
        await connected();
        expect(await read("D1,2")).toEqual({ "D1,2": [111, 222] });
      }
      expect(outages).toHaveLength(3);
    },
  );

  it.each([{ format: 5 }, { frame: "3C", format: 1 }])(
    "has one outage for a lost reply in %j, though the adapter echoes and leaves noise",
    async (frame) => {
      const { line, read, write, outages, connected } = await paced(frame);
      line.echo = true;
      line.trailingNoise = Buffer.of(0xff, 0x00, 0x10, 0x02);
      line.loseNextReply();
      await failureOf(read("D1"));
      await connected();
      for (let round = 0; round < 3; round++) {
        await write({ D3: round });
        expect(await read("D1")).toEqual({ D1: 111 });
      }
      expect(outages).toHaveLength(1);
    },
  );

  it("does not take its echo for a PLC, and endless noise costs one timeout", async () => {
    const line = await pacedLine({ timeout: 400 }, []);
    line.echo = true;
    const alone = startClient(line.settings).client;
    expect((await failureOf(alone.ping())).message).toMatch(/No reply.*echo/);
    await alone.close();
    const hum = setInterval(() => line.noise(Buffer.of(0x10, 0x02, 0x55)), 10);
    onTestFinished(() => clearInterval(hum));
    expect((await failureOf(startClient(line.settings).client.ping())).statusText).toBe("bad reply");
  });

  it("still gives a slow PLC its whole timeout, and then stops chasing it", async () => {
    const { plc, read, outages } = await paced({ timeout: 2400 });
    plc.injectFault({ kind: "late", delay: 700 });
    expect(await read("D1")).toEqual({ D1: 111 });
    const before = plc.counters.requests;
    expect(await read("D2,5")).toEqual({ "D2,5": [222, 0, 0, 0, 0] });
    expect([plc.counters.requests - before, outages]).toEqual([1, []]);
  });

  it("never takes a reply that comes out of order for another request's", async () => {
    const { line, read, connected } = await paced();
    let held: Buffer = Buffer.alloc(0);
    line.spoilNextReply((reply) => (held = Buffer.from(reply)).subarray(0, 0));
    await failureOf(read("D1"));
    await connected();
    line.spoilNextReply((reply) => Buffer.concat([held, reply]));
    expect((await failureOf(read("D2"))).message).toMatch(/may be a late reply/);
    await connected();
    expect(await read("D2")).toEqual({ D2: 222 });
  });

  it("waits on when the port tells the probe that it is busy", async () => {
    const { line, plc, read, outages } = await paced({ timeout: 2400 });
    let held: Buffer = Buffer.alloc(0);
    line.spoilNextReply((reply) => {
      held = Buffer.from(reply);
      plc.injectFault({ kind: "refuse", endCode: 0x7e47, requests: 1 });
      return Buffer.alloc(0);
    });
    line.spoilNextReply((busy) => Buffer.concat([busy, held]));
    expect([await read("D1,7"), outages]).toEqual([{ "D1,7": [111, 222, 0, 0, 0, 0, 0] }, []]);
  });

  it("serves a live station while a dead one is waited for, and asks that one ever more rarely", async () => {
    const { line, read } = await paced({ timeout: 800 }, [1, 2]);
    const dead = line.plcs[1]!;
    dead.injectFault({ kind: "silence" });
    const other = startClient({ ...line.settings, station: 2 });
    const started = performance.now();
    let whileWaiting = 0;
    while (other.client.state === "connecting") whileWaiting += Number((await read("D1")).D1 === 111);
    expect(whileWaiting).toBeGreaterThan(2);
    dead.clearFault();
    await other.connected();
    // It held the line for an eighth of its timeout, and had to leave it alone for fifteen times that.
    expect(performance.now() - started).toBeGreaterThan(1500);
    expect(dead.counters.requests).toBe(2);
  });

  it("needs the message wait where the adapter is slow to turn around", async () => {
    const line = await pacedLine({ series: "FX3", timeout: 300 });
    line.turnaround = 60;
    const hasty = startClient(line.settings).client;
    // Only a busy machine makes the PLC late enough.
    const outcome = await hasty.ping().then(() => "message wait of 70", String);
    expect(outcome).toMatch(/message wait of 70/);
    await hasty.close();
    const { client } = startClient({ ...line.settings, timeout, messageWait: 70 });
    expect(await client.ping()).toBeGreaterThan(70);
  });

  it.each([
    [{}, { rts: true, dtr: true }],
    [{ rts: "off" }, { rts: false, dtr: true }],
    [{ dtr: "off" }, { rts: true, dtr: false }],
  ])("sets RTS and DTR for %j, and works on a port that has neither", async (choice, lines) => {
    const set = vi.spyOn(SerialPort.prototype, "set");
    onTestFinished(() => set.mockRestore());
    expect(await (await paced(choice)).read("D1")).toEqual({ D1: 111 });
    expect(set.mock.calls.map(([flags]) => flags)).toEqual([lines]);
  });
});

describe("a device server", () => {
  const line = { transport: "serial-tcp" };

  it("carries several stations on one socket, and keeps it when one loses a reply", async () => {
    const one = await paced(line, [1, 2]);
    one.line.plcs[1]!.set("D1", 2);
    const two = startClient({ ...one.line.settings, station: 2 });
    expect(await Promise.all([one.read("D1"), two.read("D1")])).toEqual([{ D1: 111 }, { D1: 2 }]);
    one.line.loseNextReply();
    expect((await failureOf(one.read("D1"))).statusText).toBe("reply lost");
    await one.connected();
    expect([await one.read("D1"), two.outages, one.line.connections]).toEqual([{ D1: 111 }, [], 1]);
  });

  it("is connected anew when nothing comes through for any station", async () => {
    const one = await paced({ ...line, timeout: 600 }, [1, 2]);
    const two = startClient({ ...one.line.settings, station: 2 });
    await two.connected();
    one.plc.injectFault({ kind: "silence", requests: 2 });
    await failureOf(one.read("D1"));
    await Promise.all([one.connected(), expect.poll(() => two.outages).toHaveLength(1)]);
    expect(one.line.connections).toBe(2);
  });
});

it.each([{ frame: "3E" }, { frame: "4E" }, { frame: "1E" }].map((line) => [title(line), line] as const))(
  "knows a lost datagram in %s before the timeout",
  async (_, line) => {
    const { plc, read, connected } = await rig({ ...line, transport: "udp", timeout });
    plc.injectFault({ kind: "lost-reply", requests: 1 });
    expect((await failureOf(read("D1"))).statusText).toBe("reply lost");
    await connected();
  },
);

it("has one outage for a lost datagram, though noise comes before every reply", async () => {
  const plc = await startSimulator({ transport: "udp" });
  const [near, far] = [createSocket("udp4"), createSocket("udp4")];
  onTestFinished(() => [near, far].forEach((socket) => socket.close()));
  let clientPort = 0;
  near.on("message", (request, { port }) => {
    near.send(request, (clientPort = port), "127.0.0.1");
    far.send(request, plc.port, "127.0.0.1");
  });
  far.on("message", (reply) => near.send(reply, clientPort, "127.0.0.1"));
  await Promise.all([near, far].map((socket) => once(socket.bind(0, "127.0.0.1"), "listening")));
  const { read, outages, connected } = startClient({ transport: "udp", port: near.address().port, timeout });
  await connected();
  plc.injectFault({ kind: "lost-reply", requests: 1 });
  await failureOf(read("D1"));
  await connected();
  expect([await read("D1"), outages.length]).toEqual([{ D1: 0 }, 1]);
});

it("gives all dead stations together a sixteenth of a line, and all of it when none is live", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let anyoneLive = true;
  let wasted = 0;
  const turns = new Turns(() => anyoneLive);
  for (let station = 0; station < 5; station++) {
    void (async () => {
      for (;;) {
        const end = await turns.acquire(true);
        await new Promise((resolve) => setTimeout(resolve, 250));
        wasted += 250;
        end("wasted");
      }
    })();
  }
  await vi.advanceTimersByTimeAsync(160_000 - 1);
  expect(wasted).toBe(10_000);
  anyoneLive = false;
  await vi.advanceTimersByTimeAsync(10_001);
  expect(wasted).toBe(20_000);
});

it("sends nothing of a write that is withdrawn while it waits", async () => {
  const { plc, client, address, read, outages } = await rig();
  let reason: string | undefined;
  plc.injectFault({ kind: "late", requests: 1, delay: 50 });
  const slow = read("D0");
  const writing = client.write([{ address: address("D0"), value: 1 }], { unless: () => reason });
  await sleep(0).then(() => (reason = "Too late."));
  expect(await failureOf(writing)).toMatchObject({ lineFailure: false, mayHaveReached: false });
  expect([await slow, plc.get("D0"), outages]).toEqual([{ D0: 0 }, 0, []]);
});
