import { quote, toNumber } from "../../packml/input";
import { SaidError } from "../../packml/messages/say";
import type { State } from "../../packml/model/states";
import { isNumeric, isText, usedAs } from "../../plc/points";
import type { Point } from "../../plc/port";
import type { Level } from "../caller";
import { levelField, numberField, rangeField, statesField, textField } from "../fields";
import { rangeObstacle, type Range } from "../range";
import { booleanProperty, choiceProperty, listProperty } from "../../packml/properties";

export const ITEM_KINDS = ["value", "lamp", "number", "text", "switch", "button", "hold"] as const;
export type ItemKind = (typeof ITEM_KINDS)[number];

/** What a lit lamp means. */
export const TONES = ["normal", "warning", "fault"] as const;
export type Tone = (typeof TONES)[number];

export interface ItemSettings extends Range {
  /** The node's, or `<node id>:<row id>`. */
  readonly id: string;
  readonly name: string;
  readonly group: string;
  readonly kind: ItemKind;
  readonly units: string;
  /** Absent, a number is shown as it is. */
  readonly decimals?: number;
  readonly tone: Tone;
  /** In which it may be operated. All, if empty. */
  readonly modes: readonly number[];
  readonly states: readonly State[];
  readonly level: Level;
  /** A key that works while an Abort or a Stop is held. */
  readonly underHalt: boolean;
  /** A switch that is written off outside its modes and states. */
  readonly offWhenBarred: boolean;
  /** The page asks before it turns the item on or sets it. */
  readonly confirm: boolean;
  /** The Home screen shows it too. */
  readonly home: boolean;
  /** It is always read, and its last minute is stored with each stop. So is that of an item on Home. */
  readonly evidence: boolean;
  /** Seconds without a message after which a wired value is stale, or 0 for never. */
  readonly staleAfter: number;
}

export const isOperable = (kind: ItemKind): boolean => kind !== "value" && kind !== "lamp";
/** Whether its value is on or off. */
export const isBinary = (kind: ItemKind): boolean => kind !== "value" && kind !== "number" && kind !== "text";
export const isKey = (kind: ItemKind): boolean => kind === "hold" || kind === "button";

/** The point as an item of this kind uses it. Throws unless the item can show, or write, what is there. */
export function assertFits(kind: ItemKind, given: Point): Point {
  const point = kind === "value" ? given : usedAs(given, kind === "text" ? "STRING" : "LREAL");
  const { type, count } = point;
  if (count > 1) throw new Error("An item takes one value, not a list. Remove the count from the address.");
  if (kind === "number" && !isNumeric(type))
    throw new Error("A number needs a word address, not a bit or a text.");
  if (kind === "text" && !isText(type))
    throw new Error("A text needs a text address. Add its type and length, such as :STRING(20).");
  if (isBinary(kind) && type !== "BOOL" && !isNumeric(type))
    throw new Error(`A ${kind} needs a bit or a number, not a text.`);
  return point;
}

function boundedField(field: string, value: unknown, max: number): number | undefined {
  const number = numberField(field, value);
  const obstacle = number === undefined ? undefined : rangeObstacle(field, number, { min: 0, max });
  if (obstacle) throw new SaidError(obstacle);
  return number;
}

function modeNumberOf(value: unknown): number {
  const number = toNumber(value);
  if (number !== undefined && Number.isInteger(number) && number > 0) return number;
  throw new Error(`modes has ${quote(value)}, which is no mode's number`);
}

/** Reads the properties of a `packml-panel-item`, or a row of a `packml-panel-table`. Throws the cause and the cure. */
export function itemSettingsOf(id: string, config: Record<string, unknown>): ItemSettings {
  const kind = choiceProperty("kind", config.kind, ITEM_KINDS, "value");
  const name = textField("name", config.name) || kind;
  const decimals = boundedField("decimals", config.decimals, 9);
  return {
    id,
    name,
    group: textField("group", config.group),
    kind,
    ...rangeField(name, config),
    units: textField("units", config.units, 20),
    decimals: decimals === undefined ? undefined : Math.round(decimals),
    tone: choiceProperty("tone", config.tone, TONES, "normal"),
    modes: listProperty("modes", config.modes).map(modeNumberOf),
    states: statesField("states", config.states),
    level: levelField("level", config.level),
    underHalt: booleanProperty("underHalt", config.underHalt, false),
    offWhenBarred: kind === "switch" && booleanProperty("offWhenBarred", config.offWhenBarred, false),
    confirm: isOperable(kind) && booleanProperty("confirm", config.confirm, false),
    home: booleanProperty("home", config.home, false),
    evidence: booleanProperty("evidence", config.evidence, false),
    staleAfter: boundedField("staleAfter", config.staleAfter, 86_400) ?? 0,
  };
}
