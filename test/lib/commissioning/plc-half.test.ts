import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { PlcHalf } from "../../../lib/commissioning/plc/half";
import { outlastedModules } from "../../../lib/commissioning/plc/blocks";
import { plcFiles } from "../../../lib/commissioning/plc/files";
import { NEW_LAYOUT } from "../../../lib/layout/essential";
import { buildLayout } from "../../../lib/layout/layout";
import { parseAddress } from "../../../lib/melsec";
import { importTags } from "../../../lib/melsec/tag-files";
import { DEFAULT_LIMITS, DEFAULT_MODES, TagCatalog } from "../../../lib/packml";
import { commandNumber, COMMANDS } from "../../../lib/packml/model/commands";
import { stateNumber, STATES, WORK_STATES, type State } from "../../../lib/packml/model/states";
import { compilePlc, describeWithMatiec } from "./compiled-plc";

const catalog = TagCatalog.of({ limits: DEFAULT_LIMITS, modes: DEFAULT_MODES });
const linkWith = (options = {}) => ({
  role: "lead" as const,
  slots: buildLayout(catalog, "L", { role: "lead", ...options }).slots,
  watchdog: 5000,
  startWarning: 0,
});
const HALF: PlcHalf = {
  unit: "Packer *) (* 1",
  prefix: "",
  series: "L",
  link: linkWith(),
  modules: [
    { name: "Belt", states: WORK_STATES, place: parseAddress("D500", "L") },
    { name: "1st (*very*) long name of a glue gun", states: [], place: parseAddress("D502", "L") },
    { name: "Gate", states: [], place: [{ name: "Gate.Cmd_Abort", address: parseAddress("M10", "L") }] },
  ],
  alarms: [{ id: 101, message: "Jam", address: parseAddress("D300.A", "L") }],
  items: [{ name: "Jog", address: parseAddress("M900", "L"), isKey: true }],
};

const SOUNDING: PlcHalf = { ...HALF, link: { ...linkWith(), startWarning: 2000 } };

/** Each file's bytes, by its name. */
function filesOf(half: PlcHalf): Record<string, Buffer> {
  const { files, skipped } = plcFiles(half, "Packer", new Date(0));
  expect(skipped).toEqual([]);
  return Object.fromEntries(files.map(({ name, content }) => [name, Buffer.from(content)]));
}

const cellsOf = (file: Buffer) =>
  file
    .toString("utf16le")
    .split("\r\n")
    .slice(1, -1)
    .map((row) => row.slice(1, -1).split('"\t"'));

/** The text, and the type that the label file gives each label that the text uses. */
function exported(half: PlcHalf) {
  const files = filesOf(half);
  const [content, text] = [files["Packer-labels.csv"], String(files["Packer.st"])];
  const words = new Set(text.match(/\w+/g));
  const labels = cellsOf(content)
    .map((row) => row.slice(1, 3))
    .filter(([name]) => words.has(name));
  return { content, text, globals: { SM402: "BOOL", SM412: "BOOL", ...Object.fromEntries(labels) } };
}

describe("the PLC's half", () => {
  it("resets a key of each type while the watchdog is not armed", () => {
    const items = ["M1", "D2:UDINT", "D4:REAL", "D6:BCD"].map((text, place) => ({
      name: `Key${place}`,
      address: parseAddress(text, "L"),
      isKey: true,
    }));
    const resets = [
      ...exported({ ...HALF, items }).text.matchAll(/IF NOT Watchdog.Armed THEN Panel_Key\d := (\S+);/g),
    ];
    expect(resets.map(([, value]) => value)).toEqual(["FALSE", "16#0", "0.0", "16#0"]);
  });

  it("has a label for the link's tags, each module and each alarm", () => {
    const { tags } = importTags(exported(HALF).content, { series: "L" });
    expect(tags).toHaveLength(catalog.tags.length + 3 + 5 + 1 + 1);
    expect(Object.fromEntries(tags.map(({ name, address }) => [name, address]))).toMatchObject({
      "Status.StateCurrent": "D2162:DINT",
      "Belt.Commands": "D500",
      "Belt.Done": "D501",
      "Gate.Cmd_Abort": "M10",
      "Alarm.101": "D300.A",
    });
  });

  it("follows the series, the link's watchdog and the unit's prefix", () => {
    const { text } = exported({
      ...HALF,
      series: "FX3",
      prefix: "Left",
      link: { ...linkWith(NEW_LAYOUT), watchdog: 800 },
    });
    expect(text).toMatch(/M8002,\s+GatewayBeat := Left_Link_GatewayHeartbeat,[^;]+T#800ms/);
    expect(text).toContain("Blink := M8013");
  });

  it.each([
    [undefined, "need a leading PLC link"],
    [linkWith({ tags: [{ name: "Link.GatewayHeartbeat", address: "" }] }), "need Link.GatewayHeartbeat"],
  ])("writes no program that could not halt the machine (%#)", (link, cause) => {
    const { text } = exported({ ...HALF, link });
    expect(text).toContain(cause);
    expect(text).not.toContain("PROGRAM");
  });
});

describe("the files for GX Works2", () => {
  const files = filesOf(HALF);

  it.each(["Watchdog", "Signals", "Module", "Main"])(
    "has the labels and the body of PackML_%s apart",
    (name) => {
      const [header, ...rows] = cellsOf(files[`PackML_${name}.csv`]);
      const places = name === "Main" ? ["Device", "Address"] : [];
      expect(header).toEqual(["Class", "Label Name", "Data Type", "Constant", ...places, "Comment"]);
      expect(rows.filter((row) => row.length !== header.length)).toEqual([]);
      // The standard text is what matiec compiles.
      const [, declarations, body] = new RegExp(
        `^\\w+ PackML_${name}\r\n(.*?END_VAR)\r\n\r\n(.*?)^END_(FUNCTION_BLOCK|PROGRAM)`,
        "ms",
      ).exec(String(files["Packer.st"]))!;
      const declared = [...declarations.matchAll(/^(VAR\w*)(.*?)^END_VAR/gms)].flatMap(([, section, lines]) =>
        [...lines.matchAll(/(\w+) : (\w+);/g)].map(([, label, type]) => [section, label, type]),
      );
      expect(rows.map((row) => row.slice(0, 3))).toEqual(declared);
      expect(String(files[`PackML_${name}.txt`])).toBe(body);
    },
  );

  it("names the setting that labels in the compiler's ranges need", () => {
    const warning = (half: PlcHalf) => plcFiles(half, "", new Date(0)).warning;
    const small = { ...HALF, link: linkWith(NEW_LAYOUT) };
    expect(warning(HALF)).toContain("Automatic-Assign Setting");
    expect(warning(small)).toBeUndefined();
    const alarms = [{ id: 1, message: "", address: parseAddress("M5000", "L") }];
    expect(warning({ ...small, alarms })).toContain("refuses the addresses in M5000.");
  });

  it("names the program after a prefix in any script", () => {
    expect(Object.keys(filesOf({ ...HALF, prefix: "包装機" }))).toContain("PackML_Main_包装機.txt");
  });

  it("gives a module whose name begins with K1 a label that is not reserved", () => {
    const modules = [{ ...HALF.modules[0], name: "K1 feeder" }];
    expect(exported({ ...HALF, modules }).text).toContain("\nTag_K1_feeder_Commands := ");
  });
});

describe("the file for GX Works3", () => {
  const items = ["D10,4", "D20:STRING(9)", "M499", "M500", "D199", "D200"].map((text, place) => ({
    name: `Item${place}`,
    address: parseAddress(text, "iQ-F"),
    isKey: false,
  }));
  const alarms = [{ ...HALF.alarms[0], message: 'Jam <A> & "B"\u0007 詰まり' }];
  const xmlOf = (half: Partial<PlcHalf>) =>
    String(
      filesOf({ ...HALF, series: "iQ-F", link: linkWith(NEW_LAYOUT), alarms, items, ...half })["Packer.xml"],
    );
  const xml = xmlOf({}).replace(/>\s+</g, "><");
  const all = (pattern: RegExp, text = xml) => [...text.matchAll(pattern)].map(([, found]) => found);

  it("has the program first, runs it in every scan, and has no empty group", () => {
    expect(all(/<(?:Program|FunctionBlock) name="PackML_(\w+)"/g)).toEqual([
      "Main",
      "Watchdog",
      "Signals",
      "Module",
    ]);
    expect(xml).toMatch(/<ResourceExecutionType type="scan"\/>.*<ProgramInstance name="PackML_Main"/);
    expect(xml).not.toMatch(/<(\w*Vars|Parameters)[^>]*\/>/);
    expect(
      all(/orderWithinParamSet="(\d+)"/g)
        .slice(0, 9)
        .join(""),
    ).toBe("123456781");
  });

  it("declares the labels in an FX5's latched memory as retained, and none of them on an iQ-R", () => {
    const plain = (text: string) => all(/address="(\w+)"/g, text.split('retain="true"')[0]);
    expect(plain(xml)).toEqual(["M10", "D10", "D20", "M499", "D199"]);
    expect(xmlOf({ series: "iQ-R" })).not.toContain('retain="true"');
  });

  it("spells arrays, strings and a user's text as XML has them", () => {
    expect(xml).toMatch(
      /"Panel_Item0"><Type><InstantlyDefinedType xsi:type="ArrayTypeSpec">.{20,120}lower="0" upper="3"/,
    );
    expect(xml).toContain(
      '"Panel_Item1"><Type><TypeName>STRING[9]</TypeName></Type><Address address="D20"/>',
    );
    expect(xml).toContain("<CommentText>Jam &lt;A&gt; &amp; &quot;B&quot;  詰まり</CommentText>");
    expect(xml).toContain("GatewayBeat &lt;&gt; LastBeat");
  });

  it("gives every input in each call", () => {
    const inputs = all(/<InputVars>(.*?)<\/InputVars>/g).map((group) =>
      all(/<Variable name="(\w+)"/g, group).sort(),
    );
    const calls = all(/^(?:<.*<ST>)?(?:Watchdog|Signals|CM_\w+)\(([^;]+);/gm).map((call) =>
      all(/(\w+) :=/g, call).sort(),
    );
    expect(calls).toEqual([...inputs, inputs[2]]);
  });
});

it("names the modules whose work would time out while the horn sounds", () => {
  const module = (name: string, timeout: number, state: State) => ({
    ...HALF.modules[0],
    name,
    timeout,
    states: [state],
  });
  const modules = [
    module("Short", 2, "Starting"),
    module("Long", 3, "Starting"),
    module("Halt", 1, "Stopping"),
    module("None", 0, "Starting"),
  ];
  expect(outlastedModules({ ...SOUNDING, modules }).map(({ name }) => name)).toEqual(["Short"]);
});

describeWithMatiec("the function blocks, compiled by matiec", () => {
  type Step = [string, number];
  const ABORT = 1 << 8;
  const NUMBERED = COMMANDS.filter(commandNumber);
  const INPUTS = ["Inactive", ...NUMBERED.map((name) => `Cmd_${name}`)];
  const SIGNALS = ["Horn", "RedLamp", "AmberLamp", "GreenLamp"];
  let plc: ReturnType<typeof compilePlc>;
  let beat = 0;
  const state = (name: State): Step => ["Status_StateCurrent", stateNumber(name)];
  const beating = (name: State, beats = 2): Step[] => [
    state(name),
    ...Array.from({ length: beats }).flatMap((): Step[] => [
      ["Link_GatewayHeartbeat", ++beat],
      ["run", 500],
    ]),
  ];
  const RUNNING = (): Step[] => [...beating("Stopped"), ...beating("Execute")];
  /** The scans of the last steps only. */
  const after = (before: Step[], steps: Step[], cpu = plc) =>
    cpu.play([...before, ...steps]).slice(cpu.play(before).length);
  const motor = (scans: Record<string, number>[]) => [...new Set(scans.map((scan) => scan.Motor))];

  /** As a programmer completes it. */
  function compiled(half: PlcHalf) {
    const { text, globals } = exported(half);
    const completed = INPUTS.reduce(
      (program, input) => program.replace(`${input} := FALSE`, `${input} := In_${input}`),
      text
        .replaceAll("_SC := FALSE", "_SC := WorkDone")
        .replace(
          "END_PROGRAM",
          `Motor := Signals.PlcState = 6; Acted := Signals.PlcState;\n${SIGNALS.map((name) => `${name} := Signals.${name};`).join("")}\n$&`,
        ),
    );
    const own = ["Motor", "WorkDone", ...SIGNALS, ...INPUTS.map((input) => `In_${input}`)].map((name) => [
      name,
      "BOOL",
    ]);
    const watched = [
      "Motor",
      "Acted",
      ...SIGNALS,
      "Belt_Commands",
      "Belt_Done",
      "Link_PlcHeartbeat",
      "Panel_Jog",
    ];
    return compilePlc(completed, { ...globals, Acted: "INT", ...Object.fromEntries(own) }, watched);
  }

  beforeAll(() => void (plc = compiled(HALF)), 120_000);
  afterAll(() => plc?.remove());

  it("runs the motor in Execute, and beats", () => {
    const scans = after(RUNNING(), beating("Execute", 30));
    expect(motor(scans)).toEqual([1]);
    expect(new Set(scans.map((scan) => scan.Link_PlcHeartbeat)).size).toBe(scans.length);
  });

  it("stays off at power-up with Execute retained, with or without a heartbeat", () => {
    const retained: Step[] = [state("Execute"), ["Link_GatewayHeartbeat", 4711], ["run", 6000]];
    const scans = plc.play([...retained, ...beating("Execute")]);
    expect(motor(scans)).toEqual([0]);
    expect(scans.at(-1)!.Belt_Commands).toBe(ABORT);
  });

  it("is not armed by a retained state of rest", () => {
    const retained: Step[] = [state("Idle"), ["Link_GatewayHeartbeat", 4711], ["run", 100]];
    expect(motor(plc.play([...retained, ...beating("Execute")]))).toEqual([0]);
  });

  it("stays off after STOP and RUN, which keep the block's own labels too", () => {
    expect(motor(after(RUNNING(), [["SM402", 1], ...beating("Execute", 4)]))).toEqual([0]);
  });

  it("halts 5 s after the last beat, and rides out a shorter gap", () => {
    const scans = after(RUNNING(), [["run", 6000]]);
    expect(Math.abs(500 + 10 * scans.findIndex((scan) => !scan.Motor) - 5000)).toBeLessThanOrEqual(20);
    expect(motor(after(RUNNING(), [["run", 4400], ...beating("Execute")]))).toEqual([1]);
  });

  it("halts at once when the heartbeat's word is cleared", () => {
    const cleared: Step[] = [["Link_GatewayHeartbeat", 0], ["run", 10], ...beating("Execute")];
    expect(motor(after(RUNNING(), cleared))).toEqual([0]);
  });

  it.each(STATES)("after a gap, runs again only if %s is a state of rest", (seen) => {
    const isRest = ["Stopped", "Idle", "Aborted", "Held", "Complete"].includes(seen);
    const scans = after([...RUNNING(), ["run", 6000]], [...beating(seen), ...beating("Execute")]);
    expect(scans.at(-1)).toMatchObject({ Motor: Number(isRest), Belt_Commands: isRest ? 0 : ABORT });
  });

  it("after a gap, answers the work of a halt and no other", () => {
    const gap: Step[] = [...RUNNING(), ["run", 6000], ["WorkDone", 1]];
    const answered = WORK_STATES.filter((name) => plc.play([...gap, ...beating(name)]).at(-1)!.Belt_Done);
    expect(answered).toEqual(["Stopping", "Aborting", "Holding"]);
  });

  it("reports a trip from an inactive module too", () => {
    const steps: Step[] = [...RUNNING(), ["In_Inactive", 1], ["run", 6000], ...beating("Execute")];
    expect(plc.play(steps).at(-1)!.Belt_Commands).toBe(ABORT);
  });

  it("lets go of a held key when the gateway falls silent", () => {
    const scans = after([...RUNNING(), ["Panel_Jog", 1]], [["run", 6000], ...beating("Stopped")]);
    expect([scans[0].Panel_Jog, scans.at(-1)!.Panel_Jog]).toEqual([1, 0]);
  });

  it("fills a module's two words", () => {
    for (const [bit, input] of INPUTS.entries())
      expect(plc.play([[`In_${input}`, 1], ...RUNNING()]).at(-1)!.Belt_Commands).toBe(1 << bit);
    for (const name of STATES) {
      const done = (value: number) => plc.play([...RUNNING(), ["WorkDone", value], ...beating(name)]).at(-1)!;
      expect(done(0).Belt_Done).toBe(0);
      expect(done(1).Belt_Done).toBe(WORK_STATES.includes(name) ? stateNumber(name) : 0);
    }
  });

  it("with no start warning, acts on each state in the scan that brings it, and sounds no horn", () => {
    for (const name of STATES)
      expect(after(beating("Stopped"), beating(name))[0]).toMatchObject({
        Acted: stateNumber(name),
        Horn: 0,
      });
  });

  it("lights one lamp in each state, and flashes red without the gateway", () => {
    const lit = (steps: Step[]) => {
      const [dark, bright] = [0, 1].map((on) => plc.play([["SM412", on], ...steps]).at(-1)!);
      return SIGNALS.filter((lamp) => bright[lamp]).map((lamp) => (dark[lamp] ? lamp : `flashing ${lamp}`));
    };
    const shown = Object.fromEntries(STATES.map((name) => [name, lit([...RUNNING(), ...beating(name)])]));
    expect(Object.values(shown).filter((lamps) => lamps.length !== 1)).toEqual([]);
    expect(shown).toMatchObject({
      ...{ Execute: ["GreenLamp"], Idle: ["flashing GreenLamp"], Stopped: ["RedLamp"] },
      ...{ Aborted: ["flashing RedLamp"], Suspended: ["AmberLamp"], Held: ["flashing AmberLamp"] },
    });
    expect(lit([...RUNNING(), ["run", 6000]])).toEqual(["flashing RedLamp"]);
  });

  describe("with a start warning of 2 s", () => {
    const MOVING: State[] = ["Resetting", "Starting", "Execute", "Unholding", "Unsuspending", "Completing"];
    let cpu: typeof plc;
    const started = (): Step[] => [...beating("Idle"), ...beating("Execute", 6)];
    function expectWarned(before: Step[], resting: State, steps: Step[]) {
      const scans = after(before, steps, cpu);
      const moved = scans.findIndex((scan) => scan.Acted !== stateNumber(resting));
      expect(moved * 10).toBeGreaterThanOrEqual(2000);
      expect(moved * 10).toBeLessThanOrEqual(2020);
      expect(scans.map((scan) => scan.Horn)).toEqual(scans.map((_, index) => Number(index < moved)));
      expect(scans.slice(0, moved).filter((scan) => scan.Belt_Done)).toEqual([]);
    }
    beforeAll(() => void (cpu = compiled(SOUNDING)), 120_000);
    afterAll(() => cpu?.remove());

    it.each(MOVING)("sounds the horn before %s, and reports no work done meanwhile", (name) =>
      expectWarned([["WorkDone", 1], ...beating("Idle")], "Idle", beating(name, 6)),
    );

    it("sounds once for Starting and Execute", () =>
      expectWarned(beating("Idle"), "Idle", [...beating("Starting"), ...beating("Execute", 6)]));

    it.each(["Suspended", "Held"] as const)(
      "sounds in full again after %s, also if the last warning was cut short",
      (name) => {
        expectWarned([...started(), ...beating(name)], name, beating("Execute", 6));
        expectWarned(
          [...beating("Idle"), ...beating("Execute", 3), ...beating(name)],
          name,
          beating("Execute", 6),
        );
      },
    );

    it.each(STATES.filter((name) => !MOVING.includes(name)))("never delays %s", (name) => {
      for (const before of [started(), [...beating("Idle"), ...beating("Starting")]])
        expect(after(before, beating(name), cpu)[0]).toMatchObject({ Acted: stateNumber(name), Horn: 0 });
    });

    it("falls silent and starts nothing if the PLC restarts during the warning", () => {
      const scans = after(
        [...beating("Idle"), ...beating("Execute")],
        [["SM402", 1], ...beating("Execute", 6)],
        cpu,
      );
      expect(scans.filter((scan) => scan.Acted || scan.Horn)).toEqual([]);
    });
  });

  it("compiles as it is exported, with other types for the link's words", () => {
    const tags = [
      { name: "Status.StateCurrent", address: "D10:UINT" },
      { name: "Link.GatewayHeartbeat", address: "D12:UDINT" },
      { name: "Link.PlcHeartbeat", address: "D14:DINT" },
    ];
    const { text, globals } = exported({ ...HALF, link: linkWith({ tags }) });
    const other = compilePlc(text, globals, ["Link_PlcHeartbeat"]);
    expect(other.play([["run", 30]]).at(-1)).toEqual({ Link_PlcHeartbeat: 3 });
    other.remove();
  }, 120_000);
});
