import { GATEWAY_HEARTBEAT, PLC_HEARTBEAT, slotNamed, STATE } from "../../layout/slot";
import type { DataType, Point } from "../../plc/port";
import { doneInput, MODULE_BLOCK, MODULE_INPUTS, SIGNALS_BLOCK, WATCHDOG_BLOCK } from "./blocks";
import { hasWords, type Half, type HalfModule, type PlcHalf } from "./half";
import { itemName, labelName, wordNames } from "./labels";
import { comment, pouText, type LocalLabel, type Pou } from "./pou";

/** Gives the label that the label file has for a name. */
export type LabelOf = (name: string) => string;

/** Where a PLC's program gets its first scan and its clock of 1 s from. */
export interface Clocks {
  readonly firstScan: string;
  readonly blink: string;
  /** What makes them, in a PLC that has no such bits. */
  readonly labels?: readonly LocalLabel[];
  readonly lines?: readonly string[];
}

/** The label file's type for each type of whole number. */
const IEC_TYPES: Partial<Record<DataType, string>> = {
  INT: "INT",
  DINT: "DINT",
  UINT: "WORD",
  UDINT: "DWORD",
};
const RELEASED: Partial<Record<DataType, string>> = {
  ...{ BOOL: "FALSE", INT: "0", DINT: "0", REAL: "0.0", LREAL: "0.0" },
  ...{ UINT: "16#0", UDINT: "16#0", BCD: "16#0" },
};
const LONGEST_INSTANCE = 16;
const LONGEST_PROGRAM = 32;
const INPUTS_IN_A_LINE = 4;

function identifier(text: string, longest: number, barred = /[^A-Za-z\d]+/g): string {
  return text.replace(barred, "_").slice(0, longest).replace(/_$/, "");
}

/** It depends on the module's name alone, so a call from a later export fits into the program of an earlier one. */
function instanceOf({ name }: HalfModule<Point>): string {
  const hash = Array.from(name).reduce(
    (sum, letter) => (sum * 131 + (letter.codePointAt(0) ?? 0)) % 36 ** 4,
    0,
  );
  return `${identifier(`CM_${name}`, LONGEST_INSTANCE - 5)}_${hash.toString(36).padStart(4, "0")}`;
}

function typeOf({ link }: Half, name: string): string | undefined {
  const slot = slotNamed(link?.slots ?? [], name);
  return slot && IEC_TYPES[slot.address.type];
}

/** Why no program can be written for this unit, if none can. */
export function programObstacle(half: Half): string | undefined {
  if (half.link?.role !== "lead")
    return "The blocks need a leading PLC link, which gives the PLC the state and the heartbeat.";
  const lacking = [STATE, GATEWAY_HEARTBEAT].find((name) => !typeOf(half, name));
  return lacking && `The blocks need ${lacking} as an INT or a DINT. Give it such an address in the link.`;
}

function watchdogCall(half: Half, labelOf: LabelOf, { firstScan }: Clocks): string[] {
  const label = (name: string): string => labelOf(labelName(half, name));
  const converted = (from = "INT", to = "INT", value: string): string =>
    from === to ? value : `${from}_TO_${to}(${value})`;
  const read = (name: string): string => converted(typeOf(half, name), "INT", label(name));
  const beatType = typeOf(half, PLC_HEARTBEAT);
  return [
    "Watchdog(",
    `    FirstScan := ${firstScan},`,
    `    GatewayBeat := ${read(GATEWAY_HEARTBEAT)},`,
    `    StateCurrent := ${read(STATE)},`,
    `    SilenceLimit := T#${Math.round(half.link?.watchdog ?? 0)}ms);`,
    ...(beatType ? [`${label(PLC_HEARTBEAT)} := ${converted("INT", beatType, "Watchdog.PlcBeat")};`] : []),
  ];
}

function signalsCall({ link }: Half, { blink }: Clocks): string[] {
  return [
    "Signals(",
    "    WatchedState := Watchdog.PlcState,",
    `    WarningTime := T#${Math.round(link?.startWarning ?? 0)}ms,`,
    `    Blink := ${blink});`,
  ];
}

function moduleCall(half: Half, module: HalfModule<Point>, instance: string, labelOf: LabelOf): string[] {
  if (!hasWords(module))
    return [comment(`${module.name} has flags of its own. Set its Cmd_Abort while Watchdog.Tripped is on.`)];
  const [commands, done] = wordNames(half, module).map(labelOf);
  const own = module.states.map(doneInput);
  // GX Works3 is reported to refuse a call that leaves an input out.
  const others = MODULE_INPUTS.filter((input) => !own.includes(input)).map((input) => `${input} := FALSE`);
  const otherLines = Array.from({ length: Math.ceil(others.length / INPUTS_IN_A_LINE) }, (_, line) =>
    others.slice(line * INPUTS_IN_A_LINE, (line + 1) * INPUTS_IN_A_LINE).join(", "),
  );
  return [
    comment(module.name),
    `${instance}(`,
    "    PlcState := Signals.PlcState,",
    "    Tripped := Watchdog.Tripped,",
    ...own.map((input) => `    ${input} := FALSE, ${comment("fill in")}`),
    `    ${otherLines.join(",\n    ")});`,
    `${commands} := ${instance}.CommandWord;`,
    `${done} := ${instance}.DoneWord;`,
  ];
}

/** A gateway that dies with a key held, or in a button's pulse, cannot let go of it. */
function keyReleases(half: Half, labelOf: LabelOf): string[] {
  return half.items
    .filter(({ isKey, address }) => isKey && address.count === 1 && address.type in RELEASED)
    .map(({ name, address }) => `${labelOf(itemName(half, name))} := ${RELEASED[address.type]};`)
    .map((release) => `IF NOT Watchdog.Armed THEN ${release} END_IF;`);
}

function program(half: Half, labelOf: LabelOf, clocks: Clocks): Pou {
  const modules = half.modules.map((module) => ({ module, instance: instanceOf(module) }));
  const instances = modules
    .filter(({ module }) => hasWords(module))
    .map(({ instance, module }): LocalLabel => [instance, MODULE_BLOCK.name, module.name]);
  const body = [
    ...(clocks.lines ?? []),
    ...watchdogCall(half, labelOf, clocks),
    ...keyReleases(half, labelOf),
    "",
    ...signalsCall(half, clocks),
    comment("Drive each output from Signals.PlcState, as in: RunBelt := Signals.PlcState = 6;"),
    comment("Drive the horn from Signals.Horn, and the lamps from Signals.RedLamp, AmberLamp and GreenLamp."),
    "",
    comment("In each line marked 'fill in', replace FALSE with the condition that ends that state's work."),
    ...modules.flatMap(({ module, instance }) => ["", ...moduleCall(half, module, instance, labelOf)]),
    "",
  ];
  return {
    kind: "PROGRAM",
    // The prefix alone tells two machines' programs apart, so it keeps the letters of any script, as labels do.
    name: identifier(`PackML_Main_${half.prefix}`, LONGEST_PROGRAM, /[^\p{L}\d]+/gu),
    labels: {
      VAR: [
        ["Watchdog", WATCHDOG_BLOCK.name],
        ["Signals", SIGNALS_BLOCK.name],
        ...instances,
        ...(clocks.labels ?? []),
      ],
    },
    body: body.join("\n"),
  };
}

/** The function blocks, and a program that calls them with the unit's labels if one can be written. */
export function pousWith(half: Half, labelOf: LabelOf, clocks: Clocks): Pou[] {
  const blocks = [WATCHDOG_BLOCK, SIGNALS_BLOCK, MODULE_BLOCK];
  return programObstacle(half) ? blocks : [...blocks, program(half, labelOf, clocks)];
}

/** The same for a MELSEC, which has special bits for its clocks. */
export function pousOf(half: PlcHalf, labelOf: LabelOf): Pou[] {
  const [firstScan, blink] = half.series === "FX3" ? ["M8002", "M8013"] : ["SM402", "SM412"];
  return pousWith(half, labelOf, { firstScan, blink });
}

/** All of a MELSEC's in one standard text. */
export function structuredText(half: Half, pous: readonly Pou[]): string {
  const obstacle = programObstacle(half);
  return [
    comment(`The PLC's half of ${half.unit}. The global labels are in the label file.`),
    comment("GX Works has not compiled this text. It is not a safety function."),
    "",
    ...pous.map(pouText),
    ...(obstacle ? [`${comment(obstacle)}\n`] : []),
  ].join("\n");
}
