import type { Exchange, Planner } from "../../plc/scan/driver";
import { ReadPlan as AnyReadPlan } from "../../plc/scan/read-plan";
import { addressKey, formatAddress, type Address } from "../address";
import { ONE_WORD } from "../client/exchange";
import { inCodePage } from "../../plc/values/data-types";
import type { PlcValue } from "../values";
import type { MelsecError } from "../errors";
import { reachError } from "../reach";
import { isSerialLine, type LineSettings } from "../settings";
import { ReadLayout, type ReadItem } from "./read-layout";

/** At this many baud a word, a reply occupies a serial cable for about 200 ms. */
const BAUD_A_WORD = 110;
const SMALLEST_PORTION = 32;

export function plannerFor(settings: LineSettings): Planner {
  const onSerial = Math.floor(settings.baudRate / BAUD_A_WORD / (settings.encoding === "ascii" ? 2 : 1));
  return {
    lay: (groups: readonly (readonly ReadItem[])[], portion) => new ReadLayout(groups, settings, portion),
    portion: isSerialLine(settings) ? Math.max(SMALLEST_PORTION, onSerial) : Infinity,
    probe: ONE_WORD,
    own: (address: Address) => ({ ...inCodePage(address, settings.codePage) }),
    whyNot: (address: Address) => reachError(address, settings),
    keyOf: addressKey,
    format: formatAddress,
  };
}

export interface Refusal {
  name: string;
  /** Its message begins with the name. */
  error: MelsecError;
}

export interface ReadResult {
  values: Record<string, PlcValue>;
  refused: Refusal[];
}

/** A plan for a `MelsecClient` with these settings. */
export class ReadPlan extends AnyReadPlan {
  constructor(
    items: readonly ReadItem[],
    readonly settings: LineSettings,
  ) {
    super(items, plannerFor(settings));
  }

  /** The caller may change the result. */
  override async run(exchange: Exchange, session: object | undefined): Promise<ReadResult> {
    const { values, refused } = await super.run(exchange, session);
    return { values: { ...values }, refused: [...refused] as Refusal[] };
  }
}
