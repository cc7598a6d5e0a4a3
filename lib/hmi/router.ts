import type { IncomingMessage, ServerResponse } from "node:http";
import type { Cancel, Unit } from "../packml";
import { runMiddleware } from "./http/middleware";
import { readPost } from "./http/read-post";
import { HttpError, replyError } from "./http/reply";
import { restoreType } from "./http/withhold";
import { Panel } from "./panel";
import type { Site } from "./site";

/** The status that Express would give a fault, if it is the caller's own. */
function statusOf(fault: unknown): number | undefined {
  const { status, statusCode } = fault as { status?: unknown; statusCode?: unknown };
  const code = status ?? statusCode;
  return typeof code === "number" && code >= 400 && code < 500 ? code : undefined;
}

/** Finds the panel or the board for a request. An Express route cannot be removed, so one of these stands for all. */
export class PanelRouter {
  /** By path, with no slash at the end. */
  private readonly panels = new Map<string, Site>();

  /** `guard` is Node-RED's setting httpNodeMiddleware. */
  constructor(private readonly guard?: unknown) {}

  /** Serves the panel until the returned function is called. */
  mount(path: string, panel: Site): Cancel {
    const key = path.replace(/\/$/, "");
    if (this.panels.has(key))
      throw new Error(`Another HMI node or board has the path ${path}: give each its own`);
    this.panels.set(key, panel);
    return () => {
      this.panels.delete(key);
      panel.close();
    };
  }

  /** Where the unit's first panel is. */
  pathOf(unit: Unit): string | undefined {
    return [...this.panels].find(([, panel]) => panel instanceof Panel && panel.unit === unit)?.[0];
  }

  readonly serves = (url: string, method?: string): boolean => this.find({ url, method }) !== undefined;

  readonly handle = (request: IncomingMessage, response: ServerResponse, next: () => void): void => {
    const wasWithheld = restoreType(request);
    const found = this.find(request);
    if (!found) {
      next();
      return;
    }
    const { panel, route } = found;
    const afterGuard = (fault?: unknown): void => {
      if (fault === "route" || fault === "router") next();
      else if (!fault) void panel.handle(route, request, response);
      else {
        const status = statusOf(fault);
        panel.fail(
          status ? new HttpError(status, "httpNodeMiddleware refused the request") : fault,
          response,
        );
      }
    };
    const runGuard = (): void => runMiddleware(this.guard, request, response, afterGuard);
    if (!wasWithheld || !this.guard || panel.takesFile(route)) runGuard();
    else {
      // A guard may judge by the body, which the editor's parser would have given it.
      readPost(request, panel.maxBytesOf(route))
        .then((body) => Object.assign(request, { body }))
        .then(runGuard, (thrown: unknown) => panel.fail(thrown, response));
    }
  };

  /** For the app above: the editor's body parser may come first, and Express would show its stack trace. */
  readonly handleFault = (
    fault: unknown,
    request: IncomingMessage,
    response: ServerResponse,
    next: (fault: unknown) => void,
  ): void => {
    const status = this.find(request) && statusOf(fault);
    if (!status) {
      next(fault);
      return;
    }
    const cause =
      status === 413 ? "The body is larger than apiMaxLength allows" : "The body is not valid JSON";
    replyError(response, new HttpError(status, cause));
  };

  private find({
    url = "",
    method,
  }: Pick<IncomingMessage, "url" | "method">): { panel: Site; route: string } | undefined {
    const [path = ""] = url.split("?");
    const slash = path.lastIndexOf("/");
    const route = path.slice(slash + 1);
    const [panel, above] = [this.panels.get(path), this.panels.get(path.slice(0, slash))];
    // A panel at /line/history keeps its page when the one at /line gains a route of that name.
    if (above?.has(route) && (!panel || method === "POST")) return { panel: above, route };
    return panel && { panel, route: "" };
  }
}
