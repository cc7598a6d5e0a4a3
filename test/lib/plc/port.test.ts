// Holds every driver to the guarantees in lib/plc/port.ts, over a real socket.
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { MelsecClient, resolveSettings } from "../../../lib/melsec";
import { MelsecPort } from "../../../lib/melsec/port";
import type { Transport } from "../../../lib/modbus/settings";
import { systemClock } from "../../../lib/packml";
import { intersects } from "../../../lib/plc/points";
import { findTool } from "../../support/find-tool";
import { plcOnCable } from "../../support/kept-plant";
import { modbusOnCable, modbusPort } from "../../support/modbus-line";
import { cableTo } from "../../support/tcp-cable";
import { uaPort, uaServer } from "../../support/ua-plc";

/** It takes seconds to start. */
let sharedServer: ReturnType<typeof uaServer> | undefined;
afterAll(async () => (await sharedServer)?.stop());

/** Each gives a port that has yet to connect, its PLC's memory, a cable, and some addresses. */
const DRIVERS = {
  async MELSEC() {
    const { plc, cable, line } = await plcOnCable();
    const client = new MelsecClient(resolveSettings(line));
    client.start();
    onTestFinished(() => client.close());
    const at = { word: "D10", next: "D11", bitOfWord: "D10.3", absent: "D60000" };
    return {
      port: new MelsecPort(client, systemClock),
      plc,
      cable,
      at,
      refuseWrites: () => (plc.onlineChange = false),
    };
  },
  "Modbus TCP": () => modbus("tcp"),
  "Modbus RTU over TCP": () => modbus("serial-tcp"),
  // Without socat, test/lib/modbus/line.test.ts says what to install.
  ...(findTool("socat") && { "Modbus RTU": () => modbus("serial") }),
  async "OPC UA"() {
    const server = await (sharedServer ??= uaServer({}));
    server.add("Words", { type: "Int16", value: [0, 0] });
    const cable = await cableTo(server.port);
    const at = { word: "/Words[0]", next: "/Words[1]", bitOfWord: "/Words[0].3", absent: "/Absent" };
    const plc = { get: () => server.get("Words")[0], set: (_word, value) => server.set("Words", [value, 0]) };
    return {
      port: uaPort(cable.port),
      plc,
      cable,
      at,
      refuseWrites: () => server.setWritable("Words", false),
    };
  },
};

async function modbus(transport: Transport) {
  const { plc, cable, line } = await modbusOnCable(transport);
  const at = { word: "HR10", next: "HR11", bitOfWord: "HR10.3", absent: "HR60000" };
  const refuseWrites = () => (plc.refuses = (code) => (code > 4 ? 1 : undefined));
  return { port: modbusPort(line), plc, cable, at, refuseWrites };
}

describe.each(Object.entries(DRIVERS))("the port of %s", (_name, make) => {
  async function open() {
    const driver = await make();
    const item = (text: string, value?: unknown) => ({
      name: text,
      address: driver.port.resolve(text),
      value,
    });
    const failureOf = (written: Promise<void>) => written.catch((error) => error);
    return { ...driver, item, failureOf };
  }

  it("knows which points share memory, and formats them so that they resolve again", async () => {
    const { port, at } = await open();
    const [word, next, bit] = [at.word, at.next, at.bitOfWord].map((text) => port.resolve(text));
    const share = (one, other) => intersects(port.spanOf(one), port.spanOf(other));
    expect([share(word, bit), share(word, next), share(port.wordsAt(word, 2), next)]).toEqual([
      true,
      false,
      true,
    ]);
    expect(port.resolve(port.format(bit))).toEqual(bit);
    expect(() => port.resolve("no such thing")).toThrow();
  });

  it("writes in the order of the calls, also while it connects", async () => {
    const { port, plc, at, item } = await open();
    await Promise.all([1, 2, 3].map((value) => port.write([item(at.word, value)])));
    expect(plc.get(at.word)).toBe(3);
  });

  it("sends nothing of a write that is withdrawn, or that has one bad value", async () => {
    const { port, plc, at, item, failureOf } = await open();
    const withdrawn = await failureOf(port.write([item(at.word, 1)], { unless: () => "Too late." }));
    const bad = await failureOf(port.write([item(at.word, 1), item(at.next, 1e9)]));
    expect([withdrawn.outcome, bad.outcome, bad.kind, plc.get(at.word)]).toEqual([
      "unsent",
      "unsent",
      "value",
      0,
    ]);
  });

  it("tells a refusal from an outage, and keeps no write for later", async () => {
    const { port, plc, cable, at, item, failureOf, refuseWrites } = await open();
    await port.reader([item(at.word)])();
    cable.pull();
    await expect.poll(() => port.state).toBe("disconnected");
    const down = await failureOf(port.write([item(at.word, 1)]));
    cable.plug();
    await expect.poll(() => port.state).toBe("connected");
    refuseWrites();
    const refused = await failureOf(port.write([item(at.word, 2)]));
    expect([down.outcome, down.isOutage, refused.outcome, plc.get(at.word)]).toEqual([
      "unsent",
      true,
      "refused",
      0,
    ]);
  });

  it("polls past a refused address, tells of an outage once, and marks the reading after it", async () => {
    const { port, plc, cable, at, item } = await open();
    const heard: any[] = [];
    plc.set(at.word, 5);
    const listener = { read: (reading) => void heard.push(reading), failed: () => heard.push("failed") };
    const poll = port.poll({ items: [item(at.word), item(at.absent)], interval: 20 }, listener);
    onTestFinished(() => poll.stop());
    expect(heard).toEqual([]);
    await expect
      .poll(() => heard.at(-1))
      .toMatchObject({ values: { [at.word]: 5 }, refused: [{ name: at.absent }], resync: false });
    cable.pull();
    await expect.poll(() => heard.at(-1)).toBe("failed");
    cable.plug();
    await expect.poll(() => heard.at(-1)).not.toBe("failed");
    expect(heard[heard.indexOf("failed") + 1]).toMatchObject({ resync: true });
  });
});
