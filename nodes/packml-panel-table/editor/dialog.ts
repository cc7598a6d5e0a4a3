import { MAX_ROWS, readRows, type Resolver } from "../../../lib/operator/items/rows";
import {
  ITEM_KINDS,
  isBinary,
  isKey,
  isOperable,
  itemSettingsOf,
  type ItemKind,
} from "../../../lib/operator/items/settings";
import { isRecord } from "../../../lib/packml/input";
import { completeTagNames, connectionOf, connectionTags } from "../../shared/editor/tags/connection-tags";
import { isEnvironmentVariable } from "../../shared/editor/tags/tag-problems";
import { NAME_COLUMN, addressColumn } from "../../shared/editor/tags/tag-table";
import { groupsInUse } from "../../packml-panel-item/editor/dialog";
import { draftModes } from "../../packml-unit/editor/draft";
import { offerNames } from "../../shared/editor/offer-names";
import { browseKey } from "../../shared/editor/opcua/picker";
import { isBlank, shownText, type Cells, type Column } from "../../shared/editor/table/columns";
import { Table } from "../../shared/editor/table/table";
import { STATE_CHOICES } from "../../shared/editor/ticks";

const KIND_NAMES: Record<ItemKind, string> = {
  value: "Value",
  lamp: "Lamp",
  number: "Number",
  text: "Text",
  switch: "Switch",
  button: "Key",
  hold: "Hold key",
};

const field = (name: string): JQuery => $(`#node-input-${name}`);
const kindOf = ({ kind }: Cells): ItemKind => (shownText(kind).toLowerCase() || "value") as ItemKind;
const onlyFor = (isFor: (kind: ItemKind) => boolean): Pick<Column, "applies"> => ({
  applies: (row) => isFor(kindOf(row)),
});
const OPERABLE = onlyFor(isOperable);
const AMOUNTS = onlyFor((kind) => !isBinary(kind) && kind !== "text");
const NUMBERS = onlyFor((kind) => kind === "number");

/** Nothing, if there is no such connection. */
export function resolverOf(connectionId: unknown): Resolver | undefined {
  if (!RED.nodes.node(String(connectionId))) return undefined;
  const [read, write] = [connectionTags(connectionId, "read"), connectionTags(connectionId, "write")];
  return { resolve: read.resolve, resolveForWrite: write.resolve };
}

/** As the runtime does, but a cell that is an environment variable cannot be judged here. */
export function checkRows(items: unknown, resolver: Resolver | undefined): ReturnType<typeof readRows> {
  if (!Array.isArray(items)) return readRows(items, resolver);
  const known = items.map((row: unknown) =>
    isRecord(row) && Object.values(row).some(isEnvironmentVariable)
      ? Object.fromEntries(
          Object.entries(row).filter(([key, cell]) => key === "id" || !isEnvironmentVariable(cell)),
        )
      : row,
  );
  const isOpen = (row: unknown): boolean =>
    isRecord(row) && [row.address, row.kind].some(isEnvironmentVariable);
  const anyRow = { settings: itemSettingsOf("", {}) };
  return readRows(known, resolver).map((row, index) =>
    "problem" in row && row.key === "address" && isOpen(items[index]) ? anyRow : row,
  );
}

/** What the columns need of the unit and the connection that are chosen. */
interface Chosen {
  modes: Column["choices"];
  resolver: Resolver | undefined;
}

function readChosen(): Chosen {
  const unit = RED.nodes.node(String(field("unit").val())) as { modes?: unknown } | null;
  const connection = field("connection").val();
  return {
    modes: draftModes(unit?.modes).map(({ number, name }) => [String(number), name]),
    resolver: resolverOf(connection),
  };
}

function columnsOf(chosen: () => Chosen): Column[] {
  const tick = (key: string, heading: string, meaning: string): Column => ({
    key,
    heading,
    meaning,
    width: 44,
    type: "tick",
  });
  return [
    {
      key: "id",
      heading: "ID",
      width: 48,
      firstNumber: 1,
      isKey: true,
      meaning: "Names the row in messages and routes",
    },
    { ...NAME_COLUMN, blank: undefined, meaning: "What the operator reads", aliases: ["label", "comment"] },
    {
      key: "group",
      heading: "Group",
      width: 84,
      grows: 1,
      placeholder: "General",
      meaning: "Its page on the Controls screen",
      aliases: ["page"],
      prepare: (input) => offerNames(input, groupsInUse),
    },
    {
      key: "kind",
      heading: "Kind",
      width: 82,
      type: "choice",
      blank: "value",
      choices: ITEM_KINDS.map((kind) => [kind, KIND_NAMES[kind]]),
    },
    {
      ...addressColumn(() => connectionOf(field("connection").val())),
      width: 96,
      blank: undefined,
      meaning: "An address, or a tag's name",
      prepare: (input) => completeTagNames(input, () => connectionTags(field("connection").val(), "read")),
    },
    tick("home", "Home", "Show it on the Home screen too"),
    {
      ...tick("evidence", "Evidence", "Always read it, and store its last minute with each stop"),
      width: 68,
    },
    { ...tick("confirm", "Ask", "Ask the operator first"), ...OPERABLE },
    {
      key: "modes",
      heading: "Modes",
      width: 56,
      type: "list",
      placeholder: "all",
      meaning: "The modes in which it may be operated",
      ...OPERABLE,
      get choices() {
        return chosen().modes;
      },
    },
    {
      key: "states",
      heading: "States",
      width: 76,
      type: "list",
      choices: STATE_CHOICES,
      placeholder: "all",
      meaning: "The states in which it may be operated",
      ...OPERABLE,
    },
    {
      key: "level",
      heading: "Level",
      width: 90,
      type: "choice",
      blank: "operator",
      choices: [
        ["operator", "Operator"],
        ["supervisor", "Supervisor"],
      ],
      ...OPERABLE,
    },
    { key: "min", heading: "Min", width: 48, type: "number", ...NUMBERS },
    { key: "max", heading: "Max", width: 48, type: "number", ...NUMBERS },
    { key: "units", heading: "Units", width: 48, aliases: ["unit"], ...AMOUNTS },
    { key: "decimals", heading: "Decimals", width: 56, type: "number", ...AMOUNTS },
    {
      key: "tone",
      heading: "On means",
      width: 78,
      type: "choice",
      blank: "normal",
      choices: [
        ["normal", "Normal"],
        ["warning", "Warning"],
        ["fault", "Fault"],
      ],
      ...onlyFor((kind) => kind === "lamp"),
    },
    {
      ...tick("offWhenBarred", "Auto off", "Turn the switch off outside its modes and states"),
      width: 52,
      blank: true,
      ...onlyFor((kind) => kind === "switch"),
    },
    { ...tick("underHalt", "In halt", "The key works while an Abort or a Stop is held"), ...onlyFor(isKey) },
    {
      key: "staleAfter",
      heading: "Stale s",
      width: 48,
      type: "number",
      meaning: "Seconds without a message after which a wired value is stale",
      applies: (row) => isBlank(row.address) && !isKey(kindOf(row)),
    },
  ];
}

/** An absent `offWhenBarred` is false, but an empty cell is ticked. So a switch says which it is, and no other row does. */
function withOffWhenBarred({ offWhenBarred, ...row }: Cells, ifAbsent: boolean): Cells {
  return kindOf(row) === "switch"
    ? { ...row, offWhenBarred: isBlank(offWhenBarred) ? ifAbsent : offWhenBarred }
    : row;
}

/** Fills the dialog. Returns a function that gives the rows to save. */
export function openPanelTable(saved: unknown): (saved: unknown) => unknown {
  let chosen = readChosen();
  const rows = Array.isArray(saved)
    ? saved.map((row) => withOffWhenBarred(isRecord(row) ? row : {}, false))
    : [];
  const table = new Table($("#packml-panel-rows"), rows, {
    noun: "item",
    columns: columnsOf(() => chosen),
    maxRows: MAX_ROWS,
    isOrdered: true,
    buttons: (self) => [browseKey(self, "name")],
    problems: (all) =>
      checkRows(all.slice(0, MAX_ROWS), chosen.resolver).map((row) =>
        "problem" in row ? { [row.key]: row.problem } : undefined,
      ),
  });
  // Node-RED fires these as the dialog opens, too.
  $("#node-input-connection, #node-input-unit").on("change", () => {
    chosen = readChosen();
    field("interval")
      .parent()
      .toggle(chosen.resolver !== undefined);
    table.check();
  });
  return (unchanged) =>
    table.sheet.isChanged ? table.rows.map((row) => withOffWhenBarred(row, true)) : unchanged;
}
