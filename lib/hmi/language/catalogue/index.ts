import { ENGLISH, type Code } from "../../../packml/messages/english";
import type { Rows, Translations } from "../rows";
import { BUILT_IN_ALARM_MESSAGES } from "./alarms";
import { BACKUP_MESSAGES, BACKUP_TEXTS } from "./backup";
import { BOARD_MESSAGES, BOARD_TEXTS } from "./board";
import { EVIDENCE_TEXTS } from "./evidence";
import { FIGURE_TEXTS } from "./figures";
import { FRAME_TEXTS } from "./frame";
import { HISTORY_MESSAGES, HISTORY_TEXTS } from "./history";
import { ITEMS_MESSAGES, ITEMS_TEXTS } from "./items";
import { JOBS_MESSAGES, JOBS_TEXTS } from "./jobs";
import { MACHINE_TEXTS } from "./machine";
import { MODULE_MESSAGES } from "./modules";
import { COMMAND_NAMES, MODE_NAMES, STATE_NAMES } from "./names";
import { PLC_MESSAGES } from "./plc";
import { PRODUCTS_MESSAGES, PRODUCTS_TEXTS } from "./products";
import { REFUSALS } from "./refusals";
import { SERVER_MESSAGES } from "./server";
import { STOP_REASONS } from "./stops";
import { USERS_MESSAGES, USERS_TEXTS } from "./users";

/** What the screens say by themselves. */
export const TEXTS = {
  ...BACKUP_TEXTS,
  ...BOARD_TEXTS,
  ...USERS_TEXTS,
  ...HISTORY_TEXTS,
  ...EVIDENCE_TEXTS,
  ...ITEMS_TEXTS,
  ...JOBS_TEXTS,
  ...PRODUCTS_TEXTS,
  ...FRAME_TEXTS,
  ...MACHINE_TEXTS,
  ...FIGURE_TEXTS,
  ...COMMAND_NAMES,
  ...STATE_NAMES,
  ...MODE_NAMES,
};

export type Text = keyof typeof TEXTS;

/** What the unit and the server say. The compiler refuses a message that has no translations. */
const BY_CODE: Record<Code, Translations> = {
  ...BACKUP_MESSAGES,
  ...BOARD_MESSAGES,
  ...USERS_MESSAGES,
  ...HISTORY_MESSAGES,
  ...ITEMS_MESSAGES,
  ...JOBS_MESSAGES,
  ...PRODUCTS_MESSAGES,
  ...REFUSALS,
  ...MODULE_MESSAGES,
  ...BUILT_IN_ALARM_MESSAGES,
  ...STOP_REASONS,
  ...PLC_MESSAGES,
  ...SERVER_MESSAGES,
};

/** The same by their English, which is how a user's catalogue knows them. */
export const MESSAGES: Rows = Object.fromEntries(
  Object.entries(BY_CODE).map(([code, row]) => [ENGLISH[code as Code], row]),
);
