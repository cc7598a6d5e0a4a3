import type { Survey, SurveyRow } from "../../../lib/modbus/survey";

const cells = (tag: "td" | "th", texts: readonly string[]): JQuery[] =>
  texts.map((text) => $(`<${tag}>`).text(text));

function rowView(
  { address, classic, shift, raw = "", values, refusal = "" }: SurveyRow,
  hasOrders: boolean,
): JQuery {
  const found = values
    ? cells("td", [raw, values["high-first"], ...(hasOrders ? [values["low-first"]] : [])])
    : [$("<td>", { colspan: hasOrders ? 3 : 2 }).text(refusal)];
  return $("<tr>")
    .toggleClass("modbus-asked", shift === 0)
    .append(cells("td", [address, classic]), found);
}

/** What Test connection found. */
export function surveyView({
  milliseconds,
  rows,
  hasOrders,
  advice,
}: Survey & { milliseconds: number }): JQuery {
  const headings = [
    "Address",
    "Also written",
    "Hex",
    ...(hasOrders ? ["High word first", "Low word first"] : ["Value"]),
  ];
  return $("<div>", { class: "modbus-survey" }).append(
    $("<div>", { class: "melsec-success" }).text(`The device answered in ${milliseconds.toFixed(1)} ms.`),
    $("<table>").append(
      $("<tr>").append(cells("th", headings)),
      rows.map((row) => rowView(row, hasOrders)),
    ),
    $("<div>").text(advice),
  );
}
