import { assertSuits } from "../../../lib/operator/products/places";
import { setpointOf, type Setpoint } from "../../../lib/operator/products/settings";
import { variableIn } from "../../../lib/commissioning/map/variables";
import { intersects } from "../../../lib/plc/points";
import type { Span } from "../../../lib/plc/port";
import { toDecimal } from "../../../lib/packml/properties";
import {
  completeTagNames,
  connectionOf,
  connectionTags,
  type ConnectionTags,
} from "../../shared/editor/tags/connection-tags";
import { addressAfter } from "../../shared/editor/tags/tag-table";
import {
  countOn,
  shownText,
  type Cells,
  type Column,
  type Problems,
} from "../../shared/editor/table/columns";
import { problemOf, STATE_CHOICES } from "../../shared/editor/ticks";

const typeIn = ({ type }: Cells): string => shownText(type).toLowerCase() || "number";
const forTypes =
  (...types: string[]) =>
  (row: Cells): boolean =>
    types.includes(typeIn(row));
const isNumber = forTypes("number", "integer");

const place = (key: string, heading: string, use: "read" | "write", meaning: string): Column => ({
  ...{ key, heading, meaning, width: 92, grows: 1, isAddress: true },
  after: (text) => addressAfter(text, connectionOf($("#node-input-connection").val())),
  prepare: (input) => completeTagNames(input, () => connectionTags($("#node-input-connection").val(), use)),
});

/** These come first and keep their order, for those who paste them. */
const LIMITS: readonly Column[] = [
  { key: "unit", heading: "Units", width: 62 },
  { key: "min", heading: "Min", width: 48, type: "number", applies: isNumber },
  {
    ...{ key: "max", heading: "Max", width: 48, type: "number", meaning: "For a text, its most characters" },
    applies: forTypes("number", "integer", "text"),
  },
  { key: "value", heading: "First value", width: 72 },
  {
    ...{ key: "level", heading: "Level", width: 88, type: "choice" },
    choices: [
      ["", "Operator"],
      ["supervisor", "Supervisor"],
    ],
  },
  {
    key: "states",
    heading: "Changed in",
    width: 80,
    type: "list",
    choices: STATE_CHOICES,
    placeholder: "any state",
  },
];

const PLACES: readonly Column[] = [
  place("address", "Address", "write", "Where the PLC is given the value. Optional"),
  place("actual", "Actual", "read", "Where the PLC shows what the machine has reached. Optional"),
  { key: "decimals", heading: "Decimals", width: 60, type: "number", applies: forTypes("number") },
  { key: "home", heading: "Home", width: 42, type: "tick", meaning: "Show it on the Home screen" },
  { key: "group", heading: "Group", width: 72, meaning: "Its page under Setpoints" },
];

export const SPEED: readonly Column[] = [...LIMITS, ...PLACES];

export const PARAMETER: readonly Column[] = [
  { key: "name", heading: "Name", width: 110, grows: 1, isKey: true, after: countOn },
  ...LIMITS,
  {
    ...{ key: "type", heading: "Type", width: 76, type: "choice" },
    choices: [
      ["", "Number"],
      ["integer", "Integer"],
      ["bool", "Bool"],
      ["choice", "Choice"],
      ["text", "Text"],
    ],
  },
  {
    ...{
      key: "choices",
      heading: "Choices",
      width: 100,
      grows: 1,
      type: "list",
      applies: forTypes("choice"),
    },
    meaning: "With commas between them. The PLC gets 0 for the first. Add new ones at the end",
  },
  ...PLACES,
];

/** A first value is typed as a text, since 0012 may be one. */
export const withPlainValue = (row: Cells): Cells =>
  isNumber(row) && toDecimal(row.value) !== undefined ? { ...row, value: toDecimal(row.value) } : row;

function placeProblems(
  setpoint: Setpoint,
  plc: Record<"read" | "write", ConnectionTags> | undefined,
  taken: [string, Span][],
): Problems {
  const problems: Problems = {};
  for (const [member, use] of [
    ["address", "write"],
    ["actual", "read"],
  ] as const) {
    const text = setpoint[member];
    if (!text || variableIn(text)) continue;
    const problem = problemOf(() => {
      if (!plc) throw new Error("Choose a connection, or empty this address.");
      const point = plc[use].resolve(text);
      assertSuits(setpoint, point);
      if (use === "read") return;
      const own = plc.write.kind.notation.spanOf(point);
      const [other] = taken.find(([, span]) => intersects(span, own)) ?? [];
      if (other) throw new Error(`It overlaps the address of ${other}. Move one of the two.`);
      taken.push([setpoint.name, own]);
    });
    if (problem) problems[member] = problem;
  }
  return problems;
}

/** What the runtime would say of each row, at the cell that it means. */
export function rowProblems(rows: readonly Cells[], connection: unknown): Problems[] {
  const taken: [string, Span][] = [];
  const plc = RED.nodes.node(String(connection))
    ? { read: connectionTags(connection, "read"), write: connectionTags(connection, "write") }
    : undefined;
  return rows.map((row) => {
    const name = shownText(row.name) || "This row";
    try {
      return placeProblems(setpointOf(name, row), plc, taken);
    } catch (thrown) {
      const { message } = thrown as Error;
      const member = /^: (\w+)/.exec(message.slice(name.length))?.[1] ?? "value";
      // A column's own check has better words for a cell of the wrong kind, and a variable is not known here.
      const isPlain = ["choices", "decimals", "value", "group"].includes(member) && !variableIn(row[member]);
      return isPlain ? { [member]: message } : {};
    }
  });
}
