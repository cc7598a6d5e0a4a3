import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import panel from "./eslint.panel.mjs";

/** The folders of lib/ that each folder of lib/ may import. None may import Node-RED or nodes/. */
const MAY_IMPORT = {
  packml: [],
  csv: [],
  aside: ["packml", "csv"],
  plc: ["packml"],
  melsec: ["packml", "plc", "csv", "aside"],
  modbus: ["packml", "plc"],
  "opcua-client": ["packml", "plc", "opcua"],
  store: ["packml"],
  deploy: ["packml", "plc"],
  follow: ["packml", "deploy"],
  link: ["packml", "plc", "deploy", "follow"],
  binding: ["packml", "plc", "deploy"],
  "alarm-table": ["packml", "plc", "deploy"],
  operator: ["packml", "plc", "store", "csv", "aside"],
  layout: ["packml", "plc", "melsec", "modbus", "link", "opcua-client"],
  "alarm-list": ["packml", "plc", "csv", "alarm-table"],
  commissioning: [
    "packml",
    "plc",
    "melsec",
    "csv",
    "layout",
    "binding",
    "alarm-table",
    "modbus",
    "opcua-client",
  ],
  // Only the export of the PLC's half may know a make.
  "commissioning/builder": ["packml", "plc", "csv", "binding", "alarm-table"],
  "commissioning/map": ["packml", "plc", "csv"],
  history: ["packml", "store", "csv"],
  hmi: ["packml", "deploy", "store", "csv", "aside", "operator", "history"],
  backup: ["packml", "csv", "store", "aside", "operator", "history", "hmi"],
  opcua: ["packml"],
  plant: ["packml", "deploy", "store", "csv", "aside", "operator", "history", "hmi"],
};

const importDirections = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    { regex: "^@?node-red", message: "lib/ runs without Node-RED." },
    { regex: `^(\\.\\./)+(${[...barred, "nodes"].join("|")})(/|$)`, message: "See docs/architecture.md." },
    ...(folder === "packml"
      ? [{ regex: "^node:", message: "The core is pure: pass in what it needs." }]
      : []),
  ];
  return {
    files: [`lib/${folder}/**/*.{ts,tsx}`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
});

export default defineConfig(
  { ignores: ["dist", "resources", ".demo"] },
  { ...js.configs.recommended, ignores: ["**/*.css"] },
  {
    files: ["{lib,nodes,examples,build}/**/*.{ts,tsx}"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: ["tsconfig.json", "tsconfig.browser.json"] } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": [
        "error",
        { allowNumber: true, allowBoolean: true },
      ],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-unnecessary-type-parameters": "off",
      "max-lines": ["error", { max: 350, skipBlankLines: true, skipComments: true }],
    },
  },
  // A table of texts has one job, however long it is.
  {
    files: ["lib/packml/messages/english.ts", "lib/hmi/language/catalogue/*"],
    rules: { "max-lines": "off" },
  },
  {
    files: ["test/**", "vitest.*.mts"],
    extends: [tseslint.configs.recommended],
    rules: {
      "no-undef": "off",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "@typescript-eslint/no-explicit-any": "off",
      "@typescript-eslint/no-require-imports": "off",
    },
  },
  ...importDirections,
  ...panel,
);
