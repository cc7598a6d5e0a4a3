import fc from "fast-check";
import { expect, it } from "vitest";
import { MessageFollower } from "../../../lib/follow/message-follower";
import { parseMap } from "../../../lib/follow/name-book";
import { Spellings } from "../../../lib/follow/spellings";
import { parseStateMap } from "../../../lib/follow/state-map";
import { SimulatedClock, STATES, Unit } from "../../../lib/packml";
import { settingsOf } from "../../../nodes/packml-follow/settings";

const { catalog } = new Unit({}, { clock: new SimulatedClock() }).tags;

it("finds every PackTag under any prefix, separator and letter case", () => {
  const spellings = new Spellings(catalog);
  const separators = fc.constantFrom(".", "_", "/", '"."');
  const prefixes = fc.constantFrom("", "GVL.", "ns=2;s=", "Program:Line_1.", "Status.", "充填機/");
  fc.assert(
    fc.property(
      fc.constantFrom(...catalog.tags),
      prefixes,
      separators,
      fc.boolean(),
      (tag, prefix, separator, upper) => {
        fc.pre(!/^Admin\.(Mode|State)\w+Time/.test(tag.name));
        const name = prefix + tag.path.join(separator);
        expect(spellings.meaningOf(upper ? name.toUpperCase() : name)).toEqual({
          tags: [tag],
          hasGroup: true,
          rank: 1,
        });
      },
    ),
    { numRuns: 500 },
  );
});

it("reads any map, or says what is wrong with it", () => {
  const row = fc.record({
    name: fc.anything(),
    tag: fc.anything(),
    value: fc.anything(),
    state: fc.constantFrom(6, "x"),
  });
  fc.assert(
    fc.property(fc.oneof(fc.anything(), fc.array(row)), (given) => {
      for (const parse of [parseMap, parseStateMap]) {
        try {
          for (const one of parse(given))
            expect(Object.values(one).every((text) => typeof text === "string")).toBe(true);
        } catch (error: any) {
          expect(error.message).toMatch(/^(map must|stateMap must|Row \d+ of stateMap)/);
        }
      }
    }),
  );
});

it("takes the state beside any other values, and never writes unasked", () => {
  const names = [
    "Admin.Alarm[0].ID",
    "Admin.Alarm[0].Message",
    "StopReason",
    "CurMachSpeed",
    "ProdProcessedCount",
  ];
  const others = fc.dictionary(
    fc.constantFrom(...names, "Blocked", "__proto__", "x"),
    fc.anything({ withBigInt: true }),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(others, fc.constantFrom(...STATES)), { maxLength: 5 }), (messages) => {
      const unit = new Unit(
        {},
        { clock: new SimulatedClock(), onFault: (thrown) => expect.soft(thrown).toBeUndefined() },
      );
      const send = (values) => expect.soft(values).toBeUndefined();
      const follower = new MessageFollower({
        unit,
        owner: "follow",
        settings: settingsOf({ commands: true }),
        send,
      });
      for (const [values, state] of messages) {
        follower.take({ payload: { ...values, "Status.StateCurrent": state } });
        expect(unit.status).toMatchObject({ state, stale: false });
      }
    }),
    { numRuns: 50 },
  );
});
