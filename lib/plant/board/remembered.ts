// Without this file, a dead gateway would vanish from the board once the broker has lost its last summary.
import type { Codec } from "../../store/codec";
import { TEXT, amount, listOf, recordOf, text, type Reader } from "../../store/members";
import { parsePanelUrl } from "../summary/check";
import { parsePlace } from "../summary/place";
import type { Summary } from "../summary/summary";

export interface Known extends Pick<Summary, "run" | "place" | "gateway"> {
  panel?: string | null;
  /** When it last proved that it is alive, by the board's wall clock. */
  heard?: number;
}

export interface Remembered {
  machines: Known[];
  /** Runs, oldest first. */
  forgotten: string[];
}

const checked =
  <T>(parse: (value: unknown) => T): Reader<T> =>
  (value) => {
    try {
      return parse(value);
    } catch {
      return undefined;
    }
  };

const members = recordOf<Known>({
  run: TEXT,
  place: [checked(parsePlace), () => ""],
  gateway: TEXT,
  panel: [checked((url) => (url === null ? "" : url && parsePanelUrl(url)) as string)],
  heard: [amount],
});

const known: Reader<Known> = (value, path, lost) => {
  const read = members(value, path, lost);
  return read?.place && read.run ? read : undefined;
};

export const REMEMBERED: Codec<Remembered> = {
  format: 1,
  contents: "the board's silent and forgotten machines",
  read: recordOf<Remembered>({
    machines: [listOf(known), () => []],
    forgotten: [listOf(text), () => []],
  }),
  isRecognisable: ({ machines }) => Array.isArray(machines),
};
