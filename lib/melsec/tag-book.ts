import { NamedPoints } from "../plc/named-points";
import type { Addressing, Span } from "../plc/port";
import { formatAddress, formatPoint, parseAddress, type Address } from "./address";
import type { TextCodePage } from "../plc/values/code-pages";
import { elementBits, inCodePage } from "../plc/values/data-types";
import type { DeviceName } from "./devices";
import { pointWidth, type SeriesName } from "./series";
import type { Tag } from "./tag-files/types";

/** Other names for the same memory. */
const ALIASES: Partial<Record<DeviceName, DeviceName>> = { R: "ZR", DX: "X", DY: "Y" };

export function spanOf(address: Address): Span {
  const { device, series, number, bit = 0, count } = address;
  const memory = formatPoint({ ...address, device: ALIASES[device] ?? device, number: 0 }, series);
  const start = number * pointWidth(address, series) + bit;
  return { memory, start, end: start + count * elementBits(address) };
}

/** An address's last word, or its last bit on a bit device. */
export function lastPointAt(address: Address): Address {
  const width = pointWidth(address, address.series);
  const type = width === 1 ? "BOOL" : width === 16 ? "INT" : "DINT";
  const { series, device, via } = address;
  return { series, device, via, number: Math.floor((spanOf(address).end - 1) / width), type, count: 1 };
}

/** A MELSEC connection's tags and addresses. */
export class TagBook extends NamedPoints<Address> implements Addressing {
  constructor(
    tags: readonly Tag[],
    private readonly series: SeriesName,
    private readonly codePage: TextCodePage = "Latin-1",
  ) {
    super(tags);
  }

  format(address: Address): string {
    return formatAddress(address);
  }

  spanOf(address: Address): Span {
    return spanOf(address);
  }

  wordsAt(first: Address, count: number): Address {
    const { series } = first;
    this.checkWord(first, count, pointWidth(first, series) === 16, "D500");
    return parseAddress(formatAddress({ ...first, type: "UINT", count }), series);
  }

  protected parse(text: string): Address {
    return inCodePage(parseAddress(text, this.series), this.codePage);
  }
}
