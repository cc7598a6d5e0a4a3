import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildLayout, ROLES, type LayoutOptions } from "../../../lib/layout/layout";
import { modbusScheme } from "../../../lib/layout/modbus-scheme";
import { withOffer } from "../../../lib/layout/offers";
import { opcuaScheme } from "../../../lib/layout/opcua-scheme";
import { stageOf, stagesFor } from "../../../lib/layout/pinned";
import { placementProblem } from "../../../lib/layout/place";
import { describeRange, rangesOf } from "../../../lib/layout/ranges";
import { offerRegisterGroup, offerRegisters } from "../../../lib/layout/register-offers";
import type { Scheme } from "../../../lib/layout/scheme";
import { ModbusAddressing, parseAddress, spanOf } from "../../../lib/modbus/address";
import { NodeAddressing } from "../../../lib/opcua-client/address";
import { DEFAULT_LIMITS, DEFAULT_MODES, TagCatalog } from "../../../lib/packml";

const MODBUS = modbusScheme(new ModbusAddressing());
const OPCUA = opcuaScheme(new NodeAddressing());
const sized = (limits = {}) => ({ limits: { ...DEFAULT_LIMITS, ...limits }, modes: DEFAULT_MODES });
const catalog = TagCatalog.of(sized());

function placed(scheme: Scheme, options: Partial<LayoutOptions> = {}, tags = catalog) {
  const { slots } = buildLayout(tags, scheme, { role: "lead", ...options });
  return Object.fromEntries(slots.map(({ tag, address }) => [tag.name, scheme.notation.format(address)]));
}
const row = (name: string, address: string) => ({ tags: [{ name, address }] });

describe("a link on Modbus", () => {
  it("is one small run, whatever a MELSEC's settings say, and has each tag in one place in both roles", () => {
    const ranges = ROLES.map((role) =>
      rangesOf(
        buildLayout(catalog, MODBUS, { role, essentialOnly: false, bases: { admin: "D1" } }).slots,
        MODBUS.notation,
      ).map(describeRange),
    );
    expect(ranges).toEqual([["HR1024–HR1170"], ["HR1024", "HR1027–HR1266"]]);
    const { "Link.Marker": _marker, "Link.GatewayHeartbeat": _beat, ...shared } = placed(MODBUS);
    expect(placed(MODBUS, { role: "follow" })).toMatchObject(shared);
  });

  it("moves no tag when the unit grows, and offers free registers for the new ones", () => {
    const grown = sized({ parameters: 20, processedCounts: 5 });
    const [larger, pinned] = [TagCatalog.of(grown), stagesFor([stageOf(sized())], grown)];
    expect(() => placed(MODBUS, { pinned }, larger)).toThrow("is new since this layout was saved");
    const options = { role: "lead" as const, pinned };
    const offers = offerRegisters(larger, MODBUS, options, [spanOf(parseAddress("HR1200,5"))]);
    expect(offers).toEqual([{ added1: "HR1210" }]);
    expect(placed(MODBUS, withOffer(options, offers[0]), larger)).toMatchObject(placed(MODBUS));
  });

  it("offers a base, and a place for a group, that keep clear of others", () => {
    const others = [spanOf(parseAddress("HR1030"))];
    expect(offerRegisters(catalog, MODBUS, { role: "lead" }, [])).toEqual([]);
    expect(offerRegisters(catalog, MODBUS, { role: "lead" }, others)).toEqual([{ registers: "HR1040" }]);
    const group = offerRegisterGroup("Admin.Warning", catalog, MODBUS, { role: "lead" }, others)!;
    expect(placed(MODBUS, { tags: [group] })).toMatchObject({
      ...placed(MODBUS),
      "Admin.Warning[0].Message": "HR1184:STRING(40)",
    });
  });

  it.each([
    [{ bases: { registers: "C10" } }, "First register: give only its first register"],
    [{ bases: { registers: "HR65500" } }, "goes past HR65535"],
    [row("Status.StateCurrent", "IR5"), "Status.StateCurrent (IR5) is an input"],
    [row("Status.MachSpeed", "HR5"), "such as HR500:REAL"],
    [row("Command.CntrlCmd", "HR1025"), /Link.Marker \(HR1025\).*, in HR1025/],
  ])("refuses %j", (options, cause) => expect(() => placed(MODBUS, options)).toThrow(cause));

  it("takes a coil for a request, and input registers for what it only reads", () => {
    const tags = [...row("Command.CmdChangeRequest", "00008").tags, ...row("Status", "IR0").tags];
    expect(placed(MODBUS, { role: "follow", tags })).toMatchObject({
      "Command.CmdChangeRequest": "C7",
      "Status.StateCurrent": "IR3",
    });
  });
});

describe("a link on OPC UA", () => {
  it.each([
    ["/PLC/PackML", "", "/PLC/PackML/Status_Parameter_0_Value"],
    [
      "ns=4;s=|var|PLC.Application.GVL",
      "Left 1",
      "ns=4;s=|var|PLC.Application.GVL.Left_1_Status_Parameter_0_Value",
    ],
    ['ns=3;s="PackML"', "", 'ns=3;s="PackML"."Status_Parameter_0_Value"'],
  ])("finds its tags by name under %s", (node, labelPrefix, address) => {
    expect(placed(OPCUA, { bases: { node }, labelPrefix })["Status.Parameter[0].Value"]).toBe(address);
  });

  it("needs no pin when the unit grows", () => {
    const options = { bases: { node: "/P" }, pinned: [stageOf(sized())] };
    expect(placed(OPCUA, options, TagCatalog.of(sized({ parameters: 9 })))).toMatchObject(
      placed(OPCUA, options),
    );
  });

  it("needs a node whose children have names, unless every tag is listed", () => {
    const listed = { role: "follow" as const, listedOnly: true, ...row("Status.StateCurrent", "ns=2;i=7") };
    expect(() => placed(OPCUA)).toThrow("choose the node that holds the tags, or list them");
    expect(() => placed(OPCUA, { bases: { node: "ns=2;i=5" } })).toThrow("Give its browse path");
    for (const bases of [{}, { node: "ns=2;i=5" }])
      expect(placed(OPCUA, { ...listed, bases })).toEqual({ "Status.StateCurrent": "ns=2;i=7" });
  });
});

it.each([MODBUS, OPCUA])("on $make, takes any row or says what is wrong with it", (scheme: Scheme) => {
  const pieces = ["HR", "C", "IR", "5", "70000", ".3", ":REAL", ",2", "/", "ns=1;", "s=", "i=", "[1]", '"'];
  const address = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(""));
  const name = fc.constantFrom("Status.MachSpeed", "Admin.Warning", "Command.CmdChangeRequest");
  fc.assert(
    fc.property(name, address, (name, address) => {
      const problem = placementProblem({ name, address }, catalog, scheme);
      if (problem)
        expect(problem.message).toMatch(
          /(such as|Give|write|runs from|must|past|name the|leave out|use a|put HR)/i,
        );
    }),
  );
});
