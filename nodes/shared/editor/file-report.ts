import type { PickedColumns } from "../../../lib/csv";
import { LANGUAGES, type CodePage, type Candidate } from "../../../lib/csv/code-pages";
import type { Remark } from "../../../lib/csv";
import css from "./file-report.css";
import { addStyle } from "./style";

const MAX_LINES = 200;
const MAX_CHANGES = 5000;
const MAX_COLUMNS = 200;
export const LIST_FILES = ".csv,.tsv,.txt,.xlsx,.xlsm,.xml";

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function remarkLines(verb: string, remarks: readonly Remark[]): string[] {
  return remarks.map(
    ({ row, name, reason }) => `${verb} ${[row && `row ${row}`, name].filter(Boolean).join(", ")}: ${reason}`,
  );
}

export function lineList(lines: readonly string[], most = MAX_LINES): JQuery {
  addStyle("file-report-style", css);
  const hidden = lines.length - most;
  const shown = hidden > 0 ? [...lines.slice(0, most), `and ${hidden} more`] : lines;
  return $("<ul>", { class: "file-report-lines" }).append(shown.map((line) => $("<li>").text(line)));
}

/** What an import would change is listed whole, as far as a page can. */
export const changeList = (lines: readonly string[]): JQuery => lineList(lines, MAX_CHANGES);

/** A question with a list of answers. */
export function question(
  label: string,
  answers: readonly (readonly [value: string, text: string])[],
  current: string,
  answered: (value: string) => void,
): JQuery {
  addStyle("file-report-style", css);
  const select = $("<select>").append(answers.map(([value, text]) => new Option(text, value)));
  select.val(current).on("change", () => answered(String(select.val())));
  return $("<label>", { class: "file-report-question" }).append($("<span>").text(label), select);
}

/** Offers each code page with a preview of how the file reads in it. */
export function encodingQuestion(
  readings: readonly Candidate[],
  current: string,
  answered: (codePage: CodePage) => void,
): JQuery {
  return question(
    "Which reads right?",
    readings.map(({ codePage, sample }) => [codePage, `${codePage} (${LANGUAGES[codePage]}): ${sample}`]),
    current,
    (codePage) => answered(codePage as CodePage),
  );
}

export function problemLine(error: unknown): JQuery {
  return $("<div>")
    .css("color", "var(--red-ui-text-color-error)")
    .text((error as Error).message);
}

const FIRST_ROW = [
  ["", "A row like the others"],
  ["headings", "Headings"],
] as const;

interface ColumnChoice {
  /** For each of the file's columns: its heading, or else its first cell. */
  captions: readonly string[];
  fields: readonly (readonly [key: string, label: string])[];
  hasHeader: boolean;
  current: PickedColumns;
  isOpen: boolean;
  pick(picked: PickedColumns): void;
}

/** Lets the user say which of a file's columns holds each field. */
export function columnPicker(choice: ColumnChoice): JQuery {
  const letters = (place: number): string =>
    (place < 26 ? "" : letters(Math.floor(place / 26) - 1)) + String.fromCharCode(65 + (place % 26));
  const answers = choice.captions
    .slice(0, MAX_COLUMNS)
    .map((caption, place) => [String(place), `${letters(place)}: ${caption.slice(0, 60)}`] as const);
  const { columns, skipsFirstRow } = choice.current;
  const questions = choice.fields.map(([key, label]) =>
    question(label, [["", "(none)"], ...answers], String(columns[key] ?? ""), (answer) => {
      // A column holds one field.
      const others = Object.entries(columns).filter(
        ([other, place]) => other !== key && String(place) !== answer,
      );
      const own = answer ? [[key, Number(answer)] as const] : [];
      choice.pick({ skipsFirstRow, columns: Object.fromEntries([...others, ...own]) });
    }),
  );
  const firstRow = question("First row", FIRST_ROW, skipsFirstRow ? "headings" : "", (answer) =>
    choice.pick({ columns, skipsFirstRow: answer !== "" }),
  );
  return $("<details>", { class: "file-report-columns" })
    .prop("open", choice.isOpen)
    .append($("<summary>").text("Columns"), $("<div>").append(questions), choice.hasHeader ? [] : firstRow);
}

/** A hidden input for a list. Trigger its click to open it. */
export function filePicker(picked: (file: File) => void): JQuery {
  return $<HTMLInputElement>("<input>", { type: "file", accept: LIST_FILES })
    .hide()
    .on("change", ({ target }) => {
      const file = target.files?.[0];
      if (file) picked(file);
      // Lets the same file be chosen again, after a correction.
      target.value = "";
    });
}
