import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BROWSER, bundle } from "./bundle";
import { CONTENTS, manualUrl } from "./manual";

/** What the editor fetches when it is first used. See `load-part.ts`. */
const PARTS = {
  commissioning: "nodes/packml-unit/editor/commissioning/views.tsx",
  "alarm-table": "nodes/packml-alarm-table/editor/dialog.ts",
};

// Node-RED keeps each node's HTML file in memory. One character beyond Latin-1 would double what that takes.
const escapeHtml = (html: string): string =>
  html.replace(/[\u0100-\u{10ffff}]/gu, (character) => `&#${character.codePointAt(0) ?? ""};`);

/** esbuild escapes such characters in strings, but not in regular expressions. */
const escapeScript = (script: string): string =>
  script.replace(
    /(?<!\\)[\u0100-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

function bundleEditor(entry: string, format: "iife" | "esm" = "iife"): string {
  const files = bundle({
    ...BROWSER,
    entryPoints: [entry],
    format,
    minify: true,
    loader: { ".css": "text" },
  });
  return escapeScript(files.map((file) => file.text).join(""));
}

/** Reads a form or a help text, with each `<!-- include path -->` replaced by that file. */
function readHtml(path: string): string {
  const included = (_line: string, file: string): string => readHtml(join(dirname(path), file));
  return readFileSync(path, "utf8").replace(/<!-- include (\S+) -->/g, included);
}

function manualLinks(type: string): string {
  const link = (page: string, text: string): string =>
    `<li><a href="${manualUrl(page)}" target="_blank">${text}</a></li>`;
  const links = link(`docs/reference/nodes/${type}.md`, "This node's page") + link(CONTENTS, "All pages");
  return `<h3>Manual</h3>\n<ul>${links}</ul>\n`;
}

function buildNode(type: string): void {
  const read = (file: string): string => escapeHtml(readHtml(join("nodes", type, file)));
  const target = join("dist", "nodes", type);
  writeFileSync(
    join(target, "node.html"),
    `<script type="text/javascript">\n${bundleEditor(join("nodes", type, "editor.ts"))}</script>\n` +
      `<script type="text/html" data-template-name="${type}">\n${read("form.html")}</script>\n` +
      `<script type="text/html" data-help-name="${type}">\n${read("help.html")}${manualLinks(type)}</script>\n`,
  );
  // Node-RED reads only an icons/ beside a node's entry file.
  const icon = join("icons", `${type}.svg`);
  if (existsSync(icon)) cpSync(icon, join(target, icon));
}

export function buildEditors(): void {
  readdirSync("nodes")
    .filter((folder) => existsSync(join("nodes", folder, "editor.ts")))
    .forEach(buildNode);
  mkdirSync("resources/editor", { recursive: true });
  for (const [name, entry] of Object.entries(PARTS))
    writeFileSync(`resources/editor/${name}.js`, bundleEditor(entry, "esm"));
}
