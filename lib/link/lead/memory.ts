import type { TagValue } from "../../packml";
import { GivenStates } from "./given-states";

/** What a leading link knows of its PLC. It outlasts a deploy. */
export class LeadMemory {
  /** Each setting as it was last read from the PLC, by tag name. */
  readonly settings = new Map<string, TagValue>();
  /** The live tags that the PLC has set to something other than zero. */
  readonly supplied = new Set<string>();
  /** When the last heartbeat that surely arrived was sent, or else when the PLC was first met. */
  beatAt?: number;
  /** The heartbeat's last value. */
  beat?: number;
  /** Whether the marker has been written. */
  isMarked = false;
  states = new GivenStates();
  /** Whether the PLC has been asked for the setpoints that this gateway lacks. */
  hasAdopted = false;
  /** Which PLC this is about, and which registers in it. */
  plc?: string;
  private coding?: string;

  /** Another PLC, other registers in it, or the same ones in another coding, are met for the first time. */
  turnTo(plc: string, coding?: string): void {
    if (plc === this.plc && coding === this.coding) return;
    if (plc !== this.plc) this.hasAdopted = false;
    [this.plc, this.coding] = [plc, coding];
    this.beatAt = undefined;
    this.isMarked = false;
    this.states = new GivenStates();
    // What lies in Command there is no new request.
    this.settings.clear();
  }
}
