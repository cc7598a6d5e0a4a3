import { join } from "node:path";
import type { Node, NodeAPI } from "node-red";
import { backupRoutes } from "../../lib/backup/routes";
import { FRONT } from "../../lib/hmi/glance";
import { parsePicture, parsePlaces } from "../../lib/hmi/home/picture";
import { parseTarget } from "../../lib/hmi/home/progress";
import type { HomeSettings } from "../../lib/hmi/home/view";
import { parseHostNames } from "../../lib/hmi/host-names";
import { Languages } from "../../lib/hmi/language/languages";
import { ChangeLog } from "../../lib/hmi/log/change-log";
import { Panel } from "../../lib/hmi/panel";
import { parsePath } from "../../lib/hmi/path";
import type { PanelRouter } from "../../lib/hmi/router";
import { Users } from "../../lib/hmi/users/users";
import { dataFolderOf } from "../shared/data-folder";
import { asError, onClose } from "../shared/input";
import { runningUnitHosts } from "../shared/packml/registry";
import { supportFileOf } from "../shared/packml/support";
import type { UnitHost } from "../shared/packml/unit-host";
import { unitNode, type UnitNodeDef } from "../shared/packml/unit-node";
import { lenientReader, readProperties } from "../../lib/packml/properties";
import { claimPath, languageOf, loadLanguages, loadPage, routerOf } from "../shared/pages/serve";
import { statusDisplay } from "../shared/status";
import { loginOf } from "./logins";
import { ownNames } from "./own-names";
import { HMI } from "../shared/properties";

const ACCESS_NAMES = { view: "view only", login: "login", open: "open" } as const;
const NO_PASSWORD = "view only until a password is set";

/** A bad picture or target is no reason to take the keys from an operator. */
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
  claimPath(RED, node, path, host.id);
  const { access, idleLogout, stopWithoutLogin, eventTest, startScreen } = readProperties(HMI, config);
  const warn = (message: string): void => node.warn(message);
  const [users, log] = [Users.of(unit), ChangeLog.of(unit)];
  const files = folder && join(folder, encodeURIComponent(host.id));
  if (files) users.keepIn(`${files}.users.json`, warn);
  const login = loginOf(node, access, users);
  login.idleMs = idleLogout * 60_000;
  const lacksPassword = (): boolean => access === "login" && !login.canOpen;
  let languages = loadLanguages(RED, node);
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
    page: loadPage(__dirname, "panel"),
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
      languages = loadLanguages(RED, node);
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

export = function (RED: NodeAPI): void {
  const router = routerOf(RED);
  RED.nodes.registerType(
    "packml-hmi",
    unitNode(RED, {
      whenBroken: "only red",
      start: (node, host, config) => start(RED, router, node, host, config),
    }),
    {
      credentials: { password: { type: "password" }, supervisorPassword: { type: "password" } },
      settings: { packmlHmiOwnNames: { value: ownNames(), exportable: true } },
    },
  );
};
