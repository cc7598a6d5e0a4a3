import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Application } from "express";
import type { Node, NodeAPI } from "node-red";
import { backupRoutes } from "../../lib/backup/routes";
import { FRONT } from "../../lib/hmi/glance";
import { parsePicture, parsePlaces } from "../../lib/hmi/home/picture";
import { parseTarget } from "../../lib/hmi/home/progress";
import type { HomeSettings } from "../../lib/hmi/home/view";
import { parseHostNames } from "../../lib/hmi/host-names";
import { Page } from "../../lib/hmi/http/page";
import { withholdLargeBodies } from "../../lib/hmi/http/withhold";
import { AUTOMATIC, findLanguage } from "../../lib/hmi/language/codes";
import { Languages } from "../../lib/hmi/language/languages";
import { loadAdditions } from "../../lib/hmi/language/user-catalogue";
import { ChangeLog } from "../../lib/hmi/log/change-log";
import { Panel } from "../../lib/hmi/panel";
import { parsePath } from "../../lib/hmi/path";
import { PanelRouter } from "../../lib/hmi/router";
import { Users } from "../../lib/hmi/users/users";
import { quote } from "../../lib/packml/input";
import { dataFolderOf } from "../shared/data-folder";
import { asError, onClose } from "../shared/input";
import { runningUnitHosts } from "../shared/packml/registry";
import { supportFileOf } from "../shared/packml/support";
import type { UnitHost } from "../shared/packml/unit-host";
import { claim, unitNode, type UnitNodeDef } from "../shared/packml/unit-node";
import { lenientReader, textProperty, readProperties } from "../../lib/packml/properties";
import { statusDisplay } from "../shared/status";
import { loginOf } from "./logins";
import { ownNames } from "./own-names";
import { answerWhileAbsent, lastPaths } from "./waiting";
import { HMI } from "../shared/properties";

const ACCESS_NAMES = { view: "view only", login: "login", open: "open" } as const;
const NO_PASSWORD = "view only until a password is set";

let page: Page | undefined;

function loadPage(): Page {
  const read = (file: string): string => readFileSync(join(__dirname, file), "utf8");
  return (page ??= new Page(read("panel.js"), read("panel.css")));
}

/** A file that is there but out of reach is not absent: reading it will say why. */
function isAbsent(path: string): boolean {
  try {
    return !statSync(path, { throwIfNoEntry: false });
  } catch {
    return false;
  }
}

function loadLanguages(path: string | undefined, warn: (message: string) => void): Languages {
  if (!path || isAbsent(path)) return new Languages();
  return new Languages(loadAdditions(path, warn));
}

/** A missing language is no reason to take the keys from an operator. */
function languageOf(node: Node, value: unknown, { codes: languages }: Languages): string {
  const wanted = textProperty("language", value) || "en";
  const language = findLanguage([wanted], [AUTOMATIC, ...languages]);
  if (!language)
    node.warn(
      `The catalogue has no language ${quote(wanted)}, only ${languages.join(", ")}. The panel starts in English`,
    );
  return language ?? "en";
}

/** Nor is a bad picture or target. */
function homeOf(node: Node, config: UnitNodeDef): HomeSettings {
  const { read, problems } = lenientReader();
  const home = {
    target: read(() => parseTarget(config.target)),
    picture: read(() => parsePicture(config.picture)),
    places: read(() => parsePlaces(config.places)),
  };
  for (const problem of problems) node.warn(`${problem}. The Home screen goes without it`);
  return home;
}

function start(RED: NodeAPI, router: PanelRouter, node: Node, host: UnitHost, config: UnitNodeDef): void {
  const { unit } = host;
  const folder = dataFolderOf(RED);
  const path = parsePath(config.path);
  lastPaths.set(node.id, path);
  const what = `path ${path.replace(/\/$/, "")}`;
  claim(node, host, { what }, () => `Another HMI node has the path ${path}: give each its own`);
  const { access, idleLogout, stopWithoutLogin, eventTest, startScreen } = readProperties(HMI, config);
  const warn = (message: string): void => node.warn(message);
  const [users, log] = [Users.of(unit), ChangeLog.of(unit)];
  const files = folder && join(folder, encodeURIComponent(host.id));
  if (files) users.keepIn(`${files}.users.json`, warn);
  const login = loginOf(node, access, users);
  login.idleMs = idleLogout * 60_000;
  const lacksPassword = (): boolean => access === "login" && !login.canOpen;
  const catalogue = folder && join(folder, "catalogue.csv");
  let languages = loadLanguages(catalogue, warn);
  const showStatus = statusDisplay(node);

  function showViewers(count: number): void {
    const viewers = `${count || "no"} viewer${count === 1 ? "" : "s"}`;
    showStatus({
      fill: lacksPassword() ? "red" : "green",
      shape: count > 0 ? "dot" : "ring",
      text: `${path} · ${lacksPassword() ? NO_PASSWORD : ACCESS_NAMES[access]} · ${viewers}`,
    });
  }

  const home = homeOf(node, config);
  const panel = new Panel(unit, {
    page: loadPage(),
    access: access === "login" ? login : access,
    supervisorLogin: login,
    stopWithoutLogin,
    eventTest,
    allowedHosts: parseHostNames(config.allowedHosts),
    language: languageOf(node, config.language, languages),
    languages,
    path,
    home: { ...home, startScreen },
    plant: {
      units: () => runningUnitHosts().map((other) => other.unit),
      pathOf: (other) => router.pathOf(other),
    },
    routes: {
      ...(host.backups && backupRoutes(host.backups)),
      "support.html": {
        method: "GET",
        level: "operator",
        asks: () => ({ what: "Support file" }),
        handle: () => supportFileOf(RED, host),
      },
    },
    onViewers: showViewers,
    onFault: (thrown) => node.error(asError(thrown)),
  });
  const unmount = router.mount(path, panel);
  onClose(node, host.keeper.hold(FRONT, node.id, () => ({ path, target: home.target })).release);
  if (files) log.keepIn(`${files}.log.jsonl`, warn);
  host.backups?.join("users.json", users);
  host.backups?.join("log.jsonl", log);
  const speak = (): void =>
    panel.speak(new Languages(languages.additions, [...unit.alarms.definitions.values()]));
  node.on("close", host.afterEachDeploy(speak));
  host.holdFile(node, "catalogue.csv", {
    reload() {
      languages = loadLanguages(catalogue, warn);
      speak();
    },
  });
  onClose(node, async () => {
    unmount();
    await Promise.all([log.save(), users.save()]);
  });
  if (lacksPassword()) warn(`The access is login, so the panel is ${NO_PASSWORD}`);
  showViewers(0);
}

/** Express hands a fault to no app that is mounted further on, so only the app above can answer for bad JSON. */
function serve(RED: NodeAPI, router: PanelRouter): void {
  const { parent, mountpath } = RED.httpNode as Application & { parent?: Application };
  withholdLargeBodies(RED.server, RED.settings.httpNodeRoot, router.serves);
  RED.httpNode.use(router.handle);
  parent?.use(mountpath, router.handleFault, answerWhileAbsent(RED));
}

export = function (RED: NodeAPI): void {
  const { httpNodeMiddleware } = RED.settings as { httpNodeMiddleware?: unknown };
  const router = new PanelRouter(httpNodeMiddleware);
  serve(RED, router);
  RED.nodes.registerType(
    "packml-hmi",
    unitNode(RED, {
      whenBroken: "only red",
      start(node, host, config) {
        if (RED.settings.httpNodeRoot === false) {
          throw new Error("httpNodeRoot is false in settings.js, so Node-RED serves no pages for nodes");
        }
        start(RED, router, node, host, config);
      },
    }),
    {
      credentials: { password: { type: "password" }, supervisorPassword: { type: "password" } },
      settings: { packmlHmiOwnNames: { value: ownNames(), exportable: true } },
    },
  );
};
