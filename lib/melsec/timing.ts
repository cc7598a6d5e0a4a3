import { FIRST_RETRY_MS, NOMINAL_SCAN_MS, REOPEN_MS } from "../plc/timing";
import { timeOnCable } from "../plc/wire/settings";
import { replyDataLength, requestDataLength } from "./frames/data-length";
import type { Request } from "./frames/messages";
import { isSerialLine, type LineSettings } from "./settings";

/** A serial line that has brought nothing for this long is taken to be at rest. */
export const QUIET_MS = 100;

/** The bytes of a request for one run of words and of its reply, apart from the data. */
const FRAME_BYTES = { "4C/5": 26 + 20, "4C": 39 + 20, "3C": 33 + 14, "1C": 17 + 8 };

/** Milliseconds that these bytes take on a serial line. Ethernet's time is too short to count. */
export function transmissionTime(bytes: number, settings: LineSettings): number {
  return isSerialLine(settings) ? timeOnCable(bytes, settings) : 0;
}

function timeWith(dataBytes: number, settings: LineSettings): number {
  const { frame, format, messageWait } = settings;
  const framing = FRAME_BYTES[frame === "1C" || frame === "3C" ? frame : format === 5 ? "4C/5" : "4C"];
  const lineEnds = format === 4 ? 4 : 0;
  return transmissionTime(framing + lineEnds + dataBytes, settings) + messageWait + NOMINAL_SCAN_MS;
}

/** Milliseconds for one request that reads or writes this many words in a row. */
export function requestTime(settings: LineSettings, words: number): number {
  return timeWith(words * (settings.encoding === "ascii" ? 4 : 2), settings);
}

/** Milliseconds from the first byte of this request to the last of its reply. */
export function exchangeTime(request: Request, settings: LineSettings): number {
  const replyBytes = replyDataLength(request, settings.encoding === "ascii", settings.frame);
  return timeWith(requestDataLength(request, settings) + replyBytes, settings);
}

/** Whether a reply can vanish while the line stays sound. TCP loses none, and takes one request at a time. */
export function canLoseReplies({ transport }: LineSettings): boolean {
  return transport !== "tcp";
}

/** How long a prompt PLC may think before a probe asks whether its reply was lost. */
export function overdueAfter({ timeout }: LineSettings): number {
  return timeout / 4;
}

/**
 * The longest that one lost or garbled reply costs, in milliseconds: from sending a request of this many words
 * until the line is connected again. It holds for a PLC that usually answers within an eighth of the timeout.
 */
export function lostReplyCost(settings: LineSettings, words: number): number {
  const probe = requestTime(settings, 3);
  const noticing = canLoseReplies(settings)
    ? Math.max(overdueAfter(settings), QUIET_MS) + probe
    : settings.timeout;
  return Math.ceil(requestTime(settings, words) + noticing + FIRST_RETRY_MS + REOPEN_MS + 2 * probe);
}
