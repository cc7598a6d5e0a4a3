// What an item's settings say of a request.
import type { Unit } from "../../packml";
import { quote, toBoolean } from "../../packml/input";
import { say, type Said } from "../../packml/messages/say";
import { BadRequest } from "../caller";
import { eitherOf } from "../fields";
import { numberFor } from "../range";
import { isOperable, type ItemSettings } from "./settings";
import type { ItemValue } from "./shown-value";

export function valueFor({ kind, name }: ItemSettings, given: unknown): ItemValue {
  if (!isOperable(kind)) throw new BadRequest(`${name} only shows a value`);
  if (kind === "number") return numberFor(name, given);
  if (kind === "text") {
    if (typeof given === "string" && !/\p{Cc}/u.test(given)) return given;
    throw new BadRequest(`${name} takes one line of text, not ${quote(given)}`);
  }
  const isOn = toBoolean(given ?? (kind === "button" || null));
  if (isOn === undefined) throw new BadRequest(`${name} takes true or false, not ${quote(given)}`);
  return isOn;
}

export function whyNotHere(
  { name, modes, states }: ItemSettings,
  { status, config }: Pick<Unit, "status" | "config">,
): Said | undefined {
  if (modes.length > 0 && !modes.includes(status.modeNumber)) {
    const names = modes.map(
      (number) => config.modes.find((mode) => mode.number === number)?.name ?? String(number),
    );
    const [last = "", others] = [names.at(-1), names.slice(0, -1)];
    return others.length > 0
      ? say("onlyInModes", { name, mode: others, mode2: last })
      : say("onlyInMode", { name, mode: last });
  }
  const isInState = states.length === 0 || states.includes(status.state);
  return isInState ? undefined : say("onlyInStates", { name, states: eitherOf(states) });
}
