import { hostname, networkInterfaces } from "node:os";
import type { NodeAPI } from "node-red";
import { forgotten, lasting } from "../../../lib/deploy/keeper";
import { frontOf } from "../../../lib/hmi/glance";
import { MAX_URL_LENGTH } from "../../../lib/plant/summary/check";
import { placeOfName } from "../../../lib/plant/summary/place";
import { Summarizer } from "../../../lib/plant/summary/summarizer";
import type { Summary } from "../../../lib/plant/summary/summary";
import { HISTORY } from "./support";
import type { UnitHost } from "./unit-host";

/** What a unit's plant node says of it. That node holds this. An empty `panel` asks for the default. */
export const PLACED = forgotten<{ readonly place: string; readonly panel: string }>();

const SUMMARIZER = lasting<Summarizer>();
const ADDRESS_LASTS_MS = 60_000;

let address = { text: "", at: -Infinity };

/** A TV seldom knows a gateway's name, so an address comes first. A box with two cannot know which one the TV reaches. */
function ownAddress(): string {
  if (performance.now() - address.at > ADDRESS_LASTS_MS) {
    const [only, second] = Object.entries(networkInterfaces())
      .flatMap(([name, all = []]) => (/^(docker|br-|veth)/.test(name) ? [] : all))
      .filter(({ family, internal }) => family === "IPv4" && !internal);
    address = { text: only && !second ? only.address : hostname(), at: performance.now() };
  }
  return address.text;
}

/** From the root of this Node-RED's server, with a slash at each end. Absent for a unit with no panel. */
export function panelPathOf({ settings }: NodeAPI, { unit }: UnitHost): string | undefined {
  const front = frontOf(unit);
  return front && `/${settings.httpNodeRoot || ""}/${front.path}/`.replace(/\/+/g, "/");
}

export function defaultPanelOf(RED: NodeAPI, host: UnitHost): string | null {
  const {
    uiHost = "",
    uiPort = 1880,
    https,
  } = RED.settings as { uiHost?: string; uiPort?: number; https?: unknown };
  const path = panelPathOf(RED, host);
  if (path === undefined) return null;
  const name = ["", "0.0.0.0", "::"].includes(uiHost) ? ownAddress() : uiHost;
  const url = `${https ? "https" : "http"}://${name.includes(":") ? `[${name}]` : name}:${uiPort}${path}`;
  return URL.canParse(url) && new URL(url).href.length <= MAX_URL_LENGTH ? url : null;
}

/** Of any unit that runs. One with no plant node has its name as its place. It is cheap, and never waits. */
export function summaryOf(RED: NodeAPI, host: UnitHost): Summary {
  const { unit, keeper } = host;
  const placed = keeper.find(PLACED);
  return keeper
    .once(SUMMARIZER, () => new Summarizer(unit, () => keeper.find(HISTORY)))
    .read(placed?.place ?? placeOfName(unit.config.name), placed?.panel || defaultPanelOf(RED, host));
}
