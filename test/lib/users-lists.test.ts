import { readFileSync } from "node:fs";
import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { textsFor } from "../../lib/alarm-list/texts";
import { readModuleList } from "../../lib/commissioning/builder/module-list";
import { parseAddress } from "../../lib/melsec/address";
import { importTags } from "../../lib/melsec/tag-files";
import { BadRequest } from "../../lib/operator/caller";
import { readProducts } from "../../lib/operator/products/csv";
import { productSettingsOf } from "../../lib/operator/products/settings";
import { mergeTags } from "../../nodes/melsec-connection/editor/merge-tags";
import { readWorkbook } from "../../nodes/shared/editor/workbook";
import { melsecAlarms, melsecSpelling } from "../support/alarm-lists";

const bytes = (name: string) => readFileSync(`test/fixtures/lists/${name}`);
const text = (name: string) => bytes(name).toString();
const right = (name: string) => JSON.parse(text(name.replace(/\.\w+$/, ".json")));
const reasons = ({ skipped }: { skipped: { reason: string }[] }) => skipped.map(({ reason }) => reason);

/** A file with some of its characters cut out, and others put in. */
const damaged = (file: string) =>
  fc
    .tuple(
      fc.nat(file.length),
      fc.nat(20),
      fc.string({ unit: fc.constantFrom(...',;"\n<>/&=1a\t'), maxLength: 4 }),
    )
    .map(([at, cut, put]) => file.slice(0, at) + put + file.slice(at + cut));

describe("another tool's alarm list", () => {
  const FILES = ["tia-alarms.csv", "easybuilder-alarms.csv", "factorytalk-alarms.xml"];

  it.each(FILES)("%s is read", (name) => {
    const { rows, series } = right(name);
    const reactions = new Map([["Errors", "Stop" as const]]);
    expect(
      melsecAlarms(text(name), { reactions, ...(series !== "none" && { series }) }).alarms,
    ).toMatchObject(rows);
  });

  it("asks what TIA's class Errors means, and makes no warning of it", () => {
    for (const file of [text("tia-alarms.csv"), text("tia-alarms.csv").replace("Warnings", "Errors")])
      expect(melsecAlarms(file).unknownReactions).toEqual(["Errors"]);
  });

  it.each(FILES)("%s gives rows or a plain error, however it is damaged", (name) => {
    fc.assert(
      fc.property(damaged(text(name)), (file) => {
        try {
          for (const { address } of melsecAlarms(file).alarms) expect(address).not.toBe("");
        } catch (error) {
          expect((error as Error).name).toBe("Error");
        }
      }),
    );
  });

  it("takes TIA's first language that has texts, and the others as the row's texts", () => {
    const list = melsecAlarms(
      'ID;Name;"Event text [fr-FR], Alarm text";"Event text [de-DE], Alarm text";"Event text [en-US], Alarm text";Trigger tag;Trigger bit;Trigger mode\n' +
        '1;Bit_1;<No value>;Tür offen;Door open;"""Faults""";3;On falling edge',
    );
    expect(list.alarms).toMatchObject([{ address: "Faults.3", message: "Tür offen", activeLow: true }]);
    expect(list.alarms[0]?.texts).toEqual({ en: { message: "Door open" } });
    expect(list.layout?.isInDoubt).toBe(false);
  });

  it("takes an alarm that compares a word", () => {
    const tia = "ID,Alarm text [en-US],Trigger tag,Limit,Limit mode\n1,Too hot,Temp,80,Higher";
    const codes = text("factorytalk-alarms.xml").replace(
      '"1" identifier="2" trigger="#T2"',
      '"2" identifier="2" trigger="#T1"',
    );
    expect(melsecAlarms(tia).alarms).toMatchObject([{ address: "Temp", when: ">", limit: 80 }]);
    expect(melsecAlarms(codes).alarms.slice(0, 2)).toMatchObject(
      [1, 2].map((limit) => ({ when: "=", limit })),
    );
    expect(
      reasons(melsecAlarms(text("easybuilder-alarms.csv").replace("16-bit Unsigned", "64-bit"))),
    ).toEqual([expect.stringContaining('format "64-bit"')]);
  });

  it("finds a trigger's bit by the connection's tag, and says which tag is missing", () => {
    const resolve = (address: string) => parseAddress(address === "Faults" ? "D310:DINT" : address, "L");
    const list = melsecAlarms(
      "Trigger tag,Trigger bit,Text\nFaults,3,A\nFaults,17,B\nFaults,32,C\nOthers,0,D",
      { resolve },
    );
    expect(list.alarms.map(({ address }) => address)).toEqual(["D310.3", "D311.1"]);
    expect(reasons(list)).toEqual([
      "The tag Faults has no bit 32.",
      expect.stringContaining('no tag "Others"'),
    ]);
  });

  it("takes no minutes for seconds, and hides neither of a bit's two comments", () => {
    const picked = { columns: { address: 0, message: 1, delay: 2 } };
    expect(melsecAlarms("Address,Text,Delay (min)\nM1,A,2", { picked }).alarms).toEqual([]);
    const texts = textsFor([{ address: "M1" }], "Device,Comment\nM1,A\nM1,B", melsecSpelling("L"));
    expect([...texts.values()]).toEqual(["A / B"]);
  });

  it("makes no address of a bit that is no number", () => {
    const file = text("tia-alarms.csv").replace("FaultWord1,1", "FaultWord1,#REF!");
    expect(reasons(melsecAlarms(file))).toContain(`"#REF!" is not a bit's number. Correct it.`);
  });

  it("skips an EasyBuilder bit that is not plainly the PLC's", () => {
    const file = text("easybuilder-alarms.csv")
      .replace("PLC 1,M", "Local HMI,LB")
      .replace("301,null", "301,IDX 1");
    expect(melsecAlarms(file).alarms).toMatchObject([{ address: "D40:UINT" }, { address: "M310" }]);
  });

  it("is in doubt where only a Name is known, and takes the columns that the user picks", () => {
    const file = "No,Name,What went wrong,Address,Severity\n1,A_1,Door is open,M1,Errors";
    expect(melsecAlarms(file).layout?.isInDoubt).toBe(true);
    const picked = { columns: { id: 0, message: 2, address: 3, reaction: 4 } };
    expect(melsecAlarms(file, { picked, reactions: new Map([["Errors", "Abort"]]) }).alarms).toMatchObject([
      { message: "Door is open", reaction: "Abort" },
    ]);
  });

  it("is called XML by the importers that read none", () => {
    const xml = text("factorytalk-alarms.xml");
    expect(() => importTags(Buffer.from(xml), { series: "L" })).toThrow("XML");
    expect(readModuleList(xml).problems).toEqual([expect.stringContaining("XML")]);
  });
});

describe("lists that stand side by side", () => {
  const file = "comments-side-by-side.csv";

  it("are all read, as tags, texts, alarms and modules", () => {
    expect(importTags(bytes(file), { series: "iQ-R" }).tags).toEqual(right(file).rows);
    const texts = textsFor([{ address: "YA" }], text(file), melsecSpelling("iQ-R"));
    expect([...texts.values()]).toEqual(["Zero request"]);
    expect(
      melsecAlarms("Address,Message,,Address,Message\nM1,A,,M3,C\nM2,B").alarms.map(({ message }) => message),
    ).toEqual(["A", "B", "C"]);
    const { modules } = readModuleList(
      "Name\tTimeout\tName\tTimeout\nInfeed\t\tLoader\t\n  Belt\t\tOutfeed\t",
    );
    expect(modules.map(({ name }) => name)).toEqual(["Infeed", "Loader", "Outfeed"]);
  });

  it("get no advice to remove a column, where their headings differ", () => {
    const uneven = Buffer.from("Device,Comment,Device,Comment,Rack\nX0,A,Y0,B,1");
    expect(() => importTags(uneven, { series: "L" })).toThrow("give both the same headings");
  });
});

describe("a product file", () => {
  function read(file: string, names = ["Glue time", "Pitch", "Fill_volume", "Cap_torque"]) {
    const { rows, skipped } = readProducts(
      file,
      productSettingsOf({ parameters: names.map((name) => ({ name })) }),
    );
    const values = (row: (typeof rows)[0]) =>
      Object.fromEntries([...row.values].map(([{ name }, value]) => [name, value]));
    return { rows: rows.map((row) => ({ name: row.name, values: values(row) })), skipped };
  }

  it.each(["\t", ","])("skips 1.250 where nothing settles the decimal mark (%j)", (delimiter) => {
    const file = text("products-thousands.csv").replaceAll("\t", delimiter);
    expect(read(file)).toMatchObject({ rows: [{ name: "Tray of 4" }], skipped: [{ row: 2 }] });
    expect(read(file.replace("900", "0.9")).rows[0]?.values).toEqual({ "Glue time": 1.25 });
  });

  it.each(["Total", "TOTAL:", "Grand total", "Summe", "合計", "Cartons total"])(
    "makes no product of %s",
    (sum) => {
      const { rows, skipped } = read(text("products-total-row.csv").replace("Total", sum));
      expect([rows, skipped]).toMatchObject([right("products-total-row.csv").rows, [{ row: 4 }]]);
    },
  );

  it("is refused where a column is in another unit", () => {
    const settings = productSettingsOf({ parameters: [{ name: "Glue time", unit: "ms" }] });
    expect(() => readProducts("Product,Glue time (s)\nA,100", settings)).toThrow("must be in ms");
  });

  it("keeps a product that is only called so", () => {
    expect(read("Product,Product ID,Pitch\nA,1,40\nB,2,55\nTotal,7,95\nTotal care,8,60").skipped).toEqual([]);
  });

  it("may be a WinCC recipe, with either decimal mark", () => {
    const file = text("wincc-recipes.csv");
    const german =
      "List separator=;Decimal symbol=,;;\nFormate ;;\nLANGID_407;Halb\nLANGID_409;Half\n1;1\nCap_torque;1,250";
    expect(read(file).rows).toEqual(right("wincc-recipes.csv").rows);
    expect(read(german).rows).toEqual([{ name: "Half", values: { Cap_torque: 1.25 } }]);
    expect(read(file.replace("1000", "full")).skipped).toMatchObject([{ name: "One litre" }]);
    expect(() => read(file + file)).toThrow("several WinCC recipes");
    fc.assert(
      fc.property(damaged(file), (broken) => {
        try {
          read(broken);
        } catch (error) {
          expect(error).toBeInstanceOf(BadRequest);
        }
      }),
    );
  });
});

describe("a module sheet", () => {
  const sheet = (first: string, second: string) =>
    readModuleList(`Equipment module\tControl module\n${first}\tBelt\n${second}\tGate`);

  it.each(["Infeed.", "Ｉｎｆｅｅｄ", "In-feed", "In feed"])("makes no second Infeed of %s", (twin) => {
    expect(sheet("Infeed", twin).problems).toEqual([expect.stringContaining('is almost "Infeed" of row 2')]);
  });

  it.each([
    ["Axis X+", "Axis X-"],
    ["Zone 1.1", "Zone 11"],
  ])("tells %s from %s", (first, second) => {
    expect(sheet(first, second)).toMatchObject({
      problems: [],
      modules: [{ name: first }, { name: second }],
    });
  });
});

it("a tag keeps its type under a device comment, and each other change is listed", () => {
  const present = [
    { name: "Tank", address: "D100:REAL" },
    { name: "Count", address: "D0200:DINT" },
    { name: "Speed", address: "D5" },
  ];
  const imported = importTags(Buffer.from("Device,Comment\nD100,Tank\nD200,Count\nD6,Speed"), {
    series: "L",
  });
  expect(mergeTags(present, imported)).toMatchObject({
    tags: [present[0], present[1], { address: "D6" }],
    changes: ['Speed, address: "D5" becomes "D6"'],
  });
});

describe("a workbook", () => {
  function edited(change: (xml: string) => string) {
    const parts = unzipSync(bytes("uncalculated.xlsx"));
    const path = "xl/worksheets/sheet1.xml";
    return zipSync({ ...parts, [path]: strToU8(change(strFromU8(parts[path]!))) }, { level: 1 });
  }

  it("gives each row the reaction that is merged over it, and takes no error for an empty cell", async () => {
    const sheets = await readWorkbook(bytes("machine.xlsx"));
    expect(sheets.map(({ name }) => name)).toEqual(["Cover", "Alarms", "Tags"]);
    expect(melsecAlarms(sheets[1]!.text)).toMatchObject({
      alarms: [
        { message: 'Guard "A" open', reaction: "Abort" },
        { message: "Guard B open", reaction: "Abort" },
        { message: "安全门打开", reaction: "Abort" },
        { message: "=Jam", reaction: "Hold", delay: 0.3 },
      ],
      skipped: [{ row: 7, reason: expect.stringContaining("#N/A") }],
    });
  });

  it("takes no formula that was never calculated for an empty cell", async () => {
    const [sheet] = await readWorkbook(bytes("uncalculated.xlsx"));
    expect(melsecAlarms(sheet!.text)).toMatchObject({ alarms: [{ id: 2 }], skipped: [{ row: 2 }] });
  });

  it("is refused past its limits", async () => {
    await expect(readWorkbook(edited((xml) => xml + " ".repeat(101 << 20)))).rejects.toThrow("over 100 MB");
    await expect(readWorkbook(edited((xml) => xml.replace('r="D3"', 'r="XFD9999"')))).rejects.toThrow(
      "cells",
    );
  }, 60_000);

  it("is read or refused, however it is damaged", async () => {
    const file = bytes("machine.xlsx");
    await expect(readWorkbook(file.subarray(0, 3000))).rejects.toThrow("damaged");
    await fc.assert(
      fc.asyncProperty(fc.nat(file.length - 1), fc.nat(255), async (at, byte) => {
        const said = await readWorkbook(Uint8Array.from(file).with(at, byte)).then(() => "read", String);
        expect(said).toMatch(/read|damaged|too large|empty/);
      }),
      { numRuns: 50 },
    );
  });
});
