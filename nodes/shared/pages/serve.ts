// What the HMI node and the board node both need to put a page on Node-RED's web server.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Application } from "express";
import type { Node, NodeAPI } from "node-red";
import { Page } from "../../../lib/hmi/http/page";
import { withholdLargeBodies } from "../../../lib/hmi/http/withhold";
import { AUTOMATIC, findLanguage } from "../../../lib/hmi/language/codes";
import { Languages } from "../../../lib/hmi/language/languages";
import { loadAdditions } from "../../../lib/hmi/language/user-catalogue";
import { PanelRouter } from "../../../lib/hmi/router";
import { quote } from "../../../lib/packml/input";
import { textProperty } from "../../../lib/packml/properties";
import { dataFolderOf } from "../data-folder";
import { claim } from "../packml/unit-node";
import { answerWhileAbsent, lastPaths } from "./waiting";

const routers = new WeakMap<object, PanelRouter>();
const pages = new Map<string, Page>();

/** The one router of this Node-RED. Call it first when the palette loads. */
export function routerOf(RED: NodeAPI): PanelRouter {
  const known = routers.get(RED.httpNode);
  if (known) return known;
  const { httpNodeMiddleware } = RED.settings as { httpNodeMiddleware?: unknown };
  const router = new PanelRouter(httpNodeMiddleware);
  routers.set(RED.httpNode, router);
  const { parent, mountpath } = RED.httpNode as Application & { parent?: Application };
  withholdLargeBodies(RED.server, RED.settings.httpNodeRoot, router.serves);
  RED.httpNode.use(router.handle);
  // Express hands a fault to no app that is mounted further on, so only the app above can answer for bad JSON.
  parent?.use(mountpath, router.handleFault, answerWhileAbsent(RED));
  return router;
}

/** Throws if the node cannot have the path. Call it before the node does anything else. */
export function claimPath(RED: NodeAPI, node: Node, path: string, unitId = ""): void {
  if (RED.settings.httpNodeRoot === false) {
    throw new Error("httpNodeRoot is false in settings.js, so Node-RED serves no pages for nodes");
  }
  lastPaths.set(node.id, path);
  const what = `path ${path.replace(/\/$/, "")}`;
  claim(
    node,
    { id: unitId },
    { what },
    () => `Another HMI node or board has the path ${path}: give each its own`,
  );
}

/** From the files `name.js` and `name.css` that the build has put in the folder. */
export function loadPage(folder: string, name: string): Page {
  const read = (type: string): string => readFileSync(join(folder, `${name}.${type}`), "utf8");
  const page = pages.get(name) ?? new Page(read("js"), read("css"));
  pages.set(name, page);
  return page;
}

/** A file that is there but out of reach is not absent: reading it will say why. */
function isAbsent(path: string): boolean {
  try {
    return !statSync(path, { throwIfNoEntry: false });
  } catch {
    return false;
  }
}

/** The built-in ones, and those of the user's catalogue. */
export function loadLanguages(RED: NodeAPI, node: Node): Languages {
  const folder = dataFolderOf(RED);
  const path = folder && join(folder, "catalogue.csv");
  if (!path || isAbsent(path)) return new Languages();
  return new Languages(loadAdditions(path, (message) => node.warn(message)));
}

/** A missing language is no reason to take the keys from an operator. */
export function languageOf(node: Node, value: unknown, { codes: languages }: Languages): string {
  const wanted = textProperty("language", value) || "en";
  const language = findLanguage([wanted], [AUTOMATIC, ...languages]);
  if (!language)
    node.warn(
      `The catalogue has no language ${quote(wanted)}, only ${languages.join(", ")}. The page starts in English`,
    );
  return language ?? "en";
}
