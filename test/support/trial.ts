// The trial that every driver must pass against a server that we did not write. It is judged at the server's memory.
import { expect, onTestFailed, onTestFinished } from "vitest";
import { machineWith, ofUnit } from "./kept-plant";
import { lastPayload, untilStatus } from "./machine";
import type { Cable, Picker } from "./tcp-cable";

/** It is read and set by a way of its own, not through the driver. A bit may come as 0 or 1. */
export interface TrialPlc {
  get(address: string): unknown;
  set(address: string, value: number | boolean): unknown;
  /** Each value that a client has written there since the launch. */
  writesTo(address: string): unknown[] | Promise<unknown[]>;
  kill(): Promise<void>;
  /** Starts it again, with its memory cleared. */
  launch(): Promise<void>;
}

export interface Trial {
  readonly plc: TrialPlc;
  readonly cable: Cable;
  /** The connection node, with its `type`, by way of the cable. Its timeout should be about 1 s. */
  readonly connection: object;
  /** The leading link's own properties. */
  readonly link?: object;
  /** Which reply to hold back, and ahead of which to let it go. Without these, any will do. */
  readonly late?: { hold: Picker; release: Picker };
  readonly at: {
    /** A bound module's address, and then its two words. */
    module: string;
    commands: string;
    done: string;
    /** A second module's address and command word. It should take a request of its own, of the same size. */
    decoy: string;
    decoyCommands: string;
    /** Two bits. */
    key: string;
    lamp: string;
    /** In the link's layout. */
    state: string;
    plcBeat: string;
  };
}

const [STOPPED, STARTING, IDLE, EXECUTE, ABORTED] = [2, 3, 4, 6, 9];
const [RESET, START, STOP, ABORT, CLEAR] = [1, 2, 3, 8, 9].map((bit) => 1 << bit);

export async function leadThroughTrial({ plc, cable, connection, link, late, at }: Trial) {
  let [isAlive, beat] = [true, 0];
  const heart = setInterval(() => isAlive && void plc.set(at.plcBeat, (beat++ % 9999) + 1), 100);
  onTestFinished(() => clearInterval(heart));
  // Its bits count for nothing, unless its reply is taken for the other module's.
  const setDecoy = () => plc.set(at.decoyCommands, RESET);
  await setDecoy();
  const bound = { connection: "plc", wires: [["manager"], [], []] };
  const { red, hold, give } = await machineWith(connection, [
    ofUnit("capper", "control-module", { ...bound, plcAddress: at.module, states: ["Starting"] }),
    ofUnit("decoy", "control-module", { ...bound, plcAddress: at.decoy, active: false }),
    ofUnit("jog", "panel-item", { kind: "hold", connection: "plc", address: at.key }),
    ofUnit("lamp", "panel-item", { kind: "switch", connection: "plc", address: at.lamp }),
    ofUnit("link", "plc-link", { connection: "plc", role: "lead", ...link }),
  ]);
  onTestFailed(() => console.log(red.statuses, red.messages("refusals").at(-1), red.log.slice(-3000)));
  const read = async (address: string) => Number(await plc.get(address));
  const until = (address: string, value: number) =>
    expect.poll(() => read(address), { message: address }).toBe(value);
  const outages = () => red.log.match(/\[warn\] \[[\w-]+-connection:/g)?.length ?? 0;
  const untilLeading = () => expect.poll(() => red.statuses.link?.text).toMatch(/^leading/);
  /** Pulses a command's bit as a PLC would, until the state in the PLC is that one. */
  async function command(bit: number, state: number) {
    let pulses = 0;
    const pulse = async () =>
      (await read(at.state)) === state || void (await plc.set(at.commands, ++pulses % 2 ? bit : 0));
    await expect.poll(pulse, { interval: 300, message: `state ${state}` }).toBe(true);
    await plc.set(at.commands, 0);
  }
  async function run() {
    await command(RESET, IDLE);
    await plc.set(at.done, 0);
    await command(START, STARTING);
    let pulses = 0;
    const finish = async () =>
      (await read(at.state)) === EXECUTE || void (await plc.set(at.done, ++pulses % 2 ? STARTING : 0));
    await expect.poll(finish, { interval: 300 }).toBe(true);
  }
  const statesSince = (count: number) =>
    red
      .messages("status")
      .slice(count)
      .map(({ payload }) => payload.state);

  // Every reply is split while the machine starts, and a key is pressed and let go.
  await untilLeading();
  cable.split(true);
  await run();
  const lift = await hold("jog");
  await until(at.key, 1);
  await lift();
  await until(at.key, 0);
  cable.split(false);
  expect(cable.splits()).toBeGreaterThan(10);
  expect(await plc.writesTo(at.state)).not.toContain(ABORTED);

  // A reply comes after its timeout, in the place of another. The machine may halt for the outage, but stays sound.
  await command(STOP, STOPPED);
  const before = outages();
  await cable.holdReply(late?.hold);
  await expect.poll(outages).toBeGreaterThan(before);
  await expect.poll(() => red.statuses.plc?.text).toMatch(/^connected/);
  const statuses = red.messages("status").length;
  await cable.releaseReply(late?.release);
  await command(ABORT, ABORTED);
  await untilLeading();
  await command(CLEAR, STOPPED);
  expect(statesSince(statuses)).not.toContain("Resetting");
  await run();

  // The server is killed under a running machine and a pressed key. A switch is tried during the outage.
  const liftAgain = await hold("jog");
  await until(at.key, 1);
  isAlive = false;
  await plc.kill();
  await expect.poll(() => red.statuses.plc?.text).toMatch(/^disconnected/);
  expect(await give("lamp", true)).not.toMatchObject({ accepted: true });
  await untilStatus(red, "Aborted");
  await plc.launch();
  isAlive = true;
  await setDecoy();
  await until(at.state, ABORTED);
  await untilLeading();
  await liftAgain();
  await command(CLEAR, STOPPED);
  expect(lastPayload(red, "status").state).toBe("Stopped");
  const ons = async (address: string) => (await plc.writesTo(address)).filter(Boolean);
  expect([await ons(at.key), await ons(at.lamp)]).toEqual([[], []]);
  expect((await plc.writesTo(at.state)).filter((state) => state === STARTING || state === EXECUTE)).toEqual(
    [],
  );

  // It runs again when it is told to, and a halt still reaches the PLC.
  await run();
  await command(ABORT, ABORTED);
  expect(red.log).not.toMatch(/uncaught|unhandled/i);
}
