import type { PlcValue, ReadItem } from "../../plc/port";
import type { ReadLayout, ReadStep } from "../../plc/scan/driver";
import { sizeOf, type ModbusAddress, type Table } from "../address";
import { elementsIn, slicesOf } from "../requests";
import type { ModbusSettings } from "../settings";
import { valueIn } from "../word-order";
import type { Holes } from "./holes";
import { packRuns, type Part, type RunRead } from "./runs";

export interface ModbusItem extends ReadItem {
  readonly address: ModbusAddress;
}

/** A part, and all the items that need it. Many bits of one register make one part. */
interface SharedPart extends Part {
  readonly items: ModbusItem[];
}

const UNREAD = new Uint16Array(0);

/** Each step's request is a `Run`, and its reply a list of `RunRead`. */
export class ModbusLayout implements ReadLayout {
  readonly steps: ReadStep[] = [];
  private readonly parts = new Map<ReadItem, Part[]>();

  constructor(
    groups: readonly (readonly ModbusItem[])[],
    private readonly settings: ModbusSettings,
    holes: Holes,
    portion = Infinity,
  ) {
    for (const items of groups) {
      for (const table of new Set(items.map(({ address }) => address.table))) {
        const room = elementsIn(Math.min(settings.maxRegisters, portion), table);
        const parts = this.partsIn(table, items, room);
        for (const run of packRuns(table, parts, room, holes)) {
          const served = (run.parts as SharedPart[]).flatMap((part) => part.items);
          this.steps.push({ request: run, items: [...new Set(served)] });
        }
      }
    }
  }

  store(_step: ReadStep, reply: readonly RunRead[]): void {
    for (const { run, elements } of reply) {
      for (const part of run.parts) {
        part.elements = elements;
        part.at = part.start - run.start;
      }
    }
  }

  decoderOf(item: ModbusItem): () => PlcValue {
    const { address } = item;
    const { wordOrder } = this.settings;
    const parts = this.parts.get(item) ?? [];
    const [only] = parts;
    if (only && parts.length === 1) return () => valueIn(only.elements, only.at, address, wordOrder);
    const gathered = new Uint16Array(sizeOf(address));
    return () => {
      for (const { elements, at, start, end } of parts)
        gathered.set(elements.subarray(at, at + end - start), start - address.number);
      return valueIn(gathered, 0, address, wordOrder);
    };
  }

  private partsIn(table: Table, items: readonly ModbusItem[], room: number): SharedPart[] {
    const shared = new Map<string, SharedPart>();
    const most = elementsIn(this.settings.maxRegisters, table);
    for (const item of items) {
      if (item.address.table !== table) continue;
      const own = slicesOf(item.address, most, room).map((range) => {
        const key = `${range.start} ${range.end}`;
        const part = shared.get(key) ?? { ...range, elements: UNREAD, at: 0, items: [] };
        shared.set(key, part);
        part.items.push(item);
        return part;
      });
      this.parts.set(item, own);
    }
    return [...shared.values()].sort((a, b) => a.start - b.start || a.end - b.end);
  }
}
