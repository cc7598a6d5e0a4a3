import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SimulatedClock, Unit } from "../../../lib/packml";
import { englishOf, say } from "../../../lib/packml/messages/say";
import { checkSummary, readSummary } from "../../../lib/plant/summary/check";
import { parsePlace, placeOfName, placeOfTopic, topicOf } from "../../../lib/plant/summary/place";
import { Publisher } from "../../../lib/plant/summary/publisher";
import { Summarizer } from "../../../lib/plant/summary/summarizer";
import { MAX_SUMMARY_BYTES, oeeOf, provesLife } from "../../../lib/plant/summary/summary";
import { THREE_SHIFTS, rig } from "../history/rig";

const PANEL = "http://127.0.0.1:1880/filler/";
const settle = () => new Promise((resolve) => setImmediate(resolve));
const ANY_TEXT = fc.oneof(fc.string({ unit: "binary" }), fc.stringMatching(/^[a+#%/ $\\{}\0\ud800]{0,12}$/));

function jammed() {
  const { unit, command, count, pass } = rig();
  command("Reset", "Start");
  pass(10);
  count(300, 30);
  unit.alarms.raise("jam", {
    id: 1,
    message: say("linkLost", { reason: "timeout" }),
    category: 0,
    reaction: "Hold",
  });
  command("StateComplete");
  pass(10);
  return new Summarizer(unit, () => undefined).read("Site/Filler", PANEL);
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (thrown) {
    expect(thrown.constructor).toBe(Error);
    return undefined;
  }
}

describe("a place", () => {
  it("has one spelling, and says what is wrong with a bad one", () => {
    expect(parsePlace(" Site / Line 1 /Cafe\u0301 ")).toBe("Site/Line 1/Café");
    for (const [given, cause] of [
      ["", /Give the machine a place/],
      ["Site//Filler", /empty level/],
      ["Site/${LINE}", /variable/],
      ["a\nb", /control character/],
      ["a/".repeat(8) + "a", /at most 8/],
      ["a".repeat(201), /at most 200/],
    ] as const)
      expect(() => parsePlace(given)).toThrow(cause);
  });

  it("stays text in a topic, and comes back from it", () => {
    expect(topicOf("A+B/#1/100%")).toBe("packml-plant/A%2BB/%231/100%25");
    fc.assert(
      fc.property(ANY_TEXT, (text) => {
        const place = attempt(() => parsePlace(text)) ?? parsePlace(placeOfName(text));
        expect(topicOf(place)).toMatch(/^packml-plant(\/[^/+#\p{Cc}\p{Cs}]+)+$/u);
        expect(placeOfTopic(`bridge/${topicOf(place)}`)).toBe(place);
      }),
    );
  });
});

describe("a summary", () => {
  it("needs no history, OEE node or jobs, and is small", () => {
    const summary = jammed();
    expect(summary).toMatchObject({
      ...{ version: 1, place: "Site/Filler", state: "Held", stale: false, linkLost: false, panel: PANEL },
      down: { seconds: 600, why: { message: "PLC link lost: timeout", said: { code: "linkLost" } } },
      ...{ job: null, count: 270, target: null },
      shift: { name: null, plannedTime: 1200, runTime: 600, idealTime: 300, processed: 300, good: 270 },
    });
    expect(JSON.stringify(summary).length).toBeLessThan(700);
    expect(readSummary(Buffer.from(JSON.stringify(summary)))).toEqual(summary);
  });

  it("has the history's shift, with the history's OEE, until that stops answering", async () => {
    const { unit, history, command, count, pass, jam, row } = rig({ shifts: THREE_SHIFTS });
    command("Reset", "Start");
    pass(40);
    count(2000, 100);
    jam(20);
    let asked: any = history;
    const summarizer = new Summarizer(unit, () => asked);
    const shift = () => summarizer.read("A", null).shift;
    expect(shift()).toBe(null);
    await expect.poll(shift).toMatchObject({ name: "Early", plannedTime: 3600, runTime: 2400, good: 1900 });
    expect(oeeOf([shift()!])).toBeCloseTo((await row()).oee, 6);
    asked = { ask: () => Promise.reject(new Error("disk")) };
    pass(1);
    await settle();
    expect(shift()).toBe(null);
  });

  it("sums to an OEE that is no average", () => {
    const totals = (plannedTime: number, idealTime: number | null) => ({
      ...{ plannedTime, runTime: plannedTime, idealTime, processed: 10, good: 10 },
    });
    expect(oeeOf([totals(900, 900), totals(100, 0), totals(5000, null)])).toBe(0.9);
    expect(oeeOf([totals(5000, null)])).toBe(null);
  });

  it("keeps counting the stop while the machine passes through its states, and has none while stale", () => {
    const { unit, command, pass } = rig();
    const read = () => new Summarizer(unit, () => undefined).read("A", null);
    command("Reset", "Start");
    expect(read().down).toBe(null);
    command("Abort");
    pass(2);
    command("Clear", "Reset");
    pass(1);
    expect(read()).toMatchObject({
      state: "Idle",
      down: { seconds: 180, why: { said: { code: "stoppedBy" } } },
    });
    unit.follow({} as any);
    expect(read()).toMatchObject({ stale: true, down: null });
  });

  it("proves life only as the timely second of a run", () => {
    const got = (uptime: number, at: number, run = "a") => ({ summary: { run, uptime }, at });
    expect(provesLife(got(1000, 50), got(5000, 4060))).toBe(true);
    // A retained one of 3 s ago, and then a live one.
    expect(provesLife(got(1000, 3050), got(5000, 4060))).toBe(true);
    for (const [last, next] of [
      [undefined, got(5000, 0)],
      [got(5000, 0), got(5000, 4000)],
      [got(1000, 0), got(5000, 4000, "b")],
      // The last one before a death, which a restarted broker has kept.
      [got(1000, 0), got(5000, 60_000)],
      // A queue that a broker empties.
      [got(1000, 0), got(5000, 2)],
    ] as const)
      expect(provesLife(last, next)).toBe(false);
  });
});

describe("the check of a summary", () => {
  const good = jammed();

  it("names what is wrong, and takes an empty payload for an erasure", () => {
    expect(readSummary("")).toBe(null);
    for (const [payload, cause] of [
      ["Execute", /is JSON/],
      [" ".repeat(MAX_SUMMARY_BYTES + 1), /at most 16384 bytes/],
      [{ ...good, version: 2 }, /Upgrade the board/],
      [{ ...good, state: "Running" }, /state must be a PackML state/],
      [{ ...good, count: "12" }, /count must be a number/],
      [{ ...good, shift: { ...good.shift, runTime: NaN } }, /shift.runTime/],
      [{ ...good, panel: "javascript:alert(1)" }, /must start with http/],
      [{ ...good, panel: "//127.0.0.1/" }, /must start with http/],
      [{ ...good, panel: "http://me:secret@127.0.0.1/" }, /password/],
    ] as const)
      expect(() => readSummary(payload)).toThrow(cause);
  });

  it("takes a newer gateway's members and codes, and keeps the English", () => {
    const down = { seconds: 1, why: { message: "Too hot", said: { code: "notYetKnown" } } };
    expect(checkSummary({ ...good, down, speed: 3 })).toEqual({
      ...good,
      down: { seconds: 1, why: { message: "Too hot" } },
    });
  });

  it("gives a small, safe summary or a plain error, whatever is put anywhere in one", () => {
    const paths = [
      ...Object.keys(good),
      ...Object.keys(good.shift!).map((name) => `shift.${name}`),
      ...["seconds", "why", "why.message", "why.texts", "why.said"].map((name) => `down.${name}`),
      ...["code", "values", "values.reason"].map((name) => `down.why.said.${name}`),
    ];
    const long = "語".repeat(20_000);
    const languages = Object.fromEntries(
      [..."abcdefghijklmnop"].map((one) => [`x${one}`, { message: long }]),
    );
    const value = fc.oneof(
      fc.anything(),
      fc.webUrl(),
      ANY_TEXT,
      fc.constantFrom<unknown>(long, languages, "constructor", Array(99).fill("a")),
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.constantFrom(...paths), value), { maxLength: 3 }), (changes) => {
        const given = structuredClone(good);
        for (const [path, changed] of changes) {
          const names = path.split(".");
          const holder = names.slice(0, -1).reduce((part, name) => part?.[name], given as any);
          if (holder && typeof holder === "object") holder[names.at(-1)!] = structuredClone(changed);
        }
        const summary = attempt(() => checkSummary(given));
        if (!summary) return;
        const json = JSON.stringify(summary);
        expect(JSON.stringify(readSummary(json))).toBe(json);
        expect(summary.panel ?? "http://").toMatch(/^https?:\/\//);
        expect(englishOf(summary.down?.why?.said ?? "")).toBeTypeOf("string");
      }),
      { numRuns: 1000 },
    );
  });
});

describe("the publisher", () => {
  function publishing() {
    const clock = new SimulatedClock();
    const unit = new Unit({ initialMode: 1 }, { clock });
    const sent: [number, string][] = [];
    const publisher = new Publisher(
      unit,
      () => sent.push([clock.monotonic(), unit.status.state]),
      expect.unreachable,
    );
    return { clock, unit, sent, publisher };
  }

  it("greets twice, beats, and tells a change at once but never inside the command", () => {
    const { clock, unit, sent, publisher } = publishing();
    clock.advance(10_000);
    void unit.send("Abort");
    expect(sent.map(([at]) => at)).toEqual([0, 500, 4500, 8500]);
    clock.advance(0);
    expect(sent.at(-1)).toEqual([10_000, "Aborting"]);
    publisher.dispose();
    void unit.send("StateComplete");
    clock.advance(10_000);
    expect(sent).toHaveLength(5);
  });

  it("sends at most four a second however the state flickers, and ends on the true one", () => {
    const { clock, unit, sent } = publishing();
    for (let step = 0; step < 1000; step++) {
      void unit.send(["Reset", "StateComplete", "Stop", "StateComplete"][step % 4]);
      clock.advance(10);
    }
    clock.advance(250);
    expect(Math.min(...sent.slice(1).map(([at], index) => at - sent[index][0]))).toBe(250);
    expect(sent.at(-1)![1]).toBe("Stopped");
  });
});
