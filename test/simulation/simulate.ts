import { Duties } from "./duties";
import { Factory } from "./factory";
import { faultsOf } from "./faults";
import { Verdict } from "./judge";
import { makeOf } from "./makes";
import { Operator } from "./operator";
import { OWN_SEAL, choosePlant, hasOwnAddress } from "./plant";
import type { Product } from "./world/product";
import { AT } from "./world/programs";
import { Random } from "./world/random";

export const FAULTS_A_SEED = 200;
const JOB_ROUNDS = 8;
/** Longer than any fault lasts, with the time that a line needs to come back. */
const SETTLE_MS = 18_000;
/** The unit's file is written this often. */
const SAVED_MS = 11_000;
/** No state, Stopped, Idle, and a number that is no state. */
const FOREIGN_STATES = [0, 2, 4, 1234];

export interface Outcome {
  faults: number;
  starts: number;
  halts: number;
  seconds: number;
  /** The verdict, the seed and the trace, if the product failed. */
  failure?: string;
}

/** Runs one plant through its faults, and then sees that it can be started and that its count is right. */
export async function simulate(product: Product, seed: number, isPlain = false): Promise<Outcome> {
  const random = new Random(seed);
  const plant = choosePlant(random, isPlain ? "MELSEC" : makeOf(seed), isPlain);
  const factory: Factory = new Factory(plant, random, product, (before, now) => duties.deployed(before, now));
  const { time, judge, gateway, counter } = factory;
  const duties = new Duties(factory);
  const operator = new Operator(factory, duties);
  const strikes = faultsOf(factory, duties, operator).flatMap(([weight, strike]) =>
    Array(weight).fill(strike),
  );
  let faults = 0;

  async function pass(ms: number) {
    await time.pass(ms);
    if (factory.failure) throw factory.failure;
  }

  const isRunning = () =>
    judge.isOn(plant.role === "wires" ? "work" : "main") && factory.screen.state === "Execute";

  /** An operator tries for this long to get the machine running. */
  async function work(ms: number, isCareful = false) {
    // A feeder that is not running will soon suspend the machine.
    const isFed = () => !isCareful || !plant.hasLine || factory.feederState === "Execute";
    for (const end = time.now + ms; time.now < end && !(isRunning() && isFed());) {
      operator.carryOn(isCareful);
      await pass(random.between(250, 450));
    }
  }

  /** Faults come in bursts, so that they meet. */
  async function burst(count: number) {
    for (const goal = faults + count; faults < goal;) {
      const what = random.pick(strikes)();
      if (typeof what !== "string") continue;
      faults++;
      if (what) factory.note(what);
      await pass(random.pick([random.between(0, 300), random.between(0, 2000)]));
    }
  }

  async function stopAndCount() {
    operator.give("Stop", plant.role === "follow" ? "PLC" : "manager");
    await pass(3000);
    gateway.send("tags", { action: "get", topic: "Admin.ProdProcessedCount[0].AccCount" });
    await pass(100);
    judge.checkCount(counter.shown, counter.made);
  }

  /** A copy of the running machine's tab neither halts it nor keeps it from running again. */
  async function pasteCopy() {
    const type = random.pick(["full", "flows", "nodes"] as const);
    factory.note(`${type} deploy: a copy pasted`);
    gateway.changes.add("a copy pasted");
    gateway.deploy(type);
    await pass(5000);
    if (!isRunning()) throw new Verdict("A copy of its tab has halted the machine");
    gateway.changes.delete("a copy pasted");
    gateway.deploy("nodes");
    await pass(2000);
  }

  /** The operator holds a starved machine. The line must not resume it when product comes again. */
  async function holdWhileStarved() {
    gateway.send("feeder-manager", { payload: "Hold" });
    await pass(2500);
    operator.give("Hold", "manager");
    await pass(1500);
    gateway.send("feeder-manager", { payload: "Unhold" });
    await pass(2500);
  }

  /** By now the last Start is old, and must not start this module's motor. */
  async function addModule() {
    factory.note("nodes deploy: a module added");
    gateway.changes.add("a module added");
    gateway.deploy("nodes");
    await pass(1000);
    gateway.changes.delete("a module added");
    gateway.deploy("nodes");
    await pass(1000);
  }

  /** The PLC takes a speed only at rest, so this one is refused. It must not act at the stop that follows. */
  async function setRefusedSpeed() {
    const before = factory.recipe;
    gateway.send("products", { payload: { speed: 77 } });
    await pass(7000);
    return () => judge.checkValues("After a speed that was refused, the PLC has", factory.recipe, before);
  }

  async function startSpareGateway() {
    operator.select();
    await pass(2000);
    const before = factory.recipe;
    factory.note("a spare gateway starts, with a blank card");
    gateway.cutPower();
    gateway.disk.files.clear();
    gateway.boot();
    await pass(5000);
    judge.checkValues("After the start of a spare gateway, the PLC has", factory.recipe, before);
  }

  async function reachIdle() {
    for (let tries = 0; tries < 10 && factory.screen.state !== "Idle"; tries++) {
      operator.carryOn(true);
      await pass(1000);
    }
    return factory.screen.state === "Idle";
  }

  /** The cable is pulled as the write of a Start leaves. The driver must not deliver that when the cable is back. */
  async function startIntoOutage() {
    const { main } = factory.cables;
    if (!(await reachIdle())) throw new Verdict("With no fault yet, the machine does not reach Idle");
    main.onRequest = (request) => {
      if (!main.plc.writes(request, plant.role === "lead" ? AT.state : AT.commandBit)) return;
      main.onRequest = undefined;
      factory.note("main cable out for 8000 ms, as a write leaves");
      main.pullOut(8000);
    };
    operator.give("Start", "manager");
    await pass(12_000);
  }

  /** Start comes before the next poll would find that the PLC has lost the value. */
  async function startOnLostValue() {
    operator.select();
    if (!(await reachIdle())) return;
    factory.note("the PLC's seal is cleared");
    factory.cables.main.plc.setD(OWN_SEAL, 0);
    operator.give("Start", "manager");
    await pass(2000);
  }

  /** The motor stops on another master's value. Neither a cycle nor a rewrite of all tags may put Execute back. */
  async function overwriteState() {
    const { main } = factory.cables;
    const sequels = {
      "nothing follows": () => undefined,
      "the connection is reset": () => main.resetConnections(),
      "the cable is out for 600 ms": () => main.pullOut(600),
      "all is deployed": () => gateway.deploy("full"),
    };
    for (const [sequel, follow] of Object.entries(sequels)) {
      await work(12_000, true);
      if (!isRunning())
        throw new Verdict("With its state register left alone, the machine cannot be started");
      await pass(random.between(1500, 2000));
      const value = random.pick(FOREIGN_STATES);
      factory.note(`the PLC's state is overwritten with ${value}, and ${sequel}`);
      main.plc.setDouble(AT.state, value);
      judge.tripped("main");
      judge.halted({ what: "the state was overwritten", within: 4000 });
      follow();
      await pass(8000);
    }
  }

  let jobs = 0;

  async function startJob(quantity: number) {
    if (factory.job.job) gateway.send("jobs", { payload: { finish: true } });
    const add = `job ${++jobs}`;
    for (const payload of [{ add, quantity }, { start: add }]) gateway.send("jobs", { payload });
    factory.note(`${add} is started, for ${quantity}`);
    await pass(500);
  }

  /** Jobs reach their quantities amid faults, then in Held, and then undisturbed. */
  async function runJobs() {
    const madeBefore = counter.made;
    for (let round = 0; round < JOB_ROUNDS; round++) {
      if (!factory.job.remaining) await startJob(random.between(5, 30));
      await work(4000);
      await burst(random.between(1, 3));
      await pass(random.between(0, 3000));
    }
    await pass(SETTLE_MS);
    operator.give("Stop", plant.role === "follow" ? "PLC" : "manager");
    await pass(3000);
    await startJob(200);
    await work(8000, true);
    if (plant.mode === 1) {
      operator.give("Hold", "manager");
      await pass(9000);
      factory.note("the last parts are counted");
      for (let part = 0; part < 200; part += 10) {
        counter.made += 10;
        counter.value = (counter.value + 10) % 2 ** plant.counterBits;
        await pass(250);
      }
      await pass(2000);
      if (factory.screen.state !== "Held") throw new Verdict("A job has taken the machine out of Held");
      operator.give("Unhold", "manager");
    }
    await pass(plant.mode === 1 ? 6000 : 25_000);
    if (isRunning() === (plant.mode === 1) || (factory.job.job === null) !== (plant.mode === 1))
      throw new Verdict(`A job at its quantity has left the machine in ${factory.screen.state}`);
    await stopAndCount();
    const counted = [...factory.jobCounts.values()].reduce((sum, good) => sum + good, 0);
    if (counted > counter.made - madeBefore)
      throw new Verdict(`The jobs have counted ${counted} of ${counter.made - madeBefore} parts`);
  }

  async function storm(count: number) {
    for (const goal = faults + count; faults < goal;) {
      await work(7000);
      await pass(random.between(0, 1500));
      await burst(Math.min(goal - faults, random.between(1, 6)));
      // An operator who waits shows what the machine does unasked.
      if (random.chance(0.5)) await pass(random.between(2000, 9000));
    }
    await pass(SETTLE_MS);
    // A module that was added in Execute waits for the next start.
    if (factory.screen.state === "Execute" && !isRunning()) operator.give("Stop", "manager");
    await work(6000, true);
    if (!isRunning()) throw new Verdict("With all faults gone, the machine cannot be started");
    if (!isPlain) await pasteCopy();
    const checkSpeed =
      plant.role === "follow" && gateway.runs("products") ? await setRefusedSpeed() : undefined;
    await addModule();
    if (plant.hasLine) await holdWhileStarved();
    await stopAndCount();
    checkSpeed?.();
  }

  let failure: string | undefined;
  try {
    await pass(100);
    gateway.boot();
    await pass(SAVED_MS);
    if (plant.make !== "MELSEC") await startIntoOutage();
    await storm(FAULTS_A_SEED / 2);
    factory.note("the PLC's counter is reset");
    counter.value = 0;
    await pass(SAVED_MS);
    await storm(FAULTS_A_SEED / 2);
    if (plant.hasJobs) await runJobs();
    if (plant.role !== "follow" && gateway.runs("products")) await startSpareGateway();
    if (plant.role !== "follow" && hasOwnAddress(plant)) await startOnLostValue();
    if (plant.role === "lead" && !isPlain) await overwriteState();
  } catch (thrown) {
    const verdict = thrown instanceof Verdict ? thrown.message : (thrown as Error).stack;
    failure = [`Seed ${seed}, at fault ${faults}: ${verdict}`, JSON.stringify(plant), ...factory.trace].join(
      "\n",
    );
  }
  return { faults, ...judge.tally, seconds: time.now / 1000, failure };
}
