import { PlcError } from "../plc/errors";
import { RETRY_MS } from "../plc/scan/read-list";
import type { Timers } from "../plc/timing";
import { formatAddress, isPath, type NodePoint } from "./address";
import { addressError } from "./failures";
import type { Ask } from "./line";
import { Lookup, type Variable } from "./lookup";
import { MOST_NODES, type Server } from "./server";

/** Where one value lies. */
export interface Cell {
  readonly variable: Variable;
  /** In the variable's array, from 0. */
  readonly index?: number;
  readonly bit?: number;
}

/** A cell for each element of a point, or why the server has no such place. */
export type Place = readonly Cell[] | PlcError;

type Found = Variable | PlcError | undefined;

const isVariable = (found: Found): found is Variable => found !== undefined && !(found instanceof PlcError);
/** Only a name can end in [3] or .3 by itself. */
const hasName = (node: string): boolean => isPath(node) || /^(nsu?=[^;]+;)?s=/.test(node);

function elementsOf(point: NodePoint): NodePoint[] {
  const { index, count } = point;
  if (index === undefined) return [point];
  return Array.from({ length: count }, (_, at) => ({ ...point, index: index + at, count: 1 }));
}

/** The ways to read an address, the most literal first: a node, and the bit that is then left to take. */
function readingsOf(element: NodePoint): { node: string; bit?: number }[] {
  const { node, index, bit } = element;
  const word = { node: formatAddress({ ...element, bit: undefined }), bit };
  if (!hasName(node)) return index === undefined ? [word] : [];
  return bit === undefined ? [word] : [{ node: formatAddress(element) }, word];
}

const keys = new WeakMap<NodePoint, string>();

/** Every poll asks for it, for each point. */
function keyOf(point: NodePoint): string {
  const key = keys.get(point) ?? formatAddress(point);
  keys.set(point, key);
  return key;
}

/** More would hold up the first poll. */
const MOST_EXPECTED = MOST_NODES.read / 2;

/** Where the points lie in one session's server, and their types. */
export class NodeBook {
  private readonly places = new Map<string, Place>();
  private lookup: Lookup;
  private readonly doubted = new Set<string>();
  private reviewAt = 0;
  /** The points that are likely to be used. They go along with the first look-up, which saves each user its own. */
  private readonly expected: Map<string, NodePoint>;
  private hasLookedUp = false;

  /** `before` is the book of the last session. Nothing that it knows of the server is taken over. */
  constructor(
    private readonly server: Server,
    private readonly clock: Timers,
    before?: NodeBook,
  ) {
    this.expected = new Map(before?.expected);
    this.lookup = new Lookup(server);
  }

  known(point: NodePoint): Place | undefined {
    return this.places.get(keyOf(point));
  }

  /** Asks the server about those that are new, in a few requests for all of them. */
  async placesOf(ask: Ask, points: readonly NodePoint[]): Promise<Place[]> {
    this.review();
    const places = points.map((point) => this.known(point));
    const fresh = points.filter((_, at) => !places[at]);
    if (fresh.length === 0) return places as Place[];
    const along = this.hasLookedUp ? [] : [...this.expected.values()];
    this.hasLookedUp = true;
    const cells = await this.locate(ask, [...fresh, ...along].flatMap(elementsOf));
    let taken = 0;
    const nextPlace = (point: NodePoint): Place => {
      const own = cells.slice(taken, (taken += point.count));
      return own.find((cell) => cell instanceof PlcError) ?? (own as Cell[]);
    };
    const asked = points.map((point, at) => places[at] ?? this.keep(point, nextPlace(point)));
    for (const point of along) {
      const place = nextPlace(point);
      // A PLC that is still starting may have it by the time that it is used.
      if (place instanceof PlcError) this.expected.delete(keyOf(point));
      else if (!this.known(point)) this.keep(point, place);
    }
    return asked;
  }

  /** It is looked up again within a few seconds. An online change may have added, moved or retyped it. */
  doubt(point: NodePoint): void {
    if (this.doubted.size === 0) this.reviewAt = this.clock.monotonic() + RETRY_MS;
    this.doubted.add(keyOf(point));
  }

  /** It is looked up again at its next use. */
  forget(point: NodePoint): void {
    this.places.delete(keyOf(point));
    this.lookup = new Lookup(this.server);
  }

  private keep(point: NodePoint, place: Place): Place {
    this.places.set(keyOf(point), place);
    if (place instanceof PlcError) this.doubt(point);
    else if (this.expected.size < MOST_EXPECTED) this.expected.set(keyOf(point), point);
    return place;
  }

  private review(): void {
    if (this.doubted.size === 0 || this.clock.monotonic() < this.reviewAt) return;
    for (const text of this.doubted) this.places.delete(text);
    this.doubted.clear();
    this.lookup = new Lookup(this.server);
  }

  private async locate(ask: Ask, elements: readonly NodePoint[]): Promise<(Cell | PlcError)[]> {
    const { lookup } = this;
    const texts = elements.flatMap((element) => [
      ...readingsOf(element).map(({ node }) => node),
      element.node,
    ]);
    const variables = await lookup.variables(ask, texts);
    const literal = elements.map((element): Cell | undefined => {
      for (const { node, bit } of readingsOf(element)) {
        const variable = variables.get(node);
        if (isVariable(variable)) return { variable, bit };
      }
      return undefined;
    });
    // The rest are elements of arrays. A PLC that gives each a node may count them from any number.
    const arrays = elements.map(({ node }, at) => (literal[at] ? undefined : variables.get(node)));
    const members = await lookup.elements(
      ask,
      arrays.filter(isVariable).map(({ nodeId }) => nodeId),
    );
    const memberIds = arrays.map((array, at) => {
      const own = isVariable(array) ? members.get(array.nodeId) : undefined;
      return own instanceof Map ? own.get(elements[at]?.index ?? NaN) : undefined;
    });
    const memberVariables = await lookup.variables(
      ask,
      memberIds.filter((id) => id !== undefined),
    );
    return elements.map(({ index, bit }, at) => {
      if (literal[at]) return literal[at];
      const [array, memberId] = [arrays[at] as Variable | PlcError, memberIds[at]];
      const found = memberId ? (memberVariables.get(memberId) as Variable | PlcError) : array;
      if (found instanceof PlcError) return found;
      if (memberId) return { variable: found, bit };
      const own = members.get(found.nodeId) as Map<number, string> | PlcError;
      if (own instanceof PlcError) return own;
      if (own.size > 0) return addressError(`The array has no element ${index ?? 0}. Count as the PLC does.`);
      return found.isArray
        ? { variable: found, index, bit }
        : addressError("The variable is no array now. Check its type and its status.");
    });
  }
}
