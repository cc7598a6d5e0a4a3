import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseAddress } from "../../../lib/modbus/address";
import { survey } from "../../../lib/modbus/survey";
import { ModbusDevice } from "../../support/modbus-device";
import { simulatedModbus } from "./rig";

describe("reads", () => {
  it.each([
    [["HR0", "HR124"], ["3:0+125"]],
    [
      ["HR0", "HR124:DINT"],
      ["3:0+1", "3:124+2"],
    ],
    [
      ["C0", "C1999", "DI5", "IR1.3", "IR1.4"],
      ["1:0+2000", "2:5+1", "4:1+1"],
    ],
    [["HR0:DINT,100"], ["3:0+124", "3:124+76"]],
    [
      ["HR0", "HR100,100", "HR120"],
      ["3:0+121", "3:100+100"],
    ],
  ])("of %j take the requests %j", async (texts, requests) => {
    const { plc, read } = await simulatedModbus();
    await read(texts);
    expect(plc.requests).toEqual(requests);
  });

  it("give right values around any holes, and settle on the fewest requests", async () => {
    const place = fc.tuple(fc.nat(400), fc.constantFrom("", ":DINT", ".3", ",9"));
    await fc.assert(
      fc.asyncProperty(
        fc.array(place, { minLength: 1, maxLength: 25 }),
        fc.array(fc.nat(400), { maxLength: 6 }),
        async (places, holes) => {
          const { plc, port, items, pass } = await simulatedModbus();
          plc.tables.HR.forEach((_, i, all) => (all[i] = i * 7 + 1));
          plc.holes = holes.map((at) => ["HR", at, at + 1]);
          // With one place that is always there, the line is never idle, and never probed.
          const texts = ["HR600", ...new Set(places.map(([number, suffix]) => `HR${number}${suffix}`))];
          const rangeOf = (text: string) => {
            const { start, end } = port.spanOf(parseAddress(text));
            return [Math.floor(start / 16), Math.ceil(end / 16)];
          };
          const isWhole = ([from, to]: number[]) => !holes.some((at) => at >= from && at < to);
          const readable = texts.filter((text) => isWhole(rangeOf(text)));
          let last;
          const poll = port.poll(
            { items: items(texts), interval: 100 },
            { read: (reading) => void (last = reading), failed: () => undefined },
          );
          await pass(2000);
          expect(last.values).toEqual(Object.fromEntries(readable.map((text) => [text, plc.get(text)])));
          let [fewest, left] = [0, readable.map(rangeOf).sort((a, b) => a[0] - b[0])];
          for (; left.length > 0; fewest++)
            left = left.filter(([, to], _, [[from]]) => to - from > 125 || !isWhole([from, to]));
          plc.requests.length = 0;
          await pass(100);
          poll.stop();
          expect(plc.requests.length).toBe(fewest);
        },
      ),
      { numRuns: 60 },
    );
  });

  it("learn a limit that the device does not tell, and keep what they learnt through an outage", async () => {
    const { plc, read, line, pass } = await simulatedModbus();
    plc.refuses = (_code, _start, count) => (count > 10 ? 3 : undefined);
    const texts = Array.from({ length: 16 }, (_, i) => `HR${i}`);
    expect((await read(texts)).refused).toEqual([]);
    line.break();
    await pass(200);
    plc.requests.length = 0;
    await read(texts);
    expect(plc.requests).toEqual(["3:0+8", "3:8+8"]);
  });

  it("blame no address while the device is busy", async () => {
    const { plc, read } = await simulatedModbus();
    plc.refuses = () => 6;
    await expect(read(["HR1", "HR2"])).rejects.toMatchObject({ kind: "refused", endCode: 6 });
  });
});

describe("writes", () => {
  it.each([
    [
      [
        ["HR5", 1],
        ["HR6:DINT", 2],
        ["HR4", 3],
        ["HR9", 4],
      ],
      ["16:4+4", "6:9+1"],
    ],
    [
      [
        ["C1", true],
        ["C1", false],
        ["C2", true],
      ],
      ["5:1+1", "15:1+2"],
    ],
    [
      [
        ["HR5.1", true],
        ["HR5.2", true],
      ],
      ["3:5+1", "6:5+1"],
    ],
    [[["HR0:DINT,70", Array(70).fill(1)]], ["16:0+122", "16:122+18"]],
  ] as [[string, unknown][], string[]][])("of %j take the requests %j", async (values, requests) => {
    const { plc, write } = await simulatedModbus();
    await write(values);
    expect(plc.requests).toEqual(requests);
  });

  it("use functions 15 and 16 alone when asked to", async () => {
    const { plc, write } = await simulatedModbus({ multipleWrites: true });
    await write([
      ["HR1", 1],
      ["C1", true],
    ]);
    expect(plc.requests).toEqual(["16:1+1", "15:1+1"]);
  });

  it("land as if one by one, and touch nothing else", async () => {
    const number = fc.nat(12);
    const one = fc.oneof(
      fc.tuple(
        number.map((n) => `HR${n}`),
        fc.integer({ min: -99, max: 99 }),
      ),
      fc.tuple(
        number.map((n) => `HR${n}:DINT`),
        fc.integer(),
      ),
      fc.tuple(
        fc.tuple(number, fc.nat(15)).map(([n, bit]) => `HR${n}.${bit},2`),
        fc.tuple(fc.boolean(), fc.boolean()),
      ),
      fc.tuple(
        number.map((n) => `C${n}`),
        fc.boolean(),
      ),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(one, { maxLength: 15 }), async (values) => {
        const { plc, write } = await simulatedModbus({ maxRegisters: 5 });
        const model = new ModbusDevice();
        for (const device of [plc, model]) device.tables.HR.fill(0x5a5a);
        await write(values);
        for (const [text, value] of values) model.set(text, value);
        for (const table of ["HR", "C"])
          expect(plc.tables[table].slice(0, 20)).toEqual(model.tables[table].slice(0, 20));
      }),
    );
  });

  it.each([
    [2, "refused"],
    [4, "unknown"],
    [11, "unknown"],
  ])("that get exception %i are %s, and stop there", async (code, outcome) => {
    const { plc, write } = await simulatedModbus();
    plc.refuses = () => code;
    await expect(
      write([
        ["HR1", 1],
        ["HR9", 1],
      ]),
    ).rejects.toMatchObject({ outcome, message: expect.stringMatching(/^HR1: /) });
    expect(plc.requests).toEqual(["6:1+1"]);
  });
});

it.each([
  [
    "HR100:DINT",
    "123456",
    /^123456 is at HR99:DINT. Your list counts from 1.* Set the word order to Low word first\.$/,
  ],
  ["HR200:REAL", "12,34", /^HR200:REAL holds 12,34, so the counting is right. The word order is right\.$/],
  ["HR300:DINT", "7", /^7 fits HR300:DINT \(High word first\) and HR301:DINT \(Low word first\)/],
  ["HR300", "7", /^7 is at HR301. Add 1 to each number of your list\.$/],
  ["HR0", "8", /^None of these is 8/],
  ["HR99:DINT", "123,456", /^HR99:DINT holds 123,456/],
  ["HR99:DINT", "0x1E240", /^HR99:DINT holds 0x1E240/],
  ["HR99", "123456", /^HR99 is an INT, which cannot hold 123456. Add its type, as in HR99:DINT\.$/],
  ["HR200", "12.34", /as in HR200:REAL\.$/],
  ["HR200", "40000", /as in HR200:UINT\.$/],
  ["HR40302", "7", /^None of these is 7. If your list says 40302, write that without HR: it is HR301\./],
])("Test connection finds what is wrong when %s should hold %s", async (text, expected, advice) => {
  const { plc, client, finish } = await simulatedModbus();
  plc.set("HR99:UINT,2", [123456 & 0xffff, 123456 >> 16]);
  plc.set("HR200:REAL", 12.34);
  plc.set("HR301", 7);
  const found = await finish(
    survey(parseAddress(text), expected, "high-first", (request) => client.read(request)),
  );
  expect(found.advice).toMatch(advice);
});
