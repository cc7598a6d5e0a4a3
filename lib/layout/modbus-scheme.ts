import { HANDSHAKES, isInArray, MODE, STATE } from "../link/slot";
import { sizeOf, TABLES, type ModbusAddress } from "../modbus/address";
import { MODBUS_NOTATION } from "../modbus/notation";
import type { Tag } from "../packml/tags/catalog";
import type { DataType } from "../plc/port";
import { MODBUS_BASES } from "./bases";
import { isInSmallLayout } from "./essential";
import { assertHolds, MESSAGE_LENGTH, PLC_TYPES } from "./own-address";
import { describeSlot } from "./ranges";
import type { Resolver, Scheme } from "./scheme";

/** One register each, so that a wrong word order cannot make another state or command of them. */
const NARROW = [STATE, MODE, "Status.StateRequested", ...HANDSHAKES.map(({ number }) => number)];

/** A bit has a whole register: many devices cannot write one bit of a word, and coils would cost a request more. */
function typeOf({ name, path, type }: Tag): DataType {
  return path[0] === "Link" || type === "bool" || NARROW.includes(name) ? "INT" : PLC_TYPES[type][0];
}

/** What every cycle reads comes first, so that it shares one request with the words just below the base. */
function rankOf(tag: Tag): number {
  const [group, member] = tag.path;
  if (!isInArray(tag)) return 0;
  if (group !== "Admin") return group === "Command" ? 2 : 3;
  return String(member).endsWith("Count") ? 1 : 4;
}

/** One run of registers, which holds only numbers. Saved layouts depend on its order and its types. */
export function modbusScheme(addressing: Resolver): Scheme<ModbusAddress> {
  const resolve = (text: string): ModbusAddress => addressing.resolve(text) as ModbusAddress;
  return {
    make: "modbus",
    bases: MODBUS_BASES,
    isPacked: true,
    notation: MODBUS_NOTATION,
    baseOf: () => "registers",
    isInArea: (tag, { role }) => tag.type !== "string" && isInSmallLayout(tag, role),
    rankOf,
    runFrom(start) {
      const { table, type, count, number: first } = resolve(start);
      if (type !== "INT" || count > 1)
        throw new Error(`give only its first register, such as HR2000, not ${start}.`);
      let number = first;
      return (tag) => {
        const at = (typeText: string): ModbusAddress => resolve(`${table}${number}:${typeText}`);
        const length = tag.length ?? MESSAGE_LENGTH;
        const isText = tag.type === "string";
        const address = at(isText ? `STRING(${length})` : typeOf(tag));
        const footprint = isText ? at(`STRING(${length + 1})`) : address;
        number += sizeOf(footprint);
        return { address, footprint };
      };
    },
    ownAddress(tag, text) {
      const address = resolve(text);
      assertHolds(tag, address, text, (type) =>
        type === "BOOL" ? "C500 or HR500:INT" : `HR500:${type === "STRING" ? "STRING(32)" : type}`,
      );
      return address;
    },
    assertWritable({ writes }) {
      const input = writes.find(({ address }) => !TABLES[address.table].isWritable);
      if (input)
        throw new Error(
          `${describeSlot(input, MODBUS_NOTATION)} is an input, which Modbus cannot write. Give it a holding register or a coil, or leave it out.`,
        );
    },
  };
}
