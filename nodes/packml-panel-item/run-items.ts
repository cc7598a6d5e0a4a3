// Puts a node's items on its unit's board. An item node has one, and a table one for each row.
import type { Node, NodeAPI } from "node-red";
import { lasting, type Kept } from "../../lib/deploy/keeper";
import { strangersIn, type Stranger } from "../../lib/deploy/strangers";
import { Guests, type Membership } from "../../lib/hmi/guests/guests";
import { itemsGuest } from "../../lib/hmi/guests/items/guest";
import { ItemBoard } from "../../lib/operator/items/board";
import type { ItemPlace, PanelItem } from "../../lib/operator/items/item";
import { isBinary, isOperable, type ItemSettings } from "../../lib/operator/items/settings";
import type { Output } from "../../lib/plc/outputs";
import { intersects } from "../../lib/plc/points";
import { outputsOf } from "../shared/connection";
import { atDeploy, flowsKeeper } from "../shared/deploy";
import { onClose, type Message } from "../shared/input";
import { offerItems } from "../shared/packml/signals";
import { sourceById } from "../shared/packml/sources";
import type { UnitHost } from "../shared/packml/unit-host";
import type { UnitNodeDef } from "../shared/packml/unit-node";
import { wiredOutput } from "./wired-output";

export interface ItemPlan {
  readonly settings: ItemSettings;
  readonly place?: Omit<ItemPlace, "output" | "isOnDemand">;
  /** The id of a table's row. */
  readonly row?: string;
}

/** A unit's items. Its panels show them for as long as there are any. */
interface KeptBoard {
  readonly board: ItemBoard;
  panels?: Membership;
}
const BOARD = lasting<KeptBoard>();

const keptBoard = ({ keeper, unit }: UnitHost): KeptBoard =>
  keeper.once(BOARD, (): KeptBoard => ({ board: new ItemBoard(unit) }));

/** The output of a switch with `offWhenBarred`. Without its node or row, nothing would turn it off when its mode ends. */
const SWITCH: Kept<{ item: PanelItem; output: Output; isRow: boolean }> = {
  whenGone({ item, output, isRow }, forget) {
    // A table's thousand needless offs would hold up the link.
    if (!item.hasClash && !output.isPermitted && !(isRow && output.wasOn === false)) void output.off();
    forget();
  },
};

/** A value from a read node lasts no longer than that node reads. */
export function lossOf({ packmlSource }: Message, name: string): (() => boolean) | undefined {
  if (!sourceById(packmlSource)) return undefined;
  return () => {
    const source = sourceById(packmlSource);
    if (!source?.last) return !source;
    const { failure, unread } = source.last;
    return failure !== undefined || (source.spec.names.includes(name) ? unread.has(name) : unread.size > 0);
  };
}

/** A key's off on the state's register would halt the PLC unnoticed, and the link's next rewrite would start it again. */
function yieldToLinks(items: readonly PanelItem[]): void {
  let led: Stranger[] | undefined;
  for (const item of items) {
    const { place } = item.wiring;
    if (!place || !isOperable(item.settings.kind)) continue;
    // A node's items have one connection.
    led ??= strangersIn(flowsKeeper(), place.port.plc).filter(({ isLed }) => isLed);
    const span = place.port.spanOf(place.address);
    item.yieldTo(led.find((one) => intersects(one.span, span))?.name);
  }
}

/** Runs the items until the node closes. `onChange` hears of each item whose value or health has changed. */
export function runItems(
  RED: NodeAPI,
  node: Node,
  host: UnitHost,
  { x, y }: UnitNodeDef,
  plans: readonly ItemPlan[],
  onChange: (item: PanelItem) => void,
): PanelItem[] {
  const kept = keptBoard(host);
  const position = [y, x].map((coordinate) => Number(coordinate) || 0);
  let isClosed = false;

  function run({ settings, place: planned, row }: ItemPlan): { item: PanelItem; close: () => Promise<void> } {
    const { id, kind, offWhenBarred } = settings;
    const isRow = row !== undefined;
    const output =
      planned && isOperable(kind) && isBinary(kind)
        ? outputsOf(planned.port).at(planned.port, planned.address)
        : undefined;
    function changed(): void {
      if (isClosed) return;
      onChange(item);
      // A number may change at every poll, and goes out with the panel's beat.
      if (kind !== "value") kept.panels?.changed();
    }
    const send = wiredOutput(RED, node, settings, () => item.isBarredSwitch, row);
    const place = planned && { ...planned, output, isOnDemand: isRow };
    const { item, remove } = kept.board.add(settings, { place, send, changed }, { node: position, isRow });
    const guarded =
      offWhenBarred && output
        ? flowsKeeper().hold(SWITCH, `${id} ${planned?.port.plc} ${output.name}`, () => ({
            item,
            output,
            isRow,
          }))
        : undefined;
    function close(): Promise<void> {
      guarded?.release();
      return remove();
    }
    return { item, close };
  }

  const running = plans.map(run);
  const items = running.map(({ item }) => item);
  yieldToLinks(items);
  onClose(
    node,
    atDeploy(RED, "wires", () => yieldToLinks(items)),
  );
  const stopWatching = atDeploy(RED, "stopping", () => running.forEach(({ item }) => item.beforeDeploy()));
  if (kept.board.size > 0)
    kept.panels ??= Guests.of(host.unit).join("items", itemsGuest(kept.board, host.unit.clock));
  kept.panels?.changed();
  onClose(node, async () => {
    isClosed = true;
    stopWatching();
    const closed = running.map(({ close }) => close());
    kept.panels?.changed();
    if (kept.board.size === 0) {
      kept.panels?.leave();
      kept.panels = undefined;
    }
    await Promise.all(closed);
  });
  offerItems(node, host, items);
  return items;
}
