import { exportAlarms } from "../../../lib/alarm-list/export";
import { HEADINGS } from "../../../lib/alarm-list/headings";
import { importAlarms } from "../../../lib/alarm-list/import";
import { flatRow, headingOf, nestedRow, textKeysOf } from "../../../lib/alarm-list/languages";
import { typedCell } from "../../../lib/alarm-list/typed-cell";
import { COMPARISONS } from "../../../lib/alarm-table/condition";
import {
  checkRows,
  FIELDS,
  MAX_ROWS,
  NEW_ROW,
  type DraftRow,
  type Field,
  type Resolve,
} from "../../../lib/alarm-table/row";
import { describeTrigger, triggerAt } from "../../../lib/commissioning/map/address-map";
import { TRANSLATED } from "../../../lib/hmi/language/rows";
import { REACTIONS } from "../../../lib/packml/alarms/alarm";
import { isRecord } from "../../../lib/packml/input";
import { STATES } from "../../../lib/packml/model/states";
import { connectionTags } from "../../shared/editor/tags/connection-tags";
import { offerNames } from "../../shared/editor/offer-names";
import { browseKey } from "../../shared/editor/opcua/picker";
import { limitProblem, unitFacts, type UnitFacts } from "../../shared/editor/plc-usage/alarm-units";
import { usesOf } from "../../shared/editor/plc-usage/node-uses";
import { editedFlow, ourNodes, plcsOf } from "../../shared/editor/plc-usage/plcs";
import { addStyle } from "../../shared/editor/style";
import { plainChoices, type Column, type Problems } from "../../shared/editor/table/columns";
import { Table } from "../../shared/editor/table/table";
import css from "./dialog.css";
import { fillBits, importList, takeTexts, type Addressing } from "./tasks";

const isWord = ({ when }: DraftRow): boolean => Boolean(when);

const LOOKS: Record<Exclude<Field, "texts">, Omit<Column, "key">> = {
  id: { heading: "ID", width: 62, firstNumber: 1, isKey: true, meaning: "The alarm's number" },
  address: { heading: "Address", width: 100, isAddress: true, meaning: "A bit, a word or a tag's name" },
  message: { heading: "Message", width: 170, grows: 3, meaning: "What the operator reads" },
  category: { heading: "Category", width: 62, meaning: "A number of your own, to group alarms by" },
  reaction: {
    heading: "Reaction",
    width: 88,
    type: "choice",
    choices: plainChoices(REACTIONS),
    meaning: "The halt that is held while the alarm is on",
  },
  activeLow: { heading: "Low", width: 34, type: "tick", meaning: "The alarm is on while the bit is off" },
  delay: { heading: "Delay s", width: 56, meaning: "How long the bit must stay on to raise the alarm" },
  clearTime: {
    heading: "Clear s",
    width: 56,
    meaning: "How long Clearing may take to reset a latched fault",
  },
  remedy: { heading: "Remedy", width: 200, grows: 3, meaning: "What the operator should do" },
  module: { heading: "Module", width: 100, meaning: "The module that has the fault" },
  when: {
    heading: "When",
    width: 86,
    type: "choice",
    choices: [["", "(a bit)"], ...plainChoices(COMPARISONS)],
    meaning: "For a word: how it is compared with the limit",
  },
  limit: { heading: "Limit", width: 110, applies: isWord, meaning: "A number, or a parameter's name" },
  band: {
    heading: "Band",
    width: 50,
    applies: ({ when }) => when === "deviates",
    meaning: "How far the word may be from the limit, either way",
  },
  hysteresis: {
    heading: "Hysteresis",
    width: 68,
    applies: (row) => isWord(row) && row.when !== "=" && row.when !== "!=",
    meaning: "How far the word must come back before the alarm goes off",
  },
  settleTime: {
    heading: "Settle s",
    width: 56,
    applies: isWord,
    meaning: "How long the word may take to reach a new limit, or to warm up",
  },
  states: {
    heading: "States",
    width: 120,
    type: "list",
    choices: plainChoices(STATES),
    placeholder: "all",
    meaning: "The row is watched only in these",
  },
};

/** `facts` gives what the flow says of the unit that is chosen now. */
function columnsFor(rows: readonly DraftRow[], facts: () => UnitFacts): Column[] {
  const offers: Partial<Record<Field, () => readonly string[]>> = {
    limit: () => facts().parameters ?? [],
    module: () => facts().modules,
  };
  const fields = FIELDS.map((key): Column => {
    const names = offers[key];
    return {
      key,
      ...LOOKS[key as keyof typeof LOOKS],
      blank: NEW_ROW[key],
      aliases: HEADINGS[key],
      ...(key !== "states" && { read: (text) => typedCell(key, text) }),
      ...(names && { prepare: (input) => offerNames(input, names) }),
    };
  });
  const texts = textKeysOf(rows, TRANSLATED).map((key) => ({ key, heading: headingOf(key), width: 160 }));
  return [...fields, ...texts];
}

function problemsOf(rows: readonly DraftRow[], resolve: Resolve | undefined, facts: UnitFacts): Problems[] {
  return checkRows(rows.map(nestedRow), resolve, facts.isFollowing).map(({ row, problems }) => {
    const { texts, ...others } = problems;
    const limit = limitProblem(row, facts);
    return { ...(texts && { message: texts }), ...(limit && { limit }), ...others };
  });
}

/** What the node saves. A list that was not edited stays as it was written. */
export function savedRows(table: Table | undefined, saved: unknown): unknown {
  return table?.sheet.isChanged ? table.rows.map(nestedRow) : saved;
}

export function addressingOf(connectionId: unknown): Addressing {
  const { kind, resolve } = connectionTags(connectionId, "read");
  const isWired = !RED.nodes.node(String(connectionId));
  return { plc: { resolve, notation: kind.notation }, samples: kind.samples, isWired };
}

export const resolveOf = ({ plc, isWired }: Addressing): Resolve | undefined =>
  isWired ? undefined : plc.resolve;

/** As the connection resolves an address, but it also refuses a bit that would command the machine. */
function strictResolve(connectionId: unknown, addressing: Addressing): Resolve | undefined {
  const resolve = resolveOf(addressing);
  const plc = plcsOf(editedFlow()).find(({ id }) => id === connectionId);
  if (!plc || !resolve) return resolve;
  const owners = usesOf(plc).filter(({ user, uses }) => !user.isDisabled && uses.some((use) => use.triggers));
  return (text) => {
    const address = resolve(text);
    const bit = plc.kind.notation.spanOf(address);
    for (const { user, uses } of owners) {
      const trigger = triggerAt(bit, uses);
      if (trigger)
        throw new Error(`${user.label} reads this bit too. ${describeTrigger(trigger)} Choose another.`);
    }
    return address;
  };
}

export function openAlarmTable(saved: unknown): Table {
  addStyle("packml-alarm-table-style", css);
  const connection = $("#node-input-connection");
  const unit = $("#node-input-unit");
  const factsNow = (): UnitFacts => unitFacts(ourNodes(editedFlow()), unit.val());
  let facts = factsNow();
  let addressing = { ...addressingOf(connection.val()), isFollowing: facts.isFollowing };
  const rows = Array.isArray(saved) ? saved.map((row) => (isRecord(row) ? flatRow(row) : {})) : [];
  let resolve = strictResolve(connection.val(), addressing);
  const table = new Table($("#alarm-table-rows"), rows, {
    noun: "alarm",
    columns: columnsFor(rows, () => facts),
    maxRows: MAX_ROWS,
    problems: (all) => problemsOf(all, resolve, facts),
    fill: (self) => fillBits(self, addressing),
    import: (self, source) => importList(self, addressing, source),
    export: exportAlarms,
    buttons: (self) => [
      ...self.fileKey("comment-o", "Texts", (source) => takeTexts(self, addressing, source)),
      browseKey(self, "message"),
    ],
    isList(text) {
      try {
        return importAlarms(text, addressing).fields.length > 1;
      } catch {
        return false;
      }
    },
  });
  // Node-RED fires this as the dialog opens, too.
  connection.add(unit).on("change", () => {
    facts = factsNow();
    addressing = { ...addressingOf(connection.val()), isFollowing: facts.isFollowing };
    resolve = strictResolve(connection.val(), addressing);
    $("#node-input-interval").parent().toggle(!addressing.isWired);
    $("#node-input-inputTimeout").parent().toggle(addressing.isWired);
    table.check();
  });
  return table;
}
