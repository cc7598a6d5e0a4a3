import { copyBits, wordsFor } from "../../plc/values/bits";
import type { DeviceName, Point } from "../devices";
import { pointWidth, SERIES, type SeriesName } from "../series";
import { type DeviceSizes, MODELS, moduleSize } from "./models";

const SD203: Point = { device: "SD", number: 203 };
const M8000: Point = { device: "M", number: 8000 };
const FX3U_TYPE = 16_300;
const LAST_R = 32_767;
/** Devices that are another way to reach the same memory. */
const WINDOWS: Partial<Record<DeviceName, DeviceName>> = { DX: "X", DY: "Y", R: "ZR" };

/** The devices of a simulated CPU. Callers ask `holds` before they read or write. */
export class DeviceMemory {
  private readonly sizes: DeviceSizes;
  private readonly stores = new Map<string, Uint16Array>();

  constructor(
    private readonly series: SeriesName,
    sizes: DeviceSizes = {},
  ) {
    this.sizes = { ...MODELS[series].sizes, ...sizes };
    this.clear();
  }

  /** By the CPU's own special devices, so that setting those switches it to STOP. */
  get isRunning(): boolean {
    const status = new Uint16Array(1);
    this.read(this.series === "FX3" ? M8000 : SD203, this.series === "FX3" ? 1 : 4, status);
    return status[0] === (this.series === "FX3" ? 1 : 0);
  }

  sizeOf({ device, via }: Omit<Point, "number">): number {
    if (via !== undefined) return moduleSize(device, via);
    const size = this.sizes[device] ?? this.sizes[this.storeName(device)] ?? 0;
    return device === "R" ? Math.min(size, LAST_R + 1, this.sizes[this.storeName(device)] ?? 0) : size;
  }

  holds(head: Point, bitCount: number): boolean {
    const { device, number } = head;
    const end = number + Math.ceil(bitCount / pointWidth(head, this.series));
    const boundary = SERIES[this.series].boundaries[device] ?? 0;
    const [gapStart, gapEnd] = MODELS[this.series].gaps?.[device] ?? [boundary, boundary];
    return end <= this.sizeOf(head) && (end <= gapStart || number >= gapEnd);
  }

  /** Copies bits out, to the bit position `at` of `target`. */
  read(head: Point, bitCount: number, target: Uint16Array, at = 0): void {
    copyBits(this.store(head), this.position(head), target, at, bitCount);
  }

  /** `skip` passes over the first bits of both, for a bit of a word. */
  write(head: Point, bitCount: number, source: Uint16Array, skip = 0): void {
    copyBits(source, skip, this.store(head), this.position(head) + skip, bitCount);
  }

  clear(): void {
    this.stores.clear();
    if (this.series !== "FX3") return;
    this.write(M8000, 1, Uint16Array.of(1));
    this.write({ device: "D", number: 8101 }, 16, Uint16Array.of(FX3U_TYPE));
  }

  private position(head: Point): number {
    return head.number * pointWidth(head, this.series);
  }

  private storeName(device: DeviceName): DeviceName {
    const behind = WINDOWS[device];
    return behind && SERIES[this.series].devices.includes(behind) ? behind : device;
  }

  private store(head: Point): Uint16Array {
    const device = this.storeName(head.device);
    const key = head.via === undefined ? device : `${head.via}${device}`;
    let store = this.stores.get(key);
    if (!store) {
      const size = Math.max(this.sizeOf({ ...head, device }), this.sizeOf(head));
      this.stores.set(key, (store = wordsFor(size * pointWidth({ device, number: size - 1 }, this.series))));
    }
    return store;
  }
}
