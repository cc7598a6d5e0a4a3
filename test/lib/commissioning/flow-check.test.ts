import { describe, expect, it } from "vitest";
import { findingsIn } from "../../../nodes/shared/editor/flow-check/findings";
import { newMachineOf } from "../../../nodes/shared/editor/flow-check/new-machine";
import { EXAMPLES } from "../../support/examples";
import { readExample } from "../../support/node-red";

const arrival = (id: string) => (id.startsWith("copy-") ? 2 : 1);
const texts = (flow: any[]) =>
  Object.fromEntries(
    [...findingsIn(flow, arrival)].map(([id, all]) => [id, all.map(({ text }) => text).join()]),
  );
const machine = (prefix: string, z: string): any[] =>
  [
    { id: "manager", type: "packml-mode-state-manager", unit: "unit" },
    { id: "belt", type: "packml-control-module", unit: "unit", connection: "plc", plcAddress: "D500" },
    { id: "write", type: "melsec-write", connection: "plc", address: "D1" },
    { id: "panel", type: "packml-hmi", unit: "unit", path: "/filler" },
    { id: "opcua", type: "packml-opcua", unit: "unit" },
    { id: "line", type: "packml-line", unit: "unit", machine: "Filler" },
    { id: "plant", type: "packml-plant", unit: "unit", place: "Site/Filler" },
  ].map((node) => ({ ...node, z, id: prefix + node.id }));
const FLOW = [
  ...["before", "tab"].map((id) => ({ id, type: "tab" })),
  { id: "unit", type: "packml-unit", name: "Filler", remoteCommands: true },
  { id: "plc", type: "melsec-connection", host: "plc.test", tags: [{ name: "A", address: "D0" }] },
  ...machine("", "tab"),
];

describe("the marks between nodes", () => {
  it.each(EXAMPLES)("leave the example %s alone", (name) => {
    expect(texts(readExample(name))).toEqual({});
  });

  it.each(["before", "tab"])("fall on the whole copy on the tab %s, and not on the original", (z) => {
    const copy = machine("copy-", z);
    expect(texts([...copy, ...FLOW])).toEqual(
      Object.fromEntries(copy.map(({ id }) => [id, expect.stringContaining("a copy of Filler")])),
    );
  });

  it("name an alarm's limit that is no parameter, and a row with no address unless a PLC is followed", () => {
    const own = (id: string, more: object) => ({ id, type: `packml-${id}`, z: "tab", unit: "unit", ...more });
    const marks = (row: object, ...more: object[]) =>
      texts([...FLOW, own("alarm-table", { alarms: [{ id: 1, ...row }] }), ...more])["alarm-table"];
    const heat = { address: "Temp", when: ">", limit: "seal temp" };
    const products = (parameter: object) => own("products", { parameters: [parameter] });
    expect(marks(heat, products({ name: "Seal temp" }))).toBeUndefined();
    expect(marks(heat, products({ name: "Jaw temp" }))).toContain('Row 1: The limit "seal temp"');
    expect(marks(heat, products({ name: "Seal temp", type: "text" }))).toContain("not a numeric parameter");
    expect([marks({}), marks({}, own("follow", {}))]).toEqual([
      expect.stringContaining("no address"),
      undefined,
    ]);
  });

  it("name a place that another unit has", () => {
    const twin = { id: "copy-plant", type: "packml-plant", z: "tab", unit: "other", place: "Site / Filler" };
    expect(texts([...FLOW, twin])).toEqual({
      "copy-plant": expect.stringContaining("has the place Site/Filler"),
    });
  });

  it("pass over a disabled copy", () => {
    expect(texts([...FLOW, { id: "off", type: "tab", disabled: true }, ...machine("copy-", "off")])).toEqual(
      {},
    );
  });

  it("name what each node takes, if it was pasted with no manager", () => {
    expect(texts([...FLOW, ...machine("copy-", "before").slice(3)])).toEqual({
      "copy-panel": expect.stringContaining("has the path /filler"),
      "copy-opcua": expect.stringContaining("has the port 4840"),
      "copy-plant": expect.stringContaining("already has a plant node"),
      "copy-line": expect.stringContaining("already has a line node"),
    });
  });

  it("offer no new machine where the copy cannot be told from the original", () => {
    const findings = findingsIn([...FLOW, ...machine("twin-", "tab")], arrival);
    expect(findings.get("twin-manager")).toEqual([
      { text: expect.stringContaining("already has a manager") },
    ]);
  });
});

describe("a new machine", () => {
  it("shares nothing with the original, and reaches no PLC yet", () => {
    const flow = [...FLOW, ...machine("copy-", "before")];
    const [{ copy }] = findingsIn(flow, arrival).get("copy-belt")!;
    let ids = 0;
    const { configs, changes } = newMachineOf(copy!, flow, () => `new${++ids}`);
    expect(configs).toMatchObject([
      { id: "new1", name: "Filler 2", remoteCommands: false },
      { id: "new2", host: "", tags: [{ name: "A" }] },
    ]);
    expect(Object.fromEntries(changes)).toEqual({
      "copy-manager": { unit: "new1" },
      "copy-belt": { unit: "new1", connection: "new2" },
      "copy-write": { connection: "new2" },
      "copy-panel": { unit: "new1", path: "/filler-2" },
      "copy-opcua": { unit: "new1", port: 4841 },
      "copy-line": { unit: "new1", machine: "" },
      "copy-plant": { unit: "new1", place: "Site/Filler 2", panel: "" },
    });
  });
});
