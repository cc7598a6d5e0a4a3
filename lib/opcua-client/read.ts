import { asPlcError, PlcError } from "../plc/errors";
import type { PlcValue } from "../plc/port";
import type { NodePoint } from "./address";
import type { Ask } from "./line";
import type { NodeBook, Place } from "./node-book";
import { valueOf, type Server } from "./server";
import type { NodeValue } from "./session";
import { fromNode } from "./values";

export interface ReadRequest {
  readonly points: readonly NodePoint[];
}

/** For each point its value, or why it has none. */
export type ReadReply = (PlcValue | PlcError)[];

/** The nodes to read for some points. An array is read whole, and once: not every server gives a part of one. */
class NodeList {
  readonly nodeIds: string[] = [];
  /** The places in the list whose node must share a request with the one before. */
  readonly joined = new Set<number>();
  private readonly shared = new Map<string, number>();

  /** Gives each node's place in the list. All of them come from one request. */
  add(nodeIds: readonly string[]): number[] {
    const [first = ""] = nodeIds;
    if (nodeIds.every((id) => id === first)) {
      const at = this.shared.get(first) ?? this.nodeIds.push(first) - 1;
      this.shared.set(first, at);
      return nodeIds.map(() => at);
    }
    const own = nodeIds.map((id) => this.nodeIds.push(id) - 1);
    for (const later of own.slice(1)) this.joined.add(later);
    return own;
  }
}

/** `rider` is a node to read in the same request. */
export async function readPoints(
  ask: Ask,
  { server, book }: { server: Server; book: NodeBook },
  points: readonly NodePoint[],
  rider?: string,
): Promise<{ reply: ReadReply; ridden?: NodeValue }> {
  const places = await book.placesOf(ask, points);
  const list = new NodeList();
  const wheres = places.map((place, at) =>
    place instanceof PlcError || points[at]?.isProbe
      ? []
      : list.add(place.map(({ variable }) => variable.nodeId)),
  );
  const [riderAt = -1] = rider ? list.add([rider]) : [];
  const values = await server.read(ask, list.nodeIds.map(valueOf), (at) => list.joined.has(at));
  const reply = points.map((point, at) => {
    const place = places[at] as Place;
    if (place instanceof PlcError) return place;
    if (point.isProbe) return true;
    const reads = (wheres[at] ?? []).map((where) => values[where]);
    try {
      const elements = place.map((cell, element) => fromNode(point, cell, reads[element] as NodeValue));
      return point.count === 1 ? (elements[0] as PlcValue) : elements;
    } catch (thrown) {
      const error = asPlcError(thrown);
      if (error.kind === "address") book.doubt(point);
      return error;
    }
  });
  return { reply, ridden: values[riderAt] };
}
