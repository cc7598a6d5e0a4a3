import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runOfBits } from "../../../lib/alarm-list/fill";
import { importAlarms } from "../../../lib/alarm-list/import";
import { MELSEC_NOTATION } from "../../../lib/melsec/notation";
import { TagBook } from "../../../lib/melsec/tag-book";
import { ModbusAddressing } from "../../../lib/modbus/address";
import { MODBUS_NOTATION } from "../../../lib/modbus/notation";
import { NodeAddressing } from "../../../lib/opcua-client/address";
import { OPCUA_NOTATION } from "../../../lib/opcua-client/notation";
import { describeStretch, stretchOf, type Notation } from "../../../lib/plc/notation";
import { intersects } from "../../../lib/plc/points";
import type { Addressing } from "../../../lib/plc/port";

const plcOf = (book: Addressing, notation: Notation) => ({
  book,
  notation,
  resolve: (text: string) => book.resolve(text),
});
const PLCS = {
  melsec: plcOf(new TagBook([], "L"), MELSEC_NOTATION),
  modbus: plcOf(new ModbusAddressing([{ name: "Faults", address: "IR10,2" }]), MODBUS_NOTATION),
  opcua: plcOf(new NodeAddressing([{ name: "Faults", address: "/PLC/Faults" }]), OPCUA_NOTATION),
};
type Make = keyof typeof PLCS;

describe("a make's notation", () => {
  it.each<[Make, string, string | undefined]>([
    ["melsec", "X0F", "X10"],
    ["modbus", "HR100:REAL", "HR102:REAL"],
    ["modbus", "HR100.15", "HR101.0"],
    ["modbus", "C9", "C10"],
    ["modbus", "30001", "IR1"],
    ["opcua", "ns=3;s=Zone09.Temp", "ns=3;s=Zone10.Temp"],
    ["opcua", "ns=3;i=1001", "ns=3;i=1002"],
    ["opcua", "ns=3;s=Speeds[4]", "ns=3;s=Speeds[5]"],
    ["opcua", "/PLC1/3:Zone1", "/PLC1/3:Zone2"],
    ["opcua", "ns=3;s=Speed", undefined],
    ["opcua", "/PLC1/13:Speed", undefined],
    ["opcua", "ns=3;b=AAA1", undefined],
  ])("on %s, goes from %s to %s", (make, text, next) => {
    const { notation, resolve } = PLCS[make];
    const after = notation.after(resolve(text));
    expect(after && notation.format(after)).toBe(next);
  });

  it.each<[Make, string, string]>([
    ["modbus", "HR100:DINT,2", "HR100–HR103"],
    ["modbus", "HR100.12", "HR100.12"],
    ["modbus", "DI5,3", "DI5–DI7"],
    ["opcua", "/PLC/Speed", "/PLC/Speed"],
    ["opcua", "/PLC/Word.17", "/PLC/Word.17"],
    ["opcua", "/PLC/Words[0].3", "/PLC/Words[0].3"],
    ["opcua", "ns=3;s=Words[2..5]", "ns=3;s=Words[2]–[5]"],
  ])("on %s, describes %s as %s", (make, text, described) => {
    const { notation, resolve } = PLCS[make];
    expect(describeStretch(stretchOf(resolve(text), notation))).toBe(described);
  });

  it.each<[Make, (number: number) => string]>([
    ["melsec", (number) => `D${number}`],
    ["modbus", (number) => `HR${number}`],
    ["opcua", (number) => `ns=3;s=Words[${number}]`],
  ])("on %s, names each bit of a module's words, and leaves no gap to the next", (make, word) => {
    const { book, notation, resolve } = PLCS[make];
    fc.assert(
      fc.property(fc.nat(9000), fc.nat(31), (number, index) => {
        const words = book.wordsAt(resolve(word(number)), 2);
        const bit = book.spanOf(resolve(notation.format(notation.bitOf(words, index))));
        expect(intersects(bit, book.spanOf(resolve(word(number + (index >> 4)))))).toBe(true);
        expect(notation.endsOf(book.spanOf(words), words)).toEqual([word(number), word(number + 1)]);
        expect(book.spanOf(notation.after(words)!).start).toBe(book.spanOf(words).end);
      }),
    );
  });
});

describe("a run of bits", () => {
  const run = (make: Make, first: string, last: string) =>
    runOfBits(first, last, PLCS[make].resolve, PLCS[make].notation);

  it.each<[Make, string, string, number, string, string]>([
    ["modbus", "C100", "C219", 120, "C100", "C219"],
    ["modbus", "40301", "HR307", 128, "HR300.0", "HR307.15"],
    ["modbus", "IR3.14", "IR4.1", 4, "IR3.14", "IR4.1"],
    ["opcua", "ns=3;s=Faults[0]", "ns=3;s=Faults[119]", 120, "ns=3;s=Faults[0]", "ns=3;s=Faults[119]"],
    ["opcua", "/PLC/Faults.0", "/PLC/Faults.31", 32, "/PLC/Faults.0", "/PLC/Faults.31"],
    ["opcua", "/PLC/Fault8", "/PLC/Fault12", 5, "/PLC/Fault8", "/PLC/Fault12"],
    ["opcua", "/PLC/Jam", "/PLC/Jam", 1, "/PLC/Jam", "/PLC/Jam"],
  ])("on %s, goes from %s to %s", (make, first, last, ...wanted) => {
    const bits = run(make, first, last);
    expect([new Set(bits).size, bits[0], bits.at(-1)]).toEqual(wanted);
  });

  it.each<[Make, string, string, RegExp]>([
    ["modbus", "C0", "DI5", /different memories/],
    ["modbus", "HR0:REAL", "HR4", /neither/],
    ["opcua", "/A[0].0", "/A[1].15", /only in their last number/],
    ["opcua", "ns=3;s=A1", "ns=4;s=A2", /only in their last number/],
    ["opcua", "/A[5]", "/A[0]", /comes before/],
    ["opcua", "/A[0]", "/A[9999]", /holds 5000/],
  ])("on %s, is refused from %s to %s", (make, first, last, cause) => {
    expect(() => run(make, first, last)).toThrow(cause);
  });
});

describe("an alarm list", () => {
  it.each<[Make, string, string[]]>([
    [
      "modbus",
      "ID,Address,Message\n1,hr 300.5,Jam\n2,Faults.17,Guard\n3,10002,Glue",
      ["HR300.5", "IR11.1", "10002"],
    ],
    ["modbus", "Register;Bit;Text\n40301;12;Jam", ["40301.12"]],
    ["opcua", "ns=3;s=Jam\nns=3;s=Guard", ["ns=3;s=Jam", "ns=3;s=Guard"]],
    ["opcua", "1,ns=3;s=Jam,Belt jam\n2,ns=3;s=Guard,Guard open", ["ns=3;s=Jam", "ns=3;s=Guard"]],
    ["opcua", 'NodeId\tMessage\nns=3;s="DB"."Jam"\tJam', ['ns=3;s="DB"."Jam"']],
    ["opcua", 'Address;Message\n"ns=3;s=Jam";Belt jam', ["ns=3;s=Jam"]],
    ["opcua", "Address,Message\nFaults.17,Jam", ["/PLC/Faults.17"]],
    ["opcua", "/PLC/Jam\tBelt jam\tHold", ["/PLC/Jam"]],
  ])("on %s is read from %j", (make, text, addresses) => {
    const { alarms, skipped } = importAlarms(text, { plc: PLCS[make] });
    expect([alarms.map(({ address }) => address), skipped]).toEqual([addresses, []]);
  });

  it("asks for the columns where the IDs could be Modbus's classic numbers", () => {
    expect(() => importAlarms("10001\tC5\tJam", { plc: PLCS.modbus })).toThrow(/cannot be told apart/);
  });

  it.each<[Make, string, RegExp]>([
    ["modbus", "M100", /not a Modbus address/],
    ["modbus", "HR5", /not one bit/],
    ["opcua", "M100", /write a node id/],
  ])("on %s skips %s, and names no other make's address", (make, address, cause) => {
    const { skipped } = importAlarms(`Address,Message\n${address},Jam`, { plc: PLCS[make] });
    expect(skipped).toMatchObject([{ reason: expect.stringMatching(cause) }]);
    expect(skipped[0].reason.replaceAll(address, "")).not.toMatch(/\b[DM]\d/);
  });
});
