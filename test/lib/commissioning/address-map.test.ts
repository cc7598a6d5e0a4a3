import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addressMap, describeOverlap } from "../../../lib/commissioning/map/address-map";
import { searchMap } from "../../../lib/commissioning/map/search";
import { labelsOf } from "../../../lib/commissioning/plc/labels";
import { describeSpan, joinSpans } from "../../../lib/layout/span";
import { usesOf } from "../../../nodes/shared/editor/plc-usage/node-uses";
import { halfOf, machinesOf } from "../../../nodes/shared/editor/plc-usage/plc-halves";
import { plcsOf } from "../../../nodes/shared/editor/plc-usage/plcs";
import { EXAMPLES } from "../../support/examples";
import { readExample } from "../../support/node-red";

const TAGS = [
  { name: "Speed", address: "D200:REAL" },
  { name: "Capper.Cmd_Abort", address: "M10" },
  { name: "Capper.StateEcho", address: "D10" },
];
const node = (type: string, name: string, properties: object = {}) => ({
  ...{ id: name, name, type, z: "tab", connection: "plc", unit: "unit" },
  ...properties,
});
const module = (name: string, plcAddress: string, more = {}) =>
  node("packml-control-module", name, { plcAddress, ...more });
const write = (name: string, address: string, more = {}) => node("melsec-write", name, { address, ...more });
const read = (name: string, ...tags: string[]) => node("melsec-read", name, { tags });
const link = (more = {}) => node("packml-plc-link", "Link", { role: "lead", ...more });
const plcOf = (nodes: any[], limits = {}) =>
  plcsOf([
    { id: "tab", type: "tab", env: [{ name: "ON_TAB", type: "str", value: "D700" }] },
    { id: "plc", type: "melsec-connection", name: "PLC", tags: TAGS },
    { id: "unit", type: "packml-unit", name: "Packer", limits },
    ...nodes,
  ])[0];
const mapOf = (nodes: any[], limits = {}) => addressMap(usesOf(plcOf(nodes, limits)));
const rows = (nodes: any[]) =>
  mapOf(nodes)
    .ranges.filter(({ user }) => user.id !== "plc")
    .map((range) => `${describeSpan(range)} ${range.access} ${range.user.label}`);
const conflicts = (nodes: any[], limits = {}) =>
  mapOf(nodes, limits)
    .overlaps.filter(({ isConflict }) => isConflict)
    .map(describeOverlap);

describe("a products node", () => {
  const products = (more = {}) =>
    node("packml-products", "Recipe", {
      parameters: [{ name: "Gap" }, { name: "Seal", address: "D100:REAL", actual: "D110" }],
      ...more,
    });

  it("is in the map, and in conflict where another node writes or obeys a parameter's address", () => {
    expect(rows([products()])).toEqual([
      expect.stringMatching(/^D100.*reads and writes Recipe$/),
      "D110 reads Recipe",
    ]);
    expect(conflicts([products(), read("Look", "D100"), write("Feed", "D110")])).toEqual([]);
    expect(conflicts([products(), write("Other", "D101")])).toHaveLength(1);
    expect(conflicts([products(), module("Belt", "D100")])).toHaveLength(1);
  });

  it("gives each parameter a label of its own name, at its own address or else in the link", () => {
    const labels = (recipe: object) =>
      labelsOf(halfOf(machinesOf(plcOf([link(), recipe]))[0]).half)
        .filter(({ name }) => /^(Parameter|Actual)\./.test(name))
        .map(({ name, address }) => `${name} ${address}`);
    expect(labels(products())).toEqual([
      "Parameter.Gap D2208:REAL",
      "Parameter.Seal D100:REAL",
      "Actual.Seal D110",
    ]);
    expect(labels(products({ connection: "", parameters: [{ name: "Gap" }] }))).toEqual([
      "Parameter.Gap D2208:REAL",
    ]);
  });
});

describe("a panel table", () => {
  const table = (...items: object[]) =>
    node("packml-panel-table", "Keys", { items: items.map((row, id) => ({ id, ...row })) });
  const jog = { name: "Jog", kind: "hold", address: "M900" };

  it("is in the map, and in conflict where a row writes what another writes or an alarm reads", () => {
    expect(rows([table(jog, { kind: "lamp", address: "X0" }, { kind: "lamp", address: "X1" })])).toEqual([
      "M900 reads and writes Keys",
      "X0–X1 reads Keys",
    ]);
    expect(conflicts([table(jog, { kind: "lamp", address: "M900" })])).toEqual([]);
    expect(conflicts([table(jog, { name: "Feed", kind: "button", address: "M900" })])).toEqual([
      "M900: Keys reads and writes its hold key Jog, and Keys reads and writes its button Feed.",
    ]);
    const alarms = node("packml-alarm-table", "Alarms", { alarms: [{ id: 1, address: "M900" }] });
    expect(conflicts([table(jog), alarms])).toHaveLength(1);
  });

  it("gives the PLC's program its keys to reset", () => {
    const keys = table(
      { ...jog, group: "Film" },
      { ...jog, group: "Belt", address: "M901" },
      { address: "D5" },
    );
    const { half, leftOut } = halfOf(machinesOf(plcOf([link(), keys]))[0]);
    expect([half.items.map(({ name, isKey }) => [name, isKey]), leftOut]).toEqual([
      [
        ["Film / Jog", true],
        ["Belt / Jog", true],
        ["D5", false],
      ],
      [],
    ]);
  });
});

describe("an alarm table's words", () => {
  const code = (id: number, address = "D320:DINT") => ({
    id,
    address,
    when: "=",
    limit: id,
    message: "Drive",
  });
  const table = (...alarms: object[]) => node("packml-alarm-table", "Alarms", { alarms });

  it("are in the map once, and in conflict with what writes them or obeys them", () => {
    expect(mapOf([table(code(1), code(2), { id: 3 })])).toMatchObject({ overlaps: [], unknowns: [] });
    expect(conflicts([table(code(1), code(2)), write("Write", "D321")])).toEqual([
      "D321: Alarms reads alarm 1 and 1 more, and Write writes D321.",
    ]);
    expect(conflicts([table(code(1, "D501")), module("Belt", "D500")]).join()).toContain("its work is done");
  });

  it("have one label each, of the word's type", () => {
    const { half, leftOut } = halfOf(
      machinesOf(plcOf([table(code(1), code(2), code(3, "Speed"), { id: 4 })]))[0],
    );
    expect([labelsOf(half), leftOut]).toMatchObject([
      [
        { name: "Alarm.1.Value", address: "D320:DINT" },
        { name: "Alarm.3.Value", address: "D200:REAL", comment: "Drive" },
      ],
      [],
    ]);
  });
});

describe("the address map", () => {
  it("lists each kind of node, and none of another connection", () => {
    const alarms = ["D300.E", "D300.F", "D301.0", "M7"].map((address, index) => ({ id: index + 1, address }));
    expect(
      rows([
        read("Read", "Speed", "D202,3", "X1F"),
        write("Write", "D100:STRING(9)"),
        write("Other", "D1", { connection: "elsewhere" }),
        module("Belt", "D500"),
        node("packml-equipment-module", "Capper", { plcAddress: "Capper" }),
        node("packml-alarm-table", "Alarms", { alarms }),
        node("packml-panel-item", "Jog", { kind: "hold", address: "M900" }),
        node("packml-panel-item", "Lamp", { kind: "lamp", address: "M901" }),
        link({ listedOnly: true }),
      ]),
    ).toEqual([
      "D10 reads Capper",
      "D100–D104 writes Write",
      "D200–D204 reads Read",
      "D300.E–D301.0 reads Alarms",
      "D500–D501 reads Belt",
      "D2150 reads Link",
      "D2151 reads and writes Link",
      "D2152 writes Link",
      "M7 reads Alarms",
      "M10 reads Capper",
      "M900 reads and writes Jog",
      "M901 reads Lamp",
      "X1F reads Read",
    ]);
  });

  it("goes into subflows, with the variables of instances, groups and tabs", () => {
    const text = (name: string, value: string, type = "str") => ({ name, type, value });
    const instance = (id: string, type: string, z: string, env: object[], more = {}) => ({
      id,
      name: id,
      type: `subflow:${type}`,
      z,
      env,
      ...more,
    });
    expect(
      rows([
        { id: "lane", type: "subflow", env: [text("AT", "D600"), text("PLC", "", "conf-type")] },
        module("Belt", "${AT}", { z: "lane", connection: "${PLC}" }),
        { id: "pair", type: "subflow", env: [] },
        instance("Inner", "lane", "pair", [text("AT", "D${N}", "env"), text("PLC", "plc", "conf-type")]),
        instance("Left", "lane", "tab", [text("PLC", "plc", "conf-type")]),
        instance("Right", "lane", "tab", [text("AT", "ON_TAB", "env"), text("PLC", "plc", "conf-type")]),
        { id: "group", type: "group", z: "tab", env: [text("N", "800", "num")] },
        instance("Outer", "pair", "tab", [], { g: "group" }),
        { id: "unused", type: "subflow" },
        write("Never", "D1", { z: "unused" }),
      ]),
    ).toEqual([
      "D600–D601 reads Left / Belt",
      "D700–D701 reads Right / Belt",
      "D800–D801 reads Outer / Inner / Belt",
    ]);
  });

  it("reports all conflicts at once, those within a link too", () => {
    const nodes = [
      link(),
      module("A", "D500"),
      module("B", "D501"),
      write("W", "R5"),
      write("V", "ZR4:DINT"),
    ];
    expect(conflicts(nodes, { products: 3 }).map((sentence) => sentence.split(":")[0])).toEqual([
      ...["D501", "D2150", "D2151", "D2152", "D2160–D2513", "D3300–D3677", "ZR5"],
    ]);
  });

  it("takes watching, and a disabled node, for harmless", () => {
    const nodes = [
      link(),
      module("A", "D500"),
      read("R", "D501", "D2162"),
      write("Off", "D500", { d: true }),
    ];
    expect([mapOf(nodes).overlaps.length, conflicts(nodes)]).toEqual([3, []]);
  });

  it("says what it cannot know, and keeps the rest of that node", () => {
    const nodes = [
      read("R", "D1", "${FROM_OS}", "Nonsense"),
      write("W", ""),
      link({ bases: { admin: "M1" } }),
    ];
    expect(rows(nodes)).toEqual(["D1 reads R"]);
    expect(mapOf(nodes).unknowns.map(({ reason }) => reason)).toEqual(
      ["variable FROM_OS", 'no tag "Nonsense"', "come in messages", "Admin words"].map((part) =>
        expect.stringContaining(part),
      ),
    );
  });

  it("finds exactly the pairs that share a word", () => {
    const run = fc.record({ first: fc.nat(40), count: fc.integer({ min: 1, max: 12 }) });
    const property = fc.property(fc.array(run, { maxLength: 12 }), (runs) => {
      const pairs = runs.flatMap((one, index) =>
        runs
          .slice(index + 1)
          .filter((other) => one.first < other.first + other.count && other.first < one.first + one.count),
      );
      expect(
        conflicts(runs.map(({ first, count }, index) => write(`W${index}`, `D${first},${count}`))),
      ).toHaveLength(pairs.length);
    });
    fc.assert(property, { seed: 11, numRuns: 100 });
  });

  it.each([
    ["D500.0", /act as the module's command inactive/],
    ["D500.1", /^D500.1: Belt reads its two words, and Alarms reads alarm 1. .* command Reset/],
    ["D500.2", /command Start/],
    ["D501.3", /its work is done/],
    ["M8101", /act as Command.CmdChangeRequest/],
    ["D500.8", /^$/],
    ["D500.F", /^$/],
    ["M10", /^$/],
  ])("judges an alarm at %s", (address, verdict) => {
    const alarms = node("packml-alarm-table", "Alarms", { alarms: [{ id: 1, address }] });
    expect(conflicts([module("Belt", "D500"), module("Capper", "Capper"), link(), alarms]).join()).toMatch(
      verdict,
    );
  });

  it.each([
    [{ host: "plc.test", port: 5000 }, { host: "PLC.test", port: 5001, transport: "udp" }, 1],
    [{ host: "plc.test" }, { host: "plc.test", network: 1, pc: 2 }, 0],
    [{ host: "127.0.0.1", port: 5000 }, { host: "localhost", port: "5000" }, 1],
    [{ host: "127.0.0.1", port: 5000 }, { host: "127.0.0.1", port: 5001 }, 0],
    [
      { transport: "serial-tcp", host: "box.test", port: 1 },
      { transport: "serial-tcp", host: "box.test", port: 2 },
      0,
    ],
    [{ host: "" }, { host: "" }, 0],
  ])("compares the connections %j and %j", (one, other, count) => {
    const [plc] = plcsOf([
      { id: "tab", type: "tab" },
      { id: "plc", type: "melsec-connection", ...one },
      { id: "second", type: "melsec-connection", name: "Second", ...other },
      node("packml-equipment-module", "Infeed"),
      module("Belt", "D500", { wires: [["Infeed"]] }),
      write("Recipe", "D501", { connection: "second" }),
    ]);
    expect(addressMap(usesOf(plc)).overlaps.map(describeOverlap)).toEqual(
      Array(count).fill("D501: Infeed / Belt reads its two words, and Recipe (through Second) writes D501."),
    );
  });

  it("finds no conflict in the case packer or the bagger, and reads every example", () => {
    const maps = (name: string) => plcsOf(readExample(name)).map((plc) => addressMap(usesOf(plc)));
    expect(maps("case-packer")).toMatchObject([{ overlaps: [], unknowns: [] }]);
    expect(maps("bagger")[0].overlaps.filter(({ isConflict }) => isConflict)).toEqual([]);
    const reasons = EXAMPLES.flatMap(maps).flatMap(({ unknowns }) => unknowns.map(({ reason }) => reason));
    expect(reasons.filter((reason) => !reason.includes("come in messages"))).toEqual([]);
  });
});

describe("a machine's half", () => {
  const exported = (nodes: any[], limits = {}) => machinesOf(plcOf(nodes, limits)).map(halfOf);

  it("tells namesakes apart by their parents, and names what it leaves out", () => {
    const [{ half, leftOut }] = exported([
      ...["Infeed", "Outfeed"].map((name) => node("packml-equipment-module", name, { connection: "" })),
      module("Belt", "D500", { id: "a", wires: [["Infeed"]] }),
      module("Belt", "D502", { id: "b", wires: [["Outfeed"]] }),
      module("Capper", "Capper"),
      module("Bad", "M5"),
    ]);
    expect(labelsOf(half).map(({ name }) => name)).toEqual([
      ...["Infeed / Belt.Commands", "Infeed / Belt.Done", "Outfeed / Belt.Commands", "Outfeed / Belt.Done"],
      ...["Capper.Cmd_Abort", "Capper.StateEcho"],
    ]);
    expect(leftOut).toEqual([expect.stringMatching(/^Bad: M5 is not a word/)]);
  });

  it("keeps the labels of two units in one PLC apart", () => {
    const other = { id: "other", type: "packml-unit", name: "Sealer" };
    const halves = exported([
      other,
      module("Belt", "D500"),
      module("Belt", "D502", { id: "b", unit: "other" }),
    ]);
    expect(halves.map(({ half }) => labelsOf(half)[0].name)).toEqual([
      "Packer.Belt.Commands",
      "Sealer.Belt.Commands",
    ]);
  });

  it("exports nothing for a link that could not run", () => {
    expect(() => exported([link()], { products: 3 })).toThrow(/Link: .*overlaps/);
  });
});

describe("searching the map", () => {
  const plc = plcOf([link(), module("Belt", "D500")]);
  const { ranges } = addressMap(usesOf(plc));
  const found = (search: string) =>
    searchMap(ranges, search, plc.tags).map(({ cells }) => `${cells[0]} ${cells[4]}`);

  it.each(["Status.Parameter[0].Value", " status_parameter_0_value ", "D2208", "d2209"])(
    "finds a tag in the middle of a range by %j",
    (search) => expect(found(search)).toEqual(["D2208–D2209 Status.Parameter[0].Value"]),
  );

  it("finds a node's whole range by its name, nothing at a free address, and all with no text", () => {
    expect([found("belt"), found("D502")]).toEqual([["D500–D501 its two words"], []]);
    expect(found("")).toHaveLength(ranges.length);
  });

  it("joins the ranges that touch, for a summary", () => {
    const written = ranges.filter(({ access }) => access !== "reads");
    expect(joinSpans(written).map(describeSpan)).toEqual([
      "D2151–D2152",
      "D2160–D3213",
      "D3300–D11531",
      "M8100–M8106",
    ]);
  });
});
