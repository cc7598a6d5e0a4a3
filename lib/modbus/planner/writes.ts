// Turns a write into requests: items that follow each other, in the list and in the device, share one.
import { failureOfPart, withdrawal } from "../../plc/client/writes";
import type { Exchange } from "../../plc/client/job-queue";
import { asPlcError } from "../../plc/errors";
import type { WriteItem, WriteOptions } from "../../plc/port";
import { checkWritable, formatAddress, type ModbusAddress, type Table } from "../address";
import { elementsIn, mostWritten, readOf, slicesOf, writeOf, type Request } from "../requests";
import type { ModbusSettings } from "../settings";
import { elementsOf } from "../word-order";

export interface ModbusWriteItem extends WriteItem {
  readonly address: ModbusAddress;
}

/** `mask` has the bits of a register that are written. The others are read first, as function 22 is often absent. */
interface Cell {
  readonly value: number;
  readonly mask: number;
}

const WHOLE = 0xffff;

/** One request. It has a cell for every element from `start` up to `end`. */
export interface WriteRun {
  readonly table: Table;
  start: number;
  end: number;
  readonly cells: Map<number, Cell>;
  readonly labels: Set<string>;
}

/** Throws, naming the item, if its value does not fit or its table is read-only. */
function cellsOf({ address, value }: ModbusWriteItem, label: string, settings: ModbusSettings): Cell[] {
  try {
    checkWritable(address);
    const { bit, count } = address;
    const elements = elementsOf(value, address, settings.wordOrder);
    const masks =
      bit === undefined ? undefined : elementsOf(Array(count).fill(1), address, settings.wordOrder);
    return Array.from(elements, (element, at) => ({ value: element, mask: masks?.[at] ?? WHOLE }));
  } catch (error) {
    throw asPlcError(error).about(label);
  }
}

/** A second value for the same bit needs a request of its own, or the first would never be seen. */
function canJoin(run: WriteRun, start: number, cells: readonly Cell[], most: number): boolean {
  const end = start + cells.length;
  if (start > run.end || end < run.start || Math.max(end, run.end) - Math.min(start, run.start) > most)
    return false;
  return cells.every(({ mask }, at) => (mask & (run.cells.get(start + at)?.mask ?? 0)) === 0);
}

export function planWrite(items: readonly ModbusWriteItem[], settings: ModbusSettings): WriteRun[] {
  const runs: WriteRun[] = [];
  for (const item of items) {
    const { table, number } = item.address;
    const label = item.name ?? formatAddress(item.address);
    const all = cellsOf(item, label, settings);
    const most = elementsIn(mostWritten(settings), table);
    for (const { start, end } of slicesOf(item.address, most)) {
      const cells = all.slice(start - number, end - number);
      let run = runs.at(-1);
      if (run?.table !== table || !canJoin(run, start, cells, most))
        runs.push((run = { table, start, end, cells: new Map(), labels: new Set() }));
      run.start = Math.min(run.start, start);
      run.end = Math.max(run.end, end);
      run.labels.add(label);
      for (const [at, { value, mask }] of cells.entries()) {
        const known = run.cells.get(start + at) ?? { value: 0, mask: 0 };
        run.cells.set(start + at, { value: known.value | value, mask: known.mask | mask });
      }
    }
  }
  return runs;
}

/** Sends each run once, in order, and stops at the first failure. */
export async function runWrite(
  runs: readonly WriteRun[],
  settings: ModbusSettings,
  exchange: Exchange<Request, Uint16Array>,
  unless: WriteOptions["unless"],
): Promise<void> {
  const check = withdrawal(unless);
  for (const [index, { table, start, end, cells, labels }] of runs.entries()) {
    try {
      const isWhole = [...cells.values()].every(({ mask }) => mask === WHOLE);
      const data = isWhole ? new Uint16Array(end - start) : await exchange(readOf(table, start, end - start));
      for (const [at, { value, mask }] of cells) data[at - start] = ((data[at - start] ?? 0) & ~mask) | value;
      await exchange(writeOf(table, start, data, settings), check);
    } catch (error) {
      throw failureOfPart(asPlcError(error), [...labels], index);
    }
  }
}
