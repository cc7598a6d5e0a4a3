// The shared codecs put the low word first, and a text's first character in the low byte.
import type { PlcValue } from "../plc/port";
import { elementBits } from "../plc/values/data-types";
import { decodeAt } from "../plc/values/decode-value";
import { encodeValue } from "../plc/values/encode-value";
import { unpackBits } from "../plc/values/bits";
import { sizeOf, TABLES, type ModbusAddress } from "./address";
import type { WordOrder } from "./settings";

export function dependsOnOrder(address: ModbusAddress): boolean {
  return address.type === "STRING" || (address.type !== "WSTRING" && elementBits(address) > 16);
}

function needsTurning(address: ModbusAddress, order: WordOrder): boolean {
  return order === "high-first" && dependsOnOrder(address);
}

/** From one order to the other, in place. A CPU that has the high word first has the high byte first in a text too. */
function turn(address: ModbusAddress, words: Uint16Array): Uint16Array {
  if (address.type === "STRING") words.forEach((word, at) => (words[at] = (word << 8) | (word >>> 8)));
  else {
    const size = elementBits(address) / 16;
    for (let at = 0; at < words.length; at += size) words.subarray(at, at + size).reverse();
  }
  return words;
}

/** The value that begins at `at` in a reply's elements. Throws if they hold no value of the type. */
export function valueIn(
  elements: Uint16Array,
  at: number,
  address: ModbusAddress,
  order: WordOrder,
): PlcValue {
  const { table, count, bit = 0 } = address;
  if (TABLES[table].width === 1)
    return count === 1 ? elements[at] === 1 : Array.from(elements.subarray(at, at + count), Boolean);
  if (!needsTurning(address, order)) return decodeAt(address, elements, at * 16 + bit);
  return decodeAt(address, turn(address, elements.slice(at, at + sizeOf(address))), 0);
}

/** One element for each register or coil of the address. Throws if the value does not fit. */
export function elementsOf(value: unknown, address: ModbusAddress, order: WordOrder): Uint16Array {
  const words = encodeValue(address, value);
  if (TABLES[address.table].width === 1) return unpackBits(words, 0, address.count);
  return needsTurning(address, order) ? turn(address, words) : words;
}
