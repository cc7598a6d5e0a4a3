import type { Duties } from "./duties";
import type { Factory } from "./factory";
import type { Operator } from "./operator";
import { OWN_SEAL, SHARED_WORD, WIRED_RECIPE, hasOwnAddress } from "./plant";
import type { DeployType } from "./world/runtime";

const CHANGES = [
  ...["link", "link", "manager", "drive", "guard-read"].map((id) => `${id} disabled`),
  ...["link invalid", "guard refused", "drive miswired", "a module added", "a flag added", "a type missing"],
];
const EDITABLE = [
  "unit",
  "main",
  "io",
  "manager",
  "drive",
  "keys",
  "guard",
  "guard-read",
  "link",
  "axis",
  "line",
  "tags",
  "jog",
  "wiredJog",
  "wiredJog-write",
  "clamp",
  "products",
  "recipe-write",
  "panel",
];

/** Each fault returns what it has done, or nothing if it does not apply now. All end by themselves. */
export function faultsOf(
  factory: Factory,
  duties: Duties,
  operator: Operator,
): [weight: number, strike: () => string | undefined | false][] {
  const { random, time, gateway, cables, judge, plant, inputs, counter } = factory;
  const aWhile = () =>
    random.pick([random.between(50, 1500), random.between(1500, 6000), random.between(4000, 9000)]);
  const anyCable = () => random.pick(["main", plant.guardPlc] as const);
  const anyDeploy = (): DeployType =>
    gateway.changes.has("a type missing") ? "nodes" : random.pick(["full", "flows", "nodes"]);

  function outage() {
    const [name, ms] = [anyCable(), aWhile()];
    cables[name].pullOut(ms);
    return `${name} cable out for ${ms} ms`;
  }

  function hiccup() {
    const [name, isReset] = [anyCable(), random.chance(0.5)];
    if (isReset) cables[name].resetConnections();
    else cables[name].repliesToLose++;
    return isReset ? `${name} connection reset` : `${name} loses a reply`;
  }

  function lateReplies() {
    const [name, ms] = [anyCable(), random.between(300, 3000)];
    cables[name].holdReplies(ms);
    return `${name} keeps its replies for ${ms} ms`;
  }

  function stall() {
    const ms = aWhile();
    if (!gateway.process?.isAwake) return undefined;
    gateway.process.stall(ms);
    return `Node-RED stalls for ${ms} ms`;
  }

  function plcRestart() {
    const [name, ms, isRetained] = [anyCable(), random.between(5000, 8000), random.chance(0.5)];
    const { plc } = cables[name];
    if (!plc.isOn) return undefined;
    plc.isOn = false;
    if (name === "main") {
      judge.tripped("main");
      // The requests that it held go with its power.
      judge.excuse();
    }
    time.after(ms, () => {
      plc.powerUp(isRetained);
      if (name === "main" && !isRetained) factory.clearedAt = time.now;
      if (name === "main") factory.loadProgram();
    });
    return `${name} PLC off for ${ms} ms, memory ${isRetained ? "retained" : "lost"}`;
  }

  /** Spoils one member of the unit's file, in each generation. */
  function rot() {
    for (const [path, text] of gateway.disk.files)
      if (path.includes("/unit.json"))
        gateway.disk.files.set(path, text.replace(/"owner":"[^"]*"/, '"owner":null'));
  }

  function gatewayRestart() {
    if (!gateway.process) return undefined;
    const [ms, isRotten] = [aWhile(), random.chance(0.3)];
    gateway.cutPower();
    judge.excuse();
    for (const motor of ["work", "added"]) factory.setMotor(motor, false);
    if (isRotten) rot();
    time.after(ms, () => {
      factory.note("the gateway starts");
      if (plant.role !== "follow") judge.halted({ what: "a restart of the gateway" });
      gateway.boot();
    });
    return `gateway off for ${ms} ms${isRotten ? ", and a member of its file rots" : ""}`;
  }

  function edit() {
    const [id, type, pause] = [
      random.pick(EDITABLE),
      anyDeploy(),
      random.chance(0.15) ? aWhile() : random.between(0, 300),
    ];
    gateway.edit(id);
    gateway.deploy(type, pause);
    return `${type} deploy of ${id}, taking ${pause} ms`;
  }

  function change() {
    const [what, type] = [random.pick(CHANGES), anyDeploy()];
    if (gateway.changes.has(what) || (what.startsWith("guard-read") && !gateway.runs("guard-read")))
      return undefined;
    gateway.changes.add(what);
    if (what === "a type missing") gateway.edit("keys");
    gateway.deploy(what === "a type missing" ? "nodes" : type);
    time.after(aWhile() + 1500, () => {
      factory.note(`deploy: no longer ${what}`);
      gateway.changes.delete(what);
      gateway.deploy(anyDeploy());
    });
    return `${type} deploy: ${what}`;
  }

  function guard(ms = random.pick([500, aWhile() + 500])) {
    inputs.guard++;
    time.after(ms, () => inputs.guard--);
    if (plant.guardReaction !== "Hold" && gateway.works)
      judge.halted({
        what: "the guard was opened",
        isHeard: () => duties.isGuardSeen() && gateway.works,
        isFragile: true,
      });
    return `guard open for ${ms} ms`;
  }

  function halt() {
    operator.give(random.pick(["Abort", "Stop", "Hold", "Hold", "Suspend"]));
    return "";
  }

  function starve() {
    return plant.hasLine && gateway.send("feeder-manager", { payload: "Hold" }) && "the feeder is held";
  }

  function strayCommand() {
    const isWork = random.chance(0.5);
    if (isWork) operator.replayOldWork();
    else operator.spoilRemoteCommand();
    return isWork ? "old work returns with a command" : "a remote command is refused, and then requested";
  }

  /** Half the time, something goes wrong under the finger. */
  function jog() {
    const [key, ms] = [random.pick(["jog", "wiredJog"]), aWhile()];
    if (!plant.hasItems || factory.fingers.has(key)) return undefined;
    operator.jog(key, ms);
    const during = (strike: () => unknown, after: number) =>
      time.after(after, () => factory.note(String(strike() || "nothing more")));
    const trouble = random.pick(["none", "halt", "guard", "refusal", "late"]);
    if (trouble === "halt") during(halt, ms / 4);
    if (trouble === "guard") during(guard, 300);
    if (trouble === "refusal") during(() => refuseWrites(900), Math.max(0, ms - 100));
    if (trouble === "late" && key === "jog") during(() => lateSwitch(ms + 3000), 300);
    return `${key} is held for ${ms} ms`;
  }

  /** In Aborted, a halt changes no state. The key is pressed under an open guard, or Abort is given again. */
  function jogAtRest() {
    const [key, isGuard] = [random.pick(["jog", "wiredJog"]), random.chance(0.5)];
    if (!plant.hasItems) return undefined;
    if (isGuard) guard(5000);
    else {
      operator.give("Abort", "manager");
      time.after(1200, () => operator.give("Abort", "manager"));
    }
    time.after(800, () => factory.fingers.has(key) || operator.jog(key, 4000));
    return `${key} is held in a moment${isGuard ? ", under an open guard" : ""}`;
  }

  function press() {
    const id = random.pick(["button", "clamp", "wiredClamp", "light"]);
    if (!plant.hasItems) return undefined;
    operator.operate(id, id === "button" || random.chance(0.7));
    return `${id} is operated`;
  }

  function refuseWrites(ms = aWhile()) {
    const { plc } = cables.main;
    if (plc.refusesWrites || plant.role === "follow") return undefined;
    plc.refusesWrites = true;
    time.after(ms, () => (plc.refusesWrites = false));
    return `the PLC refuses writes for ${ms} ms`;
  }

  /** The next write, or the next of this word, gets no answer, and lands after `ms`. */
  function delayWrite(ms: number, word?: number) {
    cables.main.delayOf = (request) => {
      if (!cables.main.plc.writes(request, word)) return undefined;
      cables.main.delayOf = undefined;
      return ms;
    };
  }

  function lateSwitch(ms: number) {
    delayWrite(ms, SHARED_WORD);
    operator.operate("light", (cables.main.plc.d(SHARED_WORD) & 4) === 0);
    return `the write of a switch lands after ${ms} ms`;
  }

  function lostWrite() {
    delayWrite(Infinity);
    return "the next write is lost";
  }

  function select() {
    operator.select();
    return "";
  }

  /** Start comes before the next poll would find it. */
  function clearSeal() {
    if (!hasOwnAddress(plant) || plant.role === "follow" || !gateway.works) return undefined;
    if (!["Stopped", "Aborted", "Idle"].includes(factory.screen.state)) return undefined;
    cables.main.plc.setD(OWN_SEAL, 0);
    operator.carryOn(true);
    return "the PLC's seal is cleared";
  }

  /** Nothing tells a write node of this. The next Reset has to mend it. */
  function clearRecipe() {
    if (
      plant.products !== "wired" ||
      !gateway.works ||
      !["Stopped", "Aborted"].includes(factory.screen.state)
    )
      return undefined;
    cables.main.plc.setReal(WIRED_RECIPE, 0);
    return "the PLC's speed is cleared";
  }

  /** The PLC asks for a halt while the gateway cannot hear it. */
  function haltInOutage() {
    if (plant.role !== "lead") return undefined;
    cables.main.resetConnections();
    cables.main.pullOut(400);
    time.after(200, () => operator.give(random.pick(["Abort", "Stop"]), "PLC"));
    return "main connection reset, and its cable out for 400 ms";
  }

  function modeless() {
    const ms = aWhile();
    if (plant.role !== "follow") return undefined;
    factory.program!["modelessUntil"] = time.now + ms;
    return `the PLC's mode word is 0 for ${ms} ms`;
  }

  function counterGlitch() {
    if (counter.isGlitching || plant.role === "follow" || !gateway.works || !cables.main.works)
      return undefined;
    counter.isGlitching = true;
    time.after(30, () => (counter.isGlitching = false));
    return "the counter reads 0 for one scan";
  }

  return [
    [5, outage],
    [3, hiccup],
    [3, stall],
    [1, plcRestart],
    [1, gatewayRestart],
    [4, edit],
    [5, change],
    [4, guard],
    [9, halt],
    [4, starve],
    [3, strayCommand],
    [6, jog],
    [3, jogAtRest],
    [3, press],
    [2, () => refuseWrites()],
    [1, lostWrite],
    [2, select],
    [3, () => [clearRecipe(), clearSeal()].filter(Boolean).join(", and ") || undefined],
    [2, haltInOutage],
    [2, modeless],
    [2, counterGlitch],
    // The seeds of a MELSEC keep their faults, which are known to catch each rule that is switched off.
    [plant.make === "MELSEC" ? 0 : 3, lateReplies],
  ];
}
