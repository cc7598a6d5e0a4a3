import { resolveSettings } from "../../../../lib/melsec";
import { codecFor } from "../../../../lib/melsec/frames/codec";
import { SimulatedCpu } from "../../../../lib/melsec/simulator/cpu";
import { RequestReader } from "../../../../lib/melsec/simulator/request-reader";
import { Plc } from "../plc";

/** An L02's memory and its Ethernet port. The frames are the product's simulator's, which other tests check. */
export class MelsecPlc extends Plc<Buffer, Buffer> {
  private readonly settings = resolveSettings({ host: "127.0.0.1" });
  private readonly cpu = new SimulatedCpu(this.settings, {});
  private readonly reader = new RequestReader(codecFor(this.settings), true);
  private readonly word = new Uint16Array(1);

  answer(bytes: Buffer): Buffer {
    const [incoming] = this.reader.take(bytes);
    this.cpu.onlineChange = !this.refusesWrites;
    return incoming.frameReply(this.cpu.execute(incoming, { unlocked: true }).reply);
  }

  writes(request: Buffer, word?: number) {
    if (request[12] !== 0x14) return false;
    return word === undefined || request.includes(Buffer.of(word & 0xff, word >> 8, 0, 0xa8));
  }

  m = (number: number) => this.read("M", number, 1) === 1;
  d = (number: number) => this.read("D", number, 16);
  setM = (number: number, on: boolean) => this.write("M", number, 1, Number(on));
  setD = (number: number, value: number) => this.write("D", number, 16, value);

  protected clear() {
    this.cpu.memory.clear();
  }

  private read(device: "M" | "D", number: number, bits: number) {
    this.word[0] = 0;
    this.cpu.memory.read({ device, number }, bits, this.word);
    return this.word[0];
  }

  private write(device: "M" | "D", number: number, bits: number, value: number) {
    this.word[0] = value;
    this.cpu.memory.write({ device, number }, bits, this.word);
  }
}
