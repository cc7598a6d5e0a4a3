import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { buildLayout } from "../../../lib/layout/layout";
import { BASES, baseOf } from "../../../lib/layout/bases";
import { modbusScheme } from "../../../lib/layout/modbus-scheme";
import { describeRange, rangesOf } from "../../../lib/layout/ranges";
import { isInArray, wordsOf } from "../../../lib/layout/slot";
import { formatAddress } from "../../../lib/melsec";
import { ModbusAddressing } from "../../../lib/modbus/address";
import {
  DEFAULT_LIMITS,
  DEFAULT_MODES,
  isTag,
  TagCatalog,
  tagsUnder,
  type TagNode,
} from "../../../lib/packml";

const manual = readFileSync("docs/reference/plc-link-layout.md", "utf8");
const catalog = TagCatalog.of({ limits: DEFAULT_LIMITS, modes: DEFAULT_MODES });
const { slots } = buildLayout(catalog, "L", { role: "lead" });
const byTag = new Map(slots.map((slot) => [slot.tag, slot]));
const slotsUnder = (node: TagNode) => tagsUnder(node).map((tag) => byTag.get(tag)!);
const childrenOf = (node: TagNode) => (isTag(node) ? [] : [...node.children.values()]);
const rangeOf = (some: typeof slots) => rangesOf(some).map(describeRange).join(", ");

/** The rows of the manual's table with this first heading. */
function table(heading: string) {
  const tables = manual.match(/(^\|.*\n)+/gm)!.map((text) =>
    text
      .trim()
      .split("\n")
      .map((line) =>
        line
          .slice(1, -1)
          .split("|")
          .map((cell) => cell.trim().replaceAll("`", "")),
      ),
  );
  return tables.find(([[first]]) => first === heading)?.slice(2);
}

it("gives the true areas", () => {
  const rows = Object.keys(BASES).map((base) => [
    base,
    rangeOf(slots.filter(({ tag }) => baseOf(tag) === base)),
  ]);
  expect(table("Base")).toEqual(rows);
});

it("gives the true address of every single tag", () => {
  const single = slots.filter(({ tag }) => !isInArray(tag));
  expect(table("Tag")).toEqual(single.map(({ tag, address }) => [tag.name, formatAddress(address)]));
});

it("gives the true place and size of every array", () => {
  const rows = childrenOf(catalog.root)
    .flatMap(childrenOf)
    .filter((node) => tagsUnder(node).some(isInArray))
    .map((array) => {
      const words = slotsUnder(childrenOf(array)[0]).reduce((sum, slot) => sum + wordsOf(slot), 0);
      return [array.name, rangeOf(slotsUnder(array)), `${childrenOf(array).length}`, `${words}`];
    });
  expect(table("Array")).toEqual(rows);
});

it("gives the true offset of every member", () => {
  const structures = {
    Parameter: "Command.Parameter[0]",
    Product: "Command.Product[0]",
    Ingredient: "Command.Product[0].Ingredients[0]",
    Count: "Admin.ProdProcessedCount[0]",
    Alarm: "Admin.Alarm[0]",
  };
  const rows = Object.entries(structures).map(([name, example]) => {
    const node = catalog.find(example);
    const start = (part: TagNode) => slotsUnder(part)[0].address.number;
    const members = childrenOf(node).map((member) => {
      const { type, length } = slotsUnder(member)[0].address;
      const shape = isTag(member) ? ` ${type}${length ? `(${length})` : ""}` : "[]";
      return `+${start(member) - start(node)} ${member.path.at(-1)}${shape}`;
    });
    return [name, members.join(", ")];
  });
  expect(table("Structure")).toEqual(rows);
});

it("gives the true registers on Modbus", () => {
  const layouts = (["lead", "follow"] as const).map((role) =>
    buildLayout(catalog, modbusScheme(new ModbusAddressing()), { role }),
  );
  const all = [
    ...new Map(layouts.flatMap((layout) => layout.slots).map((slot) => [slot.tag, slot])).values(),
  ];
  const firsts = all
    .filter(({ tag }) => !/\[[1-9]/.test(tag.name))
    .sort((one, other) => one.address.number - other.address.number)
    .map(({ tag, address }) => [`+${address.number - 1024}`, tag.name, address.type]);
  expect(table("Offset")).toEqual(firsts);
});
