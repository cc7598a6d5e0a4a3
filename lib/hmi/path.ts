import { quote } from "../packml/input";

export const DEFAULT_PATH = "/packml";
export const DEFAULT_BOARD_PATH = "/board";
const MAX_PATH_LENGTH = 200;

/** Gives a panel's path one slash in front and none behind. Throws if a browser would not ask for it as typed. */
export function parsePath(value: unknown): string {
  if (value === undefined || value === null || value === "") return DEFAULT_PATH;
  if (typeof value === "string" && value.length <= MAX_PATH_LENGTH) {
    const parts = value.trim().split("/").filter(Boolean);
    if (parts.every((part) => /^[\w~-][\w.~-]*$/.test(part))) return `/${parts.join("/")}`;
  }
  throw new Error(
    `path is ${quote(value)}; use up to ${MAX_PATH_LENGTH} letters, digits, - and _ between slashes, as in /line1/filler`,
  );
}

export const parseBoardPath = (value: unknown): string =>
  (value ?? "") === "" ? DEFAULT_BOARD_PATH : parsePath(value);

/** The path of a node that serves a page. Nothing for any other type. */
export function pathOfNode(type: string, value: unknown): string | undefined {
  if (type === "packml-board") return parseBoardPath(value);
  return type === "packml-hmi" ? parsePath(value) : undefined;
}
