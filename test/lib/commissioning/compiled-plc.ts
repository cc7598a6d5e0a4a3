import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, it } from "vitest";

export const MATIEC = process.env.MATIEC_DIR ?? "";
const CURE = "needs MATIEC_DIR, the folder of a built matiec (github.com/beremiz/matiec), and cc";

export function describeWithMatiec(title: string, tests: () => void) {
  describe(title, () => {
    if (MATIEC) return tests();
    it(CURE, (test) => {
      console.warn(`Skipped "${title}", which ${CURE}`);
      test.skip();
    });
  });
}

/**
 * Scans every 10 ms. Reads lines of "NAME value", "run ms" or "stop ms", and prints the watched labels after each scan.
 * A name may be a location, such as %MW3.
 */
function driver(inputs: string[], watched: string[], located: string[]) {
  const variable = (name: string) =>
    name.startsWith("%")
      ? `(*__${name.slice(1).replace(".", "_")})`
      : `(*__GET_GLOBAL_${name.toUpperCase()}())`;
  return `#include <stdio.h>
#include <string.h>
TIME __CURRENT_TIME;
BOOL __DEBUG;
#define __LOCATED_VAR(type, name, ...) type name##_cell; type *name = &name##_cell;
${located.join("\n")}
int main(void) {
  char name[64]; long value, now = 0;
  config_init__();
  while (scanf("%63s %ld", name, &value) == 2) {
    ${inputs.map((input) => `if (!strcmp(name, "${input}")) ${variable(input)} = value;`).join("\n")}
    if (!strcmp(name, "stop")) now += value;
    if (strcmp(name, "run")) continue;
    for (; value > 0; value -= 10) {
      now += 10;
      __CURRENT_TIME.tv_sec = now / 1000;
      __CURRENT_TIME.tv_nsec = now % 1000 * 1000000;
      config_run__(0);
      ${inputs.includes("SM402") ? `${variable("SM402")} = 0;` : ""}
      printf("[${watched.map(() => "%ld").join()}]\\n", ${watched.map((one) => `(long)${variable(one)}`).join()});
    }
  }
}`;
}

/** `globals` are the types of the labels, which GX Works shows to every program and standard text declares in each. */
export function compilePlc(text: string, globals: Record<string, string>, watched: string[]) {
  const declared = Object.entries(globals)
    .map(([name, type]) => `${name} : ${type};`)
    .join("\n");
  const [, program] = /^PROGRAM (\w+)/m.exec(text)!;
  const project = `${text.replace(/^PROGRAM \w+/m, `$&\nVAR_EXTERNAL\n${declared}\nEND_VAR`)}
CONFIGURATION Config0
VAR_GLOBAL\n${declared}\nEND_VAR
RESOURCE Res0 ON PLC
TASK Scan(INTERVAL := T#10ms, PRIORITY := 0);
PROGRAM Running WITH Scan : ${program};
END_RESOURCE
END_CONFIGURATION\n`;
  return compileProject(project, Object.keys(globals), watched);
}

/** Compiles a text that has its own configuration with matiec, and the C that comes out with cc. */
export function compileProject(text: string, inputs: string[], watched: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "packml-st-"));
  const run = (command: string, args: string[], input?: string) =>
    execFileSync(command, args, { cwd: folder, input, encoding: "utf8", stdio: "pipe" });
  writeFileSync(join(folder, "plc.st"), text);
  run(join(MATIEC, "iec2c"), ["-I", join(MATIEC, "lib"), "plc.st"]);
  const rack = readFileSync(join(folder, "Config0.c"), "utf8");
  // Some versions of matiec write the names of the other globals into this file too.
  const located =
    readFileSync(join(folder, "LOCATED_VARIABLES.h"), "utf8").match(/__LOCATED_VAR\(.*\)/g) ?? [];
  writeFileSync(join(folder, "main.c"), rack + driver(inputs, watched, located));
  run("cc", ["-w", "-I", join(MATIEC, "lib", "C"), "-o", "plc", "main.c", "Res0.c", "-lm"]);
  return {
    /** Powers up, plays the steps, and gives the watched labels after each scan. */
    play(steps: [name: string, value: number][]): Record<string, number>[] {
      const script = [["SM402", 1], ...steps].map((step) => step.join(" ")).join("\n");
      return run(join(folder, "plc"), [], script)
        .trim()
        .split("\n")
        .map((line) => Object.fromEntries(JSON.parse(line).map((value, index) => [watched[index], value])));
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
