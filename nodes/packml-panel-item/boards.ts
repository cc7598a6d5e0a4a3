import { Guests, type Seat } from "../../lib/hmi/guests/guests";
import { itemsGuest } from "../../lib/hmi/guests/items/guest";
import { ItemBoard } from "../../lib/operator/items/board";
import type { Unit } from "../../lib/packml";
import { letGoAtDeploys } from "./deploys";

/** A unit's board, which has a seat on its panels for as long as it has items. */
export class SeatedBoard {
  private static readonly all = new WeakMap<Unit, SeatedBoard>();
  readonly board: ItemBoard;
  private seat?: Seat;

  private constructor(private readonly unit: Unit) {
    this.board = new ItemBoard(unit);
    letGoAtDeploys(unit, this.board);
  }

  static of(unit: Unit): SeatedBoard {
    const seated = this.all.get(unit) ?? new SeatedBoard(unit);
    this.all.set(unit, seated);
    return seated;
  }

  /** Call after an item was added or removed. */
  reseat(): void {
    if (this.board.size > 0) this.seat ??= Guests.of(this.unit).join("items", itemsGuest(this.board));
    else {
      this.seat?.leave();
      this.seat = undefined;
    }
    this.changed();
  }

  changed(): void {
    this.seat?.changed();
  }
}
