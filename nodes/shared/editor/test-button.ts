import { addStyle } from "./style";

const CSS = `
.packml-test-result:not(:empty) {
  contain: inline-size; margin-top: 4px; font-size: 12px; line-height: 16px; overflow-wrap: anywhere;
}
.packml-test-result.melsec-success { color: var(--red-ui-text-color-success); }
.packml-test-result.melsec-problem { color: var(--red-ui-text-color-error); }`;

export interface TestButton {
  readonly button: JQuery;
  readonly result: JQuery;
  /** An edit in these takes the result away. */
  readonly fields: JQuery;
  /** Shown meanwhile. */
  readonly waiting: string;
  /** Tries the dialog's settings as they stand, saved or not. Resolves to what it found, or rejects with the cause. */
  readonly test: () => Promise<string | JQuery>;
}

export function prepareTestButton({ button, result, fields, waiting, test }: TestButton): void {
  addStyle("packml-test-button", CSS);
  result.addClass("packml-test-result");
  let edits = 0;
  const show = (text: string | JQuery, look = ""): void =>
    void result
      .removeClass("melsec-success melsec-problem")
      .addClass(look)
      .empty()
      .append(typeof text === "string" ? document.createTextNode(text) : text);
  async function run(): Promise<void> {
    const editsBefore = edits;
    button.prop("disabled", true);
    show(waiting);
    const [text, look] = await test().then(
      (found) => [found, "melsec-success"] as const,
      (error: unknown) => [(error as Error).message, "melsec-problem"] as const,
    );
    if (edits === editsBefore) show(text, look);
    button.prop("disabled", false);
  }
  button.on("click", () => void run());
  fields.on("input", () => {
    edits++;
    show("");
  });
}
