import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  escapeName,
  formatAddress,
  NodeAddressing,
  parseAddress,
  stepsOf,
} from "../../../lib/opcua-client/address";
import { clientSettingsOf, endpointOf } from "../../../lib/opcua-client/settings";
import { Unit } from "../../../lib/packml";
import { PlcError } from "../../../lib/plc/errors";
import { intersects } from "../../../lib/plc/points";
import { matchPackTags } from "../../../nodes/shared/editor/opcua/find-packtags";

const piecesOf = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((all) => all.join(""));

describe("an OPC UA address", () => {
  it.each([
    ['ns=3;s="DB"."Speed"', { node: 'ns=3;s="DB"."Speed"' }],
    [" NS=0;I=0085 ", { node: "i=85" }],
    [
      "nsu=urn:plc;s=|var|App.GVL.Bits[12].15",
      { node: "nsu=urn:plc;s=|var|App.GVL.Bits", index: 12, bit: 15 },
    ],
    ["ns=2;s=Channel.40001", { node: "ns=2;s=Channel.40001" }],
    ["/PLC/3:Words[4..5]", { node: "/PLC/3:Words", index: 4, count: 2 }],
  ])("reads %s", (text, point) => {
    expect(parseAddress(text)).toEqual({ type: "LREAL", isUntyped: true, count: 1, ...point });
  });

  it.each([
    "",
    "D100",
    "ns=70000;i=1",
    "ns=1;i=Speed",
    "ns=1;g=12",
    "/PLC//Speed",
    "/A&",
    "/A[5..4]",
    "/A[0..1].3",
  ])("refuses %j", (text) => expect(() => parseAddress(text)).toThrow("is not an address"));

  it("either refuses a text, or formats it so that it reads the same again", () => {
    const head = fc.constantFrom("/", "ns=1;s=", "i=", "nsu=u;s=", "ns=2;b=", "");
    const tail = piecesOf(
      "A",
      "7",
      "0",
      "/",
      "&",
      ":",
      ".",
      ".3",
      "[",
      "]",
      "[2]",
      "[2..3]",
      "[2..2]",
      " ",
      ";",
      '"',
    );
    fc.assert(
      fc.property(head, tail, (start, rest) => {
        let point;
        try {
          point = parseAddress(start + rest);
        } catch (thrown) {
          return void expect(thrown).toBeInstanceOf(PlcError);
        }
        expect(parseAddress(formatAddress(point))).toEqual(point);
      }),
      { numRuns: 2000 },
    );
  });

  it("takes any name in a path", () => {
    fc.assert(
      fc.property(fc.string({ minLength: 1 }), (name) => {
        expect(stepsOf(`/${escapeName(name)}/2:${escapeName(name)}`)).toEqual([
          { name },
          { name, namespace: 2 },
        ]);
      }),
    );
  });

  it("shares memory with its own array and word, and with nothing else", () => {
    const book = new NodeAddressing();
    const shares = (other: string) =>
      intersects(book.spanOf(book.resolve("/A[900000].3")), book.spanOf(book.resolve(other)));
    expect(["/A", "/A[900000]", "/A[900000].4", "/A[900001]", "/B"].map(shares)).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
  });
});

describe("an OPC UA connection's settings", () => {
  it("spells an endpoint in one way, or refuses it", () => {
    expect(() => endpointOf("opc.tcp//127.0.0.1:4840")).toThrow("must be the server's address");
    expect([" PLC1 ", "OPC.TCP://[::1]:4841/UA/Server"].map(endpointOf)).toEqual([
      "opc.tcp://plc1:4840",
      "opc.tcp://[::1]:4841/UA/Server",
    ]);
    fc.assert(
      fc.property(piecesOf("opc.tcp://", "http://", "plc", ":", "4840", "0", "/", " ", "@"), (text) => {
        let endpoint;
        try {
          endpoint = endpointOf(text);
        } catch (thrown) {
          return void expect(String(thrown)).toContain("must be the server's address");
        }
        expect(endpointOf(endpoint)).toBe(endpoint);
      }),
    );
  });

  it("encrypts unless it is told not to, and takes only a whole fingerprint", () => {
    const endpoint = "127.0.0.1";
    expect(clientSettingsOf({ endpoint })).toMatchObject({
      security: "encrypt",
      trusted: "",
      clearPassword: false,
    });
    expect(() => clientSettingsOf({ endpoint, trusted: "AB:CD" })).toThrow("SHA-256");
  });
});

describe("finding PackTags", () => {
  const { catalog } = new Unit({}).tags;
  function match(names: string[], labelPrefix = "") {
    const nodes = names.map((name) => ({ name, address: name }));
    const found = matchPackTags(nodes, { under: "ns=3;i=9", catalog, labelPrefix });
    return { ...found, tags: Object.fromEntries(found.tags.map(({ tag, address }) => [tag.name, address])) };
  }

  it("knows any spelling, and tells of a second variable for one tag", () => {
    const names = ["A.Sts.StateCurrent", "A.Command_CntrlCmd", "A.Admin.ProdProcessedCount[0].Count"];
    const { tags, others } = match([...names, "A.Oil", "A.Belt.StateCurrent"]);
    expect(tags).toEqual({
      "Status.StateCurrent": names[0],
      "Command.CntrlCmd": names[1],
      "Admin.ProdProcessedCount[0].Count": names[2],
    });
    expect(others).toMatchObject([
      { name: "A.Oil", isRival: false },
      { name: "A.Belt.StateCurrent", isRival: true },
    ]);
  });

  it("takes the first element for the first, whether the PLC counts from 0 or from 1", () => {
    const expected = {
      "Admin.ProdProcessedCount[0].Count": "Admin.ProductData[1].ProcessedCount",
      "Status.Parameter[0].Value": "Status.Parameter_REAL[1].Value",
      "Status.Parameter[1].Value": "Status.Parameter_REAL[2].Value",
      "Status.Product[0].ProcessVariables[0].ID": "Status.Product[1].ProcessVariables[1].Id",
      "Admin.Alarm[0].ID": "Admin.Alarm[0].ID",
      "Admin.Alarm[1].ID": "Admin.Alarm[1].ID",
      "Admin.StopReason.ID": "Admin.StopReason[1].Id",
      "Admin.ModeCurrentTime[1]": "Admin.ModeCurrentTime[1]",
    };
    const { tags, fromOne } = match([...Object.values(expected), "Oven[1].Heat"]);
    expect(tags).toEqual(expected);
    expect(fromOne).toEqual(["ProductData", "Parameter_REAL", "Product", "ProcessVariables"]);
  });

  it("never takes tags of two machines", () => {
    const names = ["B_Status_StateCurrent", "B_Status_MachSpeed", "Status_StateCurrent", "Command_CntrlCmd"];
    expect(Object.values(match(names, "B").tags).sort()).toEqual(names.slice(0, 2).sort());
    expect(Object.values(match(names).tags).sort()).toEqual(names.slice(2).sort());
    expect(() => match(["A.Sts.StateCurrent", "B.Sts.StateCurrent"])).toThrow("Several machines");
  });
});
