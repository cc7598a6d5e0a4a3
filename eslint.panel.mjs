// Holds the panel and the board to Chromium 80 and Safari 14. The editor may use whatever Node-RED's own browsers have.
import css from "@eslint/css";
import { buildSync } from "esbuild";
import compat from "eslint-plugin-compat";
import esX from "eslint-plugin-es-x";

const { metafile } = buildSync({
  absWorkingDir: import.meta.dirname,
  entryPoints: ["lib/hmi/browser/main.tsx", "lib/plant/board/browser/main.tsx"],
  tsconfig: "tsconfig.browser.json",
  packages: "external",
  outdir: "dist",
  bundle: true,
  write: false,
  metafile: true,
});

/** Every file of ours that the bundle takes in, from whichever folder. */
const bundled = (pattern) => Object.keys(metafile.inputs).filter((file) => pattern.test(file));

/** `lib/hmi/browser/old-engines/` has these. */
const SUPPLIED = ["array-prototype-at", "object-hasown", "string-prototype-replaceall"];
/** esbuild rewrites these. */
const REWRITTEN = [
  "class-instance-fields",
  "class-static-fields",
  "logical-assignment-operators",
  "numeric-separators",
];

/** The plugins do not see these, which are members of the DOM's objects, or options. */
const NEWER_MEMBERS =
  "replaceChildren|throwIfAborted|requestSubmit|showModal|showPicker|showPopover|checkVisibility|getAnimations|randomUUID|submitter";

export default [
  {
    files: bundled(/\.tsx?$/),
    extends: [
      esX.configs["flat/restrict-to-es2020"],
      esX.configs["flat/restrict-to-es2020-intl-api"],
      compat.configs["flat/recommended"],
    ],
    settings: { browsers: ["chrome 80", "safari 14"], polyfills: ["Object.hasOwn"] },
    rules: {
      ...Object.fromEntries([...SUPPLIED, ...REWRITTEN].map((name) => [`es-x/no-${name}`, "off"])),
      "es-x/no-regexp-lookbehind-assertions": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: `MemberExpression[property.name=/^(${NEWER_MEMBERS})$/], MemberExpression[object.name="AbortSignal"], Property[key.name="timeStyle"]`,
          message: "Chromium 80 or Safari 14 lacks this.",
        },
      ],
    },
  },
  {
    files: bundled(/\.css$/),
    plugins: { css },
    language: "css/css",
    rules: {
      // What all browsers had in 2020, which is the year of both.
      "css/use-baseline": [
        "error",
        {
          available: 2020,
          // esbuild adds a prefix to the first two. An engine that ignores the others loses only polish.
          allowProperties: ["user-select", "print-color-adjust", "color-scheme", "outline", "contain"],
          allowPropertyValues: { "word-break": ["break-word"] },
          allowSelectors: ["focus-visible"],
        },
      ],
    },
  },
];
