import type { Row } from "../../history/answers";
import { levelsOf } from "../summary/place";

const MOST_STOPS = 3;

interface Common {
  /** A few lines of plain text. The first is the subject of a mail. */
  text: string;
  place: string;
}

/** Instants are milliseconds since 1970, and durations are seconds. */
export type Notice = Common &
  (
    | { kind: "down" | "up"; since: number; seconds: number; reason: string }
    | { kind: "shift"; shift: Pick<Row, (typeof SHIFT_MEMBERS)[number]> }
  );

const SHIFT_MEMBERS = [
  ...["name", "from", "to", "plannedTime", "runTime", "processed", "good", "defective"],
  ...["availability", "performance", "quality", "oee"],
] as const;

/** Where a notice comes from. */
export interface Sender {
  readonly place: string;
  readonly panel: string | null;
}

export interface Stoppage {
  readonly since: number;
  readonly seconds: number;
  /** Empty if none is known. */
  readonly reason: string;
}

/** Such as "45 s", "12 min", "1 h 5 min" or "2 d 3 h". */
export function inWords(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  const pair = (large: string, small: number, unit: string): string =>
    small > 0 ? `${large} ${small} ${unit}` : large;
  if (hours >= 24) return pair(`${Math.floor(hours / 24)} d`, hours % 24, "h");
  if (hours > 0) return pair(`${hours} h`, minutes % 60, "min");
  return minutes > 0 ? `${minutes} min` : `${Math.floor(seconds)} s`;
}

const count = (number: number): string => Math.round(number).toLocaleString("en");
const percent = (ratio: number): string => `${(ratio * 100).toFixed(1)}%`;
const joined = (parts: readonly (string | false | null)[], by: string): string =>
  parts.filter(Boolean).join(by);

/** A mail node takes "<b>" for HTML, and a chat takes "<!here>" for a call to everybody. */
const plain = (line: string): string => line.replace(/\p{Cc}/gu, " ").replace(/<(?=[a-z!@#/])/gi, "< ");

function textOf({ place, panel }: Sender, headline: string, lines: (string | false)[]): string {
  const levels = levelsOf(place);
  const where = levels.length > 1 ? ` (${levels.slice(0, -1).join(" / ")})` : "";
  const all = [`${levels.at(-1) ?? ""}${where} ${headline}`, ...lines, panel !== null && `Panel: ${panel}`];
  return all.flatMap((line) => (line ? plain(line) : [])).join("\n");
}

/** `state` is absent while the PLC is out of reach. */
export function downNotice(from: Sender, stop: Stoppage, state?: string, job?: string | null): Notice {
  const text = textOf(from, `has been ${state ? "down" : "out of reach"} for ${inWords(stop.seconds)}`, [
    stop.reason !== "" && `Reason: ${stop.reason}`,
    state !== undefined && `State: ${state}`,
    !!job && `Job: ${job}`,
  ]);
  return { kind: "down", text, place: from.place, ...stop };
}

export function upNotice(from: Sender, stop: Stoppage): Notice {
  const text = textOf(from, `runs again after ${inWords(stop.seconds)}`, [
    stop.reason !== "" && `The reason was: ${stop.reason}`,
  ]);
  return { kind: "up", text, place: from.place, ...stop };
}

export function shiftNotice(from: Sender, row: Row): Notice {
  const { name, date, good, defective, oee, plannedTime, runTime, noDataTime, unexplained } = row;
  const ratios = (["Availability", "Performance", "Quality"] as const).map((title) => {
    const ratio = row[title.toLowerCase() as Lowercase<typeof title>];
    return ratio !== null && `${title} ${percent(ratio)}`;
  });
  const stops = [...row.stops, { reason: "No reason given", ...unexplained }]
    .filter(({ time }) => time >= 1)
    .sort((a, b) => b.time - a.time)
    .slice(0, MOST_STOPS)
    .map(
      ({ reason, time, count: times }) =>
        `- ${reason}: ${inWords(time)}${times > 1 ? ` in ${times} stops` : ""}`,
    );
  const title = joined([name, date !== undefined && date !== name && date], ", ");
  const figures = joined([`${count(good)} good`, oee !== null && `OEE ${percent(oee)}`], ", ");
  const text = textOf(from, `has ended a shift (${title}): ${figures}`, [
    `Ran for ${inWords(runTime)} of ${inWords(plannedTime)} planned`,
    noDataTime >= 60 && `No data for ${inWords(noDataTime)}`,
    joined(ratios, ", "),
    defective > 0 && `Defective: ${count(defective)}`,
    stops.length > 0 && "Most time was lost to:",
    ...stops,
  ]);
  const shift = Object.fromEntries(SHIFT_MEMBERS.map((member) => [member, row[member]]));
  return {
    kind: "shift",
    text,
    place: from.place,
    shift: shift as Pick<Row, (typeof SHIFT_MEMBERS)[number]>,
  };
}
