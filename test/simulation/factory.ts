import { Gateway } from "./gateway";
import { Judge, Verdict } from "./judge";
import { MAKES } from "./makes";
import {
  IO,
  MANUAL,
  OPEN_VALUE,
  OWN_SEAL,
  PRODUCTS,
  SHARED_WORD,
  WIRED_RECIPE,
  hasOwnAddress,
  type Plant,
} from "./plant";
import { Cable } from "./world/cable";
import type { Product } from "./world/product";
import { AT, LedProgram, NUMBERS, OwnProgram, type Program } from "./world/programs";
import type { Random } from "./world/random";
import { Time } from "./world/time";

const SCAN_MS = 25;
/** The line may act this late on a feeder that was down, or silent in a stall. */
const LINE_LAG_MS = 2000;
const UNNOTICED_MS = 3000;
const TRACE_LINES = 40;
const RUNNING = ["Starting", "Execute", "Unholding", "Unsuspending"];
/** These hang on the gateway itself: on a module's work, on its third output, and on a module that a deploy adds. */
export const LOCAL_MOTORS = ["work", "state", "added"];

/** One machine with its PLCs, its gateway and its motors. It tells the judge what the motors do. */
export class Factory {
  readonly time = new Time();
  readonly judge = new Judge(this.time);
  /** A manual output answers to a finger or a permission, and not to the unit's commands. */
  readonly manualJudge = new Judge(this.time);
  /** The hold keys that have a finger on them, and whether a halt has been given since it came down. */
  readonly fingers = new Map<string, { isHalted: boolean }>();
  /** What the products node has last reported. */
  selected: string | null = null;
  readonly cables: Record<"main" | "io", Cable>;
  readonly gateway: Gateway;
  readonly trace: string[] = [];
  program?: Program;
  /** The keys and the guard, as they are on the machine. */
  readonly inputs = { guard: 0, start: 0, unhold: 0 };
  /** What an operator sees, and since when. */
  screen = { state: "", since: 0, stale: true, allowedCommands: [] as string[] };
  feederState = "";
  readonly counter = { made: 0, value: 0, isGlitching: false, shown: 0 as unknown };
  /** What the jobs node has last reported, and the last count of each job. */
  job: { job: string | null; remaining: number | null } = { job: null, remaining: null };
  readonly jobCounts = new Map<string, number>();
  /** Work that a slow function has kept. */
  oldWork?: object;
  addedAt = 0;
  clearedAt = -Infinity;
  failure?: unknown;
  private feederMissedAt = 0;
  private lastWork?: object;

  constructor(
    readonly plant: Plant,
    readonly random: Random,
    product: Product,
    deployed: (before: ReadonlySet<string>, now: ReadonlySet<string>) => void,
  ) {
    const { time } = this;
    const cableTo = (name: "main" | "io") => new Cable(time, MAKES[plant.make].plc(name, plant.role));
    const cables = (this.cables = { main: cableTo("main"), io: cableTo("io") });
    this.gateway = new Gateway(product, {
      ...{ time, plant, cables, deployed },
      outlet: (id, message) => this.outlet(id, message),
      log: (level, id, message) => this.log(level, id, message),
    });
    this.counter.value = random.pick([0, 50_000, 65_000]);
    this.loadProgram();
    time.every(SCAN_MS, () => this.scan());
  }

  note(text: string) {
    if (this.trace.push(`${(this.time.now / 1000).toFixed(3).padStart(10)} ${text}`) > TRACE_LINES)
      this.trace.shift();
  }

  loadProgram() {
    const { plant, cables, judge, time } = this;
    const onTrip = () => {
      this.note("the PLC's watchdog trips");
      judge.tripped("main", time.now - 1000);
    };
    if (plant.role === "lead") this.program = new LedProgram(cables.main.plc, onTrip);
    if (plant.role === "follow") this.program = new OwnProgram(cables.main.plc, plant);
  }

  setMotor(name: string, isOn: boolean) {
    if (isOn === this.judge.isOn(name) || (this.plant.role === "follow" && name !== "main")) return;
    this.note(`${name} motor ${isOn ? "ON" : "off"}`);
    this.guarded(() => {
      this.judge.motorIs(name, isOn);
      const wanted = this.plant.role === "follow" ? undefined : PRODUCTS[this.selected ?? ""];
      if (isOn && wanted && ["main", "work"].includes(name) && this.isStarting)
        this.judge.checkValues(
          `The ${name} motor has started on`,
          this.recipe,
          wanted.slice(0, this.recipe.length),
        );
    });
  }

  /** The speed and the length in the PLC, and the seal if that has its own address. */
  get recipe() {
    const at = this.plant.products === "wired" ? [WIRED_RECIPE, WIRED_RECIPE + 2] : [AT.speed, AT.length];
    const { plc } = this.cables.main;
    return [...at.map((number) => plc.real(number)), ...(hasOwnAddress(this.plant) ? [plc.d(OWN_SEAL)] : [])];
  }

  /** A PLC that loses its memory just as the machine starts is past any gateway's help. So is one whose link is disabled. */
  private get isStarting() {
    const isCarried = this.plant.products === "wired" || this.gateway.runs("link");
    return isCarried && RUNNING.includes(this.screen.state) && this.time.now - this.clearedAt > UNNOTICED_MS;
  }

  /** A verdict must not be thrown into the product, which would catch it. */
  private guarded(check: () => void) {
    try {
      check();
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  private fail(thrown: unknown) {
    if (this.failure) return;
    this.failure = thrown;
    this.note = () => undefined;
  }

  private scan() {
    const { plant, cables, inputs, counter, judge, time } = this;
    const [main, io] = [cables.main.plc, cables[plant.guardPlc].plc];
    for (const [name, held] of Object.entries(inputs)) io.setM(IO[name], held > 0);
    io.setM(IO.alwaysOn, true);
    io.setD(IO.keysWord, (inputs.start << NUMBERS.Start) | (inputs.unhold << NUMBERS.Unhold));
    io.setD(IO.guardWord, inputs.guard > 0 ? 1 << NUMBERS[plant.guardReaction] : 0);
    io.setD(IO.guardValue, inputs.guard > 0 ? OPEN_VALUE : 0);
    if (this.program) this.setMotor("main", main.isOn && this.program.scan(time.now));
    if (main.isOn && time.now % 100 === 0 && judge.isOn(this.program ? "main" : "work")) {
      counter.made++;
      counter.value = (counter.value + 1) % 2 ** plant.counterBits;
    }
    main.setDouble(AT.count, counter.isGlitching ? 0 : counter.value);
    if (plant.role === "follow") main.setDouble(AT.count + 2, counter.made);
    if (this.feederState !== "Execute" || !this.gateway.works) this.feederMissedAt = time.now;
    if (plant.hasLine && time.now - this.feederMissedAt < LINE_LAG_MS) judge.starved();
    this.guarded(() => {
      judge.look();
      if (!plant.hasItems) return;
      const bits = Object.entries(MANUAL).map(([name, number]) => [name, main.m(number)] as const);
      for (const [name, isSet] of [...bits, ["jog", (main.d(SHARED_WORD) & 1) === 1] as const]) {
        const isOn = isSet && main.isOn;
        if (isOn !== this.manualJudge.isOn(name)) this.note(`${name} ${isOn ? "ON" : "off"}`);
        this.manualJudge.motorIs(name, isOn);
      }
      this.manualJudge.look();
    });
  }

  private outlet(id: string, message: any): object | undefined {
    const { topic, payload } = message;
    if (id === "total")
      return {
        ...message,
        action: "total",
        topic: "Admin.ProdProcessedCount[0].Count",
        payload: payload.Count,
      };
    if (id === "recipe")
      return {
        ...message,
        payload: {
          [`D${WIRED_RECIPE}:REAL`]: payload.speed,
          [`D${WIRED_RECIPE + 2}:REAL`]: payload.values.Length,
        },
      };
    if (id === "report") this.selected = payload.product;
    if (id === "job") this.job = payload;
    if (id === "job" && payload.job) this.jobCounts.set(payload.job, payload.good);
    if (id === "count") this.counter.shown = payload;
    if (id === "feeder-screen") this.feederState = payload.state;
    if (id === "screen") this.show(payload);
    if (id === "state") this.setMotor("state", [...RUNNING, "Completing"].includes(topic));
    if (id === "added-work") this.setMotor("added", topic === "Execute");
    if (id === "work") {
      this.setMotor("work", RUNNING.includes(topic));
      if (this.lastWork?.["topic"] !== topic) this.oldWork = this.lastWork;
      this.lastWork = message;
    }
    return id.endsWith("work") && topic !== "Execute" ? message : undefined;
  }

  private show({ state, stale, allowedCommands, cause }) {
    const isNews = state !== this.screen.state || stale !== this.screen.stale;
    if (isNews) this.note(`unit ${state}${stale ? ", stale" : ""} (${cause.command} by ${cause.source})`);
    this.screen = { state, stale, allowedCommands, since: isNews ? this.time.now : this.screen.since };
  }

  private log(level: string, id: string, message: unknown) {
    const text = message instanceof Error ? message.message : String(message);
    this.note(`[${level}] ${id}: ${text.slice(0, 140)}`);
    if (level === "fault" || message instanceof TypeError || message instanceof RangeError)
      this.fail(message);
    if (/set aside|Cannot save/.test(text)) this.fail(new Verdict(`The store does not read back: ${text}`));
  }
}
