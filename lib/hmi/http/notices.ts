import { english } from "../../packml/messages/say";
import { BOARD_MESSAGES } from "../language/catalogue/board";
import { SERVER_MESSAGES } from "../language/catalogue/server";
import { TRANSLATED } from "../language/rows";

/** For a page that cannot ask which language is wanted. */
function inEachLanguage(code: "browserTooOld" | "panelNotRunning" | "boardNotRunning"): string {
  const texts = [english(code), ...{ ...SERVER_MESSAGES, ...BOARD_MESSAGES }[code]];
  return ["en", ...TRANSLATED]
    .map((language, place) => `<p lang="${language}">${texts[place] ?? ""}</p>`)
    .join("");
}

export const TOO_OLD = inEachLanguage("browserTooOld");

export const NOT_RUNNING = {
  panel: inEachLanguage("panelNotRunning"),
  board: inEachLanguage("boardNotRunning"),
};
