import type { IncomingMessage, ServerResponse } from "node:http";
import { Feed } from "../../hmi/feed/feed";
import type { Visitor } from "../../hmi/feed/viewer";
import { checkOrigin } from "../../hmi/http/origin";
import { replyFile, replyJson } from "../../hmi/http/reply";
import { Download } from "../../hmi/http/route";
import type { Languages } from "../../hmi/language/languages";
import { Site, queryOf, type SiteOptions } from "../../hmi/site";
import type { Clock } from "../../packml";
import type { BoardInfo, BoardLive } from "./protocol";
import type { Reports } from "./reports";
import type { OwnUnit, Roster } from "./roster";

export interface BoardOptions extends SiteOptions, Pick<BoardInfo, "title" | "path" | "language"> {
  clock: Clock;
  languages: Languages;
  ownUnits(): OwnUnit[];
  /** Absent without a database. */
  reports?: Reports;
}

const ONLOOKER: Visitor = { isLoggedIn: () => false, who: () => ({ source: "", level: null }) };

/** The server side of the plant's board. It has no route that changes anything. */
export class Board extends Site<BoardOptions> {
  protected readonly feed: Feed;
  protected override readonly unknownName = "unknownBoardName";
  private note?: (trigger: string) => void;

  constructor(
    private readonly roster: Roster,
    options: BoardOptions,
  ) {
    super(options);
    const { clock, page, languages, title, path, language, reports } = options;
    const panel: BoardInfo = {
      ...{ title, path, language },
      build: page.build,
      languages: languages.codes,
      catalogue: languages.version,
      hasDatabase: reports !== undefined,
    };
    const watch = (note: (trigger: string) => void): (() => void)[] => {
      this.note = note;
      return [() => (this.note = undefined)];
    };
    const sources = {
      panel: { after: [], read: () => panel },
      plant: { after: ["summary", "beat"], read: () => this.plant() },
    };
    this.feed = new Feed({ clock, watch }, sources, options);
  }

  /** As `Roster.take`. */
  take(payload: unknown, topic: unknown): void {
    if (this.roster.take(payload, topic)) this.note?.("summary");
  }

  plant(): BoardLive["plant"] {
    const { roster } = this;
    roster.setOwn(this.options.ownUnits());
    return { machines: roster.machines(), isFull: roster.isFull };
  }

  protected routeOf(name: string): { method: "GET" } | undefined {
    const isReport = this.options.reports && ["comparison", "pareto"].includes(name);
    return isReport || name === "catalogue.json" ? { method: "GET" } : undefined;
  }

  protected async answer(name: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { reports, languages, allowedHosts = [] } = this.options;
    if (!reports || name === "catalogue.json") {
      replyFile(response, new Download(name, languages.json, "application/json"));
      return;
    }
    // Another site's page cannot read the answer, but could keep the database busy. "none" is a typed address.
    if (request.headers["sec-fetch-site"] !== "none") checkOrigin(request, allowedHosts);
    replyJson(response, 200, await reports[name === "pareto" ? "pareto" : "comparison"](queryOf(request)));
  }

  protected visitorOf(): Visitor {
    return ONLOOKER;
  }
}
