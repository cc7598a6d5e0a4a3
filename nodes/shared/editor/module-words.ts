import type { BindingLayout } from "../../../lib/binding/layout";
import { COMMAND_BITS, hasBit, INACTIVE_BIT } from "../../../lib/binding/words";
import { findState, stateNumber, WORK_STATES } from "../../../lib/packml/model/states";
import type { Notation } from "../../../lib/plc/notation";
import type { Point } from "../../../lib/plc/port";

const UNKNOWN = "–";

function lamp(text: string, isOn: boolean, title = ""): JQuery {
  return $("<span>", { class: "packml-lamp", title }).text(text).toggleClass("packml-on", isOn);
}

function row(address: string, value: string, lamps: JQuery[]): JQuery {
  return $("<tr>").append(
    // An array's name would leave the lamps no room.
    $("<th>", { scope: "row", title: address }).text(address.replace(/^.+(?=\[\d+\]$)/, "")),
    $("<td>").text(value),
    $("<td>").append(lamps),
  );
}

function wordRows(first: Point, notation: Notation, words: unknown): JQuery[] {
  const [commands, done] = Array.isArray(words) ? (words as number[]) : [];
  const [commandWord, doneWord] = notation.endsOf(notation.spanOf(first), first);
  const bits = [{ command: "inactive", bit: INACTIVE_BIT }, ...COMMAND_BITS];
  return [
    row(
      commandWord,
      commands === undefined ? UNKNOWN : `H${commands.toString(16).toUpperCase().padStart(4, "0")}`,
      [
        $("<div>").text("Each bit is a command:"),
        ...bits.map(({ command, bit }) =>
          lamp(`${bit} ${command}`, hasBit(commands ?? 0, bit), notation.format(notation.bitOf(first, bit))),
        ),
      ],
    ),
    row(doneWord, String(done ?? UNKNOWN), [
      $("<div>").text("The state whose work is done, or 0:"),
      ...WORK_STATES.map((state) => lamp(`${stateNumber(state)} ${state}`, findState(done) === state)),
    ]),
  ];
}

function structureRow({ items }: BindingLayout, notation: Notation, values: Record<string, unknown>): JQuery {
  const lamps = items.map(({ name, address }) => {
    const value = values[name];
    return name === "StateEcho"
      ? lamp(`${name} ${typeof value === "number" ? value : UNKNOWN}`, false, notation.format(address))
      : lamp(name, Boolean(value), notation.format(address));
  });
  return $("<tr>").append($("<td>").append(lamps));
}

/** What each bit and number means, with those lit that the PLC now holds. */
export function wordsView(
  layout: BindingLayout,
  notation: Notation,
  values: Record<string, unknown> = {},
): JQuery {
  const [first] = layout.items;
  const isWords = layout.kind === "words" && first;
  return $("<table>").append(
    isWords ? wordRows(first.address, notation, values[first.name]) : structureRow(layout, notation, values),
  );
}
