import { describe, expect, it } from "vitest";
import { addressMap } from "../../../lib/commissioning/map/address-map";
import { pousOf } from "../../../lib/commissioning/plc/program";
import { SERIES_NAMES } from "../../../lib/melsec";
import { NEW_DRAFT, outcomeOf } from "../../../nodes/packml-unit/editor/commissioning/builder-draft";
import { usesOf } from "../../../nodes/shared/editor/plc-usage/node-uses";
import { halfOf, machinesOf, namesakesIn } from "../../../nodes/shared/editor/plc-usage/plc-halves";
import { plcsOf } from "../../../nodes/shared/editor/plc-usage/plcs";
import { readExample } from "../../support/node-red";

let ids = 0;
const outcome = (fields: object, flow: any[] = []) =>
  outcomeOf(
    {
      ...NEW_DRAFT,
      name: "Sealer",
      answers: { host: "127.0.0.1" },
      list: "A\n B\n C",
      access: "view",
      ...fields,
    },
    flow,
    {
      newId: () => `new${++ids}`,
      defaultsOf: () => ({}),
    },
  );

describe("the builder's draft", () => {
  it.each(SERIES_NAMES)("gives the %s series a link that can run, around the modules", (series) => {
    const { problems, lacking, nodes } = outcome({ answers: { series, host: "127.0.0.1" }, first: "D2160" });
    const [plc] = plcsOf(nodes);
    expect([problems, lacking, addressMap(usesOf(plc)).overlaps]).toEqual([[], [], []]);
    expect(machinesOf(plc).map((machine) => halfOf(machine).half.link?.role)).toEqual(["lead"]);
  });

  it("fits a second machine into a PLC, and refuses the first one's words and name", () => {
    const flow = readExample("case-packer");
    expect(outcome({ connection: "packer-plc", first: "D600" }, flow).problems).toEqual([]);
    expect(outcome({ connection: "packer-plc", name: "Case packer" }, flow).problems).toEqual([
      expect.stringContaining("has a unit of that name"),
      expect.stringMatching(/^D500–D501: Infeed \/ Infeed belt/),
      expect.stringMatching(/^D502–D503: Infeed \/ Lane divider/),
    ]);
  });

  it("refuses an alarm on a module's command bit", () => {
    const imported = { alarms: [{ id: 1, address: "D500.2" }], skipped: [] };
    expect(outcome({ imported }).problems).toEqual([
      expect.stringMatching(/^D500.2: A \/ B .* command Start/),
    ]);
  });

  const machineOf = (fields: object) => machinesOf(plcsOf(outcome(fields).nodes)[0])[0];

  it("gives a label prefix to a second machine that has its own connection to the same PLC", () => {
    const { nodes } = outcome({ name: "Wrapper", first: "D600" }, [...outcome({}).nodes]);
    expect(nodes.find(({ type }) => type === "packml-plc-link")).toMatchObject({ labelPrefix: "Wrapper" });
  });

  it("exports no label for an alarm on a word that the program writes", () => {
    const imported = { alarms: [{ id: 105, address: "D500.8", reaction: "Abort" }], skipped: [] };
    const { half, leftOut } = halfOf(machineOf({ imported }));
    expect([half.alarms, leftOut]).toEqual([[], [expect.stringMatching(/^Alarm 105: .*Cmd_ input/)]]);
  });

  it("names a module's instance alike in each export, and says where a namesake changes its labels", () => {
    const instances = (list: string) =>
      pousOf(halfOf(machineOf({ list })).half, String)
        .at(-1)!
        .labels.VAR!.slice(2)
        .map(([name]) => name);
    const [before, after] = [instances("Conveyor 1\nConveyor 2"), instances("Conveyor 2\nConveyor 3")];
    expect([after[0], new Set([...before, ...after]).size]).toEqual([before[1], 3]);
    expect(namesakesIn(machineOf({ list: "A\n Gate\nB\n Gate" }))).toContain("called Gate");
  });

  it("gives the panel a path that is free", () => {
    const flow = [{ id: "panel", type: "packml-hmi" }];
    expect(outcome({ name: "包装機" }, flow).plan.panel.path).toBe("/packml-2");
  });

  it("waits for what is not filled in", () => {
    expect(outcome({ name: " ", answers: {}, list: "", access: "login" }).lacking).toHaveLength(4);
  });
});
