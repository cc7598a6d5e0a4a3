// A summary is outside input. What this returns is a copy with known members only, of known types and sizes.
import type { Why } from "../../hmi/protocol";
import { isRecord, quote } from "../../packml/input";
import { ENGLISH } from "../../packml/messages/english";
import type { Said, Value } from "../../packml/messages/say";
import { STATES } from "../../packml/model/states";
import { parsePlace } from "./place";
import { MAX_SUMMARY_BYTES, SUMMARY_VERSION, type ShiftTotals, type Summary } from "./summary";

export const MAX_URL_LENGTH = 500;
const MAX_NAME = 100;
const MAX_MESSAGE = 200;
const MAX_LANGUAGES = 8;
const MAX_SAID_PARTS = 24;
const MAX_SAID_TEXT = 600;

type Given = Readonly<Record<string, unknown>>;

const bad = (field: string, wanted: string, value: unknown): Error =>
  new Error(`A summary's ${field} must be ${wanted}, not ${quote(value)}`);

/** Too long a text is no reason to lose a machine from the board. */
function text(field: string, value: unknown, max = MAX_NAME): string {
  if (typeof value !== "string") throw bad(field, "text", value);
  const clipped = value.length > max ? `${value.slice(0, max - 1)}…` : value;
  return clipped.replace(/[\p{Cc}\p{Cs}]/gu, " ");
}

function amount(field: string, value: unknown, min = 0): number {
  if (typeof value === "number" && value >= min && value <= Number.MAX_SAFE_INTEGER) return value;
  throw bad(field, min === 0 ? "a number from 0" : "a number", value);
}

function flag(field: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw bad(field, "true or false", value);
}

function record(field: string, value: unknown): Given {
  if (isRecord(value)) return value;
  throw bad(field, "an object", value);
}

const orNull = <T>(read: (field: string, value: unknown) => T, field: string, value: unknown): T | null =>
  value === null || value === undefined ? null : read(field, value);

/** Also for the plant node's own property. A link of any other kind could run a script in the board's page. */
export function parsePanelUrl(value: unknown): string {
  const isWeb = typeof value === "string" && /^https?:\/\//i.test(value) && URL.canParse(value);
  const url = isWeb ? new URL(value) : undefined;
  if (url?.username || url?.password)
    throw new Error(
      "The panel's URL has a user or a password, which all of the plant would see. Take it out",
    );
  if (url && url.href.length <= MAX_URL_LENGTH) return url.href;
  throw new Error(
    `The panel's URL must start with http:// or https://, and have at most ${MAX_URL_LENGTH} characters, not ${quote(value)}`,
  );
}

/** Nothing for a code that is too large, or that a newer gateway has and we lack. The English then stands. */
function saidOf(given: unknown): Said | undefined {
  const room = { parts: MAX_SAID_PARTS, text: MAX_SAID_TEXT };
  function partOf(value: unknown, isInList = false): Value | undefined {
    if (--room.parts < 0) return undefined;
    if (typeof value === "number") return isInList || !Number.isFinite(value) ? undefined : value;
    if (typeof value === "string")
      return (room.text -= value.length) < 0 ? undefined : text("said", value, MAX_SAID_TEXT);
    if (Array.isArray(value)) {
      const list = value.map((member) => partOf(member, true));
      return isInList || list.includes(undefined) ? undefined : (list as Value);
    }
    if (!isRecord(value) || typeof value.code !== "string" || !Object.hasOwn(ENGLISH, value.code))
      return undefined;
    const code = value.code as Said["code"];
    const values = Object.entries(isRecord(value.values) ? value.values : {})
      .filter(([name, member]) => member !== undefined && ENGLISH[code].includes(`{${name}}`))
      .map(([name, member]) => [name, partOf(member)] as const);
    if (values.some(([, member]) => member === undefined)) return undefined;
    return values.length > 0 ? { code, values: Object.fromEntries(values) as Said["values"] } : { code };
  }
  return isRecord(given) ? (partOf(given) as Said | undefined) : undefined;
}

function whyOf(field: string, value: unknown): Why {
  const given = record(field, value);
  const said = saidOf(given.said);
  const texts = Object.entries(orNull(record, `${field}.texts`, given.texts) ?? {})
    .filter(([language]) => /^[a-z][a-z\d-]{1,15}$/i.test(language))
    .slice(0, MAX_LANGUAGES)
    .map(([language, row]) => {
      const name = `${field}.texts.${language}`;
      return [
        language,
        { message: text(`${name}.message`, record(name, row).message, MAX_MESSAGE) },
      ] as const;
    });
  return {
    message: text(`${field}.message`, given.message, MAX_MESSAGE),
    ...(said && { said }),
    ...(texts.length > 0 && { texts: Object.fromEntries(texts) }),
  };
}

function downOf(field: string, value: unknown): Summary["down"] {
  const { seconds, why } = record(field, value);
  return { seconds: amount("down.seconds", seconds), why: orNull(whyOf, "down.why", why) };
}

function shiftOf(field: string, value: unknown): ShiftTotals {
  const given = record(field, value);
  return {
    name: orNull(text, "shift.name", given.name),
    isOver: flag("shift.isOver", given.isOver),
    plannedTime: amount("shift.plannedTime", given.plannedTime),
    runTime: amount("shift.runTime", given.runTime),
    idealTime: orNull(amount, "shift.idealTime", given.idealTime),
    processed: amount("shift.processed", given.processed),
    // A part may be rejected in a later shift than it was counted in.
    good: amount("shift.good", given.good, Number.MIN_SAFE_INTEGER),
  };
}

/** Throws what is wrong with it. A gateway passes its own summaries through this too, which clips their texts. */
export function checkSummary(given: unknown): Summary {
  if (!isRecord(given) || given.version === undefined)
    throw new Error(`A summary is what a packml-plant node sends from its first output, not ${quote(given)}`);
  if (given.version !== SUMMARY_VERSION)
    throw new Error(
      `The summary has version ${quote(given.version)}, and this board reads version ${SUMMARY_VERSION}. Upgrade the board's Node-RED`,
    );
  const state = STATES.find((name) => name === given.state);
  if (!state) throw bad("state", "a PackML state", given.state);
  if (typeof given.run !== "string" || !/^[\w-]{1,40}$/.test(given.run))
    throw bad("run", "up to 40 letters and digits", given.run);
  return {
    version: SUMMARY_VERSION,
    place: parsePlace(given.place),
    gateway: text("gateway", given.gateway),
    run: given.run,
    uptime: amount("uptime", given.uptime),
    state,
    stateName: text("stateName", given.stateName),
    mode: text("mode", given.mode),
    stale: flag("stale", given.stale),
    linkLost: flag("linkLost", given.linkLost),
    down: orNull(downOf, "down", given.down),
    job: orNull(text, "job", given.job),
    product: orNull(text, "product", given.product),
    count: amount("count", given.count, Number.MIN_SAFE_INTEGER),
    target: orNull(amount, "target", given.target),
    shift: orNull(shiftOf, "shift", given.shift),
    panel: orNull((_, url) => parsePanelUrl(url), "panel", given.panel),
  };
}

/** From a payload as `mqtt in` gives it: an object, JSON text or a buffer. Null for an empty one, which erases a place. */
export function readSummary(payload: unknown): Summary | null {
  if (typeof payload !== "string" && !ArrayBuffer.isView(payload)) return checkSummary(payload);
  const bytes = Buffer.byteLength(payload as string | Uint8Array);
  if (bytes === 0) return null;
  if (bytes > MAX_SUMMARY_BYTES)
    throw new Error(`A summary has at most ${MAX_SUMMARY_BYTES} bytes, and this payload has ${bytes}`);
  const json = typeof payload === "string" ? payload : new TextDecoder().decode(payload);
  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch {
    throw new Error(`A summary is JSON, not ${quote(json)}`);
  }
  return checkSummary(parsed);
}
