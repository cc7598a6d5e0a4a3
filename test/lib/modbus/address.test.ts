import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { classicNumber, formatAddress, ModbusAddressing, parseAddress } from "../../../lib/modbus/address";
import { resolveSettings } from "../../../lib/modbus/settings";
import { elementsOf, valueIn } from "../../../lib/modbus/word-order";
import { PlcError } from "../../../lib/plc/errors";

describe("a Modbus address", () => {
  it.each([
    ["40101", "HR100"],
    ["400101", "HR100"],
    ["465536", "HR65535"],
    ["30001:real,4", "IR0:REAL,4"],
    ["00001", "C0"],
    ["100016,8", "DI15,8"],
    [" hr 100.F ", "HR100.15"],
    ["HR100:WORD", "HR100:UINT"],
    ["HR40001", "HR40001"],
    ["HR0:STRING(8,sjis)", "HR0:STRING(8,Shift-JIS)"],
  ])("takes %s for %s", (text, meant) => {
    expect(formatAddress(parseAddress(text))).toBe(meant);
  });

  it.each([
    ["100", /put HR, IR, C or DI before/],
    ["40000", /count from 1, so HR0 is 40001/],
    ["D100", /write HR, IR, C or DI/],
    ["HR65535:DINT", /past HR65535/],
    ["C1:INT", /a coil is one bit/],
    ["HR1.16", /0 to 15/],
    ["HR1:BOOL", /as in HR1.0/],
    ["HR1,0", /at least 1/],
  ])("refuses %s with the cure", (text, cure) => {
    expect(() => parseAddress(text)).toThrow(cure);
  });

  it("parses its own formatting and its classic number, and throws only its own error", () => {
    const piece = fc.constantFrom(..."HR IR C DI 4 0 1 9 65535 . F : , DINT STRING( ) -".split(" "));
    const text = fc.tuple(fc.constantFrom("HR1", "C", "400", ""), fc.array(piece, { maxLength: 5 }));
    fc.assert(
      fc.property(
        fc.oneof(
          text.map((parts) => parts.flat().join("")),
          fc.string(),
        ),
        (given) => {
          let address;
          try {
            address = parseAddress(given);
          } catch (error) {
            return void expect(error).toBeInstanceOf(PlcError);
          }
          expect(parseAddress(formatAddress(address))).toEqual(address);
          expect(parseAddress(classicNumber(address))).toMatchObject({
            table: address.table,
            number: address.number,
          });
        },
      ),
      { numRuns: 2000 },
    );
  });

  it("may be a tag's name, and is no place to write if it is an input", () => {
    const tags = new ModbusAddressing([{ name: "Speed", address: "40011", scale: 0.1 }]);
    expect(tags.resolve("speed")).toMatchObject({ table: "HR", number: 10, scale: 0.1 });
    expect(() => tags.resolveForWrite("IR3")).toThrow(/input register.*Use a holding register/);
    expect(() => tags.wordsAt(tags.resolve("C3"), 2)).toThrow(/such as HR500/);
  });
});

it.each([
  ["HR0:DINT,2", [0x12345678, -2], [0x1234, 0x5678, 0xffff, 0xfffe], [0x5678, 0x1234, 0xfffe, 0xffff]],
  ["HR0:REAL", 1.5, [0x3fc0, 0], [0, 0x3fc0]],
  ["HR0:LREAL", 1.5, [0x3ff8, 0, 0, 0], [0, 0, 0, 0x3ff8]],
  ["HR0:STRING(3)", "ABC", [0x4142, 0x4300], [0x4241, 0x0043]],
  ["HR0:WSTRING(2)", "A語", [0x41, 0x8a9e], [0x41, 0x8a9e]],
])("lays %s out in both word orders", (text, value, high, low) => {
  const address = parseAddress(text);
  for (const [order, words] of [
    ["high-first", high],
    ["low-first", low],
  ] as const) {
    expect([...elementsOf(value, address, order)]).toEqual(words);
    expect(valueIn(Uint16Array.of(9, ...words), 1, address, order)).toEqual(value);
  }
});

it("judges only the settings that the transport uses", () => {
  const tcp = { host: "127.0.0.1", baudRate: "fast", unitId: "255" };
  expect(resolveSettings(tcp)).toMatchObject({
    transport: "tcp",
    port: 502,
    unitId: 255,
    wordOrder: "high-first",
  });
  expect(() => resolveSettings({ transport: "serial", path: "x", unitId: 0 })).toThrow(/unitId.*1 to 247/);
  expect(() => resolveSettings({ transport: "serial", host: "127.0.0.1" })).toThrow(/path is missing/);
  expect(() => resolveSettings({})).toThrow(/host is missing/);
});
