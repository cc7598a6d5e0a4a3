// What each node takes a PLC's memory to mean, so that no other node obeys that memory as a command.
import type { Cancel } from "../packml";
import type { Wording } from "../packml/messages/say";
import { intersects } from "../plc/points";
import type { Span } from "../plc/port";
import { forgotten, type Keeper } from "./keeper";

/** Memory that means something else to another node: an alarm's bit, a link's tag, or a module's done word. */
export interface Stranger {
  readonly span: Span;
  readonly name: Wording;
  readonly isAlarm?: boolean;
  /** A module obeys it. Other modules may read it too, but no setpoint may be written there. */
  readonly isObeyed?: boolean;
  /** A leading link keeps a value there, and would not notice another's write. */
  readonly isLed?: boolean;
}

const STRANGERS = forgotten<{ plc: string; strangers: readonly Stranger[] }>();

export function noteStrangers(
  keeper: Keeper,
  nodeId: string,
  plc: string,
  strangers: readonly Stranger[],
): Cancel {
  return keeper.hold(STRANGERS, nodeId, () => ({ plc, strangers })).release;
}

export function strangersIn(keeper: Keeper, plc: string): Stranger[] {
  return keeper.all(STRANGERS).flatMap((noted) => (noted.plc === plc ? noted.strangers : []));
}

export const alarmOn = (span: Span, strangers: readonly Stranger[]): Stranger | undefined =>
  strangers.find((one) => one.isAlarm && intersects(one.span, span));
