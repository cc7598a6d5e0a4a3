import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { SimulatedClock } from "../../../lib/packml/simulated-clock";
import { HEADING_HEIGHT, isHeaded, layoutOf } from "../../../lib/plant/board/wall-layout";
import { MAX_MACHINES } from "../../../lib/plant/board/protocol";
import { REMEMBERED, type Remembered } from "../../../lib/plant/board/remembered";
import { ANSWER_LASTS_MS, MAX_QUERIES, Reports } from "../../../lib/plant/board/reports";
import { MAX_RATE, Roster } from "../../../lib/plant/board/roster";
import { topicOf } from "../../../lib/plant/summary/place";
import { HEARTBEAT_MS, type Summary } from "../../../lib/plant/summary/summary";
import { decodeWith, encodeWith } from "../../../lib/store/codec";
import { downWith, summaryAt } from "../../support/board";

function rig(remembered?: Remembered) {
  const clock = new SimulatedClock();
  const roster = new Roster(clock, remembered);
  const send = (place: string, changes: Partial<Summary> = {}) =>
    roster.take(summaryAt(place, { uptime: 1e6 + clock.monotonic(), ...changes }), topicOf(place));
  /** Each of these sends a summary at each of `count` heartbeats. */
  function beat(count: number, ...machines: [string, Partial<Summary>?][]) {
    for (let each = 0; each < count; each++) {
      clock.advance(HEARTBEAT_MS);
      for (const machine of machines) send(...machine);
    }
  }
  const shown = () => Object.fromEntries(roster.machines().map(({ place, is }) => [place, is]));
  return { clock, roster, send, beat, shown };
}

function restarted(roster: Roster) {
  const stored = decodeWith(REMEMBERED, encodeWith(REMEMBERED, "", roster.remembered()));
  expect(stored).toMatchObject({ kind: "whole", lost: [] });
  return rig((stored as { snapshot: Remembered }).snapshot);
}

describe("the board's roster", () => {
  it("takes an object, a text and a buffer, and one summary alone is no sign of life", () => {
    const { clock, roster, shown } = rig();
    const sendAll = (uptime: number) => {
      roster.take(summaryAt("A", { uptime }));
      roster.take(JSON.stringify(summaryAt("B", { uptime })));
      roster.take(Buffer.from(JSON.stringify(summaryAt("C", { uptime }))));
    };
    sendAll(1);
    clock.advance(1000);
    sendAll(1);
    expect(shown()).toEqual({ A: "silent", B: "silent", C: "silent" });
    sendAll(1001);
    expect(shown()).toEqual({ A: "live", B: "live", C: "live" });
  });

  it("counts a stop on between summaries, and tells nothing old of a gateway that has been silent for 13 s", () => {
    const { clock, roster, beat } = rig();
    beat(2, ["A", downWith("Jam", "Held", 60)]);
    clock.advance(12_900);
    expect(roster.machines()).toMatchObject([{ state: "Held", down: { seconds: 72 }, oee: 0.72 }]);
    clock.advance(100);
    expect(roster.machines()).toEqual([
      { place: "A", is: "silent", gateway: "pi", seconds: 13, panel: expect.any(String) },
    ]);
  });

  it("hurries the pages for a stop, and not for a count", () => {
    const { clock, send, beat } = rig();
    beat(2, ["A"]);
    clock.advance(100);
    expect(send("A", { count: 9 })).toBe(false);
    clock.advance(100);
    expect(send("A", downWith("Jam"))).toBe(true);
  });

  it("takes a gateway's restart for no clash, and two that run together for one", () => {
    const { clock, roster, send, beat, shown } = rig();
    beat(2, ["A"]);
    for (const wait of [2000, 500, 4000]) {
      clock.advance(wait);
      send("A", { run: "second", state: "Stopped" });
      expect(shown()).toEqual({ A: "live" });
    }
    expect(roster.machines()).toMatchObject([{ state: "Stopped" }]);
    beat(2, ["A", { run: "second" }], ["A", { run: "spare", gateway: "spare" }]);
    expect(roster.machines()).toEqual([{ place: "A", is: "clash", gateways: ["pi", "spare"] }]);
    // The spare gets a place of its own, and erases the one that it had.
    roster.take("", topicOf("A"));
    beat(1, ["A", { run: "second" }], ["B", { run: "spare" }]);
    expect(shown()).toEqual({ A: "live", B: "live" });
  });

  it("tells cloned gateways of one name apart by their panels", () => {
    const { roster, beat } = rig();
    const clone = (run: string, port: number) => ({ run, panel: `http://127.0.0.1:${port}/packml/` });
    beat(3, ["A", clone("first", 1)], ["A", clone("second", 2)]);
    expect(roster.machines()).toMatchObject([{ gateways: ["127.0.0.1:1", "127.0.0.1:2"] }]);
  });

  it("names the topic of a summary that it refuses", () => {
    expect(() => rig().roster.take("null", topicOf("Site/Filler"))).toThrow(
      /^On "packml-plant\/Site\/Filler": A summary is/,
    );
  });

  it("moves a renamed machine, whichever kept summary comes first", () => {
    const both = [summaryAt("Old", { run: "r", uptime: 5 }), summaryAt("New", { run: "r", uptime: 9 })];
    for (const order of [both, both.toReversed()]) {
      const { roster, shown } = rig();
      for (const summary of order) roster.take(summary);
      expect(shown()).toEqual({ New: "silent" });
    }
  });

  it("shows an own unit once, although its summary and that of its last run come by the broker", () => {
    const { roster, send, beat, shown } = rig();
    send("A", { run: "before" });
    send("A");
    for (let each = 0; each < 5; each++) {
      beat(1, ["A"]);
      roster.setOwn([{ summary: summaryAt("A"), path: "/packml" }]);
      expect(roster.machines()).toMatchObject([{ is: "live", path: "/packml" }]);
    }
    roster.setOwn([]);
    expect(shown()).toEqual({});
  });

  it("keeps a dead machine grey over a restart, and a forgotten one away until it lives", () => {
    const first = rig();
    first.beat(2, ["A"], ["B", { panel: null }], ["C"]);
    expect(() => first.roster.forget("C")).toThrow("is not silent");
    expect(() => first.roster.forget("D")).toThrow("has no machine");
    first.beat(4);
    first.roster.forget("C");
    const { send, beat, shown } = restarted(first.roster);
    send("C");
    expect(shown()).toEqual({ A: "silent", B: "silent" });
    beat(1, ["C"]);
    expect(shown()).toEqual({ A: "silent", B: "silent", C: "live" });
  });

  it("drops a machine whose topic is erased", () => {
    const { roster, beat, shown } = rig();
    beat(2, ["Line 1/A+B"], ["Line 1/C"]);
    roster.take(Buffer.alloc(0), topicOf("Line 1/A+B"));
    expect(shown()).toEqual({ "Line 1/C": "live" });
  });

  it("limits the machines and the rate, and serves the others meanwhile", () => {
    const { clock, roster, send, shown } = rig();
    for (let place = 0; place < MAX_MACHINES; place++) send(`M${place}`);
    expect(() => send("One more")).toThrow("no room");
    expect(roster.isFull).toBe(true);
    roster.forget("M0");
    send("One more");
    expect([roster.isFull, roster.machines().length]).toEqual([false, MAX_MACHINES]);
    clock.advance(1000);
    const flood = (topic: (index: number) => string) =>
      Array.from({ length: 3 * MAX_RATE.all }, (_, index) => {
        try {
          return roster.take("", topic(index));
        } catch (thrown) {
          return thrown.message;
        }
      });
    expect(flood(() => "loop").at(-1)).toContain("Look for a loop");
    send("M1");
    expect(shown().M1).toBe("live");
    expect(flood((index) => `other/${index}`).at(-1)).toContain("Subscribe to the summaries only");
  });

  it("has each place once, and a file that reads back, whatever comes", () => {
    const step = fc.record({
      wait: fc.constantFrom(0, 100, 4000, 14_000),
      place: fc.constantFrom("A", "B", "A/B"),
      run: fc.constantFrom("1", "2", "3", "4", "5", "6"),
      deed: fc.constantFrom("send", "send", "send", "erase", "forget", "junk"),
      junk: fc.jsonValue({ maxDepth: 1 }),
    });
    fc.assert(
      fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
        const { clock, roster, send, shown } = rig();
        for (const { wait, place, run, deed, junk } of steps) {
          clock.advance(wait);
          try {
            if (deed === "send") send(place, { run });
            else if (deed === "forget") roster.forget(place);
            else roster.take(deed === "junk" ? junk : "", topicOf(place));
          } catch (thrown) {
            expect(thrown.constructor).toBe(Error);
          }
          expect(Object.keys(shown())).toHaveLength(roster.machines().length);
        }
        clock.advance(15_000);
        expect(Object.values(shown()).filter((is) => is !== "silent")).toEqual([]);
        expect(restarted(roster).shown()).toEqual(shown());
      }),
    );
  });

  it("reads format 1, and no link in it that is not to the web", () => {
    const text = readFileSync(join(__dirname, "../../fixtures/board-format-1.json"), "utf8");
    const read = (file: string) => decodeWith(REMEMBERED, file) as { snapshot: Remembered; lost: string[] };
    const { send, shown } = rig(read(text).snapshot);
    send("Gone", { run: "9e8d7c6b5a493827" });
    expect(shown()).toEqual({ "Leeds/Line 1/Filler": "silent", "Leeds/Line 1/Capper": "silent" });
    expect(read(text.replace("http:", "file:")).lost).toEqual(["/machines/0/panel"]);
  });
});

describe("the board's layout", () => {
  it("fits any 100 machines on a TV, in any groups, each once and in order", () => {
    const groups = fc
      .tuple(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 100 }), fc.infiniteStream(fc.nat()))
      .map(([total, largest, random]) => {
        const sizes: number[] = [];
        for (let left = total; left > 0; left -= sizes.at(-1)!)
          sizes.push(Math.min(left, 1 + (random.next().value % largest)));
        return sizes;
      });
    fc.assert(
      fc.property(groups, (sizes) => {
        const { rows, columns, fontSize, tileHeight, scrolls } = layoutOf(sizes, {
          width: 1906,
          height: 1000,
          hasTitles: true,
        });
        expect([scrolls, fontSize > 13]).toEqual([false, true]);
        const headings = rows.filter(isHeaded).length * HEADING_HEIGHT * fontSize;
        expect(rows.length * tileHeight + headings).toBeLessThan(1000.01);
        const tiles = rows.map((row) =>
          row.flatMap(({ group, from, count }) =>
            Array.from({ length: count }, (_, at) => [group, from + at]),
          ),
        );
        expect(Math.max(...tiles.map((row) => row.length))).toBeLessThanOrEqual(columns);
        expect(tiles.flat()).toEqual(
          sizes.flatMap((length, group) => Array.from({ length }, (_, at) => [group, at])),
        );
      }),
    );
  });

  it("scrolls on a phone", () => {
    expect(layoutOf([20, 20], { width: 380, height: 700, hasTitles: true })).toMatchObject({
      scrolls: true,
      columns: 2,
    });
  });
});

describe("the board's queries", () => {
  const over = (to: number, part = "") => ({ from: "0", to: String(to), part });

  it("are few at a time, and shared by the pages that ask the same", async () => {
    const clock = new SimulatedClock();
    const { promise, resolve } = (() => {
      let resolve!: (rows: never[]) => void;
      return { promise: new Promise<never[]>((done) => (resolve = done)), resolve };
    })();
    const read = vi.fn(() => promise);
    const reports = new Reports({ read }, clock, vi.fn());
    const asked = Array.from({ length: 20 }, (_, page) => reports.pareto(over(1 + (page % MAX_QUERIES))));
    await expect(reports.pareto(over(99))).rejects.toMatchObject({
      status: 503,
      said: { code: "databaseBusy" },
    });
    resolve([]);
    await Promise.all(asked);
    await reports.pareto(over(1));
    expect(read).toHaveBeenCalledTimes(MAX_QUERIES);
    clock.advance(ANSWER_LASTS_MS);
    await reports.pareto(over(1));
    expect(read).toHaveBeenCalledTimes(MAX_QUERIES + 1);
  });

  it("tell a page to ask for less after a time-out, and only the node why", async () => {
    const problem = Object.assign(new Error("server:5432 took too long"), { code: "57014" });
    const onOutcome = vi.fn();
    const reports = new Reports({ read: () => Promise.reject(problem) }, new SimulatedClock(), onOutcome);
    await expect(reports.comparison(over(1))).rejects.toThrow("Choose a shorter range");
    expect(onOutcome).toHaveBeenCalledWith(problem);
  });

  it("refuse a bad question before the database hears of it", async () => {
    const read = vi.fn();
    const reports = new Reports({ read }, new SimulatedClock(), vi.fn());
    for (const query of [
      {},
      over(0),
      over(367 * 86_400_000),
      over(1, "A//B"),
      over(1, "\0"),
      { from: "1e3", to: "2000" },
    ])
      await expect(reports.pareto(query)).rejects.toMatchObject({ status: 400 });
    expect(read).not.toHaveBeenCalled();
  });
});
