import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { exportAlarms } from "../../../lib/alarm-list/export";
import { nestedRow } from "../../../lib/alarm-list/languages";
import { mergeAlarms } from "../../../lib/alarm-list/merge";
import { textsFor } from "../../../lib/alarm-list/texts";
import { NEW_ROW, checkRows } from "../../../lib/alarm-table/row";
import { parseAddress } from "../../../lib/melsec/address";
import { REACTIONS } from "../../../lib/packml";
import { melsecAlarms, melsecBits, melsecSpelling } from "../../support/alarm-lists";

const read = (text: string, options = {}) => melsecAlarms(text, { series: "L", ...options });
const spell = melsecSpelling("L");
const JAM = { ...NEW_ROW, id: 12, address: "D300.5", message: "Jam", reaction: "Hold" };

describe("an alarm list", () => {
  it.each([
    "id,address,message,reaction\n12,D300.5,Jam,Hold",
    "Alarm list;Line 3\n\nReaction;Alarm text;PLC address;Alarm No.\nHOLD;Jam;d300.5;12",
    "#\tWord\tBit\tDescription\tClass\n12\tD300\t5\tJam\tHeld",
    "No,Code,Device,Bit,Fault,Action\n1,12,Pusher,D300.5,Jam,hold",
    "No,Address,Bit,Fault,Action\n12,D300.5,5,Jam,hold",
    "Nr.;Adresse;Meldetext;Reaktion\n12,0;D300.5;Jam;Hold",
    "番号,デバイス,異常内容,動作\n１２,Ｄ３００．５,Jam,ホールド",
    "序号,地址,报警内容,动作\n12,D 300.5,Jam,Hold",
    "ID,Device,Address,Comment,Reaction\n1.2E+01,D300.5,,Jam,Hold",
    "12\tD300.5\tJam\tHold",
    "12\tHold\tJam\tD300.5",
    "12,D300.5,Jam,0,Hold,FALSE,0,0",
  ])("is read from %j", (text) => {
    expect(read(text)).toMatchObject({ alarms: [JAM], skipped: [], doubts: [] });
  });

  it.each<[string, string, object | RegExp]>([
    ["Delay (ms)", "250", { delay: 0.25 }],
    ["Delay", "1,5", { delay: 1.5 }],
    ["Delay", "500 ms", { delay: 0.5 }],
    ["Delay [s]", "300", { delay: 300 }],
    ["Delay", "500", /seconds or milliseconds/],
    ["Delay ms", "1.500", /two ways/],
    ["Clear time", "long", /not a time/],
    ["Inverted", "x", { activeLow: true }],
    ["NO/NC", "NC", { activeLow: true }],
    ["Trigger", "OFF", { activeLow: true }],
    ["Active when", "0", { activeLow: true }],
    ["Active high", "no", { activeLow: true }],
    ["Polarity", "1", /does not say/],
    ["Active low", "perhaps", /yes or no/],
    ["Reaction", "E-stop", /"E-stop" is unknown/],
    ["ID", "1.5", /whole number/],
    ["ID", "", /no ID/],
  ])("with %s of %j", (heading, cell, expected) => {
    const { alarms, skipped } = read(`Address;Message;${heading}\nM1;A;${cell}`);
    if (expected instanceof RegExp)
      expect(skipped).toEqual([{ row: 2, name: "A", reason: expect.stringMatching(expected) }]);
    else expect(alarms).toMatchObject([expected]);
  });

  it("names each row that it skips or doubts, and keeps the rest", () => {
    const rows = [
      "1,M1,A,0",
      "Infeed",
      "1,M2,B,0",
      "E-4,M1,C,Safety",
      "5,D5,D,0",
      "6,M6,Guard, left,0",
      "ID,Address,Text,Category",
    ];
    const { alarms, skipped, doubts, notes } = read(["ID,Address,Text,Category", ...rows].join("\n"));
    expect(alarms.map(({ id }) => id)).toEqual([1, 4]);
    expect(skipped.map(({ row }) => row)).toEqual([3, 4, 6, 7]);
    expect(doubts.map(({ row }) => row)).toEqual([5, 5, 5]);
    expect(notes).toEqual([expect.stringContaining("only a warning")]);
  });

  it.each<[string, string, object]>([
    ["Message;What to do;Station", "A;Pull it;Sealer", { remedy: "Pull it", module: "Sealer" }],
    ["Message;Reaction;Action", "A;Hold;Pull it", { reaction: "Hold", remedy: "Pull it" }],
    ["Message;Class;Action", "A;Hold;Pull it", { reaction: "Hold", remedy: "Pull it" }],
    ["Message;Action", "A;Hold", { reaction: "Hold" }],
    ["Meldetext;Abhilfe;Baugruppe", "A;Ziehen;Siegler", { remedy: "Ziehen", module: "Siegler" }],
    ["Message (JA);Text;remedy_ja", "詰;A;引", { texts: { ja: { message: "詰", remedy: "引" } } }],
    ["English;日本語;German remedy", "A;詰;Z", { texts: { ja: { message: "詰" }, de: { remedy: "Z" } } }],
    [
      "Message;Message zh-TW;Text CN",
      "A;甲;乙",
      { texts: { "zh-TW": { message: "甲" }, zh: { message: "乙" } } },
    ],
    [
      "Alarm text [en-US];Info text [de-DE];Info text [en-US]",
      "A;Z;Pull",
      { remedy: "Pull", texts: { de: { remedy: "Z" } } },
    ],
  ])("has its help under %s", (headings, cells, expected) => {
    const { alarms, notes } = read(`Alarm ID;Address;${headings}\n1;M1;${cells}`);
    expect(alarms).toEqual([{ ...NEW_ROW, address: "M1", message: "A", ...expected }]);
    expect(notes.join()).not.toMatch(/not read|Check the columns/);
  });

  it.each<[string, string, object | RegExp]>([
    ["When;Limit;Hysteresis", "≥;80,5;2", { when: ">=", limit: 80.5, hysteresis: 2 }],
    ["Condition", "<> 0", { when: "!=", limit: 0 }],
    ["When;Setpoint;Tolerance", "Deviation;Seal temp;±5", { when: "deviates", limit: "Seal temp", band: 5 }],
    [
      "When;Limit;States;Warm-up (s)",
      "<;-5;idle, Execute;300",
      { states: ["Idle", "Execute"], settleTime: 300 },
    ],
    ["When;Limit", ">;80 °C", /has a unit/],
    ["When;Limit", ">;#N/A", /not a number/],
    ["When;Limit", ">;1,250", /thousands mark/],
    ["When;Limit", "High;0", /no comparison/],
    ["When;Limit", "> 5;6", /two limits/],
    ["Limit", "80", /not one bit/],
  ])("has a word under %s of %j", (headings, cells, expected) => {
    const { alarms, skipped } = read(`Address;Message;${headings}\nD1;A;${cells}`);
    if (expected instanceof RegExp)
      expect(skipped).toMatchObject([{ reason: expect.stringMatching(expected) }]);
    else expect(alarms).toMatchObject([expected]);
  });

  it("needs no addresses for a followed PLC, unless a row halts", () => {
    const list = read("No,Text,Reaction\n17,Jam,\n18,Door,Abort", { isFollowing: true });
    expect(list).toMatchObject({ alarms: [{ id: 17, address: "", message: "Jam" }], skipped: [{ row: 3 }] });
  });

  it("takes the user's word for what a reaction means", () => {
    for (const heading of ["Reaction", "Severity"]) {
      const text = `Address,Text,${heading}\nM1,A,E-stop\nM2,B,Warning`;
      expect(read(text).unknownReactions).toEqual(["E-stop"]);
      expect(read(text, { reactions: new Map([["E-stop", "Abort"]]) }).alarms).toMatchObject([
        { reaction: "Abort" },
        { reaction: "none" },
      ]);
    }
  });

  it("has any text for an address where there is no connection", () => {
    expect(melsecAlarms('Tag,Text\n"DB1,X0.0",A').alarms).toMatchObject([{ id: 1, address: "DB1,X0.0" }]);
  });

  it.each([
    ["X0\tM1", /cannot be told apart/],
    ["M0\tJam\t5", /cannot be told apart/],
    ["Address,Text,Text\nM1,A,B", /twice/],
    ["", /no rows/],
    [melsecBits("M0", "M4999", "L").concat("M5000").join("\n"), /5001 alarms, and a table holds 5000/],
  ])("is refused whole, case %#", (text, cause) => {
    expect(() => read(text)).toThrow(cause);
  });

  const row = fc.record({
    address: fc.nat(9999).map((number) => `M${number}`),
    message: fc
      .string({ unit: fc.constantFrom(..."ab \"',;|=-é扉1") })
      .map((text) => text.trim().replace(/ +/g, " ")),
    category: fc.nat(),
    reaction: fc.constantFrom(...REACTIONS),
    activeLow: fc.boolean(),
    delay: fc.nat(600_000).map((ms) => ms / 1000),
    clearTime: fc.nat(600),
  });
  const text = fc.constantFrom("=1", 'a, "b"', "引く");
  const help = fc.record(
    {
      remedy: text,
      module: text,
      states: fc.constant(["Idle", "Execute"]),
      texts: fc.dictionary(
        fc.constantFrom("ja", "en", "zh-TW", "id"),
        fc.oneof(fc.record({ message: text }), fc.record({ remedy: text })),
        { minKeys: 1 },
      ),
    },
    { requiredKeys: [] },
  );
  const limit = fc.oneof(
    fc.integer().map((number) => number / 1000),
    fc.constant("Seal temp"),
  );
  const word = fc
    .oneof(
      fc.record({ limit, when: fc.constantFrom("=", "!=", "<=", ">") }),
      fc.record({ limit, when: fc.constant("deviates"), band: fc.constant(5), hysteresis: fc.constant(0.5) }),
    )
    .map((condition) => ({ ...condition, address: "D10:REAL", activeLow: false, settleTime: 300 }));
  const table = fc
    .array(fc.tuple(row, help, fc.option(word)), { minLength: 1 })
    .map((rows) => rows.map((parts, index) => Object.assign({ id: index + 1 }, ...parts)));

  it("comes back from an export as it was", () => {
    fc.assert(fc.property(table, (rows) => void expect(read(exportAlarms(rows)).alarms).toEqual(rows)));
  });

  it("gives valid rows or a plain error, however it is damaged", () => {
    const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...'",;\n\t.x9 ')), { maxLength: 8 });
    fc.assert(
      fc.property(table, damage, (rows, changes) => {
        const text = [...exportAlarms(rows)];
        for (const [at, character] of changes) text[at % text.length] = character;
        let alarms;
        try {
          ({ alarms } = read(text.join("")));
        } catch (error) {
          return void expect(String(error)).toMatch(/^Error: (Row \d+ has|The columns|The list)/);
        }
        for (const { problems } of checkRows(alarms, (text) => parseAddress(text, "L")))
          expect(problems).toEqual({});
      }),
    );
  });
});

describe("a list that is added to a table", () => {
  it("changes only the fields that it has, and numbers new rows on", () => {
    const merged = mergeAlarms(
      [JAM, NEW_ROW],
      read("Device,Comment\nD0300.05,Pusher jam\nM7,Lane full"),
      spell,
    );
    expect(merged).toMatchObject({
      added: 1,
      updated: 1,
      rows: [
        { ...JAM, message: "Pusher jam" },
        { id: 13, address: "M7" },
      ],
    });
  });
});

describe("a list of words and languages that is added to a table", () => {
  it("finds a fault code by its number, and keeps the other languages", () => {
    const code = (limit: number) => ({ id: limit, address: "D5", when: "=", limit, "message [de]": "Alt" });
    const list = read("Address,When,Limit,Message,Message (ja)\nD05,=,2,B,乙");
    expect(mergeAlarms([code(1), code(2)], list, spell).rows.map(nestedRow)).toMatchObject([
      { texts: { de: { message: "Alt" } } },
      { id: 2, message: "B", texts: { de: { message: "Alt" }, ja: { message: "乙" } } },
    ]);
  });
});

describe("a run of bits", () => {
  it.each<[string, string, any, number, string[]]>([
    ["M1000", "M1119", "L", 120, ["M1000", "M1119"]],
    ["D300", "D307", "L", 128, ["D300.0", "D307.F"]],
    ["d300.E", "D301.1", "L", 4, ["D300.E", "D301.1"]],
    ["X0", "X17", "L", 24, ["X0", "X17"]],
    ["X0", "X17", "FX3", 16, ["X0", "X17"]],
  ])("from %s to %s on %s", (first, last, series, count, ends) => {
    const bits = melsecBits(first, last, series);
    expect([new Set(bits).size, bits[0], bits.at(-1)]).toEqual([count, ...ends]);
  });

  it.each([
    ["M0", "B5", /different memories/],
    ["D0", "M5", /different memories/],
    ["M5", "M0", /comes before/],
    ["D0:REAL", "D4", /neither/],
    ["D0", "D9999", /holds 5000/],
  ])("is refused from %s to %s", (first, last, cause) => {
    expect(() => melsecBits(first, last, "L")).toThrow(cause);
  });
});

describe("a device comment file", () => {
  it("gives each row its text, however the address is spelled", () => {
    const file =
      '"Line"\n"Device Name"\t"Comment"\t"English"\n"X01A"\t"M1"\t""\n"T3"\t"Dwell"\t""\n"D300.5"\t""\t"Pusher   jam"';
    const texts = textsFor([{ address: "x1a" }, { address: "M1" }, JAM], file, spell);
    expect([...texts]).toEqual([
      [0, "M1"],
      [2, "Pusher jam"],
    ]);
    expect(() => textsFor([], "a,b", spell)).toThrow(/not a device comment file/);
  });
});
