import type { Address } from "../address";
import { copyBits, packBits, wordsFor } from "../../plc/values/bits";
import { elementBits } from "../../plc/values/data-types";
import { decodeAt, type PlcValue } from "../values";
import type { Request } from "../frames/messages";
import { type Limits, limitsOf } from "../series";
import { isSerialLine, type LineSettings } from "../settings";
import { locate, pointAtWord } from "./area";
import { packReads } from "./pack-reads";
import { batchWords, type Bundle, type Run } from "./read-runs";

export interface ReadItem {
  name: string;
  address: Address;
}

/** Bits of an item that one request brings. An item that fits in a request has just one. */
interface Slice {
  item: ReadItem;
  firstBit: number;
  bitCount: number;
  /** Where they stand in the image. */
  position: number;
}

export interface ReadStep {
  request: Request;
  items: ReadItem[];
  /** Where its words begin in the image. */
  offset: number;
  /** For a random read, the place of each word of the reply after `offset`. */
  order?: number[];
}

/** The requests for some items, and where each item stands in the image that their replies fill. */
export class ReadLayout {
  readonly steps: ReadStep[] = [];
  private readonly slices = new Map<ReadItem, Slice[]>();
  private readonly image: Uint16Array;

  /** Items of different groups never share a request. `portion` caps the words of one, below the port's limits. */
  constructor(groups: readonly (readonly ReadItem[])[], settings: LineSettings, portion = Infinity) {
    const limits =
      portion < Infinity ? cappedAt(portion, groups.flat(), limitsOf(settings)) : limitsOf(settings);
    let offset = 0;
    for (const group of groups) {
      const runs = group.flatMap((item) => this.runsOf(item, limits));
      for (const bundle of packReads(runs, limits, isSerialLine(settings))) {
        const items = new Set(bundle.runs.flatMap(({ members }) => members.map(({ item }) => item)));
        this.steps.push({ ...requestFor(bundle), items: [...items], offset });
        for (const { start, end, members } of bundle.runs) {
          for (const slice of members) slice.position = (offset - start) * 16 + slice.firstBit;
          offset += end - start;
        }
      }
    }
    for (const [item, slices] of this.slices)
      if (slices.length > 1) this.slices.set(item, joinAdjoining(slices));
    this.image = new Uint16Array(offset);
  }

  store({ request, offset, order }: ReadStep, data: Uint16Array): void {
    const { image } = this;
    if (order) for (let i = 0; i < order.length; i++) image[offset + (order[i] ?? 0)] = data[i] ?? 0;
    else image.set(request.op === "readBits" ? packBits(data) : data, offset);
  }

  /** A function that gives the item's value from the replies stored last. */
  decoderOf(item: ReadItem): () => PlcValue {
    const slices = this.slices.get(item) ?? [];
    const [first] = slices;
    if (!first) throw new RangeError(`${item.name} is not in this layout`);
    return slices.length === 1
      ? wholeDecoder(item.address, this.image, first.position)
      : gatheringDecoder(item.address, this.image, slices, first.firstBit);
  }

  private runsOf(item: ReadItem, limits: Limits): Run<Slice>[] {
    const { area, firstBit, bitCount } = locate(item.address);
    const room = batchWords(area, limits) * 16;
    const element = elementBits(item.address);
    // A list too long for one request is cut between elements, and only an overlong string inside one.
    const cut = element === 1 || element > room ? 16 : element;
    const size = (firstBit % 16) + bitCount <= room ? bitCount : cut;
    const slices = Array.from({ length: Math.ceil(bitCount / size) }, (_, i) => ({
      item,
      firstBit: firstBit + i * size,
      bitCount: Math.min(size, bitCount - i * size),
      position: 0,
    }));
    this.slices.set(item, slices);
    return slices.map((slice) => ({
      area,
      start: Math.floor(slice.firstBit / 16),
      end: Math.ceil((slice.firstBit + slice.bitCount) / 16),
      members: [slice],
    }));
  }
}

function wholeDecoder(address: Address, image: Uint16Array, position: number): () => PlcValue {
  return () => decodeAt(address, image, position);
}

function gatheringDecoder(
  address: Address,
  image: Uint16Array,
  slices: readonly Slice[],
  start: number,
): () => PlcValue {
  const gathered = wordsFor(locate(address).bitCount);
  return () => {
    for (const { position, firstBit, bitCount } of slices)
      copyBits(image, position, gathered, firstBit - start, bitCount);
    return decodeAt(address, gathered, 0);
  };
}

/** The cap never cuts a text in two, which could then be half old and half new. */
function cappedAt(portion: number, items: readonly ReadItem[], limits: Limits): Limits {
  const words = items.reduce(
    (most, { address }) => Math.max(most, Math.ceil(elementBits(address) / 16)),
    portion,
  );
  return {
    ...limits,
    readWords: Math.min(limits.readWords, words),
    readBitWords: Math.min(limits.readBitWords, words),
    readBits: Math.min(limits.readBits, words * 4),
    // A point of a random read has four bytes in the request, and up to four in the reply.
    randomReadPoints: Math.min(limits.randomReadPoints, Math.floor(words / 4)),
  };
}

function joinAdjoining(slices: readonly Slice[]): Slice[] {
  const joined: Slice[] = [];
  for (const slice of slices) {
    const last = joined.at(-1);
    if (last && last.position + last.bitCount === slice.position) last.bitCount += slice.bitCount;
    else joined.push(slice);
  }
  return joined;
}

function requestFor({ command, runs }: Bundle<Slice>): Pick<ReadStep, "request" | "order"> {
  if (command === "random") return randomRead(runs);
  const blocks = runs.map(({ area, start, end }) => ({ ...pointAtWord(area, start), count: end - start }));
  const [block] = blocks;
  if (command === "blocks" || !block) return { request: { op: "readBlocks", blocks } };
  const { count, ...head } = block;
  const inBitUnits = runs.some(({ area }) => area.width === 1 && !area.scatters);
  return {
    request: inBitUnits ? { op: "readBits", head, count: count * 16 } : { op: "readWords", head, count },
  };
}

function randomRead(runs: readonly Run<Slice>[]): Pick<ReadStep, "request" | "order"> {
  const request: Request = { op: "readRandom", words: [], dwords: [] };
  const wordPlaces: number[] = [];
  const dwordPlaces: number[] = [];
  for (const { area, start, end } of runs) {
    for (let word = start; word < end; word += 2) {
      const place = wordPlaces.length + dwordPlaces.length;
      const isPair = word + 1 < end;
      (isPair ? request.dwords : request.words).push(pointAtWord(area, word));
      if (isPair) dwordPlaces.push(place, place + 1);
      else wordPlaces.push(place);
    }
  }
  return { request, order: [...wordPlaces, ...dwordPlaces] };
}
