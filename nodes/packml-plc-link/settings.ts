import { ALL_BASES } from "../../lib/layout/bases";
import { ROLES, type LayoutOptions, type Role } from "../../lib/layout/layout";
import { melsecScheme } from "../../lib/layout/melsec-scheme";
import { modbusScheme } from "../../lib/layout/modbus-scheme";
import { opcuaScheme } from "../../lib/layout/opcua-scheme";
import { parsePinned } from "../../lib/layout/pinned";
import type { Resolver, Scheme } from "../../lib/layout/scheme";
import type { SeriesName } from "../../lib/melsec/series";
import { timeoutRange, type Timing } from "../../lib/link/timing";
import { type Reaction } from "../../lib/packml/alarms/alarm";
import { isRecord, quote } from "../../lib/packml/input";
import { MAX_TAGS } from "../../lib/packml/tags/limits";
import { choiceProperty, numberProperty, isBlank, readProperties } from "../../lib/packml/properties";
import { tagList } from "../shared/tag-list";
import { LINK_LAYOUT, LINK_REACTION, LINK_TIMING } from "../shared/properties";

/** The node's properties as a flow holds them. The runtime and the dialog read them alike. */
export type Properties = Readonly<Record<string, unknown>>;

export function roleOf({ role }: Properties): Role {
  if (!role) throw new Error("No role: open this node and choose lead or follow");
  return choiceProperty("role", role, ROLES);
}

export function reactionOf(config: Properties): Reaction {
  return readProperties(LINK_REACTION, config).reaction;
}

export function timingOf(config: Properties): Timing & { commandTimeout: number; plcWatchdog: number } {
  const timing = readProperties(LINK_TIMING, config);
  const timeout = isBlank(config.timeout)
    ? undefined
    : numberProperty("timeout", config.timeout, timeoutRange(timing.interval));
  return { ...timing, timeout };
}

function basesOf(value: unknown): LayoutOptions["bases"] {
  if (isBlank(value)) return {};
  const known = Object.keys(ALL_BASES);
  if (!isRecord(value))
    throw new Error(`bases must be an object such as {"admin": "D4000"}, not ${quote(value)}`);
  const stray = Object.keys(value).find((name) => !known.includes(name));
  if (stray) throw new Error(`bases has no member ${quote(stray)}; it takes ${known.join(", ")}`);
  return Object.fromEntries(Object.entries(value).map(([name, address]) => [name, String(address).trim()]));
}

export function layoutOptionsOf(config: Properties): LayoutOptions {
  const tags = tagList("tags", config.tags);
  if (tags.length > MAX_TAGS)
    throw new Error(`tags has ${tags.length} entries; a unit has at most ${MAX_TAGS}`);
  return {
    role: roleOf(config),
    bases: basesOf(config.bases),
    tags,
    labelPrefix: isBlank(config.labelPrefix) ? "" : String(config.labelPrefix),
    pinned: parsePinned(config.pinned),
    ...readProperties(LINK_LAYOUT, config),
  };
}

/** How a link is laid out on a connection node of this type. Only a MELSEC has a series. */
export function schemeOf(type: unknown, addressing: Resolver, series: SeriesName = "L"): Scheme {
  if (type === "packml-modbus-connection") return modbusScheme(addressing);
  return type === "packml-opcua-connection" ? opcuaScheme(addressing) : melsecScheme(series);
}
