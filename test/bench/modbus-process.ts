// A Modbus TCP device in a process of its own. Each holding register holds its own number, so that a read can be checked.
import { ModbusDevice, serveModbus } from "../support/modbus-device";

/** It works out each reply only once, since a slow device would flatter the client. */
class QuickDevice extends ModbusDevice {
  private readonly replies = new Map<number, Buffer | undefined>();

  override answer(pdu: Buffer) {
    const key = pdu.readUIntBE(0, 5);
    if (!this.replies.has(key)) this.replies.set(key, super.answer(pdu));
    return this.replies.get(key);
  }
}

const device = new QuickDevice();
device.tables.HR.forEach((_, number, registers) => (registers[number] = number));
process.on("disconnect", () => process.exit());
void serveModbus({ 1: device }).then(({ port }) => process.send!({ port }));
