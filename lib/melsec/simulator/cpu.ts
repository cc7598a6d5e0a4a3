import { formatPoint } from "../address";
import { unpackBits, wordsFor } from "../../plc/values/bits";
import { decodeAt, type PlcScalar } from "../values";
import { DEVICE_NAMES, DEVICES, LONG_TIMER_WORDS, pointAt } from "../devices";
import { endCodeFor, type RefusalReason } from "../refusals";
import { type Incoming, NO_DATA, type Reply, type Request } from "../frames/messages";
import { MODEL_NAME_LENGTH } from "../frames/data-length";
import { characterCodes } from "../frames/reply-data";
import { pointWidth } from "../series";
import type { LineSettings } from "../settings";
import { type Access, accessesOf } from "./accesses";
import { DeviceMemory } from "./memory";
import { type DeviceSizes, MODELS } from "./models";
import { type ClientState, PasswordLock } from "./password-lock";
import { portRefusal } from "./port-rules";

export interface CpuOptions {
  /** False refuses every write in RUN, as a CPU does until online change is enabled. Default true. */
  onlineChange?: boolean;
  /** Locks the port until a client sends this remote password. */
  password?: string;
  /** Points by device, over the series' defaults. `{ D: 77824 }` gives an L02 extended D. */
  deviceSizes?: DeviceSizes;
}

interface Outcome {
  reply: Reply;
  written: readonly Access[];
}

const TYPE_BY_WIDTH = { 1: "BOOL", 16: "INT", 32: "DINT" } as const;

/** Answers requests from its memory. A refused request changes nothing. */
export class SimulatedCpu {
  readonly memory: DeviceMemory;
  onlineChange: boolean;
  private readonly lock: PasswordLock;

  constructor(
    private readonly settings: LineSettings,
    options: CpuOptions,
  ) {
    this.memory = new DeviceMemory(settings.series, options.deviceSizes);
    this.onlineChange = options.onlineChange ?? true;
    this.lock = new PasswordLock(options.password ?? "", settings);
  }

  execute({ request, longDeviceFields = false }: Incoming, client: ClientState): Outcome {
    if (typeof request === "string") return this.refuse(request);
    const locked = this.lock.refusal(request, client);
    if (locked) return { reply: { endCode: locked, data: NO_DATA }, written: [] };
    const accesses = accessesOf(request);
    const refusal =
      portRefusal(request, accesses, longDeviceFields, this.settings) ?? this.rangeRefusal(accesses);
    if (refusal) return this.refuse(refusal);
    if (!request.op.startsWith("write"))
      return { reply: { endCode: 0, data: this.answer(request, accesses) }, written: [] };
    if (!this.onlineChange && this.memory.isRunning) return this.refuse("onlineChange");
    for (const { head, bitCount, data = NO_DATA } of accesses) this.memory.write(head, bitCount, data);
    return { reply: { endCode: 0, data: NO_DATA }, written: accesses };
  }

  /** Each point that was written, by its address, as its default type. */
  describe(written: readonly Access[]): Record<string, PlcScalar> {
    const { series } = this.settings;
    const values: Record<string, PlcScalar> = {};
    for (const { head, bitCount, data = NO_DATA } of written) {
      const { device, number } = head;
      const width = pointWidth(head, series);
      const list = decodeAt(
        { series, device, number, type: TYPE_BY_WIDTH[width], count: bitCount / width },
        data,
        0,
      );
      [list].flat().forEach((value, i) => (values[formatPoint(pointAt(head, number + i), series)] = value));
    }
    return values;
  }

  private rangeRefusal(accesses: readonly Access[]): RefusalReason | undefined {
    const beyond = accesses.find(({ head, bitCount }) => !this.memory.holds(head, bitCount));
    if (!beyond) return undefined;
    return beyond.head.via !== undefined && this.memory.sizeOf(beyond.head) === 0 ? "module" : "range";
  }

  /** Each long timer comes as its value, a word with its coil and contact, and a word of the system's. */
  private longTimers({ head, bitCount }: Access): Uint16Array {
    const data = new Uint16Array((bitCount / 32) * LONG_TIMER_WORDS);
    const parts = DEVICE_NAMES.filter((device) => DEVICES[device].timer?.words === head.device);
    for (let i = 0; i < bitCount / 32; i++) {
      for (const device of parts) {
        const bit = DEVICES[device].timer?.bit;
        const at = i * LONG_TIMER_WORDS * 16 + (bit === undefined ? 0 : 32 + bit);
        this.memory.read({ device, number: head.number + i }, bit === undefined ? 32 : 1, data, at);
      }
    }
    return data;
  }

  private answer(request: Request, accesses: readonly Access[]): Uint16Array {
    if (request.op === "loopback") return characterCodes(request.text);
    if (request.op === "readModel") {
      const { name, code } = MODELS[this.settings.series];
      return Uint16Array.of(...characterCodes(name.padEnd(MODEL_NAME_LENGTH)), code);
    }
    const [first] = accesses;
    if (request.op === "readWords" && first && DEVICES[first.head.device].timer)
      return this.longTimers(first);
    const data = wordsFor(accesses.reduce((bits, { bitCount }) => bits + bitCount, 0));
    let at = 0;
    for (const { head, bitCount } of accesses) {
      this.memory.read(head, bitCount, data, at);
      at += bitCount;
    }
    return request.op === "readBits" ? unpackBits(data, 0, at) : data;
  }

  private refuse(reason: RefusalReason): Outcome {
    return { reply: { endCode: endCodeFor(reason, this.settings), data: NO_DATA }, written: [] };
  }
}
