// What the board's server tells its page.
import type { RowFigures } from "../../history/answers";
import type { Beat, Glance, PageInfo } from "../../hmi/protocol";

export const MAX_MACHINES = 200;
export const MAX_DAYS = 366;

/** A unit of the board's own Node-RED has its panel's `path`. Any other has a URL. */
interface Linked {
  panel?: string | null;
  path?: string;
}

/** Of a machine that is not live, nothing old is told. */
export type Machine = { place: string } & Linked &
  (
    | (Glance & { is: "live"; oee: number | null })
    | { is: "silent"; gateway: string; seconds: number | null }
    | { is: "clash"; gateways: string[] }
  );

export interface BoardInfo extends PageInfo {
  /** The node's name. */
  title: string;
  hasDatabase: boolean;
}

/** The events of the stream, by name. */
export interface BoardLive {
  panel: BoardInfo;
  plant: { machines: Machine[]; isFull: boolean };
  beat: Beat;
}

/** A machine's name is its place. A shift's is empty for the time outside shifts. */
export interface Comparison {
  total: RowFigures;
  machines: RowFigures[];
  shifts: RowFigures[];
}

export interface PlantPareto {
  /** The reason is empty for the stops that have none. */
  lines: { reason: string; count: number; time: number }[];
}

/** Whether a place is this part of the plant, or lies in it. An empty part is the whole plant. */
export const liesIn = (place: string, part: string): boolean =>
  part === "" || place === part || place.startsWith(`${part}/`);
