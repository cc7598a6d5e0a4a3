import type { Notation } from "../plc/notation";
import { formatAddress, NodeAddressing, type NodePoint } from "./address";

const WORD_BITS = 16;
/** The last number in a node's own name. A namespace's number, a GUID and Base64 are not counted on. */
const NUMBERED_NAME = /^((?:(?:ns=\d+;|nsu=[^;]+;)?[is]=|.*\/(?:\d+:)?(?!\d*:)(?=[^/]*$)).*?)(\d+)(\D*)$/s;

const addressing = new NodeAddressing();

/** Only the server knows a node's width, so an address counts on in its last number, and never carries over. */
function counterOf(point: NodePoint): { value: number; at(value: number): NodePoint } | undefined {
  const { node, index, bit } = point;

  if (bit !== undefined) return { value: bit, at: (value) => ({ ...point, bit: value }) };
  if (index !== undefined) return { value: index, at: (value) => ({ ...point, index: value }) };
  const [, head, digits = "", tail = ""] = NUMBERED_NAME.exec(node) ?? [];
  if (head === undefined) return undefined;
  const width = digits.startsWith("0") ? digits.length : 0;
  return {
    value: Number(digits),
    at: (value) => ({ ...point, node: head + String(value).padStart(width, "0") + tail }),
  };
}

export const OPCUA_NOTATION: Notation<NodePoint> = {
  isNumbered: false,
  format: formatAddress,
  spanOf: (point: NodePoint) => addressing.spanOf(point),
  endsOf({ start, end }, within) {
    const cell = { ...within, count: 1, index: undefined, bit: undefined };
    const sizeOf = (part: Partial<NodePoint>): number => addressing.spanOf({ ...cell, ...part }).end;
    if (end - start === sizeOf({})) return [within.node, within.node];
    const [element, oneBit] = [sizeOf({ index: 0 }), sizeOf({ bit: 0 })];
    const isWhole = start % element === 0 && end % element === 0;
    const name = (at: number): string =>
      formatAddress({
        ...cell,
        index: within.index === undefined && at < element ? undefined : Math.floor(at / element),
        bit: isWhole ? undefined : (at % element) / oneBit,
      });
    return [name(start), name(end - oneBit)];
  },
  after(point) {
    const counter = counterOf(point);
    return counter?.at(counter.value + point.count);
  },
  bitOf(word, bit) {
    const { node, index = 0 } = word;
    if (!word.isWords) return { ...word, bit };
    return { node, index: index + Math.floor(bit / WORD_BITS), bit: bit % WORD_BITS, type: "BOOL", count: 1 };
  },
  bitsBetween(first, last) {
    const [from, to] = [counterOf(first), counterOf(last)];
    const isOne = formatAddress(first) === formatAddress(last);
    if (isOne && first.count === 1) return { count: 1, at: () => first };
    if (!from || !to || first.count > 1 || formatAddress(from.at(to.value)) !== formatAddress(last))
      throw new Error(
        `${formatAddress(first)} and ${formatAddress(last)} must differ only in their last number. Fill one run at a time.`,
      );
    return { count: to.value - from.value + 1, at: (index) => from.at(from.value + index) };
  },
};
