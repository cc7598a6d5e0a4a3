import { rmSync } from "node:fs";
import { join } from "node:path";
import { buildConfigCheck } from "./config-check";
import { buildEditors } from "./editor";
import { buildManual } from "./manual";
import { buildPanel } from "./panel";
import { buildRuntime } from "./runtime";

process.chdir(join(__dirname, ".."));
rmSync("dist", { recursive: true, force: true });
buildRuntime(process.argv.includes("--quick"));
buildConfigCheck();
buildPanel();
buildEditors();
void buildManual();
