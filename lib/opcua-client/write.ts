import { failureOfPart, withdrawal } from "../plc/client/writes";
import { asPlcError, PlcError } from "../plc/errors";
import type { WriteItem, WriteOptions } from "../plc/port";
import { formatAddress, type NodePoint } from "./address";
import { statusError } from "./failures";
import { isTooMuch, type Ask } from "./line";
import type { Cell, NodeBook, Place } from "./node-book";
import { valueOf, type Server } from "./server";
import { isBad, isGood, type NodeValue, type NodeWrite, type Scalar, type Status } from "./session";
import { dataTypeOf, elementsOf, toNode, withBit } from "./values";

export interface NodeWriteItem extends WriteItem {
  readonly address: NodePoint;
}

/** One value for one cell. */
interface Piece {
  readonly item: NodeWriteItem;
  readonly cell: Cell;
  readonly value: Scalar;
}

/** How often a write is handed to a thread that was too busy to send it. */
const MOST_HANDOVERS = 10;
/** These say nothing of the variable's place or type. */
const NO_RIGHT = /^Bad(NotWritable|UserAccessDenied)$/;

export const labelOf = ({ name, address }: NodeWriteItem): string => name ?? formatAddress(address);
const isBit = ({ cell }: Piece): boolean => dataTypeOf(cell) === "BOOL";
const isTaken = (status: Status): boolean => isGood(status) && status.name !== "GoodClamped";

const labelsOf = (pieces: readonly Piece[]): string[] => [
  ...new Set(pieces.map(({ item }) => labelOf(item))),
];

/** The writes of one session. */
export class Writer {
  /** `refused` has the node ids whose last write the server refused. It outlasts the session. */
  constructor(
    private readonly server: Server,
    private readonly book: NodeBook,
    private readonly refused: Set<string>,
  ) {}

  /** Checks every value, then sends each once, and stops at the first failure. */
  async write(ask: Ask, items: readonly NodeWriteItem[], unless: WriteOptions["unless"]): Promise<void> {
    const places = await this.book.placesOf(
      ask,
      items.map(({ address }) => address),
    );
    const pieces = items.flatMap((item, at) => this.piecesOf(item, places[at] as Place));
    for (let sent = 0; sent < pieces.length;) {
      const batch = this.batchAt(pieces, sent);
      const statuses = await this.send(ask, batch, unless).catch((thrown: unknown) => {
        throw failureOfPart(asPlcError(thrown), labelsOf(batch), sent);
      });
      this.judge(batch, statuses, sent);
      sent += batch.length;
    }
  }

  private piecesOf(item: NodeWriteItem, place: Place): Piece[] {
    try {
      if (place instanceof PlcError) throw place;
      const values = elementsOf(item.address, item.value);
      return place.map((cell, at) => ({ item, cell, value: toNode(item.address, cell, values[at]) }));
    } catch (thrown) {
      this.book.doubt(item.address);
      throw asPlcError(thrown).about(labelOf(item));
    }
  }

  /**
   * A server may work through one request in any order, and goes on after a refusal. So a request bit waits for the
   * values that it announces, and a value that is likely to be refused goes alone.
   */
  private batchAt(pieces: readonly Piece[], start: number): Piece[] {
    const batch: Piece[] = [];
    const taken = new Set<string>();
    for (const piece of pieces.slice(start, start + this.server.limits.write)) {
      const { variable, index } = piece.cell;
      const key = `${index} ${variable.nodeId}`;
      const isDoubtful = !variable.isWritable || this.refused.has(variable.nodeId);
      const last = batch.at(-1);
      const waits = last && (piece.item.followsStrictly || (isBit(piece) && !isBit(last)));
      if (waits || (last && isDoubtful) || taken.has(key)) break;
      batch.push(piece);
      taken.add(key);
      if (isDoubtful) break;
    }
    return batch;
  }

  private async send(ask: Ask, batch: readonly Piece[], unless: WriteOptions["unless"]): Promise<Status[]> {
    const progress = { mayHaveLeft: false };
    const check = (): void => {
      withdrawal(unless)();
      progress.mayHaveLeft = true;
    };
    let statuses: Status[] | undefined;
    try {
      for (let handovers = 0; !statuses; handovers++) {
        if (handovers === MOST_HANDOVERS)
          throw new PlcError("queue-full", "The gateway is too busy to send this in time.", "too busy");
        const nodes = await this.nodesOf(ask, batch);
        const reply = await ask((services) => services.write(nodes), check);
        if (reply === "stale") progress.mayHaveLeft = false;
        else statuses = this.server.checked<Status>(reply, batch.length);
      }
    } catch (thrown) {
      if (isTooMuch(thrown)) this.server.limits.write = Math.ceil(batch.length / 2);
      const error = asPlcError(thrown);
      throw error.reworded(error.message, progress.mayHaveLeft && !isTooMuch(thrown));
    }
    return statuses;
  }

  /** A bit of a word is written with the word's other bits as they are now. */
  private async nodesOf(ask: Ask, batch: readonly Piece[]): Promise<NodeWrite[]> {
    const bits = batch.filter(({ cell }) => cell.bit !== undefined);
    const words = await this.server.read(
      ask,
      bits.map(({ cell }) => valueOf(cell.variable.nodeId)),
    );
    return batch.map((piece) => {
      const { item, cell } = piece;
      const word: NodeValue | undefined = words[bits.indexOf(piece)];
      const value = word ? withBit(item.address, cell, word, piece.value === true) : piece.value;
      return { nodeId: cell.variable.nodeId, index: cell.index, type: cell.variable.type, value };
    });
  }

  private judge(batch: readonly Piece[], statuses: readonly Status[], written: number): void {
    const failed = batch.filter((_, at) => !isTaken(statuses[at] as Status));
    for (const { cell } of batch) this.refused.delete(cell.variable.nodeId);
    for (const piece of failed) {
      this.refused.add(piece.cell.variable.nodeId);
      // An off is repeated for as long as it is refused, and looking a path up takes many requests.
      if (!NO_RIGHT.test(statuses[batch.indexOf(piece)]?.name ?? "")) this.book.forget(piece.item.address);
    }
    const status = statuses.find((each) => !isTaken(each));
    if (!status) return;
    const error = statusError(status);
    // A server that stands in for a device may have lost touch with it after it passed the value on.
    const isClear = statuses.every((each) => isBad(each) && !/Timeout|Communication/.test(each.name));
    throw failureOfPart(error.reworded(error.message, !isClear), labelsOf(failed), written);
  }
}
