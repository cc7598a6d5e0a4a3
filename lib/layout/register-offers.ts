// Free places for a link on Modbus. A device's size is not known, so each is the first gap from the link's base on.
import { sizeOf, TABLE_SIZE, type ModbusAddress } from "../modbus/address";
import type { TagCatalog } from "../packml/tags/catalog";
import { intersects } from "../plc/points";
import type { Span } from "../plc/port";
import { byPlace } from "../plc/spans";
import { addedArea, MODBUS_BASES } from "./bases";
import { reservedSlots, type LayoutOptions } from "./layout";
import type { Offer } from "./offers";
import type { Placement } from "./place";
import type { Scheme } from "./scheme";
import type { Slot } from "./slot";

const TRIAL_BASE = "HR0";
const ROUND = 10;
const WIDTH = 16;

const registersOf = (slots: readonly Slot<ModbusAddress>[]): number =>
  slots.reduce((sum, { footprint }) => sum + sizeOf(footprint), 0);

function firstGap(registers: number, from: number, taken: readonly Span[]): Span | undefined {
  const at = (number: number): Span => ({
    memory: "HR",
    start: number * WIDTH,
    end: (number + registers) * WIDTH,
  });
  let span = at(from);
  for (const other of [...taken].sort(byPlace))
    if (intersects(span, other)) span = at(Math.ceil(other.end / WIDTH / ROUND) * ROUND);
  return span.end <= TABLE_SIZE * WIDTH ? span : undefined;
}

interface Survey {
  readonly slots: Slot<ModbusAddress>[];
  /** With no area, those of the tag list. */
  readonly spansOf: (area?: string) => Span[];
  /** The number of the link's first register. */
  readonly from: number;
}

function survey(catalog: TagCatalog, scheme: Scheme, options: LayoutOptions): Survey {
  const pinned = options.pinned?.map((stage) => ({ ...stage, base: stage.base || TRIAL_BASE }));
  const slots = reservedSlots(catalog, scheme, { ...options, pinned }) as Slot<ModbusAddress>[];
  const spansOf = (area?: string): Span[] =>
    slots.filter((slot) => slot.area === area).map(({ footprint }) => scheme.notation.spanOf(footprint));
  const base = options.bases?.registers || MODBUS_BASES.registers.default;
  const [first] = reservedSlots(catalog, scheme, { role: "lead", bases: { registers: base } });
  return { slots, spansOf, from: (first as Slot<ModbusAddress>).address.number };
}

/** As `offerBases`, for a scheme of Modbus. */
export function offerRegisters(
  catalog: TagCatalog,
  scheme: Scheme,
  options: LayoutOptions,
  others: readonly Span[],
): Offer[] {
  const { spansOf, from } = survey(catalog, scheme, options);
  const areas = [
    { name: "registers", hasBase: true },
    ...(options.pinned ?? []).map(({ base }, stage) => ({ name: addedArea(stage), hasBase: Boolean(base) })),
  ].filter(({ name }) => spansOf(name).length > 0);
  const taken = [...others, ...spansOf()];
  const misfits = areas.filter(({ name, hasBase }) => {
    const fits = hasBase && !spansOf(name).some((span) => taken.some((other) => intersects(span, other)));
    if (fits) taken.push(...spansOf(name));
    return !fits;
  });
  const offer: Record<string, string> = {};
  for (const { name } of misfits) {
    const spans = spansOf(name).sort(byPlace);
    const room = firstGap(((spans.at(-1)?.end ?? 0) - (spans[0]?.start ?? 0)) / WIDTH, from, taken);
    if (!room) return [];
    taken.push(room);
    offer[name] = `HR${room.start / WIDTH}`;
  }
  return misfits.length > 0 ? [offer] : [];
}

/** As `offerGroup`, for a scheme of Modbus. */
export function offerRegisterGroup(
  name: string,
  catalog: TagCatalog,
  scheme: Scheme,
  options: LayoutOptions,
  others: readonly Span[],
): Placement | undefined {
  const alone = survey(catalog, scheme, {
    ...options,
    listedOnly: true,
    tags: [{ name, address: TRIAL_BASE }],
  });
  const registers = registersOf(alone.slots.filter(({ tag }) => tag.path[0] !== "Link"));
  const own = survey(catalog, scheme, options).slots.map(({ footprint }) =>
    scheme.notation.spanOf(footprint),
  );
  const room = firstGap(Math.max(registers, 1), alone.from, [...others, ...own]);
  return room && { name, address: `HR${room.start / WIDTH}` };
}
