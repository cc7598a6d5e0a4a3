// The path, the host names and the language, which the dialogs of the HMI node and the board share.
import type { EditorNodeInstance, EditorNodeProperties } from "node-red";
import { parseHostNames } from "../../../lib/hmi/host-names";
import { AUTOMATIC, isLanguageCode } from "../../../lib/hmi/language/codes";
import { parsePath } from "../../../lib/hmi/path";
import { showDefaults } from "./defaults";
import { explained } from "./validators";

export interface PageProperties {
  path: string;
  allowedHosts: string;
  language: string;
}

/** Node-RED replaces such a value with an environment variable, which the editor cannot see. */
const isVariable = (value: unknown): boolean => typeof value === "string" && /^\$\{.+\}$/.test(value);

export const problemIn =
  (parse: (value: unknown) => unknown) =>
  (value: unknown): string | undefined => {
    try {
      if (!isVariable(value)) parse(value);
      return undefined;
    } catch (thrown) {
      return (thrown as Error).message;
    }
  };

function languageProblem(value: unknown): string | undefined {
  const isGood =
    typeof value !== "string" ||
    value === "" ||
    value === AUTOMATIC ||
    isLanguageCode(value) ||
    isVariable(value);
  return isGood ? undefined : "Give a language's code, such as en, ja, zh or de";
}

/** The machine's own, and the one by which this editor has reached it. */
function ownNames(): string {
  const { packmlHmiOwnNames = [] } = RED.settings as { packmlHmiOwnNames?: string[] };
  return [...new Set([...packmlHmiOwnNames, location.hostname])].join(", ");
}

/** A language that the user has added is not among the list's own. */
function offerLanguage(code: string): void {
  const list = $("#node-input-language");
  const isOffered = list.children().is((_, option) => (option as HTMLOptionElement).value === code);
  if (!isOffered) $("<option>").val(code).text(code).insertBefore("#packml-hmi-other-language");
  list.val(code);
}

function watchLanguage(saved = ""): void {
  const other = $("#packml-hmi-language-code").hide();
  const choice = $("#packml-hmi-other-language");
  offerLanguage(saved || "en");
  $("#node-input-language").on("change", () => other.toggle(choice.is(":selected")));
  other.on("input", () => choice.val(String(other.val()).trim()));
}

function showLink(parse: (value: unknown) => string): void {
  const path = $("#node-input-path").val();
  const hasUrl = !isVariable(path) && !problemIn(parse)(path);
  $("#packml-hmi-link-row").toggle(hasUrl);
  if (!hasUrl) return;
  const { httpNodeRoot = "/" } = RED.settings as { httpNodeRoot?: string };
  const url = location.origin + httpNodeRoot.replace(/\/$/, "") + parse(path);
  $("#packml-hmi-link").attr("href", url).text(url);
}

export const pageDefaults = (
  path: string,
): Record<keyof PageProperties, { value: string; validate: ReturnType<typeof explained> }> => ({
  path: { value: path, validate: explained(problemIn(parsePath)) },
  allowedHosts: { value: ownNames(), validate: explained(problemIn(parseHostNames)) },
  language: { value: "en", validate: explained(languageProblem) },
});

export function preparePageFields(
  node: EditorNodeInstance<EditorNodeProperties & PageProperties>,
  parse: (path: unknown) => string,
): void {
  showDefaults(node, { allowedHosts: "" });
  watchLanguage(node.language);
  $("#packml-hmi-own-names").on("click", () =>
    $("#node-input-allowedHosts").val(ownNames()).trigger("change"),
  );
  $("#node-input-path")
    .attr("placeholder", parse(""))
    .on("input change", () => showLink(parse));
  showLink(parse);
}
