// The addresses of an OPC UA server. The editor uses this too, so it asks no server, and knows no node's type.
import { quote } from "../packml/input";
import { say } from "../packml/messages/say";
import { PlcError } from "../plc/errors";
import { NamedPoints, type Tag } from "../plc/named-points";
import { isScaled } from "../plc/points";
import type { Addressing, Point, Span } from "../plc/port";

/**
 * Many servers have nodes whose own names end in `[3]` or `.3`. So the whole text is tried as a node first, and only
 * then as an element or a bit of `node`.
 */
export interface NodePoint extends Point {
  /** A node id or a browse path, in the spelling that `format` gives. */
  readonly node: string;
  /** The first element. */
  readonly index?: number;
  readonly bit?: number;
  /** From `wordsAt`: a read gives the low 16 bits of each element, without a sign. */
  readonly isWords?: boolean;
  /** A read gives true if the server has the node, whatever its value and status. */
  readonly isProbe?: boolean;
}

/** One name of a browse path. */
export interface PathStep {
  readonly name: string;
  /** Needed only where two children have the name. */
  readonly namespace?: number;
}

const LONGEST_ADDRESS = 1024;
const MOST_ELEMENTS = 2 ** 20;
/** As many as fit in one request of any server. */
const LONGEST_LIST = 1000;
const MOST_BITS = 64;
/** A node counts as two words, since spans also say how much a request carries. Its elements share those out. */
const NODE_SPAN = 32;
const ELEMENT_SPAN = NODE_SPAN / MOST_ELEMENTS;

const NODE_ID = /^(?:ns=(\d+);|nsu=([^;]+);)?([isgb])=(.+)$/is;
const GUID = /^[\dA-F]{8}(-[\dA-F]{4}){3}-[\dA-F]{12}$/i;
const BASE64 = /^[A-Za-z\d+/]+={0,2}$/;
const BIT = /(?<!&)\.(0|[1-9]\d?)$/;
const ELEMENTS = /(?<!&)\[(0|[1-9]\d*)(?:\.\.(0|[1-9]\d*))?\]$/;

export const isPath = (node: string): boolean => node.startsWith("/");

/** The names of a path, from the Objects folder down. As in the standard, & takes the next character as it is. */
export function stepsOf(path: string): PathStep[] {
  const parts = path.match(/\/(?:&.|[^/&])*/gs) ?? [];
  if (parts.join("") !== path) throw new Error("write && for an & in a name");
  return parts.map((part) => {
    const [, namespace, name = ""] = /^\/(?:(\d+):)?(.*)$/s.exec(part) ?? [];
    if (name === "") throw new Error("a name must follow each /");
    return { name: name.replace(/&(.)/gs, "$1"), ...(namespace && { namespace: Number(namespace) }) };
  });
}

/** A name as it is written in a path. */
export const escapeName = (name: string): string => name.replace(/[&/:]/g, "&$&");

function tidyNodeId(text: string): string {
  const [, index = "0", uri, letter, id = ""] = NODE_ID.exec(text) ?? [];
  if (!letter)
    throw new Error("write a node id such as ns=3;s=Speed, or a browse path such as /PLC/Machine/Speed");
  if (Number(index) > 0xffff) throw new Error("the namespace's number runs from 0 to 65535");
  const namespace = uri ? `nsu=${uri};` : Number(index) === 0 ? "" : `ns=${Number(index)};`;
  const kind = letter.toLowerCase();
  if (kind === "i" && !(/^\d+$/.test(id) && Number(id) < 2 ** 32))
    throw new Error("a whole number must follow i=. For a name, write s=");
  if (kind === "g" && !GUID.test(id)) throw new Error("a GUID must follow g=");
  if (kind === "b" && !BASE64.test(id)) throw new Error("Base64 must follow b=");
  return `${namespace}${kind}=${kind === "i" ? Number(id) : kind === "g" ? id.toUpperCase() : id}`;
}

function parse(text: string): NodePoint {
  if (text.length > LONGEST_ADDRESS) throw new Error(`it has over ${LONGEST_ADDRESS} characters`);
  const bitMatch = BIT.exec(text);
  const bit = bitMatch && Number(bitMatch[1]) < MOST_BITS ? Number(bitMatch[1]) : undefined;
  const word = bit === undefined ? text : text.slice(0, bitMatch?.index);
  const elements = ELEMENTS.exec(word);
  const node = word.slice(0, elements?.index);
  if (isPath(node)) stepsOf(node);
  const point = { node: isPath(node) ? node : tidyNodeId(node), ...(bit !== undefined && { bit }) };
  const untyped = { type: "LREAL", isUntyped: true } as const;
  if (!elements) return { ...point, ...untyped, count: 1 };
  const index = Number(elements[1]);
  const count = Number(elements[2] ?? index) - index + 1;
  if (count < 1 || count > LONGEST_LIST) throw new Error(`a range has 1 to ${LONGEST_LIST} elements`);
  if (index + count > MOST_ELEMENTS) throw new Error(`the last element is ${MOST_ELEMENTS - 1}`);
  if (count > 1 && bit !== undefined) throw new Error("a bit belongs to one element, not to a range");
  return { ...point, ...untyped, index, count };
}

/** Parses `node [[element]] [.bit]`, or throws the cause and the cure. */
export function parseAddress(text: string): NodePoint {
  try {
    return parse(typeof text === "string" ? text.trim() : "");
  } catch (cause) {
    const message = `${quote(text)} is not an address: ${(cause as Error).message}.`;
    throw new PlcError("address", message, say("badAddress"));
  }
}

export function formatAddress({ node, index, count, bit }: NodePoint): string {
  const elements = index === undefined ? "" : count > 1 ? `[${index}..${index + count - 1}]` : `[${index}]`;
  return node + elements + (bit === undefined ? "" : `.${bit}`);
}

/**
 * Every point is untyped: see `Point.isUntyped`. Only the server knows what is read-only, and that a path and a node
 * id name the same node. A module's two words are two elements of an array.
 */
export class NodeAddressing extends NamedPoints<NodePoint> implements Addressing {
  constructor(tags: readonly Tag[] = []) {
    super(tags);
  }

  protected parse(text: string): NodePoint {
    return parseAddress(text);
  }

  format(point: NodePoint): string {
    return formatAddress(point);
  }

  spanOf({ node: memory, index, count, bit }: NodePoint): Span {
    if (index === undefined && bit === undefined) return { memory, start: 0, end: NODE_SPAN };
    const start = ((index ?? 0) + (bit ?? 0) / MOST_BITS) * ELEMENT_SPAN;
    return { memory, start, end: start + (bit === undefined ? count : 1 / MOST_BITS) * ELEMENT_SPAN };
  }

  wordsAt(first: NodePoint, count: number): NodePoint {
    if (first.bit === undefined && first.count === 1 && !isScaled(first))
      return { node: first.node, index: first.index ?? 0, count, type: "UINT", isWords: true };
    const cure = `Name an array of words, or the first of ${count} elements, such as ns=3;s=Modules[4].`;
    throw new PlcError("address", `${formatAddress(first)} is no plain word. ${cure}`, say("badAddress"));
  }
}
