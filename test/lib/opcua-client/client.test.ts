// The driver against a plain node-opcua server. test/lib/plc/port.test.ts has what it shares with the other drivers.
import { X509Certificate } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { Explorer } from "../../../lib/opcua-client/explore";
import type { Dialer } from "../../../lib/opcua-client/session";
import { systemClock } from "../../../lib/packml/clock";
import { typeOf, usedAs } from "../../../lib/plc/points";
import type { DataType, Port } from "../../../lib/plc/port";
import { cableTo } from "../../support/tcp-cable";
import { inThreadDialer, settingsFor, uaPort, uaServer } from "../../support/ua-plc";

const LIMIT = 12;
const MANY = Array.from({ length: 30 }, (_, at) => `Many.N${at}`);
const LOGIN = { user: "gateway", password: "s3cret" };
let plc: Awaited<ReturnType<typeof uaServer>>;
let fingerprint: string;

beforeAll(async () => {
  const of = (type: string, value: unknown, more = {}) => ({ type, value, ...more });
  plc = await uaServer(
    {
      "M.Bit": of("Boolean", false),
      "M.Byte": of("Byte", 0),
      "M.Int": of("Int16", -2),
      "M.Long": of("Int64", [0, 0], { isArray: false }),
      "M.Real": of("Float", 0),
      "M.Text": of("String", "lot 1"),
      "M.Time": of("DateTime", new Date(0)),
      "M.Fixed": of("Int32", 7, { readOnly: true }),
      "M.Words": of("Int16", [1, -32768, 3]),
      "M.Numbered": of("UInt16", [10, 11], { id: "i=5000" }),
      "M.Named": of("Float", 1.5, { id: "s=Motor.1" }),
      // An ARRAY[1..3], whose elements have nodes.
      "M.FromOne": of("UInt16", [21, 22, 23]),
      ...Object.fromEntries(
        [1, 2, 3].map((at) => [`M.FromOne.FromOne[${at}]`, of("UInt16", 20 + at, { id: `i=600${at}` })]),
      ),
      ...Object.fromEntries(MANY.map((name, at) => [name, of("Int32", at)])),
    },
    {
      secure: true,
      users: { [LOGIN.user]: LOGIN.password },
      limits: { maxNodesPerRead: LIMIT, maxNodesPerWrite: LIMIT, maxNodesPerBrowse: 2 },
    },
  );
  fingerprint = new X509Certificate(plc.server.getCertificate()).fingerprint256;
});
afterAll(() => plc.stop());

const id = (text: string) => (/^(\/|nsu?=)/.test(text) ? text : `ns=1;s=${text}`);
const pointOf = (port: Port, text: string, type?: DataType) =>
  type ? usedAs(port.resolve(id(text)), type) : port.resolve(id(text));

/** Each value, or why it is refused. */
async function read(port: Port, ...points: any[]) {
  const items = points.map((point, at) => ({
    name: `#${at}`,
    address: typeof point === "string" ? pointOf(port, point) : point,
  }));
  const { values, refused } = await port.reader(items)();
  return items.map(({ name }) => values[name] ?? refused.find((each) => each.name === name)!.error.message);
}

const write = (port: Port, values: Record<string, unknown>, options = {}): Promise<any> =>
  port
    .write(
      Object.entries(values).map(([text, value]) => ({ address: pointOf(port, text), value })),
      options,
    )
    .catch((error) => error);

const sent = (service: string) =>
  plc.requests.filter(([name]) => name === service).map((request) => request.slice(1));
const says = (words: string) => expect.stringContaining(words);

/** Lets a test stand between the client and its session. */
function tapped(tap: (name: string, run: (...args) => Promise<any>, args: any[]) => Promise<any>): Dialer {
  const dialer = inThreadDialer();
  return {
    prepare: dialer.prepare,
    dial(...given) {
      const session: any = dialer.dial(...given);
      return new Proxy(session, {
        get:
          (_, name: string) =>
          (...args) =>
            tap(name, session[name], args),
      });
    },
  };
}

describe("addresses and types", () => {
  it("reads node ids, paths, elements and bits, with no type given", async () => {
    const port = uaPort(plc.port);
    const uri = plc.server.engine.addressSpace.getNamespaceUri(1);
    const texts = [
      "/M/Text",
      `nsu=${uri};s=M.Fixed`,
      "/1:M/Words[2]",
      "M.Words[1].15",
      "ns=1;i=5000[1]",
      "Motor.1",
    ];
    expect(await read(port, ...texts)).toEqual(["lot 1", 7, 3, true, 11, 1.5]);
    expect(typeOf(port, pointOf(port, "Motor.1"))).toBe("REAL");
  });

  it("counts as the PLC does where the elements have nodes", async () => {
    const port = uaPort(plc.port);
    expect(await read(port, "M.FromOne[1]", "/M/FromOne[3]", "M.FromOne[0]")).toEqual([
      21,
      23,
      says("no element 0"),
    ]);
  });

  it("refuses only the address that is absent, or holds another kind of value", async () => {
    const port = uaPort(plc.port);
    const wrong = [
      "Nothing",
      "/M/text",
      "nsu=urn:none;i=1",
      "M",
      "M.Words",
      "M.Words[3]",
      "M.Fixed[0]",
      "M.Byte.8",
    ];
    expect(
      await read(
        port,
        "M.Fixed",
        ...wrong,
        pointOf(port, "M.Fixed", "BOOL"),
        pointOf(port, "M.Text", "LREAL"),
      ),
    ).toEqual([
      7,
      ...[
        "BadNodeIdUnknown",
        'no "text"',
        "no namespace",
        "folder",
        "one element",
        "3 elements",
        "no array",
        "no bit 8",
      ].map(says),
      ...["Name a bit", "Name a number"].map(says),
    ]);
  });

  it("names an address once", async () => {
    const port = uaPort(plc.port);
    const names = ["/M/none", "Lamp (/M/none)", "Lamp"];
    const { refused } = await port.reader(
      names.map((name) => ({ name, address: port.resolve("/M/none") })),
    )();
    expect(refused.map(({ error }) => error.message.split(":")[0])).toEqual([names[0], names[1], names[1]]);
  });

  it.each(["BadSensorFailure", "UncertainLastUsableValue"])("takes %s for unreadable", async (status) => {
    const port = uaPort(plc.port);
    plc.set("M.Bit", false, status);
    expect(await read(port, "M.Bit")).toEqual([says(status)]);
    plc.set("M.Bit", true);
    expect(await read(port, "M.Bit", pointOf(port, "M.Bit", "LREAL"))).toEqual([true, 1]);
  });

  it("writes each type exactly, and refuses what would be rounded or cut", async () => {
    const port = uaPort(plc.port);
    const good = { "M.Byte": 255, "M.Long": -(2 ** 40), "M.Real": 0.5, "M.Time": "2026-01-02T03:04:05Z" };
    expect(await write(port, good)).toBeUndefined();
    const bad = {
      "M.Byte": 256,
      "M.Int": 1.5,
      "M.Long": 2 ** 60,
      "M.Real": 2 ** 24 + 1,
      "M.Bit": 2,
      "M.Text": 5,
    };
    plc.writes.length = 0;
    for (const [name, value] of Object.entries(bad)) {
      expect(await write(port, { [name]: value })).toMatchObject({ kind: "value", outcome: "unsent" });
      expect(() => port.checkValue(pointOf(port, name), value)).toThrow("does not fit");
    }
    expect([plc.writes, await read(port, ...Object.keys(good))]).toEqual([[], Object.values(good)]);
  });

  it("changes only the element or the bit that is written, and scales a tag", async () => {
    const port = uaPort(plc.port, { tags: [{ name: "Level", address: "/M/Numbered[0]", scale: 0.1 }] });
    plc.add("M.Flags", { type: "Int16", value: [1, 1] });
    expect(await write(port, { "M.Flags[1].15": true, "M.Flags[1].0": false })).toBeUndefined();
    await port.write([{ address: port.resolve("Level"), value: 1.2 }]);
    expect([plc.get("M.Flags"), plc.get("M.Numbered")]).toEqual([
      [1, -32768],
      [12, 11],
    ]);
  });

  it("does not write an element to a server that would take it for the whole array", async () => {
    const ignoresRanges = tapped((name, run, args) =>
      name === "read" ? run(args[0].map((node) => ({ ...node, index: undefined }))) : run(...args),
    );
    const port = uaPort(plc.port, {}, undefined, ignoresRanges);
    expect(await write(port, { "M.Words[0]": 9 })).toMatchObject({
      outcome: "unsent",
      message: says("one element"),
    });
    expect(await read(port, "M.Words[0]")).toEqual([1]);
  });

  it("reads the types again after an outage", async () => {
    const cable = await cableTo(plc.port);
    const port = uaPort(cable.port);
    plc.add("M.Changes", { type: "Int16", value: 0 });
    await write(port, { "M.Changes": 1 });
    cable.pull();
    await expect.poll(() => port.state).toBe("disconnected");
    plc.add("M.Changes", { type: "Double", value: 0 });
    cable.plug();
    await expect.poll(() => port.state).toBe("connected");
    expect([await write(port, { "M.Changes": 1.25 }), plc.get("M.Changes")]).toEqual([undefined, 1.25]);
  });
});

describe("requests", () => {
  it("looks up in one pass after an outage what was used before it", async () => {
    const cable = await cableTo(plc.port);
    const port = uaPort(cable.port);
    plc.add("Late.Gap", { type: "Int16", value: 0 });
    await read(port, "M.Int");
    await write(port, { "/Late/Gap": 1 });
    cable.pull();
    await expect.poll(() => port.state).toBe("disconnected");
    plc.add("Late.Gap", { type: "Double", value: 0 });
    cable.plug();
    await expect.poll(() => port.state).toBe("connected");
    await read(port, "M.Int");
    plc.requests.length = 0;
    expect(await write(port, { "/Late/Gap": 1.25 })).toBeUndefined();
    expect([sent("Browse"), sent("Read").flat().includes("Late.Gap")]).toEqual([[], false]);
  });

  it("keeps within the server's limits, with a module's two words in one request", async () => {
    const port = uaPort(plc.port);
    const words = ["M.FromOne[2]", "M.Words"].map((text) => port.wordsAt(pointOf(port, text), 2));
    const points = [...MANY.slice(0, LIMIT - 1), ...words, ...MANY.slice(LIMIT - 1)];
    await read(port, ...points);
    plc.requests.length = 0;
    expect((await read(port, ...points)).slice(LIMIT - 2, LIMIT + 2)).toEqual([
      LIMIT - 2,
      [22, 23],
      [1, 32768],
      LIMIT - 1,
    ]);
    expect(sent("Read").find((ids) => ids.includes(6002))).toContain(6003);
    expect(await write(port, Object.fromEntries(MANY.map((name, at) => [name, at])))).toBeUndefined();
    expect(sent("Write").map(({ length }) => length)).toEqual([12, 12, 6]);
    expect(Math.max(...sent("Read").map(({ length }) => length))).toBe(LIMIT);
  });

  it("sends a request bit only after its number, and nothing behind a state that is refused", async () => {
    const port = uaPort(plc.port);
    plc.add("M.State", { type: "Int32", value: 0 });
    plc.requests.length = 0;
    await write(port, { "M.State": 6, "M.Int": 1, "M.Bit": true });
    expect(sent("Write")).toEqual([["M.State", "M.Int"], ["M.Bit"]]);
    plc.setWritable("M.State", false);
    const outcomes = [
      await write(port, { "M.State": 9, "M.Int": 2 }),
      await write(port, { "M.State": 9, "M.Int": 3 }),
    ];
    expect([...outcomes.map(({ outcome }) => outcome), plc.get("M.Int")]).toEqual(["unknown", "refused", 2]);
  });

  it("sends no heartbeat behind a state that is refused for the first time", async () => {
    const port = uaPort(plc.port);
    plc.add("M.State", { type: "Int32", value: 6 });
    await write(port, { "M.State": 6, "M.Int": 1 });
    plc.setWritable("M.State", false);
    const beat = { address: pointOf(port, "M.Int"), value: 2, followsStrictly: true };
    const failure = await port
      .write([{ address: pointOf(port, "M.State"), value: 9 }, beat])
      .catch((error) => error);
    expect([failure.outcome, plc.get("M.Int")]).toEqual(["refused", 1]);
  });

  it("repeats no look-up for a write that keeps being refused", async () => {
    const port = uaPort(plc.port);
    await write(port, { "/M/Fixed": 0 });
    plc.requests.length = 0;
    expect((await write(port, { "/M/Fixed": 0 })).outcome).toBe("refused");
    expect(sent("Browse")).toEqual([]);
  });

  it("names the cure for a slow reply, and for a port that is no OPC UA server's", async () => {
    const cable = await cableTo(plc.port);
    const port = uaPort(cable.port, { timeout: 2000 });
    await read(port, "M.Int");
    cable.mute(true);
    await expect(read(port, "M.Int")).rejects.toThrow("raise the connection's Timeout");
    cable.pull();
    await expect(read(uaPort(cable.port), "M.Int")).rejects.toThrow("Check that this port is");
  });

  it("asks the writer again when the thread was too busy to send", async () => {
    let isWanted = true;
    const busy = tapped(async (name, run, args) =>
      name === "write" && isWanted ? ((isWanted = false), "stale") : run(...args),
    );
    const port = uaPort(plc.port, {}, undefined, busy);
    plc.writes.length = 0;
    const failure = await write(
      port,
      { "M.Int": 77 },
      { unless: () => (isWanted ? undefined : "Too late.") },
    );
    expect([failure.outcome, plc.writes]).toEqual(["unsent", []]);
  });

  it("does not send a write again when the server has forgotten the session", async () => {
    const port = uaPort(plc.port);
    await write(port, { "M.Int": 4 });
    const { engine } = plc.server;
    for (const { authenticationToken } of Object.values<any>(engine._sessions))
      engine.closeSession(authenticationToken, true, "Timeout");
    const failure = await write(port, { "M.Int": 5 });
    await expect.poll(() => port.state).toBe("connected");
    expect([failure.isOutage, await read(port, "M.Int")]).toEqual([true, [4]]);
  });

  it("says when the server does not run", async () => {
    const port = uaPort(plc.port);
    plc.server.engine.setServerState(3);
    onTestFinished(() => plc.server.engine.setServerState(0));
    await read(port, "M.Int");
    expect(port.isCpuStopped).toBe(true);
  });
});

describe("security", () => {
  async function explore<Result>(
    work: (explorer: Explorer) => Promise<Result>,
    config = {},
    login?,
    dialer = inThreadDialer(),
  ) {
    const explorer = new Explorer(settingsFor(plc.port, config, login), dialer, systemClock);
    return work(explorer).finally(() => explorer.close());
  }
  const test = (...given) => explore((explorer) => explorer.test(), ...given);

  it.each(["encrypt", "sign", "none"])(
    "with %s, only the trusted certificate gets the password",
    async (security) => {
      plc.logins.length = 0;
      const untrusted = await test({ security }, LOGIN);
      const changed = await test({ security, trusted: "AB".repeat(32) }, LOGIN);
      expect([untrusted.error, untrusted.offer?.certificate?.sha256, changed.error, plc.logins]).toEqual([
        says("not trusted"),
        fingerprint,
        says("another certificate"),
        [],
      ]);
      const port = uaPort(plc.port, { security, trusted: fingerprint }, LOGIN);
      expect([await read(port, "M.Fixed"), plc.logins]).toEqual([[7], [LOGIN.user]]);
    },
  );

  it("tells once more, also to the polls, when the server is back from an outage and turns us away", async () => {
    let isRenewed = false;
    const renewing = tapped(async (name, run, args) => {
      const result = await run(...args);
      return name === "reach" && isRenewed ? { ...result, certificate: { sha256: "AB" } } : result;
    });
    const cable = await cableTo(plc.port);
    const port = uaPort(cable.port, { trusted: fingerprint }, undefined, renewing);
    const [outages, failures]: string[][] = [[], []];
    port.on("outage", ({ statusText }) => outages.push(statusText));
    port.poll(
      { items: [{ name: "Bit", address: pointOf(port, "M.Bit") }], interval: 50 },
      { read: () => undefined, failed: ({ statusText }) => failures.push(statusText) },
    );
    await read(port, "M.Bit");
    cable.pull();
    await expect.poll(() => port.state).toBe("disconnected");
    isRenewed = true;
    cable.plug();
    await expect.poll(() => port.lastError?.statusText).toBe("certificate changed");
    (port as any).client.retryNow();
    await new Promise((resolve) => setTimeout(resolve, 500));
    const told = ["connection lost", "certificate changed"];
    expect([outages, failures]).toEqual([told, told]);
  });

  it("names a wrong password", async () => {
    const { error } = await test({ security: "encrypt", trusted: fingerprint }, { ...LOGIN, password: "no" });
    expect(error).toContain("refused the login");
  });

  it("says when the server does not trust the gateway", async () => {
    const store = plc.server.serverCertificateManager;
    const check = vi
      .spyOn(store, "checkCertificate")
      .mockResolvedValue(require("node-opcua").StatusCodes.BadCertificateUntrusted);
    onTestFinished(() => check.mockRestore());
    expect((await test({ security: "encrypt", trusted: fingerprint })).error).toContain(
      "Make the PLC trust this gateway",
    );
  });

  it("sends a password in clear only by the user's choice", async () => {
    const tokens = plc.server.endpoints[0].endpointDescriptions().flatMap((each) => each.userIdentityTokens);
    const policies = tokens.map(({ securityPolicyUri }) => securityPolicyUri);
    onTestFinished(() => tokens.forEach((token, at) => (token.securityPolicyUri = policies[at])));
    for (const token of tokens) token.securityPolicyUri = "http://opcfoundation.org/UA/SecurityPolicy#None";
    plc.logins.length = 0;
    expect([(await test({ trusted: fingerprint }, LOGIN)).error, plc.logins]).toEqual([says("in clear"), []]);
    expect((await test({ trusted: fingerprint, clearPassword: true }, LOGIN)).error).toBeUndefined();
  });

  it("lists a node's children, and every value below a node", async () => {
    const { nodes } = await explore((explorer) => explorer.list("/M"));
    const fixed = { address: "ns=1;s=M.Fixed", name: "Fixed", type: "Int32", value: "7", isReadOnly: true };
    expect(nodes.filter(({ isReadOnly }) => isReadOnly)).toContainEqual(fixed);
    expect(nodes.find(({ name }) => name === "Int")?.isReadOnly).toBeUndefined();
    plc.add("Rows.1.Id", { type: "Int32", value: 0 });
    const found = await explore((explorer) => explorer.search(""));
    expect(Object.fromEntries(found.nodes.map(({ name, address }) => [name, address]))).toMatchObject({
      "M.Words[2]": "ns=1;s=M.Words[2]",
      "M.FromOne[1]": "ns=1;i=6001",
      "Many.N29": "ns=1;s=Many.N29",
      "Rows[1].Id": "ns=1;s=Rows.1.Id",
    });
  });
});
