import type { TagValue } from "../packml";
import { isCount } from "../packml/tags/counts";
import { toTagValue } from "../packml/tags/values";
import { typeOf } from "../plc/points";
import type { PlcValue, Port, WriteItem } from "../plc/port";
import type { Slot } from "./slot";

const MOST_REAL_DIGITS = 9;

/** The shortest decimal that is the same REAL, so that 0.1 does not arrive as 0.10000000149. */
function tidyReal(real: number): number {
  for (let digits = 1; digits < MOST_REAL_DIGITS; digits++) {
    const short = Number(real.toPrecision(digits));
    if (Math.fround(short) === real) return short;
  }
  return real;
}

/** The width at which a counter in this slot wraps, where that is a power of two. */
export function counterBitsOf(port: Port, { address }: Slot): 16 | 32 | undefined {
  const type = typeOf(port, address);
  if (type === "INT" || type === "UINT") return 16;
  return type === "DINT" || type === "UDINT" ? 32 : undefined;
}

/** What the PLC holds, as the tag's value. Throws if the tag cannot take it. */
export function fromPlc(port: Pick<Port, "learntType">, { tag, address }: Slot, value: PlcValue): TagValue {
  if (typeof value === "string") return value.slice(0, tag.length);
  if (typeof value !== "number") return toTagValue(tag, value);
  if (tag.type === "bool") return value !== 0;
  const type = typeOf(port, address);
  if (isCount(tag) && type === "INT" && Number.isInteger(value)) return value & 0xffff;
  if (tag.type === "bits") return type === "INT" ? value & 0xffff : value >>> 0;
  return toTagValue(tag, type === "REAL" ? tidyReal(value) : value);
}

function plcValueOf(port: Port, { tag, address }: Slot, value: TagValue): number | string {
  if (typeof value === "string") return port.fitText(address, value);
  const number = Number(value);
  if (tag.type === "date") return Math.floor(number / 1000);
  const type = typeOf(port, address);
  if (tag.type === "bits" && type === "DINT") return number | 0;
  if (tag.type === "bits" && type === "INT" && number <= 0xffff) return (number << 16) >> 16;
  return type === "REAL" || type === "LREAL" ? number : Math.round(number);
}

/** The write that gives a slot this value. Throws if it does not fit, so that it spoils no other write. */
export function toPlc(port: Port, slot: Slot, value: TagValue): WriteItem {
  const item = { name: slot.tag.name, address: slot.footprint, value: plcValueOf(port, slot, value) };
  port.checkValue(item.address, item.value);
  return item;
}
