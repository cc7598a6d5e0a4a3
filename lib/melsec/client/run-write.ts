import { failureOfPart, withdrawal } from "../../plc/client/writes";
import type { WriteOptions } from "../../plc/port";
import { findRefused, readLayout } from "../../plc/scan/read-list";
import { pointAt } from "../devices";
import { asMelsecError } from "../errors";
import { plannerFor } from "../planner/planner";
import { ReadLayout } from "../planner/read-layout";
import type { WriteGroup } from "../planner/write-group";
import { labelOf, type WriteItem } from "../planner/write-pieces";
import type { LineSettings } from "../settings";
import type { Exchange } from "./exchange";

export type { WriteOptions };

/** Sends each group once, in order, and stops at the first failure. */
export async function runWrite(
  groups: readonly WriteGroup[],
  settings: LineSettings,
  exchange: Exchange,
  unless?: WriteOptions["unless"],
): Promise<void> {
  const check = withdrawal(unless);
  for (const [index, group] of groups.entries()) {
    try {
      await fillPartialWords(group, settings, exchange);
      await exchange(group.request(), check);
    } catch (cause) {
      const error = asMelsecError(cause);
      const culprits =
        error.kind === "address" ? await refusedOf([...group.items], settings, exchange) : [...group.items];
      throw failureOfPart(error, culprits.map(labelOf), index);
    }
  }
}

async function fillPartialWords(
  group: WriteGroup,
  settings: LineSettings,
  exchange: Exchange,
): Promise<void> {
  const words = group.partialWords.map((piece) => {
    const { address } = piece.item;
    return {
      piece,
      name: "",
      address: { ...pointAt(address, piece.start), series: address.series, type: "UINT", count: 1 } as const,
    };
  });
  if (words.length === 0) return;
  const layout = new ReadLayout([words], settings);
  await readLayout(layout, exchange);
  for (const word of words) {
    const { data, mask = 0xffff } = word.piece;
    data[0] = (Number(layout.decoderOf(word)()) & ~mask) | (data[0] ?? 0);
  }
}

/** Finds by reading, which changes nothing, the items that a write was refused for. All of them if in doubt. */
async function refusedOf(
  items: WriteItem[],
  settings: LineSettings,
  exchange: Exchange,
): Promise<WriteItem[]> {
  if (items.length === 1) return items;
  const reads = items.map((item) => ({ item, name: "", address: item.address }));
  const findings = await findRefused(reads, plannerFor(settings), exchange).catch(() => undefined);
  const refused = reads.filter((read) => findings?.refused.has(read)).map(({ item }) => item);
  return refused.length > 0 ? refused : items;
}
