// A machine's place in the plant, such as "Site/Area/Line/Machine". The dialog checks it with the same reader.
import { quote } from "../../packml/input";
import { textProperty } from "../../packml/properties";
import { escapeLevel } from "../../packml/topics/escape";

export const MAX_PLACE_LENGTH = 200;
export const MAX_PLACE_LEVELS = 8;

/** Subscribe to this and "/#". */
export const SUMMARY_TOPIC = "packml-plant";

const EXAMPLE = 'such as "Site/Area/Line/Machine"';
/** A broker drops the connection of a client that has one of these in a topic. */
const NOT_TEXT = /[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;

export const levelsOf = (place: string): string[] => place.split("/");

/** The place in its one spelling, with no spaces around a level. Throws the cause and the cure. */
export function parsePlace(value: unknown): string {
  const text = textProperty("place", value).normalize();
  if (text === "") throw new Error(`Give the machine a place, ${EXAMPLE}`);
  if (text.length > MAX_PLACE_LENGTH)
    throw new Error(`The place has ${text.length} characters. Keep at most ${MAX_PLACE_LENGTH}`);
  if (text.search(NOT_TEXT) >= 0)
    throw new Error(`The place ${quote(text)} has a control character. Type it again`);
  // Node-RED leaves the name of a variable that has no value, and every gateway would then have the same place.
  if (/\$\{[^}]*\}|^\$\(.*\)$/.test(text))
    throw new Error(
      `The place ${quote(text)} names a variable. Make that the whole place, and give it a value`,
    );
  const levels = levelsOf(text).map((level) => level.trim());
  if (levels.includes(""))
    throw new Error(`The place ${quote(text)} has an empty level. Put one slash between names, ${EXAMPLE}`);
  if (levels.length > MAX_PLACE_LEVELS)
    throw new Error(`The place has ${levels.length} levels. Keep at most ${MAX_PLACE_LEVELS}`);
  return levels.join("/");
}

/** For a unit with no plant node: its name, as a place of one level. */
export function placeOfName(name: string): string {
  const text = name.normalize().slice(0, MAX_PLACE_LENGTH).replace(NOT_TEXT, " ");
  return text.replace(/[/$]/g, " ").trim() || "Unit";
}

export const topicOf = (place: string): string =>
  [SUMMARY_TOPIC, ...levelsOf(place).map(escapeLevel)].join("/");

/** The place that a summary's topic names. A bridge may have put levels in front of it. */
export function placeOfTopic(topic: unknown): string | undefined {
  const levels = typeof topic === "string" ? topic.split("/") : [];
  const start = levels.indexOf(SUMMARY_TOPIC) + 1;
  try {
    return start === 0 ? undefined : parsePlace(levels.slice(start).map(decodeURIComponent).join("/"));
  } catch {
    return undefined;
  }
}
