import { toBoolean } from "../../../../lib/packml/input";
import { choiceOf, isBlank, shownText, type Cells, type Column } from "./columns";
import type { Sheet } from "./sheet";

const ROW_HEIGHT = 28;
/** Rows beyond each edge, so that Tab finds a next one. */
const MARGIN_ROWS = 4;
const STEPS: Partial<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

type Control = HTMLInputElement | HTMLSelectElement;

export interface Place {
  index: number;
  column: Column;
}

const make = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] => Object.assign(document.createElement(tag), properties);

const textIn = (control: Control): string =>
  control.type === "checkbox" ? String(control.checked) : control.value;

function controlFor(column: Column, saved: unknown): Control {
  const value = isBlank(saved) ? column.blank : saved;
  if (column.type === "tick") {
    const isOn = isBlank(value) ? false : toBoolean(value);
    return make("input", { type: "checkbox", checked: isOn, indeterminate: isOn === undefined });
  }
  if (column.type !== "choice") {
    const { placeholder = "" } = column;
    return make("input", {
      type: "text",
      value: shownText(saved),
      placeholder,
      spellcheck: false,
      autocomplete: "off",
    });
  }
  const [select, text] = [make("select", {}), shownText(value)];
  select.append(...(column.choices ?? []).map(([choice, caption]) => new Option(caption, choice)));
  if (choiceOf(column, text) === undefined) select.append(new Option(text));
  select.value = choiceOf(column, text) ?? text;
  return select;
}

/** The cells. Only the rows in view exist in the page, so a table's size does not slow it. */
export class Grid {
  readonly element = $("<div>", { class: "packml-grid", tabindex: 0, role: "group" });
  /** The indexes of the rows that the search lets through. */
  shown: number[] = [];
  /** The cell that last had the cursor. */
  cursor?: Place;
  private readonly body = $("<div>", { class: "packml-grid-body" });
  private readonly drawn = new Map<number, HTMLElement>();
  /** For each field that has had the cursor, its text as the sheet last heard it. */
  private readonly heard = new WeakMap<Control, string>();
  private search = "";

  constructor(
    private readonly sheet: Sheet,
    private readonly rowLabel = (index: number): string => String(index + 1),
  ) {
    const { columns, noun } = sheet.spec;
    const tracks = columns.map(({ width, grows, isAddress }) => {
      const least = isAddress ? `max(${width}px, var(--address-width, 0px))` : `${width}px`;
      return grows ? `minmax(${least}, ${grows}fr)` : least;
    });
    const headings = columns.map(({ heading, meaning }) => $("<span>", { title: meaning }).text(heading));
    this.element
      .attr({ "aria-label": `The ${noun}s`, style: `--columns: 44px ${tracks.join(" ")} 28px` })
      .attr("data-empty", `No ${noun}s yet. Add a row, or click here and paste from a spreadsheet.`)
      .append($("<div>", { class: "packml-grid-row packml-grid-head" }).append("<span>", headings), this.body)
      .on("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.element[0] as HTMLElement);
    this.body.on("focusin", "[data-key]", ({ target }) => this.entered(target as Control));
    // Node-RED's completion sets a field with no input event.
    this.body.on("input change keyup focusout", "[data-key]", (event) => {
      const control = event.target as Control;
      const [place, text] = [this.placeOf(control), textIn(control)];
      if (!place || (event.type !== "input" && (this.heard.get(control) ?? text) === text)) return;
      if (this.heard.has(control)) this.heard.set(control, text);
      sheet.type(place.index, place.column, text);
    });
    this.body.on("click", "button", ({ target }) => {
      const place = this.placeOf(target as HTMLElement);
      sheet.replace(sheet.rows.filter((_row, index) => index !== place?.index));
    });
    this.body.on("keydown", "input", (event) => this.pressed(event.originalEvent as KeyboardEvent));
  }

  placeOf(target: Element | null): Place | undefined {
    if (!(target instanceof HTMLElement) || !this.body[0]?.contains(target)) return undefined;
    const { columns } = this.sheet.spec;
    const index = target.closest<HTMLElement>("[data-index]")?.dataset.index;
    const column = columns.find(({ key }) => key === target.dataset.key) ?? columns[0];
    return index === undefined || !column ? undefined : { index: Number(index), column };
  }

  filter(search: string): void {
    this.search = search.trim().toLowerCase();
    this.element.scrollTop(0);
    this.redraw();
  }

  redraw(): void {
    const { search, sheet } = this;
    const matches = (row: Cells): boolean =>
      sheet.spec.columns.some(({ key }) => shownText(row[key]).toLowerCase().includes(search));
    this.shown = sheet.rows.flatMap((row, index) => (!search || matches(row) ? [index] : []));
    const hadFocus = this.placeOf(document.activeElement);
    this.cursor = undefined;
    this.drawn.clear();
    this.body.empty().height(this.shown.length * ROW_HEIGHT);
    this.element.toggleClass("packml-grid-empty", sheet.rows.length === 0);
    this.draw();
    if (hadFocus) (this.controlAt(hadFocus) ?? this.element[0])?.focus({ preventScroll: true });
  }

  /** Marks the bad cells of the rows in view, and greys those that do not apply. */
  mark(elements: Iterable<HTMLElement> = this.drawn.values()): void {
    const { rows, problems, spec } = this.sheet;
    for (const element of elements) {
      const index = Number(element.dataset.index);
      for (const [at, control] of element.querySelectorAll<Control>("[data-key]").entries()) {
        const [column, row] = [spec.columns[at] as Column, rows[index] ?? {}];
        const problem = problems[index]?.[column.key];
        control.title = problem ?? "";
        control.setAttribute("aria-invalid", String(problem !== undefined));
        const isUnused = isBlank(row[column.key]) || row[column.key] === column.blank;
        control.disabled = column.applies?.(row) === false && isUnused;
      }
    }
  }

  focus(place: Place): void {
    const top = this.shown.indexOf(place.index) * ROW_HEIGHT;
    const lowest = top + 2 * ROW_HEIGHT - (this.element[0]?.clientHeight ?? 0);
    this.element.scrollTop(Math.min(top, Math.max(lowest, this.element.scrollTop() ?? 0)));
    this.draw();
    const control = this.controlAt(place);
    control?.focus();
    if (control instanceof HTMLInputElement) control.select();
  }

  controlAt({ index, column }: Place): HTMLElement | undefined {
    return this.body.find(`[data-index="${index}"] [data-key="${column.key}"]`)[0];
  }

  private entered(control: Control): void {
    this.cursor = this.placeOf(control);
    if (this.heard.has(control)) return;
    this.heard.set(control, textIn(control));
    this.cursor?.column.prepare?.($(control));
  }

  private pressed(event: KeyboardEvent): void {
    const input = event.target as HTMLInputElement;
    const [place, step] = [this.placeOf(input), STEPS[event.key]];
    // These keys also pick from a list of offers, or a word while Japanese or Chinese is being typed.
    const isPicking =
      event.isComposing || event.defaultPrevented || $(".red-ui-autoComplete-container").is(":visible");
    if (!place || !step || event.ctrlKey || event.metaKey || event.altKey || isPicking) return;
    if (input.list && event.key !== "Enter") return;
    event.preventDefault();
    const index = this.shown[this.shown.indexOf(place.index) + step];
    if (index !== undefined) this.focus({ ...place, index });
  }

  private draw(): void {
    const top = this.element.scrollTop() ?? 0;
    const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - MARGIN_ROWS);
    const end = Math.ceil((top + (this.element[0]?.clientHeight ?? 0)) / ROW_HEIGHT) + MARGIN_ROWS;
    for (const [position, element] of this.drawn) {
      if (position >= first && position < end) continue;
      this.drawn.delete(position);
      $(element).remove();
    }
    for (const [offset, index] of this.shown.slice(first, end).entries()) {
      const position = first + offset;
      if (this.drawn.has(position)) continue;
      const element = this.rowElement(index);
      element.style.top = `${position * ROW_HEIGHT}px`;
      // In their order in the page too, for Tab.
      const above = this.drawn.get(position - 1);
      if (above) above.after(element);
      else this.body.prepend(element);
      this.drawn.set(position, element);
    }
  }

  /** Plain DOM, since rows are made as fast as the table is scrolled. */
  private rowElement(index: number): HTMLElement {
    const element = make("div", { className: "packml-grid-row" });
    element.dataset.index = String(index);
    const controls = this.sheet.spec.columns.map((column) => {
      const control = controlFor(column, this.sheet.rows[index]?.[column.key]);
      control.dataset.key = column.key;
      control.setAttribute("aria-label", `${column.heading}, row ${index + 1}`);
      return control;
    });
    const title = `Delete row ${index + 1}`;
    const remove = make("button", {
      type: "button",
      className: "red-ui-button red-ui-button-small fa fa-remove",
      title,
    });
    remove.setAttribute("aria-label", title);
    element.append(make("span", { textContent: this.rowLabel(index) }), ...controls, remove);
    this.mark([element]);
    return element;
  }
}
