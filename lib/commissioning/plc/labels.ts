import { MARKER } from "../../layout/slot";
import { MELSEC_NOTATION } from "../../melsec/notation";
import type { Tag } from "../../melsec/tag-files/types";
import type { Notation } from "../../plc/notation";
import type { Point } from "../../plc/port";
import { hasWords, type Flow, type Half, type HalfModule, type Named, type PlcHalf } from "./half";

export interface Label<At extends Point = Point> extends Named<At> {
  readonly comment?: string;
  /** For another client of a MELSEC, which may write only Command. */
  readonly readOnly?: boolean;
}

export function labelName({ prefix }: Half, name: string): string {
  return prefix ? `${prefix}.${name}` : name;
}

export function wordNames(half: Half, { name }: HalfModule<Point>): [commands: string, done: string] {
  return [labelName(half, `${name}.Commands`), labelName(half, `${name}.Done`)];
}

export function itemName(half: Half, name: string): string {
  return labelName(half, `Panel.${name}`);
}

function linkLabels<At extends Point>({ link }: Half<At>): Label<At>[] {
  const [reads, writes] = [new Set(link?.reads), new Set(link?.writes)];
  return (link?.slots ?? []).map((slot) => {
    const { name, path } = slot.tag;
    const flow: Flow = !writes.has(slot) ? "out" : reads.has(slot) && name !== MARKER ? "both" : "in";
    return { name, address: slot.address, flow, readOnly: path[0] !== "Command" };
  });
}

function moduleLabels<At extends Point>(
  half: Half<At>,
  module: HalfModule<At>,
  notation: Notation<At>,
): readonly Label<At>[] {
  if (!hasWords(module)) return module.place as readonly Named<At>[];
  const words: At = module.place;
  const first: At = { ...words, type: "INT", count: 1 };
  const [commands, done] = wordNames(half, module);
  return [
    { name: commands, address: first, comment: `${module.name}: command bits` },
    {
      name: done,
      address: notation.after(first) as At,
      comment: `${module.name}: the state whose work is done`,
    },
  ];
}

/** A label for each tag of the link, each word of a bound module, each alarm, each parameter and each panel item. */
export function placedLabels<At extends Point>(half: Half<At>, notation: Notation<At>): Label<At>[] {
  const prefixed = (label: Label<At>): Label<At> => ({ ...label, name: labelName(half, label.name) });
  return [
    ...linkLabels(half).map(prefixed),
    ...half.modules.flatMap((module) => moduleLabels(half, module, notation)),
    ...half.alarms.map(({ id, message, address, when, others }) => ({
      name: labelName(half, `Alarm.${id}${when ? ".Value" : ""}`),
      address,
      comment: others ? `The word of alarm ${id} and ${others} more` : message,
    })),
    ...(half.parameters ?? []).map(prefixed),
    ...half.items.map(({ name, address, flow }) => ({ name: itemName(half, name), address, flow })),
  ];
}

/** The same, as the rows of a MELSEC's tag file. */
export function labelsOf(half: PlcHalf): Tag[] {
  return placedLabels(half, MELSEC_NOTATION).map(({ name, address, comment, readOnly }) => ({
    name,
    address: MELSEC_NOTATION.format(address),
    comment,
    readOnly,
  }));
}
