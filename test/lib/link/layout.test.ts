import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildLayout, type LayoutOptions } from "../../../lib/layout/layout";
import { takeClaim } from "../../../lib/deploy/claims";
import { Keeper } from "../../../lib/deploy/keeper";
import { writeClaimOf } from "../../../lib/link/slot-access";
import { placementProblem } from "../../../lib/layout/place";
import { describeRange, rangesOf } from "../../../lib/layout/ranges";
import { exportedTags, matchImported } from "../../../lib/layout/tag-files";
import { fromPlc, toPlc } from "../../../lib/link/values";
import { SimulatedClock } from "../../../lib/packml";
import { SimulatedLine } from "../../support/simulated-line";
import { decodeValue, encodeValue, formatAddress, type SeriesName } from "../../../lib/melsec";
import { exportTags, importTags } from "../../../lib/melsec/tag-files";
import { DEFAULT_LIMITS, DEFAULT_MODES, TagCatalog } from "../../../lib/packml";

const portOf = (settings = {}) => new SimulatedLine(new SimulatedClock(), settings).port();
const catalog = TagCatalog.of({ limits: DEFAULT_LIMITS, modes: DEFAULT_MODES });
const layoutOf = (options: Partial<LayoutOptions> = {}, series: SeriesName = "L") =>
  buildLayout(catalog, series, { role: "lead", ...options });
const placing = (places: Record<string, string>) => ({
  tags: Object.entries(places).map(([name, address]) => ({ name, address })),
});
const addresses = (options = {}) =>
  Object.fromEntries(layoutOf(options).slots.map(({ tag, address }) => [tag.name, formatAddress(address)]));
const written = (options = {}) => rangesOf(layoutOf(options).writes).map(describeRange);

describe("the layout", () => {
  it("has every PackTag, and writes only what the role owns", () => {
    expect(layoutOf().slots.length).toBe(catalog.tags.length + 3);
    expect(written()).toEqual(["D2151–D2152", "D2160–D3213", "D3300–D11531", "M8100–M8106"]);
    expect(written({ speedFromPlc: true }).slice(1, 3)).toEqual(["D2160–D2167", "D2170–D3213"]);
    expect(written({ role: "follow" })).toEqual(["D1000–D2049", "M8100–M8101"]);
  });

  it("moves bases, groups and tags, and moves nothing else", () => {
    const places = placing({
      "admin/alarm": "ZR100",
      "Admin.Alarm[0].ID": "D500",
      "Admin.AlarmHistory": "",
      "Status.StateChangeInProcess": "D501.3",
    });
    const moved = addresses({ bases: { command: "W100" }, ...places });
    expect(moved).toMatchObject({
      "Command.CntrlCmd": "W106:DINT",
      "Admin.Alarm[0].ID": "D500",
      "Admin.Alarm[0].Value": "ZR102:DINT",
      "Admin.Warning[0].ID": addresses()["Admin.Warning[0].ID"],
    });
    expect(moved).not.toHaveProperty(["Admin.AlarmHistory[95].ID"]);
    expect(written(places)).toContain("D501.3");
  });

  it("keeps only what is listed, and a leading link's own words", () => {
    const options = { listedOnly: true, ...placing({ "Status.StateCurrent": "D10" }) };
    expect(written(options)).toEqual(["D10", "D2151–D2152"]);
    expect(addresses({ ...options, role: "follow" })).toEqual({ "Status.StateCurrent": "D10" });
  });

  it.each([
    [{ bases: { status: "D2000" } }, /Command.Product.* overlaps Status.UnitModeCurrent \(D2000:DINT\)/],
    [placing({ "Status.StateCurrent": "D1007" }), /Command.CntrlCmd.* overlaps Status.StateCurrent/],
    [placing({ "Status.StateCurrent": "R5", "Status.StateRequested": "ZR4:DINT" }), /overlaps/],
    [placing({ "Status.StateChangeInProcess": "D1001.F" }), /overlaps/],
    [placing({ "Status.StateCurent": "D10" }), /Did you mean Status.StateCurrent/],
    [placing({ "Status.CurMachSpeed": "D10" }), /Status.CurMachSpeed: .*D500:REAL/],
    [placing({ "Status.StateCurrent": "D10,2" }), /is a list/],
    [placing({ "Status.StateCurrent": "D10", "status.statecurrent": "D20" }), /twice/],
    [placing({ "": "D10" }), /has no tag/],
    [placing({ "Command.CntrlCmd": "" }), /CmdChangeRequest needs Command.CntrlCmd/],
    [placing({ Link: "" }), /needs Link.Marker/],
    [{ role: "follow", ...placing({ Status: "" }) }, /needs Status.StateCurrent/],
    [{ bases: { commandBits: "D100" } }, /Command bits: give only its first bit/],
  ] as [object, RegExp][])("refuses %j", (options, cause) => {
    expect(() => layoutOf(options)).toThrow(cause);
  });

  it("keeps out of an FX3's special devices", () => {
    expect(() => layoutOf({}, "FX3")).toThrow(/special devices/);
    const bases = { admin: "R0", commandBits: "M2000", statusBits: "M2002" };
    expect(layoutOf({ bases }, "FX3").writes.length).toBeGreaterThan(1000);
  });

  it("refuses a second link that writes the same registers of one PLC", () => {
    const keeper = new Keeper();
    let nodes = 0;
    function claim(line: object = {}) {
      const [wanted, explain] = writeClaimOf(portOf(line), layoutOf().writes);
      return takeClaim(keeper, { ...wanted, nodeId: String(nodes++), unitId: "u" }, explain);
    }
    const releases = [claim(), claim({ port: 20483 })];
    expect(claim).toThrow(/Another PLC link/);
    releases.forEach((release) => release());
    expect(claim).toThrow(/Another PLC link/);
    keeper.sweep(expect.unreachable);
    expect(() => claim()()).not.toThrow();
  });

  it("either takes a row or says what is wrong with it", () => {
    const name = fc.oneof(fc.constantFrom("Status.MachSpeed", "Admin.Alarm", "Link.Marker"), fc.string());
    const address = fc.oneof(
      fc.stringMatching(/^(D|M|ZR)2\d{4}(\.1|:REAL|:DINT|,2)?$/),
      fc.string({ minLength: 1 }),
    );
    const property = fc.property(fc.record({ name, address }), (row) => {
      const problem = placementProblem(row, catalog, "L");
      if (problem) expect(() => layoutOf({ tags: [row] })).toThrow(problem.message);
      else expect(addresses({ tags: [row] })).not.toEqual(addresses());
    });
    fc.assert(property, { seed: 4, numRuns: 60 });
  });
});

describe("values", () => {
  const through = (name: string, address: string, value) => {
    const slot = layoutOf(placing({ [name]: address })).slots.find(({ tag }) => tag.name === name)!;
    const item = toPlc(portOf(), slot, value);
    return fromPlc(portOf(), slot, decodeValue(slot.address, encodeValue(item.address, item.value)));
  };

  it.each([
    ["Status.MaterialInterlocks", "D10:DINT", 0xffff_fffe, 0xffff_fffe],
    ["Status.MaterialInterlocks", "D10:INT", 0x8001, 0x8001],
    ["Status.CurMachSpeed", "D10:INT", 59.6, 60],
    ["Status.CurMachSpeed", "D10:REAL", 1234.56, 1234.56],
    ["Status.StateChangeInProcess", "D10:INT", true, true],
    ["Admin.Parameter[0].Name", "D10:STRING(4)", "a\0bcd", "a?bc"],
  ])("carries %s through %s", (name, address, value, back) => {
    expect(through(name, address, value)).toBe(back);
  });
});

describe("tag files", () => {
  it.each(["gxworks2", "kepware"] as const)(
    "exports the whole layout for %s, and reads it back",
    (format) => {
      const tags = exportedTags(layoutOf({ bases: { admin: "D4000" } }).slots);
      const exported = exportTags(tags, { format, series: "L" });
      const matches = matchImported(importTags(exported.content, { series: "L" }).tags, catalog, "L");
      expect(matches).toEqual({
        placements: tags.map(({ name, address }) => ({ name, address })),
        strangers: [],
        misfits: [],
      });
    },
  );

  it("picks the PackTags out of a Kepware file", () => {
    const file = readFileSync("test/fixtures/tag-files/kepware-tags.csv");
    const { placements, strangers } = matchImported(importTags(file, { series: "L" }).tags, catalog, "L");
    expect(placements).toHaveLength(4);
    expect(addresses()).toMatchObject(
      Object.fromEntries(placements.map(({ name, address }) => [name, address])),
    );
    expect(strangers).toEqual(["Io.DoorClosed", "Io.Faults"]);
  });

  it("knows the spellings of other tools, and guesses at none that is ambiguous", () => {
    const imported = placing({
      Sta_CurMachSpeed: "D10",
      "PackML.QPLC.Admin.Alarm_03.ID": "D12:DINT",
      CntrlCmd: "D14",
      Cmd_MaterialInterlocks: "M32,32",
      MachSpeed: "D16:REAL",
      Status_StateCurrent: "D18:REAL",
    }).tags;
    expect(matchImported(imported, catalog, "L")).toEqual({
      placements: placing({
        "Status.CurMachSpeed": "D10:INT",
        "Admin.Alarm[3].ID": "D12:DINT",
        "Command.CntrlCmd": "D14",
        "Command.MaterialInterlocks": "K8M32:UDINT",
      }).tags,
      strangers: ["MachSpeed"],
      misfits: [expect.stringContaining("Status_StateCurrent")],
    });
  });
});
