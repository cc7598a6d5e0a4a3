import { describe, expect, it } from "vitest";
import { hunt } from "./hunt";
import { MAKES, STANDING_SEEDS, makeOf } from "./makes";
import { choosePlant } from "./plant";
import { RULES_OFF } from "./rules-off";
import { Random } from "./world/random";

const FIRST_SEED = Number(process.env.FC_SEED ?? 1);
const TEN_MINUTES = 600_000;

describe("the whole system, on a simulated clock", { timeout: TEN_MINUTES }, () => {
  it.each(Object.keys(MAKES))("has %s among its seeds, led and followed", (make) => {
    const seeds = Array.from({ length: STANDING_SEEDS }, (_, index) => index + 1);
    const plants = seeds.map((seed) => choosePlant(new Random(seed), makeOf(seed)));
    const roles = plants.filter((plant) => plant.make === make).map(({ role }) => role);
    expect(roles).toEqual(expect.arrayContaining(["lead", "follow"]));
  });

  it("starts no motor unasked, loses no halt, and counts right", async () => {
    const { failure, starts, halts } = await hunt({ first: FIRST_SEED, count: STANDING_SEEDS });
    if (failure) expect.fail(failure);
    expect(Math.min(starts, halts)).toBeGreaterThan(500);
  });

  it("is caught with a rule switched off, and the same way each time", async () => {
    const wanted = { first: 1, count: STANDING_SEEDS, ruleOff: "4. A lost input counts as on" };
    const { failure } = await hunt(wanted);
    expect(failure).toMatch(/^Seed \d+, at fault \d+: The \w+ motor .*\n.*\n[^]*motor ON/);
    expect((await hunt(wanted)).failure).toBe(failure);
  });

  it.each(Object.keys(RULES_OFF))(
    "notices within the same seeds if this is switched off: %s",
    async (ruleOff) => {
      const { failure } = await hunt({ first: 1, count: STANDING_SEEDS, ruleOff });
      expect(failure).toMatch(/^Seed \d+, at fault \d+: (The|A|After|With) /);
    },
  );
});
