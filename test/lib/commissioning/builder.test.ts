import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assignAddresses } from "../../../lib/commissioning/builder/addresses";
import { machineFlow } from "../../../lib/commissioning/builder/machine-flow";
import { readModuleList } from "../../../lib/commissioning/builder/module-list";
import { flatten, MAX_MODULES, type ListedModule } from "../../../lib/commissioning/builder/module-tree";
import { describeStretch } from "../../../lib/plc/notation";
import { MELSEC } from "../../../nodes/melsec-connection/kind";

const shapeOf = (modules: readonly ListedModule[]): string =>
  modules
    .map(({ name, isEquipment, children }) => (isEquipment ? `${name}(${shapeOf(children)})` : name))
    .join();

function read(text: string) {
  const { modules, problems } = readModuleList(text);
  expect(problems).toEqual([]);
  return modules;
}

function build(text: string): any[] {
  let ids = 0;
  const modules = read(text);
  const { words } = assignAddresses(modules, "D500", MELSEC.addressing({}), MELSEC.notation);
  return machineFlow(
    {
      name: "M",
      modules,
      words,
      states: ["Starting"],
      timeout: 30,
      connection: "plc",
      alarms: [],
      panel: {},
    },
    { newId: () => `n${++ids}`, defaultsOf: () => ({}) },
  );
}

describe("a list of modules", () => {
  it.each([
    ["spaces", "Infeed\n  Belt\n  Gate\nLoader\n  Lift\n"],
    ["tabs, as two columns paste", "Infeed\t\r\n\tBelt\r\n\tGate\r\n\r\nLoader\t\r\n\tLift"],
    ["bullets", "\uFEFF  - Infeed\n    * Belt\n    * Gate\n  - Loader\n     • Lift"],
    ["bullets under plain names", "Infeed\n- Belt\n- Gate\nLoader\n- Lift"],
    ["an outline's numbers", "1. Infeed\n1.1 Belt\n1.2 Gate\n2. Loader\n2.1 Lift"],
    ["wide spaces under a heading", "Modules\nInfeed\n\u3000Belt\n\u3000Gate\nLoader\n\u3000Lift"],
    ["paths", "Infeed\tBelt\nInfeed\tGate\nLoader\tLift"],
    ["merged cells", ";Infeed;Belt\n;;Gate\n;Loader;Lift"],
    ["two named columns", "Packer, rev. B\n\nCM;Note;EM\nBelt;;Infeed\nGate;x;\nLift;;Loader"],
    ["rows for the equipment modules", "Station,Module\nInfeed,\n,Belt\n,Gate\nLoader,\n,Lift"],
    ["parents", "Name,Parent\nInfeed,\nLoader,\nBelt,infeed\nLift,Loader\nGate,Infeed"],
    ["kinds", "Type\tName\nEM\tInfeed\nCM\tBelt\nCM\tGate\nEquipment module\tLoader\nCM\tLift"],
    ["indents in a sheet", 'Name,Type\nInfeed,\n  Belt,servo\n"  Gate",valve\nLoader,\n  Lift,servo'],
  ])("is read from %s", (_, text) => expect(shapeOf(read(text))).toBe("Infeed(Belt,Gate),Loader(Lift)"));

  it("keeps commas in names, nests, and lets a control module stand alone", () => {
    expect(shapeOf(read("Lamp\nA\n B, upper\n  C\n Station\n 2 way valve"))).toBe(
      "Lamp,A(B, upper(C),Station,2 way valve)",
    );
  });

  it("takes addresses, states and timeouts from a sheet", () => {
    const text = "EM;CM;Address;States;Timeout\nA;;D600;;\n;B;;starting, 7;2,5\n;C;d502;none;\n;D;;;";
    const modules = read(text);
    const { words } = assignAddresses(modules, "D500", MELSEC.addressing({}), MELSEC.notation);
    expect(
      flatten(modules).map((one) => [describeStretch(words.get(one)!), one.states, one.timeout]),
    ).toEqual([
      ["D600–D601", undefined, undefined],
      ["D500–D501", ["Starting", "Stopping"], 2.5],
      ["D502–D503", [], undefined],
      ["D504–D505", undefined, undefined],
    ]);
  });

  it.each([
    ["A\n    B\n  C", /Row 3: Its indent matches no row/],
    ["A\n  B\n  b", /Row 3: "b" is in row 2 too/],
    ["Belt\tD500\nGate\tD502", /Row 1: "D500" is no name. Give the sheet a header/],
    ["Name,Parent\nBelt,Infeed\nInfeed,", /Row 2: No row above it is called "Infeed"/],
    ["Name,States\nBelt,Idle", /Row 2: "Idle" is no state with work/],
    ["Name;Timeout\nBelt;1,500", /Row 2: Give the timeout as seconds/],
    ["Name,Address\n,D500", /Row 2: It has no name/],
    ["Name,Address\n", /has no modules/],
    ["EM,CM,Address\nA,,D500\nA,,D502", /Row 3: "A" is in row 2 too/],
    ['Name,Address\n"Belt,D500', /Row 2 has a quote that is not closed/],
    ["Belt\n-----", /Row 2: "-----" is no name/],
    ["Caf\u00e9\nCafe\u0301", /is in row 1 too/],
    ["x".repeat(61), /over 60 characters/],
    [Array.from({ length: MAX_MODULES + 1 }, (_, n) => `M${n}`).join("\n"), /over 1000 modules/],
  ])("names the row that it cannot read (%#)", (text, cause) => {
    expect(readModuleList(text).problems.join()).toMatch(cause);
  });

  it("reads back any tree that is written as an indented list", () => {
    const depths = fc.array(fc.nat(4), { minLength: 1, maxLength: 30 });
    const property = fc.property(depths, fc.constantFrom(" ", "   ", "\t"), (wanted, indent) => {
      let last = -1;
      const rows = wanted.map((depth, row) => [`Part ${row}`, (last = Math.min(depth, last + 1))] as const);
      const modules = read(rows.map(([name, depth]) => indent.repeat(depth) + name).join("\n"));
      expect(flatten(modules).map(({ name, depth }) => [name, depth])).toEqual(rows);
    });
    fc.assert(property, { seed: 11, numRuns: 100 });
  });

  it("gives named modules or problems for any text", () => {
    const piece = fc.constantFrom(
      "Name",
      "EM",
      "Parent",
      "Type",
      "A",
      "B",
      "- ",
      "1.1 ",
      "D500",
      " ",
      "\t",
      ",",
      '"',
      "\n",
      "\n",
    );
    const property = fc.property(fc.array(piece, { maxLength: 25 }), (pieces) => {
      const { modules, problems } = readModuleList(pieces.join(""));
      expect(problems.join()).not.toMatch(/undefined|not a function/);
      if (problems.length === 0) expect(flatten(modules).filter(({ name }) => !name)).toEqual([]);
    });
    fc.assert(property, { seed: 11, numRuns: 2000 });
  });
});

describe("the machine that is built", () => {
  it("wires each module to its parent, on its right, and binds only the control modules", () => {
    const flow = build("A\n B\n  C\nD");
    const named = (name: string) => flow.find((node) => node.name === name && node.wires);
    const manager = flow.find(({ type }) => type === "packml-mode-state-manager");
    for (const [child, parent] of [
      [named("C"), named("B")],
      [named("B"), named("A")],
      [named("A"), manager],
      [named("D"), manager],
    ]) {
      expect(child.wires).toEqual([[parent.id], [], []]);
      expect(child.x).toBeLessThan(parent.x);
    }
    expect(named("D")).toMatchObject({
      connection: "plc",
      plcAddress: "D502",
      states: ["Starting"],
      timeout: 30,
    });
    expect([named("A").connection, named("A").states]).toEqual([undefined, []]);
  });

  it("fits the most modules on a tab, each inside its group", () => {
    const flow = build(
      Array.from({ length: MAX_MODULES }, (_, n) => `${n % 10 ? " " : ""}Module number ${n}`).join("\n"),
    );
    const groups = new Map(flow.filter(({ type }) => type === "group").map((group) => [group.id, group]));
    const placed = flow.filter(({ wires }) => wires);
    const isInside = ({ x, y }, frame) =>
      x > frame.x && x < frame.x + frame.w && y > frame.y && y < frame.y + frame.h;
    expect(
      placed.filter((node) => !isInside(node, groups.get(node.g)) || Math.max(node.x, node.y) > 7900),
    ).toEqual([]);
    expect(new Set(placed.map(({ x, y }) => `${x},${y}`)).size).toBe(MAX_MODULES + 3);
  });

  it("refuses an equipment module that is taller than a tab", () => {
    expect(() => build(`A${Array.from({ length: 200 }, (_, n) => `\n M${n}`).join("")}`)).toThrow(/Split it/);
  });
});
