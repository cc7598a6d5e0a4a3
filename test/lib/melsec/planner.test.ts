import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  addressSpan,
  decodeValue,
  encodeValue,
  type LineSettings,
  limitsOf,
  MelsecClient,
  parseAddress,
} from "../../../lib/melsec";
import { wordsFor } from "../../../lib/plc/values/bits";
import { runWrite } from "../../../lib/melsec/client/run-write";
import type { Request } from "../../../lib/melsec/frames/messages";
import { locate } from "../../../lib/melsec/planner/area";
import { ReadLayout } from "../../../lib/melsec/planner/read-layout";
import { planWrite } from "../../../lib/melsec/planner/write-group";
import { accessesOf } from "../../../lib/melsec/simulator/accesses";
import { SimulatedCpu } from "../../../lib/melsec/simulator/cpu";
import { settingsOf, title } from "./rig";

const spread = (count: number, make: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => make(i));
const itemsOf = (texts: string[], { series }: LineSettings) =>
  texts.map((name) => ({ name, address: parseAddress(name, series) }));

function readOps(texts: string[], line: object = {}) {
  const settings = settingsOf(line);
  return new ReadLayout([itemsOf(texts, settings)], settings).steps.map(({ request }) => request.op);
}

describe("reads", () => {
  it.each<[string, number, string[], object?]>([
    ["no tags", 0, []],
    ["960 words", 1, ["D0,960"]],
    ["960 tags side by side", 1, spread(960, (i) => `D${i}`)],
    ["961 words", 2, ["D0,961"]],
    ["300 scattered words", 2, spread(300, (i) => `D${i * 37}`)],
    ["192 scattered DINTs", 1, spread(192, (i) => `D${i * 60}:DINT`)],
    ["192 scattered pairs of words", 1, spread(384, (i) => `D${(i >> 1) * 60 + (i & 1)}`)],
    ["words and bits of several devices", 1, ["D0", "W100", "M8100,16", "X1A", "ZR5000:REAL,4"]],
    ["a dense range beside scattered words", 2, ["D0,900", ...spread(190, (i) => `D${2000 + i * 50}`)]],
    ["two long lists, cut where it suits", 2, ["D0,1000", "D1000,920"]],
    ["overlapping lists, each whole", 2, ["D0,900", "D500,900"]],
    ["8192 bits", 1, ["M0,8192"]],
    ["five ranges without block reads", 2, spread(5, (i) => `D${i * 2000},120`)],
    ["five ranges with block reads", 1, spread(5, (i) => `D${i * 2000},120`), { commModule: true }],
    ["960 words on the CPU's serial port", 2, ["D0,960"], { transport: "serial" }],
    ["130 words on an FX3", 3, ["D0,130"], { series: "FX3" }],
    ["both kinds of FX3 counter", 2, ["CN199", "CN200"], { series: "FX3" }],
    ["10,000 tags", 11, spread(10_000, (i) => `D${i}`)],
  ])("%s: %i requests", (_, count, texts, line) => {
    const client = new MelsecClient(settingsOf(line));
    expect(client.planRead(itemsOf(texts, client.settings)).requestCount).toBe(count);
  });

  it("uses one batch read where one suffices, unless it wastes a serial line's time", () => {
    expect(readOps(["D0", "D900"])).toEqual(["readWords"]);
    expect(readOps(["D0", "D40"], { transport: "serial" })).toEqual(["readWords"]);
    expect(readOps(["D0", "D400"], { transport: "serial" })).toEqual(["readRandom"]);
  });

  it("needs no more requests for single words than the best choice of batch reads", () => {
    const cluster = fc.tuple(
      fc.nat(11_000),
      fc.integer({ min: 1, max: 260 }),
      fc.integer({ min: 2, max: 9 }),
    );
    fc.assert(
      fc.property(fc.array(cluster, { maxLength: 4 }), (clusters) => {
        const numbers = clusters.flatMap(([start, count, step]) =>
          Array.from({ length: count }, (_, i) => (start + i * step) * 2),
        );
        const words = [...new Set(numbers)].sort((a, b) => a - b);
        const after = words.map((word) => words.findLastIndex((other) => other < word + 960) + 1);
        // left[i]: the fewest words from i on that so many batch reads leave to random reads.
        let left = [...words.keys(), words.length].map((i) => words.length - i);
        let fewest = Infinity;
        for (let batches = 0; batches < 8; batches++) {
          fewest = Math.min(fewest, batches + Math.ceil(left[0]! / 192));
          const next = [...left];
          for (let i = words.length - 1; i >= 0; i--) next[i] = Math.min(next[i + 1]! + 1, left[after[i]!]!);
          left = next;
        }
        expect(readOps(words.map((word) => `D${word}`))).toHaveLength(fewest);
      }),
      { numRuns: 40 },
    );
  });
});

describe("writes", () => {
  it.each<[string, string[], string[], object?]>([
    ["adjoining words", ["D0", "D1:DINT", "D3,5"], ["writeWords"]],
    ["scattered words", ["D9", "D0:REAL", "W5", "K4M16"], ["writeRandomWords"]],
    ["160 scattered words", spread(160, (i) => `D${i * 2}`), ["writeRandomWords"]],
    ["137 scattered DINTs", spread(137, (i) => `D${i * 3}:DINT`), ["writeRandomWords"]],
    ["scattered bits", ["M9", "Y0", "M0,3"], ["writeRandomBits"]],
    ["data, a flag and more data", ["D0", "M0", "D1"], ["writeWords", "writeBits", "writeWords"]],
    ["a pulse", ["M0", "M0"], ["writeBits", "writeBits"]],
    ["bits of one word", ["D0.1", "D0.7"], ["writeWords"]],
    ["a pulse on a bit of a word", ["D0.1", "D0.1"], ["writeWords", "writeWords"]],
    ["two names for one register", ["R0", "ZR0.1"], ["writeWords", "writeWords"]],
    ["ranges, with block writes", ["D0,300", "D1000,300"], ["writeBlocks"], { series: "iQ-R" }],
    ["words with a gap, over 1E", ["D0", "D2"], ["writeWords", "writeWords"], { frame: "1E" }],
  ])("%s", (_, texts, ops, line) => {
    const settings = settingsOf(line);
    const items = itemsOf(texts, settings).map(({ address }) => ({
      address,
      value: new Array(address.count).fill(1),
    }));
    expect(planWrite(items, settings).map((group) => group.request().op)).toEqual(ops);
  });
});

const LINES = [
  { series: "L" },
  { series: "Q", commModule: true },
  { series: "iQ-R" },
  { transport: "serial" },
  { series: "FX3" },
];

describe.each(LINES.map((line) => [title(line), settingsOf(line)] as const))(
  "any tags on %s",
  (_, settings) => {
    const number = fc.oneof(fc.nat(40), fc.nat(4000));
    const count = fc.oneof(
      { weight: 8, arbitrary: fc.integer({ min: 1, max: 5 }) },
      fc.integer({ min: 1, max: 700 }),
    );
    const form = fc.constantFrom("D#", "D#:DINT", "R#:UINT", "D#.E", "M#", "K8M#", "K3M#", "K4M#");
    const text = fc.oneof(
      {
        weight: 10,
        arbitrary: fc
          .tuple(form, number, count)
          .map(([at, n, many]) => `${at.replace("#", String(n))},${at[0] === "K" ? (many % 90) + 1 : many}`),
      },
      fc
        .tuple(fc.constantFrom("TS", "TN"), fc.nat(200))
        .map(([device, n]) => `${device}${n},${(n % 50) + 1}`),
    );
    const tags = fc.array(text, { maxLength: 150, size: "medium" }).map((texts) => itemsOf(texts, settings));
    const noise = (length: number, seed: number) =>
      new Uint16Array(length).map((_, i) => Math.imul(i + seed, 0x9e3779b1) >>> 13);

    function filledCpu() {
      const cpu = new SimulatedCpu(settings, {});
      const sizes = [
        ["D", 7000 * 16],
        ["R", 7000 * 16],
        ["M", 7680],
        ["TS", 512],
        ["TN", 512 * 16],
      ] as const;
      sizes.forEach(([device, bits], i) =>
        cpu.memory.write({ device, number: 0 }, bits, noise(bits / 16, i * 9973)),
      );
      const execute = (request: Request) => {
        const incoming = {
          request,
          longDeviceFields: settings.series === "iQ-R",
          frameReply: () => Buffer.of(),
        };
        const { reply } = cpu.execute(incoming, { unlocked: true });
        expect(reply.endCode).toBe(0);
        return reply.data;
      };
      const dump = () =>
        sizes.map(([device, bits]) => {
          const words = wordsFor(bits);
          cpu.memory.read({ device, number: 0 }, bits, words);
          return Buffer.from(words.buffer).toString("base64");
        });
      return { memory: cpu.memory, execute, dump };
    }

    it("are read right, within the port's limits, and in one request if they fit in one", () => {
      const { memory, execute } = filledCpu();
      const limits = limitsOf(settings);
      fc.assert(
        fc.property(tags, (items) => {
          const layout = new ReadLayout([items], settings);
          for (const step of layout.steps) layout.store(step, execute(step.request));
          for (const item of items) {
            const bits = (item.address.bit ?? 0) + locate(item.address).bitCount;
            const words = wordsFor(bits);
            memory.read(item.address, bits, words);
            expect(layout.decoderOf(item)()).toEqual(decodeValue(item.address, words));
            const room =
              addressSpan(item.address).unit === "word" ? limits.readWords : limits.readBitWords - 1;
            if (words.length <= room)
              expect(layout.steps.filter((step) => step.items.includes(item))).toHaveLength(1);
          }
        }),
        { numRuns: 60 },
      );
    });

    it("are written as if one by one, and no other point is written", async () => {
      await fc.assert(
        fc.asyncProperty(tags, fc.nat(), async (list, seed) => {
          const [actual, expected] = [filledCpu(), filledCpu()];
          const given = new Set<string>();
          const items = list.map(({ address }, i) => {
            const { bitCount } = locate(address);
            const value = decodeValue(address, noise(Math.ceil(bitCount / 16) + 1, seed + i));
            expected.memory.write(address, bitCount, encodeValue(address, value), address.bit);
            const { device, start, length } = addressSpan(address);
            for (let point = start; point < start + length; point++) given.add(device + point);
            return { address, value };
          });
          await runWrite(planWrite(items, settings), settings, async (request) => {
            for (const { head, bitCount, data } of accessesOf(request)) {
              const points = data ? bitCount / (head.device === "M" || head.device === "TS" ? 1 : 16) : 0;
              expect(
                spread(points, (i) => head.device + (head.number + i)).filter((point) => !given.has(point)),
              ).toEqual([]);
            }
            return actual.execute(request);
          });
          expect(actual.dump()).toEqual(expected.dump());
        }),
        { numRuns: 40 },
      );
    });
  },
);
