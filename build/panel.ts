import { writeFileSync } from "node:fs";
import { BROWSER, bundle } from "./bundle";

/** Writes panel.js and panel.css, which the HMI node serves as one page, the same for the board, and the support file's styles. */
export function buildPanel(): void {
  const files = bundle({
    ...BROWSER,
    target: ["chrome80", "safari14"],
    // esbuild counts it from Safari 14.1, and cannot rewrite it. The ordinary forms are far older.
    supported: { destructuring: true },
    entryPoints: {
      "packml-hmi/panel": "lib/hmi/browser/main.tsx",
      "packml-hmi/support": "lib/hmi/browser/styles/support.css",
      "packml-board/board": "lib/plant/board/browser/main.tsx",
    },
    outdir: "dist/nodes",
    minify: true,
    charset: "utf8",
  });
  for (const { path, text } of files) writeFileSync(path, text);
}
