import type { IncomingMessage, ServerResponse } from "node:http";
import { say } from "../packml/messages/say";
import type { Feed, FeedListener } from "./feed/feed";
import type { Visitor } from "./feed/viewer";
import { checkHostName, type UnknownName } from "./http/origin";
import type { Page } from "./http/page";
import { HttpError, reply, replyError } from "./http/reply";

export interface SiteOptions extends FeedListener {
  page: Page;
  /** Empty allows any name. */
  allowedHosts?: readonly string[];
}

/** The page and its feed. */
const OWN_GETS = ["", "events", "poll"];
const EVENT_STREAM = { "content-type": "text/event-stream; charset=utf-8" };

export const queryOf = ({ url = "" }: IncomingMessage): Record<string, string> =>
  Object.fromEntries(new URLSearchParams(url.replace(/^[^?]*/, "")));

/** Aborts when the caller has gone. */
export function signalOf(response: ServerResponse): AbortSignal {
  const gone = new AbortController();
  response.on("close", () => response.writableEnded || gone.abort());
  return gone.signal;
}

/** What stands at one path: a page, its feed and its routes. A panel is one, and so is the plant's board. */
export abstract class Site<Options extends SiteOptions = SiteOptions> {
  protected abstract readonly feed: Feed;
  protected readonly unknownName?: UnknownName;
  protected isClosed = false;

  constructor(protected readonly options: Options) {}

  has(name: string): boolean {
    return OWN_GETS.includes(name) || this.routeOf(name) !== undefined;
  }

  takesFile(name: string): boolean {
    return this.routeOf(name)?.takesFile ?? false;
  }

  maxBytesOf(name: string): number | undefined {
    return this.routeOf(name)?.maxBytes;
  }

  /** Answers a request for a route that it has. It never rejects. */
  async handle(name: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      checkHostName(request, this.options.allowedHosts ?? [], this.unknownName);
      if (!this.has(name)) throw new HttpError(404, "The panel no longer has that route");
      const isOwn = OWN_GETS.includes(name);
      const methods = isOwn || this.routeOf(name)?.method === "GET" ? ["GET", "HEAD"] : ["POST"];
      if (!methods.includes(request.method ?? "")) {
        throw new HttpError(405, `Use ${methods.join(" or ")}`, { allow: methods.join(", ") });
      }
      if (isOwn) this.watch(name, request, response);
      else await this.answer(name, request, response);
    } catch (thrown) {
      this.fail(thrown, response);
    }
  }

  fail(thrown: unknown, response: ServerResponse): void {
    const isRefusal = thrown instanceof HttpError;
    if (!isRefusal && !response.destroyed) this.options.onFault(thrown);
    replyError(response, isRefusal ? thrown : new HttpError(500, say("panelFailed")));
  }

  close(): void {
    this.isClosed = true;
    this.feed.close();
  }

  protected abstract routeOf(
    name: string,
  ): { method: "GET" | "POST"; maxBytes?: number; takesFile?: boolean } | undefined;

  /** The host name and the method are checked. Throws an `HttpError` to refuse. */
  protected abstract answer(name: string, request: IncomingMessage, response: ServerResponse): Promise<void>;

  protected abstract visitorOf(request: IncomingMessage): Omit<Visitor, "id">;

  private watch(name: string, request: IncomingMessage, response: ServerResponse): void {
    if (name === "") {
      this.options.page.send(request, response);
      return;
    }
    if (this.isClosed) throw new HttpError(503, say("panelRedeployed"));
    const { feed } = this;
    const { viewer, seen = "", receipt } = queryOf(request);
    const visitor: Visitor = { id: viewer?.slice(0, 40), ...this.visitorOf(request) };
    if (receipt) feed.takeReceipt(visitor.id);
    if (receipt || request.method === "HEAD") reply(response, 200, "", EVENT_STREAM);
    else if (name === "poll") reply(response, 200, feed.poll(seen, visitor), EVENT_STREAM);
    else feed.add(response, visitor);
  }
}
