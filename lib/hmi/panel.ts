import type { IncomingMessage, ServerResponse } from "node:http";
import type { Unit } from "../packml";
import { say } from "../packml/messages/say";
import { Feed } from "./feed/feed";
import { sectionSources, subjectOf } from "./feed/sections";
import type { Visitor } from "./feed/viewer";
import { Gate, LacksLevel, viewOnly, type GateOptions } from "./gate";
import { Guests } from "./guests/guests";
import { homeInfoOf, homeRoutes, type HomeSettings } from "./home/view";
import { checkOrigin } from "./http/origin";
import { readPost } from "./http/read-post";
import { HttpError, replyFile, replyJson } from "./http/reply";
import { Download, type Call, type Route, type Routes } from "./http/route";
import { Languages } from "./language/languages";
import type { Plant } from "./line-view";
import { ChangeLog } from "./log/change-log";
import { BEAT_HEADER, type PanelInfo } from "./protocol";
import { command, commandAsked } from "./routes/command";
import { logRoutes } from "./routes/log-routes";
import { logIn, logOut } from "./routes/session";
import { unitRoutes } from "./routes/unit-routes";
import { Site, queryOf, signalOf, type SiteOptions } from "./site";
import { userRoutes } from "./users/routes";

export interface PanelOptions extends SiteOptions, GateOptions {
  eventTest: boolean;
  /** The one in which a page starts, or "auto". */
  language?: string;
  languages?: Languages;
  /** The panel's own path, from which a page finds the others of its line. */
  path?: string;
  plant?: Plant;
  home?: HomeSettings;
  /** Further routes, such as those of the backup. */
  routes?: Routes;
}

/** These need the request itself, so the panel serves them without a `Route`. */
const OWN_POSTS = ["command", "login", "logout"];

/** The server side of one unit's operator panel. */
export class Panel extends Site<PanelOptions> {
  private readonly gate: Gate;
  protected readonly feed: Feed;
  private readonly log: ChangeLog;
  private readonly info: PanelInfo;
  private languages: Languages;
  private readonly routes: Routes;

  constructor(
    readonly unit: Unit,
    options: PanelOptions,
  ) {
    super(options);
    const {
      eventTest,
      page,
      language = "en",
      languages = new Languages(),
      path = "",
      plant,
      home = {},
    } = options;
    const gate = (this.gate = new Gate(options));
    const info: PanelInfo = {
      // A restore or a supervisor can change these three.
      get access() {
        return gate.access;
      },
      get hasSupervisor() {
        return gate.login?.hasSupervisor ?? false;
      },
      get hasUsers() {
        return gate.login?.hasUsers ?? false;
      },
      eventTest,
      build: page.build,
      stopWithoutLogin: gate.stopWithoutLogin,
      language,
      languages: languages.codes,
      catalogue: languages.version,
      path,
      home: homeInfoOf(home),
    };
    this.info = info;
    this.languages = languages;
    this.log = ChangeLog.of(unit);
    this.feed = new Feed(subjectOf(unit), sectionSources(unit, info, plant, home), options);
    this.routes = {
      ...unitRoutes(unit, eventTest),
      ...logRoutes(this.log),
      ...userRoutes(typeof options.access === "object" ? options.access : options.supervisorLogin),
      ...homeRoutes(home),
      ...options.routes,
      "catalogue.json": {
        method: "GET",
        handle: () => new Download("catalogue.json", this.languages.json, "application/json"),
      },
      "catalogue.csv": {
        method: "GET",
        handle: async (call) => new Download("catalogue.csv", await this.languages.toCsv(call.language)),
      },
    };
  }

  /** Takes other texts. The pages hear of them with the next beat. */
  speak(languages: Languages): void {
    this.languages = languages;
    Object.assign(this.info, { languages: languages.codes, catalogue: languages.version });
  }

  protected routeOf(name: string): Pick<Route, "method" | "maxBytes" | "takesFile"> | undefined {
    return OWN_POSTS.includes(name) ? { method: "POST" } : this.route(name);
  }

  protected async answer(name: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    let body: Call["body"] = {};
    try {
      const route = this.route(name);
      if (request.method === "POST") {
        body = await this.bodyOf(name, request);
        await this.post(name, this.callOf(body, request, response), response);
      } else if (route) await this.serve(route, this.callOf(queryOf(request), request, response), response);
    } catch (thrown) {
      if (thrown instanceof LacksLevel) this.logRefusal(name, body, request, thrown);
      throw thrown;
    }
  }

  protected visitorOf(request: IncomingMessage): Visitor {
    const { gate } = this;
    const token = gate.tokenOf(request);
    return { isLoggedIn: () => gate.login?.isOpen(token ?? "") ?? false, who: () => gate.authorOf(token) };
  }

  private route(name: string): Route | undefined {
    return Object.hasOwn(this.routes, name) ? this.routes[name] : Guests.of(this.unit).route(name);
  }

  private logRefusal(name: string, body: Call["body"], request: IncomingMessage, refusal: HttpError): void {
    const { gate, unit } = this;
    const asked = name === "command" ? commandAsked(unit, body) : this.route(name)?.asks?.(body);
    const change = { ...(asked ?? { what: "Request", name }), refused: refusal.message };
    this.log.add(change, gate.authorOf(gate.tokenOf(request)));
  }

  private async bodyOf(name: string, request: IncomingMessage): Promise<Call["body"]> {
    const { gate } = this;
    if (gate.access === "view") throw viewOnly();
    checkOrigin(request, this.options.allowedHosts ?? []);
    const maxBytes = this.maxBytesOf(name);
    // A large body is not worth reading from somebody who may not operate.
    const early = maxBytes && gate.refusalOf(gate.levelOf(gate.tokenOf(request)), "operator");
    if (early) throw early;
    return this.takesFile(name) ? {} : readPost(request, maxBytes);
  }

  private async post(name: string, call: Call, response: ServerResponse): Promise<void> {
    const [{ gate, log }, { body, request }] = [this, call];
    const [barred, late] = [gate.refusalOf(call.level, "operator"), this.lateness(request)];
    gate.login?.use(gate.tokenOf(request) ?? "");
    if (name === "command") {
      if (barred && !gate.stopWithoutLogin) throw barred;
      replyJson(response, 200, await command(this.unit, call, barred ?? late));
    } else if (OWN_POSTS.includes(name)) {
      const cookie = name === "login" ? await logIn(gate, log, call) : logOut(gate, log, call);
      replyJson(response, 200, { accepted: true }, { "set-cookie": cookie });
    } else {
      const route = this.route(name);
      const objection = route?.letsGo?.(body) ? undefined : (barred ?? late);
      if (objection) throw objection;
      if (!route) throw new HttpError(503, say("panelRedeployed"));
      await this.serve(route, call, response);
    }
  }

  /** A key that was held up on its way must not start the machine. */
  private lateness({ headers: { [BEAT_HEADER]: beat } }: IncomingMessage): HttpError | undefined {
    if (this.isClosed) return new HttpError(503, say("panelRedeployed"));
    if (beat === undefined || this.feed.isRecent(String(beat))) return undefined;
    return new HttpError(409, say("keyTooLate"));
  }

  private async serve(route: Route, call: Call, response: ServerResponse): Promise<void> {
    if (route.level && !route.letsGo?.(call.body)) call.require(route.level);
    const result = await route.handle(call);
    if (result instanceof Download) replyFile(response, result);
    else replyJson(response, 200, result ?? { accepted: true });
  }

  private callOf(body: Call["body"], request: IncomingMessage, response: ServerResponse): Call {
    const { gate } = this;
    const token = gate.tokenOf(request);
    const author = gate.authorOf(token);
    const language = this.languages.codeFor(queryOf(request).language ?? "en");
    return {
      body,
      request,
      level: author.level,
      language,
      translator: () => this.languages.translator(language),
      signal: signalOf(response),
      log: (change) => this.log.add(change, author),
      onLogout: (callback) => gate.login?.onEnd(token ?? "", callback) ?? (() => undefined),
      require: (needed) => {
        const refusal = gate.refusalOf(gate.levelOf(token), needed);
        if (refusal) throw refusal;
      },
    };
  }
}
