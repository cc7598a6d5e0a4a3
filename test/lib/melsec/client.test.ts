import { execFileSync } from "node:child_process";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { QUEUE_LIMIT } from "../../../lib/melsec";
import { failureOf, rig, startClient, startSimulator } from "./rig";

describe("reading", () => {
  it("reports refused addresses by name, and pays for finding them once", async () => {
    const { plc, client, address, requestsFor } = await rig();
    plc.set("D12287", 5);
    const tags = { last: "D12287", beyond: "D12288", flag: "M1", timer: "STN0" };
    const plan = client.planRead(
      Object.entries(tags).map(([name, text]) => ({ name, address: address(text) })),
    );
    const first = await client.read(plan);
    expect(first.values).toEqual({ last: 5, flag: false });
    expect(first.refused.map(({ name }) => name)).toEqual(["beyond", "timer"]);
    expect(first.refused[0]?.error).toMatchObject({ kind: "address", endCode: 0xc056 });
    expect(first.refused[0]?.error.message).toMatch(/^beyond \(D12288\): .*C056.*device sizes/);
    vi.spyOn(performance, "now").mockReturnValue(0);
    onTestFinished(() => void vi.restoreAllMocks());
    expect(await requestsFor(async () => expect(await client.read(plan)).toEqual(first))).toBe(1);

    vi.spyOn(performance, "now").mockReturnValue(Number.MAX_SAFE_INTEGER / 2);
    expect(await requestsFor(() => client.read(plan)), "one of them is tried again in time").toBe(2);
  });

  it("reads a refused address once the PLC has restarted with it", async () => {
    const { plc, client, plan, outages, connected } = await rig();
    const extended = plan(["D0", "D73300"]);
    expect((await client.read(extended)).refused).toHaveLength(1);
    await plc.stop();
    await expect.poll(() => outages).toHaveLength(1);
    (await startSimulator({ port: plc.port }, { deviceSizes: { D: 77_824 } })).set("D73300", 3);
    await connected();
    expect(await client.read(extended)).toEqual({ values: { D0: 0, D73300: 3 }, refused: [] });
  });

  it("falls back on other commands where the port lacks block reads", async () => {
    const plc = await startSimulator();
    const { client, plan } = startClient({ port: plc.port, commModule: true });
    const texts = ["D0,300", "D3000,300", "D6000,300"];
    plc.set("D6299", 9);
    const ranges = plan(texts);
    expect(ranges.requestCount).toBe(1);
    expect(await client.read(ranges)).toEqual({
      values: Object.fromEntries(texts.map((text) => [text, plc.get(text)])),
      refused: [],
    });
    expect(ranges.requestCount).toBe(3);
  });

  it("delivers the other tags when one is undecodable, out of reach or named twice", async () => {
    const { plc, client, address } = await rig({ frame: "1E" });
    plc.set("D1:UINT", 0xab);
    const tags = [
      ["good", "D0"],
      ["good", "D0"],
      ["bcd", "D1:BCD"],
      ["latch", "L0"],
      ["twin", "D2"],
      ["twin", "D3"],
    ] as const;
    const { values, refused } = await client.read(
      client.planRead(tags.map(([name, text]) => ({ name, address: address(text) }))),
    );
    expect(values).toEqual({ good: 0 });
    expect(refused.map(({ name }) => name).sort()).toEqual(["bcd", "latch", "twin"]);
  });

  it("gives each read the PLC's present values, whatever was done to an earlier result", async () => {
    const { plc, client, plan } = await rig();
    const tags = plan(["D0", "D1:BCD", "D2,2", "M0"]);
    const read = async () => (await client.read(tags)).values;
    const zeros = { D0: 0, "D1:BCD": 0, "D2,2": [0, 0], M0: false };
    const first: any = await read();
    expect(first).toEqual(zeros);
    first.D0 = first["D2,2"][0] = 9;
    delete first.M0;
    const second = await read();
    expect(second).toEqual(zeros);

    plc.set("D0,4", [5, 0xa, 6, 7]);
    plc.set("M0", true);
    expect(await read()).toEqual({ D0: 5, "D2,2": [6, 7], M0: true });
    expect(second).toEqual(zeros);
    plc.clearMemory();
    expect(await read()).toEqual(zeros);
  });

  it("takes any name as plain data", async () => {
    const { client, address } = await rig();
    const names = ["__proto__", "constructor", "toString"];
    const { values } = await client.read(
      client.planRead(names.map((name) => ({ name, address: address("D0,2") }))),
    );
    expect(Object.keys(values)).toEqual(names);
    expect(Object.getPrototypeOf(values)).toBe(Object.prototype);
  });

  it("reads and writes the FX3's 32-bit counters and special devices", async () => {
    const { plc, read, write } = await rig({ series: "FX3" });
    const values = {
      CN199: 7,
      "CN200,2": [-70_000, 70_000],
      CN255: 1,
      D7999: 1,
      D8000: 2,
      M7679: true,
      M8000: true,
    };
    await write(values);
    expect(plc.get("CN201")).toBe(70_000);
    expect(await read(...Object.keys(values))).toEqual(values);
  });

  it("refuses another line's plan", async () => {
    const { client } = await rig();
    const other = await rig({ frame: "1E" });
    expect((await failureOf(client.read(other.plan(["D0"])))).kind).toBe("settings");
  });
});

describe("writing", () => {
  it("writes nothing if one value does not fit", async () => {
    const { write, requestsFor } = await rig();
    const attempt = async () => {
      const error = await failureOf(write({ D0: 1, D1: 40_000 }));
      expect(error).toMatchObject({ kind: "value", mayHaveReached: false });
      expect(error.message).toMatch(/^D1: 40000 does not fit.*Nothing was written/);
    };
    expect(await requestsFor(attempt)).toBe(0);
  });

  it("keeps the other bits of a word, however many writes and reads run at once", async () => {
    const { plc, read, write } = await rig();
    plc.set("D5:UINT", 0xff00);
    await Promise.all(
      [0, 1, 2, 3].flatMap((bit) => [
        write({ [`D5.${bit}`]: true }),
        read("D0,2000"),
        write({ [`D5.${bit + 12}`]: false }),
      ]),
    );
    expect(plc.get("D5:UINT")).toBe(0x0f0f);
  });

  it("explains end code 0055", async () => {
    const { write } = await rig({}, { onlineChange: false });
    const error = await failureOf(write({ D0: 1 }));
    expect(error).toMatchObject({
      endCode: 0x55,
      statusText: "0055 online change is off",
      lineFailure: false,
    });
    expect(error.message).toMatch(/0055.*Enable online change/);
  });

  it("names the refused tag, and says when an earlier part was written", async () => {
    const { plc, client, address, write } = await rig();
    const items = [
      { name: "fine", address: address("D0"), value: 1 },
      { name: "beyond", address: address("D20000"), value: 1 },
    ];
    expect(await failureOf(client.write(items))).toMatchObject({
      message: expect.stringMatching(/^beyond: /),
      mayHaveReached: false,
    });
    expect((await failureOf(write({ M0: true, D20000: 1, M1: true }))).mayHaveReached).toBe(true);
    expect([plc.get("D0"), plc.get("M0,2")]).toEqual([0, [true, false]]);
  });
});

describe("the queue", () => {
  it("puts writes ahead of waiting reads, and between the requests of a long one", async () => {
    const { read, write } = await rig();
    const order: string[] = [];
    const note = (name: string) => () => order.push(name);
    await Promise.all([
      read("D0,3000").then(note("long read")),
      read("D0").then(note("read")),
      write({ D0: 1 }).then(note("write")),
    ]);
    expect(order).toEqual(["write", "long read", "read"]);
  });

  it("lets a read see every earlier write, and does not starve it under later ones", async () => {
    const { read, write } = await rig();
    const writes = (from: number) => Array.from({ length: 300 }, (_, i) => write({ D0: from + i }));
    const [, { D0 }] = await Promise.all([Promise.all(writes(1)), read("D0"), Promise.all(writes(301))]);
    expect(D0).toBeGreaterThan(300);
    expect(D0).toBeLessThan(400);
  });

  it("serves all up to its limit, refuses past it, and still takes a write", async () => {
    const { client, plan, write } = await rig();
    const one = plan(["D0"]);
    const reads = Array.from({ length: QUEUE_LIMIT + 1 }, () => client.read(one));
    expect((await failureOf(client.read(one))).kind).toBe("queue-full");
    await write({ D0: 1 });
    expect(await Promise.all(reads)).toHaveLength(QUEUE_LIMIT + 1);
  });
});

describe("the remote password", () => {
  it.each(["tcp", "udp"])("unlocks the port over %s, also after a restart", async (transport) => {
    const { plc, client, read } = await rig({ transport }, { password: "AB12" });
    await plc.stop();
    await plc.start();
    await expect.poll(() => read("D0").catch(() => client.state)).toEqual({ D0: 0 });
  });

  it.each([
    [undefined, /C201.*Enter its remote password/],
    ["nope", /C200.*wrong/],
    ["too long", /has 4 ASCII/],
  ])("%s leaves the line down, with the cause", async (password, cause) => {
    const plc = await startSimulator({}, { password: "AB12" });
    const { client } = startClient({ port: plc.port }, { password });
    const error = await failureOf(client.ping());
    expect(error.message).toMatch(cause);
    expect([error.kind, client.state]).toEqual(["password", "disconnected"]);
  });
});

describe("life cycle", () => {
  it("holds a write for the first connect, and pings", async () => {
    const plc = await startSimulator();
    const { client, write } = startClient({ port: plc.port });
    expect(client.state).toBe("connecting");
    await write({ D0: 4 });
    expect(plc.get("D0")).toBe(4);
    expect(await client.ping()).toBeGreaterThan(0);
  });

  it("fails what is left at close, without an outage", async () => {
    const { plc, client, read, write, outages } = await rig();
    plc.injectFault({ kind: "lost-reply" });
    const failures = Promise.all([write({ D0: 1 }), write({ D1: 1 }), read("D0")].map(failureOf));
    await client.close();
    expect(await failures).toMatchObject(
      [true, false, false].map((mayHaveReached) => ({ kind: "closed", mayHaveReached })),
    );
    expect((await failureOf(read("D0"))).kind).toBe("closed");
    expect([client.state, outages]).toEqual(["closed", []]);
  });

  it("leaves one socket after a hundred deploys", async () => {
    const plc = await startSimulator();
    for (let deploy = 0; deploy < 100; deploy++) {
      const { client } = startClient({ port: plc.port });
      if (deploy % 2) await client.ping();
      await client.close();
    }
    await startClient({ port: plc.port }).connected();
    await expect.poll(() => plc.openConnections).toBe(1);
  });

  it("survives a listener that throws", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { client, read } = startClient({ port: (await startSimulator()).port });
    client.on("state", () => JSON.parse("{"));
    expect(await read("D0")).toEqual({ D0: 0 });
    expect(warn).toHaveBeenCalled();
  });

  it("lets the process end after close, and loads no serialport for Ethernet", () => {
    const script = `
      const { MelsecClient, MelsecSimulator, resolveSettings } = require("./lib/melsec");
      const plc = new MelsecSimulator(resolveSettings({ port: 0 }, "simulator"));
      plc.start().then(async () => {
        const client = new MelsecClient({ ...plc.settings, port: plc.port, timeout: 600000 });
        await client.ping();
        await client.close();
        await plc.stop();
        console.log(Object.keys(require.cache).some((file) => file.includes("serialport")));
      });`;
    const output = execFileSync(process.execPath, ["--require", "tsx/cjs", "-e", script], {
      timeout: 100_000,
    });
    expect(String(output)).toContain("false");
  });
});
