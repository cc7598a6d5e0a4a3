// Each node's numbers, ticks and choices. Its lists and texts have their readers in lib/, beside what they mean.
import { COMMAND_TIMEOUT, FOLLOW_TIMEOUT } from "../../lib/follow/settings";
import { ACCESS_LEVELS, MAX_IDLE_MINUTES, START_SCREENS } from "../../lib/hmi/protocol";
import { INTERVAL, PLC_WATCHDOG } from "../../lib/link/timing";
import { LEVELS } from "../../lib/operator/caller";
import { REACTIONS } from "../../lib/packml/alarms/alarm";
import { LINE_TIMES } from "../../lib/packml/line/settings";
import { HALTS } from "../../lib/packml/model/commands";
import { aFlag, aNumber, oneOf, seconds } from "../../lib/packml/properties";
import { MAX_INT } from "../../lib/packml/tags/values";

/** Of modules, alarms and alarm tables. */
export const INPUT_LOSS = { inputTimeout: seconds("Silence"), onInputLost: oneOf(["halt", "none"], "halt") };

/** Of a bound module or an alarm table, in milliseconds. */
export const POLLING = { interval: aNumber("The interval", { fallback: 100, min: 10, max: 60_000 }) };

export const MODULE = {
  active: aFlag(true),
  timeout: seconds("Timeout"),
  timeoutCommand: oneOf(HALTS, "Abort"),
  clearTime: seconds("Clear time"),
};

export const ALARM = {
  alarmId: aNumber("ID", { fallback: 1, min: 1, max: MAX_INT, whole: true }),
  category: aNumber("Category", { fallback: 0, min: 0, max: MAX_INT, whole: true }),
  reaction: oneOf(REACTIONS, "none"),
  clearTime: seconds("Clear time"),
};

export const TIMES = { interval: seconds("Interval", 1) };

export const OEE = { interval: seconds("Interval", 10) };

export const LINE = {
  delay: aNumber("Suspend after", LINE_TIMES.delay),
  silence: aNumber("Silent after", LINE_TIMES.silence),
  stepTimeout: aNumber("Step timeout", LINE_TIMES.stepTimeout),
};

export const HMI = {
  access: oneOf(ACCESS_LEVELS, "view"),
  stopWithoutLogin: aFlag(false, true),
  idleLogout: aNumber("The idle time", { fallback: 0, min: 0, max: MAX_IDLE_MINUTES }, 15),
  eventTest: aFlag(false),
  startScreen: oneOf(START_SCREENS, "machine", "home"),
};

export const OPCUA = {
  port: aNumber("Port", { fallback: 4840, min: 1, max: 65_535, whole: true }),
  materials: aNumber("Materials", { fallback: 0, min: 0, max: 32, whole: true }),
};

export const FOLLOW = {
  timeout: aNumber("Stale after", FOLLOW_TIMEOUT),
  commands: aFlag(false),
  commandTimeout: aNumber("The time for a command", COMMAND_TIMEOUT),
};

export const LINK_TIMING = {
  interval: aNumber("The interval", INTERVAL),
  plcWatchdog: aNumber("The PLC's watchdog", PLC_WATCHDOG),
  commandTimeout: aNumber("The time for a request", COMMAND_TIMEOUT),
};

export const LINK_REACTION = { reaction: oneOf(REACTIONS, "Abort") };

/** What only the exported program uses. */
export const LINK_PROGRAM = {
  startWarning: aNumber("The start warning", { fallback: 0, min: 0, max: 30_000 }, 3000),
};

export const LINK_LAYOUT = {
  essentialOnly: aFlag(false, true),
  countsFromPlc: aFlag(false),
  speedFromPlc: aFlag(false),
  interlocksFromPlc: aFlag(false),
  listedOnly: aFlag(false),
};

export const PANEL_ITEM = { interval: aNumber("The interval", { fallback: 250, min: 50, max: 60_000 }) };

export const PRODUCTS = { interval: aNumber("The interval", { fallback: 500, min: 50, max: 60_000 }) };

export const JOBS = { autoComplete: aFlag(true), editLevel: oneOf(LEVELS, "operator") };

export const PLANT = {
  downAfter: aNumber("Down after", { fallback: 300, min: 1, max: 86_400 }),
  noticeAs: oneOf(["object", "text"], "object"),
};

export const READ = {
  interval: aNumber("The interval", { fallback: 0, min: 0, max: 86_400_000 }, 100),
  changesOnly: aFlag(false),
};
