import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { quote } from "../../packml/input";
import { say } from "../../packml/messages/say";
import { parseHost } from "../host-names";
import { HttpError } from "./reply";

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

const originOf = ({ headers: { origin = "" } }: IncomingMessage): URL | undefined =>
  URL.canParse(origin) ? new URL(origin) : undefined;

/** Another site can point a name of its own at this machine, but not an address, nor localhost. */
function isAllowed(hostname: string, allowed: readonly string[]): boolean {
  const name = hostname.replace(/\.$/, "");
  if (name === "localhost" || isIP(name.replace(/^\[|\]$/g, ""))) return true;
  return allowed.some((host) => host.replace(/\.?(:\d+)?$/, "") === name);
}

export type UnknownName = "unknownHostName" | "unknownBoardName";

/** Throws if the page was called by a name that is not in the list. An empty list allows all. */
export function checkHostName(
  request: IncomingMessage,
  allowed: readonly string[],
  refusal: UnknownName = "unknownHostName",
): void {
  if (allowed.length === 0) return;
  const { host = "", "sec-fetch-site": site } = request.headers;
  // Behind a proxy that rewrites Host, only Origin has the name that the browser used.
  const own = site === "same-origin" ? originOf(request)?.hostname : undefined;
  const name = [parseHost(host)?.hostname ?? host, own].find(
    (one) => one !== undefined && !isAllowed(one, allowed),
  );
  if (name === undefined) return;
  throw new HttpError(403, say(refusal, { name: quote(name) }));
}

/** Throws if another site's page sent the request. A program sends neither of the headers that tell. */
export function checkOrigin(request: IncomingMessage, allowed: readonly string[]): void {
  const { origin, host = "", "sec-fetch-site": site } = request.headers;
  if (site === "same-origin" || (site === undefined && origin === undefined)) return;
  const [page, server] = [originOf(request), parseHost(host)];
  if (site !== undefined || !page || !server) {
    throw new HttpError(403, say("otherOrigin"));
  }
  // A browser gives its own verdict to a loopback address, so this request has come through a proxy on this machine.
  const isProxied = LOOPBACK.test(server.hostname) && !LOOPBACK.test(page.hostname);
  if (page.host === host.toLowerCase() || (isProxied && allowed.includes(page.host))) return;
  const reason = say("hostHeaderDiffers", {
    name: quote(page.host),
    name2: quote(host),
    setting: '"proxy_set_header Host $http_host;"',
  });
  throw new HttpError(403, say("otherOriginBecause", { reason }));
}
