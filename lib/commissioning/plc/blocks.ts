import { COMMAND_BITS, INACTIVE_BIT } from "../../binding/words";
import { stateNumber, WORK_STATES, type State } from "../../packml/model/states";
import type { Point } from "../../plc/port";
import type { Half, HalfModule } from "./half";
import type { LocalLabel, Pou } from "./pou";

/** Only a command takes a unit out of these. The line ends Suspended by itself, so that is not among them. */
const AT_REST: readonly State[] = ["Stopped", "Idle", "Aborted", "Held", "Complete"];
const HALTING: readonly State[] = ["Stopping", "Aborting", "Holding"];
/** Clearing is not among these: it only resets faults, and an alarm's clear time runs meanwhile. */
const MOVING: readonly State[] = [
  "Resetting",
  "Starting",
  "Execute",
  "Unholding",
  "Unsuspending",
  "Completing",
];

const LAMPS: Record<string, { steady: readonly State[]; flashing: readonly State[] }> = {
  RedLamp: { steady: ["Stopping", "Stopped"], flashing: ["Aborting", "Aborted", "Clearing"] },
  AmberLamp: { steady: ["Suspending", "Suspended"], flashing: ["Holding", "Held"] },
  GreenLamp: {
    steady: ["Starting", "Execute", "Unholding", "Unsuspending", "Completing"],
    flashing: ["Resetting", "Idle", "Complete"],
  },
};

const isOneOf = (label: string, states: readonly State[]): string =>
  states.map((state) => `(${label} = ${stateNumber(state)})`).join(" OR ");

const NUMBERED = COMMAND_BITS.map(({ command, bit }) => ({
  input: `Cmd_${command}`,
  weight: 2 ** bit,
  isAbort: command === "Abort",
}));

export const doneInput = (state: State): string => `Sts_${state}_SC`;

/** The inputs of the module block that a programmer fills in. */
export const MODULE_INPUTS = [
  "Inactive",
  ...NUMBERED.map(({ input }) => input),
  ...WORK_STATES.map(doneInput),
];

const bit = (name: string): LocalLabel => [name, "BOOL"];

export const WATCHDOG_BLOCK: Pou = {
  kind: "FUNCTION_BLOCK",
  name: "PackML_Watchdog",
  labels: {
    VAR_INPUT: [
      ["FirstScan", "BOOL", "on for the first scan after RUN"],
      ["GatewayBeat", "INT", "Link.GatewayHeartbeat"],
      ["StateCurrent", "INT", "Status.StateCurrent"],
      ["SilenceLimit", "TIME", "the link's plcWatchdog"],
    ],
    VAR_OUTPUT: [
      ["PlcState", "INT", "the state to act on, or 0: everything off"],
      bit("Armed"),
      ["Tripped", "BOOL", "the gateway says run, but the machine has halted"],
      ["PlcBeat", "INT", "for Link.PlcHeartbeat"],
    ],
    VAR: [
      ["LastBeat", "INT"],
      ...["BeatMoved", "GatewayAlive", "IsAtRest", "IsHalting"].map(bit),
      ["Silence", "TON"],
    ],
  },
  body: `(* What the registers held before this run is no sign of life. *)
IF FirstScan THEN
    LastBeat := GatewayBeat;
    GatewayAlive := FALSE;
    Armed := FALSE;
END_IF;

BeatMoved := (GatewayBeat <> LastBeat) AND (GatewayBeat <> 0);
LastBeat := GatewayBeat;
Silence(IN := GatewayAlive AND NOT BeatMoved, PT := SilenceLimit);
GatewayAlive := (GatewayBeat <> 0) AND (BeatMoved OR (GatewayAlive AND NOT Silence.Q));

(* ${AT_REST.join(", ")} *)
IsAtRest := ${isOneOf("StateCurrent", AT_REST)};
(* ${HALTING.join(", ")} *)
IsHalting := ${isOneOf("StateCurrent", HALTING)};

(* The latch: after a silence, the heartbeat alone does not arm it again. *)
Armed := GatewayAlive AND (Armed OR IsAtRest);
Tripped := GatewayAlive AND NOT Armed AND NOT IsHalting;

IF GatewayAlive AND NOT Tripped THEN
    PlcState := StateCurrent;
ELSE
    PlcState := 0;
END_IF;

PlcBeat := (PlcBeat MOD 10000) + 1;
`,
};

function lampLines([lamp, { steady, flashing }]: [string, (typeof LAMPS)[string]]): string {
  return `(* Steady in ${steady.join(", ")}. Flashing in ${flashing.join(", ")}. *)
${lamp} := ${isOneOf("WatchedState", steady)}
    OR (Blink AND (${isOneOf("WatchedState", flashing)}));`;
}

export const SIGNALS_BLOCK: Pou = {
  kind: "FUNCTION_BLOCK",
  name: "PackML_Signals",
  labels: {
    VAR_INPUT: [
      ["WatchedState", "INT", "the watchdog's PlcState"],
      ["WarningTime", "TIME", "the link's startWarning"],
      ["Blink", "BOOL", "a clock of 1 s"],
    ],
    VAR_OUTPUT: [
      ["PlcState", "INT", "the state to drive the outputs from, or 0: everything off"],
      ["Horn", "BOOL", "on before the machine moves"],
      ...Object.keys(LAMPS).map(bit),
    ],
    VAR: [bit("IsMoving"), ["Warned", "TON"]],
  },
  body: `(* ${MOVING.join(", ")} *)
IsMoving := ${isOneOf("WatchedState", MOVING)};
Warned(IN := IsMoving, PT := WarningTime);
Horn := IsMoving AND (WarningTime > T#0ms) AND NOT Warned.Q;

(* While the horn sounds, the machine stays in the state that it had. Any other state passes in the same scan. *)
IF NOT Horn THEN PlcState := WatchedState; END_IF;

${Object.entries(LAMPS).map(lampLines).join("\n")}
(* The gateway is silent, or the watchdog has tripped. *)
IF WatchedState = 0 THEN RedLamp := Blink; END_IF;
`,
};

// The words are added up, because GX Works2 and standard text share no way to name a bit of a word.
export const MODULE_BLOCK: Pou = {
  kind: "FUNCTION_BLOCK",
  name: "PackML_Module",
  labels: {
    VAR_INPUT: [
      ["PlcState", "INT", "from the signals block"],
      ["Tripped", "BOOL", "from the watchdog"],
      ...MODULE_INPUTS.map(bit),
    ],
    VAR_OUTPUT: [
      ["CommandWord", "INT", "for the module's first word"],
      ["DoneWord", "INT", "for its second word"],
    ],
  },
  body: `CommandWord := 0;
(* An inactive module commands nothing, and a trip must get through. *)
IF Inactive AND NOT Tripped THEN CommandWord := ${2 ** INACTIVE_BIT}; END_IF;
${NUMBERED.map(({ input, weight, isAbort }) => `IF ${input}${isAbort ? " OR Tripped" : ""} THEN CommandWord := CommandWord + ${weight}; END_IF;`).join("\n")}

DoneWord := 0;
${WORK_STATES.map((state) => `IF (PlcState = ${stateNumber(state)}) AND ${doneInput(state)} THEN DoneWord := PlcState; END_IF;`).join("\n")}
`,
};

/** The modules whose work would time out while the horn sounds. */
export function outlastedModules({ link, modules }: Half): HalfModule<Point>[] {
  const warning = link?.role === "lead" ? link.startWarning : 0;
  return modules.filter(
    ({ states, timeout }) =>
      timeout && timeout * 1000 <= warning && states.some((state) => MOVING.includes(state)),
  );
}
