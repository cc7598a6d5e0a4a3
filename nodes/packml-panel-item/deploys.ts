import type { NodeAPI } from "node-red";
import type { ItemBoard } from "../../lib/operator/items/board";
import type { Unit } from "../../lib/packml";
import { runningUnitHosts } from "../shared/packml/registry";

const boards = new WeakMap<Unit, ItemBoard>();

function letAllGo(): void {
  for (const { unit } of runningUnitHosts()) boards.get(unit)?.interrupt();
}

/** Call when Node-RED loads the palette. Keys let go before any node closes, while their connections are still open. */
export function watchDeploys({ events }: NodeAPI): void {
  events.off("flows:stopping", letAllGo).on("flows:stopping", letAllGo);
}

export function letGoAtDeploys(unit: Unit, board: ItemBoard): void {
  boards.set(unit, board);
}
