import { packBits } from "../../plc/values/bits";
import { type Point, pointAt } from "../devices";
import type { PointValue, Request } from "../frames/messages";
import { blockWriteWords, type Limits, limitsOf, randomWriteWeight, SERIES } from "../series";
import type { LineSettings } from "../settings";
import { type Area, pointAtWord } from "./area";
import { batchCapacity, piecesOf, type WriteItem, type WritePiece } from "./write-pieces";

/** Pieces that follow one another in the PLC's memory. */
interface Stretch {
  area: Area;
  start: number;
  end: number;
  pieces: WritePiece[];
}

/** What decides which commands can carry a group. A total is Infinity once a piece rules its command out. */
interface Tally {
  stretches: number;
  batchRoom: number;
  randomBits: number;
  randomWords: number;
  /** Words at the end that can go as double words, which a random write carries after its words. */
  pairedWords: number;
  blockWords: number;
}

type Command = "batch" | "randomBits" | "randomWords" | "blocks";

/** Checks every value, then groups the items into as few requests as keep their order. */
export function planWrite(items: readonly WriteItem[], settings: LineSettings): WriteGroup[] {
  const groups: WriteGroup[] = [];
  for (const piece of items.flatMap((item) => piecesOf(item, settings))) {
    if (!groups.at(-1)?.take(piece)) groups.push(new WriteGroup(piece, settings));
  }
  return groups;
}

/** Consecutive pieces that one request carries. */
export class WriteGroup {
  readonly items = new Set<WriteItem>();
  private readonly stretches: Stretch[] = [];
  private readonly limits: Limits;
  private readonly longDeviceFields: boolean;
  private command: Command = "batch";
  private tally: Tally;

  constructor(first: WritePiece, settings: LineSettings) {
    this.limits = limitsOf(settings);
    this.longDeviceFields = SERIES[settings.series].longDeviceFields;
    const batchRoom = batchCapacity(first.area, this.limits);
    this.tally = { stretches: 0, batchRoom, randomBits: 0, randomWords: 0, pairedWords: 0, blockWords: 0 };
    this.take(first);
  }

  /** Pieces that set only some bits of their word. Their other bits must be filled in before `request`. */
  get partialWords(): WritePiece[] {
    return this.stretches.flatMap(({ pieces }) => pieces.filter(({ mask = 0xffff }) => mask !== 0xffff));
  }

  /** Adds the piece if one request can still carry the group. */
  take(piece: WritePiece): boolean {
    const { area, start, data } = piece;
    const end = start + data.length;
    const clash = this.stretches.find(
      (other) => start < other.end && other.start < end && mayAlias(area, other.area),
    );
    if (clash) return clash.area.key === area.key && this.shareWord(piece, clash);
    const last = this.stretches.at(-1);
    const adjoins = last?.area.key === area.key && last.end === start;
    const tally = tallyWith(this.tally, piece, adjoins);
    const command = this.commandFor(tally);
    if (!command) return false;
    [this.tally, this.command] = [tally, command];
    if (adjoins) {
      last.end = end;
      last.pieces.push(piece);
    } else this.stretches.push({ area, start, end, pieces: [piece] });
    this.items.add(piece.item);
    return true;
  }

  request(): Request {
    const blocks = this.stretches.map((stretch) => ({ ...headOf(stretch), data: dataOf(stretch) }));
    const [block] = blocks;
    if (this.command === "batch" && block) {
      const { data, ...head } = block;
      return { op: this.stretches[0]?.area.width === 1 ? "writeBits" : "writeWords", head, data };
    }
    if (this.command === "randomBits") {
      const bits = blocks.flatMap(({ device, number, data }) =>
        Array.from(data, (value, i) => ({ device, number: number + i, value })),
      );
      return { op: "writeRandomBits", bits };
    }
    return this.command === "blocks" ? { op: "writeBlocks", blocks } : this.randomWordWrite();
  }

  /** Different bits of one word go together. The same bit again has to wait, or a pulse would be lost. */
  private shareWord(piece: WritePiece, { pieces }: Stretch): boolean {
    const earlier = pieces.find(({ start }) => start === piece.start);
    if (earlier?.mask === undefined || piece.mask === undefined || earlier.mask & piece.mask) return false;
    earlier.mask |= piece.mask;
    earlier.data[0] = (earlier.data[0] ?? 0) | (piece.data[0] ?? 0);
    this.items.add(piece.item);
    return true;
  }

  private commandFor(tally: Tally): Command | undefined {
    const { limits } = this;
    const { stretches, randomWords, pairedWords, blockWords } = tally;
    if (stretches === 1 && tally.batchRoom >= 0) return "batch";
    const weight = randomWriteWeight(randomWords - pairedWords, pairedWords / 2);
    if (weight <= limits.randomWriteWeight) return "randomWords";
    if (tally.randomBits <= limits.randomWriteBits) return "randomBits";
    const words = blockWriteWords(blockWords, stretches, this.longDeviceFields);
    return stretches <= limits.blocks && words <= limits.writeWords ? "blocks" : undefined;
  }

  private randomWordWrite(): Request {
    const words = this.stretches.flatMap((stretch): PointValue[] => {
      const { device, number } = headOf(stretch);
      const onBits = stretch.area.width === 1;
      const data = onBits ? packBits(dataOf(stretch)) : dataOf(stretch);
      return Array.from(data, (value, i) => ({ device, number: number + i * (onBits ? 16 : 1), value }));
    });
    const paired = words.splice(words.length - this.tally.pairedWords);
    const dwords = paired
      .map((low, i) => ({ ...low, value: low.value + (paired[i + 1]?.value ?? 0) * 0x10000 }))
      .filter((_, i) => i % 2 === 0);
    return { op: "writeRandomWords", words, dwords };
  }
}

function tallyWith(tally: Tally, { area, start, data }: WritePiece, adjoins: boolean): Tally {
  const onBits = area.width === 1;
  const wholeWords = area.scatters && (!onBits || (start % 16 === 0 && data.length % 16 === 0));
  const words = onBits ? Math.floor(data.length / 16) : data.length;
  return {
    stretches: tally.stretches + (adjoins ? 0 : 1),
    batchRoom: tally.batchRoom - data.length,
    randomBits: onBits && area.via === undefined ? tally.randomBits + data.length : Infinity,
    randomWords: wholeWords ? tally.randomWords + words : Infinity,
    pairedWords: words % 2 === 0 ? tally.pairedWords + words : words - 1,
    blockWords: wholeWords && !onBits ? tally.blockWords + words : Infinity,
  };
}

/** R is a window on ZR. */
function mayAlias(a: Area, b: Area): boolean {
  return a.key === b.key || [a, b].every(({ device }) => device === "R" || device === "ZR");
}

function headOf({ area, start }: Stretch): Point {
  return area.width === 1 ? pointAt(area, start) : pointAtWord(area, start);
}

function dataOf({ start, end, pieces }: Stretch): Uint16Array {
  const data = new Uint16Array(end - start);
  for (const piece of pieces) data.set(piece.data, piece.start - start);
  return data;
}
