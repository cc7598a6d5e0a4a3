import { say } from "../packml/messages/say";
import { PlcError } from "../plc/errors";
import { isTooMuch, type Ask, type Line } from "./line";
import { isGood, type Children, type NodeRead, type NodeValue, type Services } from "./session";

/** Also where the server sets no limit, so that no halt waits long behind one request. */
export const MOST_NODES = { read: 500, write: 100, browse: 50 } as const;
/** Of one node. */
export const MOST_CHILDREN = 20_000;

const NAMESPACES = "i=2255";
const LIMITS = { read: "i=11705", write: "i=11707", browse: "i=11710" } as const;

export const valueOf = (nodeId: string): NodeRead => ({ nodeId, attribute: "Value" });

/** What a server has said of itself in one session, and requests that keep within its limits. */
export class Server {
  namespaces: readonly unknown[] = [];
  readonly limits: Record<keyof typeof MOST_NODES, number> = { ...MOST_NODES };

  constructor(private readonly line: Pick<Line, "end">) {}

  async meet(ask: Ask): Promise<void> {
    const [namespaces, ...limits] = await this.read(ask, [NAMESPACES, ...Object.values(LIMITS)].map(valueOf));
    this.namespaces = Array.isArray(namespaces?.value) ? namespaces.value : [];
    for (const [at, service] of (Object.keys(LIMITS) as (keyof typeof LIMITS)[]).entries()) {
      // 0 means no limit.
      const limit = Number(limits[at]?.value);
      if (limit >= 1) this.limits[service] = Math.min(this.limits[service], limit);
    }
  }

  /** `joinsPrevious` tells the nodes that must share a request with the one before, as long as they fit in one. */
  read(ask: Ask, nodes: readonly NodeRead[], joinsPrevious?: (at: number) => boolean): Promise<NodeValue[]> {
    return this.inPieces(ask, "read", nodes, (services, piece) => services.read(piece), joinsPrevious);
  }

  /** With all their children, up to `MOST_CHILDREN` each. A result that has `next` was cut short. */
  async browse(ask: Ask, nodeIds: readonly string[]): Promise<Children[]> {
    const all: Children[] = [];
    // A server keeps few unfinished lists, so each request's are finished before the next request.
    while (all.length < nodeIds.length) {
      const ids = nodeIds.slice(all.length, all.length + this.limits.browse);
      const firsts = await this.inPieces(ask, "browse", ids, (services, piece) => services.browse(piece));
      const whole: Children[] = [];
      for (const first of firsts) whole.push(await this.finish(ask, first));
      for (const [at, result] of whole.entries()) {
        const wasCrowdedOut = result.status.name === "BadNoContinuationPoints" && ids.length > 1;
        all.push(...(wasCrowdedOut ? await this.browse(ask, ids.slice(at, at + 1)) : [result]));
      }
    }
    return all;
  }

  /** One result for each node. Otherwise they could be taken for those of other nodes. */
  checked<Result>(reply: unknown, count: number): Result[] {
    if (Array.isArray(reply) && reply.length === count) return reply as Result[];
    const message = "The server's reply does not have one result for each node. Update the PLC's firmware.";
    throw this.line.end(new PlcError("garbage", message, say("badReply")));
  }

  private async finish(ask: Ask, first: Children): Promise<Children> {
    let result = first;
    while (result.next && isGood(result.status)) {
      const { next, children } = result;
      const isFull = children.length >= MOST_CHILDREN;
      const reply = await ask((services) => services.browseNext([next], isFull));
      if (isFull) break;
      const [more] = this.checked<Children>(reply, 1) as [Children];
      result = { ...more, children: children.concat(more.children) };
      if (more.children.length === 0) break;
    }
    return result;
  }

  private async inPieces<Node, Result>(
    ask: Ask,
    service: "read" | "browse",
    nodes: readonly Node[],
    call: (services: Services, piece: readonly Node[]) => Promise<Result[]>,
    joinsPrevious: (at: number) => boolean = () => false,
  ): Promise<Result[]> {
    const results: Result[] = [];
    while (results.length < nodes.length) {
      const start = results.length;
      const limit = start + this.limits[service];
      let end = limit;
      while (end > start && end < nodes.length && joinsPrevious(end)) end--;
      const piece = nodes.slice(start, end > start ? end : limit);
      try {
        results.push(...this.checked<Result>(await ask((services) => call(services, piece)), piece.length));
      } catch (thrown) {
        if (!isTooMuch(thrown) || piece.length === 1) throw thrown;
        this.limits[service] = Math.ceil(piece.length / 2);
      }
    }
    return results;
  }
}
