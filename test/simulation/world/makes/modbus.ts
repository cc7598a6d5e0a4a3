import { parseAddress, sizeOf } from "../../../../lib/modbus/address";
import { packerAddresses } from "../../../support/case-packer";
import { ModbusDevice, modbusEnd } from "../../../support/modbus-device";
import { Plc } from "../plc";
import { AT, LINK_TAGS } from "../programs";

const DEVICE_FAILURE = 4;

/** Word n is register n, and bit n is coil n. Only the link's lie elsewhere: where its layout for Modbus has them. */
export class ModbusPlc extends Plc<Buffer, Buffer> {
  private readonly device = new ModbusDevice();
  private readonly registers = this.device.tables.HR;
  private readonly coils = this.device.tables.C;
  private readonly moved = new Map<number, number>();
  private readonly take: (bytes: Buffer) => void;
  private reply!: Buffer;

  constructor(
    role: string,
    unitId: number,
    private readonly isRtu: boolean,
  ) {
    super();
    const { tag } = packerAddresses("modbus", role);
    for (const [name, number] of Object.entries(LINK_TAGS).filter(([name]) => tag(name))) {
      const address = parseAddress(tag(name));
      // The high word comes first.
      for (let word = 0; word < sizeOf(address); word++)
        this.moved.set(number + word, address.number + sizeOf(address) - 1 - word);
    }
    this.device.refuses = (code) => (code > 4 && this.refusesWrites ? DEVICE_FAILURE : undefined);
    this.take = modbusEnd({ [unitId]: this.device }, isRtu, (reply) => (this.reply = reply));
  }

  answer(bytes: Buffer) {
    this.device.requests.length = 0;
    this.take(bytes);
    return this.reply;
  }

  writes(request: Buffer, word?: number) {
    const pdu = request.subarray(this.isRtu ? 1 : 7);
    if (word === undefined) return pdu[0] > 4;
    const offset = this.registerOf(word) - pdu.readUInt16BE(1);
    return pdu[0] === 6 ? offset === 0 : pdu[0] === 16 && offset >= 0 && offset < pdu.readUInt16BE(3);
  }

  d = (number: number) => this.registers[this.registerOf(number)];
  setD = (number: number, value: number) => void (this.registers[this.registerOf(number)] = value);
  m = (number: number) => (number === AT.commandBit ? this.d(number) : this.coils[number]) !== 0;

  setM(number: number, on: boolean) {
    if (number === AT.commandBit) this.setD(number, Number(on));
    else this.coils[number] = Number(on);
  }

  protected clear() {
    this.registers.fill(0);
    this.coils.fill(0);
  }

  private registerOf(word: number) {
    return this.moved.get(word) ?? word;
  }
}
