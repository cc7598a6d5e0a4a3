import { describe, expect, it } from "vitest";
import { bindingLayout } from "../../../lib/binding/layout";
import { addressMap } from "../../../lib/commissioning/map/address-map";
import { mapCsv } from "../../../lib/commissioning/map/map-csv";
import { searchMap } from "../../../lib/commissioning/map/search";
import { NEW_DRAFT, outcomeOf } from "../../../nodes/packml-unit/editor/commissioning/builder-draft";
import { CONNECTION_KINDS, connectionKind } from "../../../nodes/shared/connection-kinds";
import { findingsIn } from "../../../nodes/shared/editor/flow-check/findings";
import { newMachineOf } from "../../../nodes/shared/editor/flow-check/new-machine";
import { usesOf } from "../../../nodes/shared/editor/plc-usage/node-uses";
import { plcsOf } from "../../../nodes/shared/editor/plc-usage/plcs";

const MAKES = [
  { type: "packml-modbus-connection", answers: { host: "127.0.0.1" }, word: (n: number) => `HR${500 + n}` },
  {
    type: "packml-opcua-connection",
    answers: { endpoint: "127.0.0.1", node: "/PLC/PackML" },
    word: (n: number) => `ns=3;s=Modules[${n}]`,
  },
];
const OF_A_MELSEC = /MELSEC|GX Works|\b[DM]\d/;
let ids = 0;
const newId = () => `n${++ids}`;

describe.each(CONNECTION_KINDS)("the kind $make", (kind) => {
  it("resolves its samples, and bears any properties", () => {
    for (const value of [undefined, null, 7, "${X}", {}, [null]]) {
      const names = ["tags", "transport", "port", ...kind.placeFields];
      const properties = Object.fromEntries(names.map((name) => [name, value]));
      const book = kind.addressing(properties);
      for (const sample of Object.values(kind.samples)) expect(book.resolve(sample).count).toBe(1);
      expect(kind.plc(properties) === undefined).toBe(kind.label(properties) === "");
    }
  });

  it("binds a module to a structure among its tags", () => {
    const tags = [
      { name: "Capper.Cmd_Abort", address: kind.samples.bit },
      { name: "Capper.StateEcho", address: kind.samples.word },
    ];
    expect(bindingLayout("Capper", kind.addressing({ tags })).items).toHaveLength(2);
  });
});

describe.each(MAKES)("on a $type", ({ type, answers, word }) => {
  const outcome = (fields: object = {}, flow: any[] = []) =>
    outcomeOf(
      {
        ...NEW_DRAFT,
        name: "Sealer",
        connection: type,
        answers,
        first: word(0),
        list: "A\n B\n C",
        access: "view",
        ...fields,
      },
      flow,
      { newId, defaultsOf: () => ({}) },
    );
  const alarmAt = (address: string) => ({ imported: { alarms: [{ id: 1, address }], skipped: [] } });

  it("the builder makes a machine with a link, and a second one beside it", () => {
    const { problems, lacking, nodes, notes } = outcome();
    expect([problems, lacking]).toEqual([[], []]);
    expect(nodes.flatMap(({ plcAddress }) => plcAddress ?? [])).toEqual([word(0), word(2)]);
    expect(JSON.stringify([nodes, notes])).not.toMatch(OF_A_MELSEC);
    const connection = plcsOf(nodes)[0].id;
    const second = outcome({ name: "Wrapper", connection, first: word(4) }, [...nodes]);
    const map = addressMap(usesOf(plcsOf([...nodes, ...second.nodes])[0]));
    expect([second.problems, map.overlaps, map.unknowns]).toEqual([[], [], []]);
    expect(new Set(map.ranges.flatMap(({ user }) => (user.kind === "PLC link" ? user.id : []))).size).toBe(2);
  });

  it("the builder goes round a module that has an address, and says what is wrong in this make's words", () => {
    const { nodes } = outcome({ list: `Name\tAddress\nA\t\nB\t${word(2)}\nC\t` });
    expect(nodes.flatMap(({ plcAddress }) => plcAddress ?? [])).toEqual([0, 2, 4].map(word));
    const { problems } = outcome({
      first: `${word(0)}.1`,
      answers: { ...answers, port: "x", endpoint: "a b" },
    });
    expect(problems).toEqual([expect.stringMatching(/port|endpoint/i), expect.stringMatching(/^The first/)]);
    expect(problems.join()).not.toMatch(OF_A_MELSEC);
    expect(outcome({ answers: {} }).lacking).not.toEqual([]);
  });

  it.each([
    [0, 2, /command Start/],
    [1, 0, /work is done/],
    [2, 8, undefined],
    [4, 2, undefined],
  ])("an alarm at word %i, bit %i is judged", (offset, bit, cause) => {
    const { problems } = outcome(alarmAt(`${word(offset)}.${bit}`));
    expect(problems).toEqual(cause ? [expect.stringMatching(cause)] : []);
  });

  it("the map is searched by address, and exported", () => {
    const [plc] = plcsOf(outcome().nodes);
    const map = addressMap(usesOf(plc));
    expect(searchMap(map.ranges, word(3), plc.tags).map(({ cells }) => cells[2])).toEqual(["A / C"]);
    expect(searchMap(map.ranges, "Status.StateCurrent", plc.tags)).toHaveLength(1);
    expect(mapCsv(map).replaceAll('"', "")).toContain(`${word(2)},${word(3)},reads,A / C`);
  });

  it("the flow check finds a clash through a second connection to the PLC", () => {
    const first = outcome({ hasLink: false }).nodes;
    const second = outcome({ hasLink: false, name: "Wrapper" }, [...first]).nodes;
    const texts = [...findingsIn([...first, ...second], () => 1).values()].flat().map(({ text }) => text);
    expect(texts).toEqual(Array(4).fill(expect.stringContaining("(through ")));
  });

  it("a copy that becomes a new machine gets a connection that leads nowhere", () => {
    const { nodes } = outcome();
    const pasted = nodes.filter(({ unit }) => unit).map((node) => ({ ...node, id: `copy-${node.id}` }));
    const flow = [...nodes, ...pasted];
    const [{ copy }] = findingsIn(flow, (id) => Number(id.startsWith("copy-"))).get(pasted[0].id)!;
    const { configs, changes } = newMachineOf(copy!, flow, newId);
    expect([configs[1].type, connectionKind(type)!.plc(configs[1])]).toEqual([type, undefined]);
    for (const { id } of pasted.filter((node) => "connection" in node))
      expect(changes.get(id)).toMatchObject({ connection: configs[1].id });
  });
});
