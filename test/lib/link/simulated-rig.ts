import { expect } from "vitest";
import { keeperOf } from "../../../lib/deploy/keeper";
import { buildLayout } from "../../../lib/layout/layout";
import { brokenLink, openLink, type RunningLink } from "../../../lib/link";
import { encodeValue } from "../../../lib/melsec";
import { wordsFor } from "../../../lib/plc/values/bits";
import { elementBits } from "../../../lib/plc/values/data-types";
import { decodeAt } from "../../../lib/plc/values/decode-value";
import { MANAGER, SimulatedClock, Unit, type Refusal } from "../../../lib/packml";
import { LedPlc, OwnPlc } from "../../support/motor-plc";
import { SimulatedLine } from "../../support/simulated-line";

const STEP = 10;
const SMALL = { alarms: 4, alarmHistory: 4, warnings: 1, products: 1 };

/** A gateway and a PLC with a motor, all on simulated time. The PLC runs on while the gateway is blocked. */
export async function simulatedLink(
  role: "lead" | "follow",
  { unit: settings, work = [], ...options }: any = {},
) {
  const clock = new SimulatedClock(1_700_000_000_000);
  let stalled = 0;
  const gatewayClock = {
    monotonic: () => clock.monotonic() + stalled,
    wall: () => clock.wall() + stalled,
    after: (ms, run) => clock.after(ms, run),
  };
  const line = new SimulatedLine(clock, options.line);
  const memory = {
    get(text: string) {
      const address = line.address(text);
      const words = wordsFor(elementBits(address));
      line.cpu.memory.read(address, elementBits(address), words);
      return decodeAt(address, words, 0);
    },
    set(text: string, value: unknown) {
      const address = line.address(text);
      line.cpu.memory.write(address, elementBits(address), encodeValue(address, value));
    },
  };
  const unit = new Unit(
    { remoteCommands: true, initialMode: 1, limits: SMALL, ...settings },
    { clock: gatewayClock, onFault: (thrown) => expect.soft(thrown).toBeUndefined() },
  );
  const modules = [{ id: "cm", name: "CM", kind: "control", parents: [MANAGER], states: work }] as any;
  const keeper = keeperOf(unit);
  const port = line.port([], gatewayClock);
  const { scan } = port;
  line.beforeWrite = (items) => self.beforeWrite?.(items);
  line.afterWrite = () => plc.scan(gatewayClock.monotonic());
  const plc: any =
    role === "lead" ? new LedPlc(memory, options.plcWatchdog) : new OwnPlc(memory, options.state);
  let link: RunningLink | undefined;

  const self = {
    ...{ unit, plc, line, port, scan, memory, keeper },
    refusals: [] as Refusal[],
    warnings: [] as string[],
    health: undefined as any,
    /** Called when a write's request has waited for its turn. */
    beforeWrite: undefined as undefined | ((items: any[]) => void),
    async pass(ms: number) {
      for (let left = ms; left > 0; left -= STEP) {
        plc.scan(gatewayClock.monotonic());
        clock.advance(STEP);
        await new Promise(setImmediate);
      }
    },
    /** Blocks the gateway's thread. */
    stall(ms: number) {
      for (let left = ms; left > 0; left -= STEP) plc.scan(clock.monotonic() + (stalled += STEP));
    },
    close() {
      void link?.stop();
      link = undefined;
    },
    /** Ends a deploy with these settings of the link, with "invalid" ones, or with "none". */
    deploy(changes: object | "invalid" | "none" = {}) {
      self.close();
      const all = { role, id: "link", reaction: "Abort", unit, ...options, ...(changes as object) };
      if (changes === "invalid") link = brokenLink(all);
      else if (changes !== "none")
        link = openLink({
          ...{ interval: 100, plcWatchdog: 5000, commandTimeout: 2000, ...all },
          port,
          layout: buildLayout(unit.tags.catalog, "L", all),
          onHealth: (health) => (self.health = health),
          onWarning: (warning) => self.warnings.push(warning),
        });
      unit.setModules(modules);
      link?.start();
      keeper.sweep((thrown) => expect.soft(thrown).toBeUndefined());
    },
    async send(...commands: unknown[]) {
      for (const command of commands) expect(await unit.send(command)).toBeUndefined();
    },
    async outage(ms: number, meanwhile = () => {}) {
      line.cut();
      await self.pass(ms / 2);
      meanwhile();
      await self.pass(ms / 2);
      line.mend();
    },
  };
  unit.on("refusal", (refusal) => self.refusals.push(refusal));
  self.deploy(options.first);
  await self.pass(600);
  return self;
}
