import type { PlcError } from "../errors";

/** Ends a turn on a shared line. Only the first call counts. */
export type EndTurn = (outcome?: "wasted") => void;

/** A way to send bytes to a PLC. It is used once: after it breaks, another is opened. */
export interface Channel {
  send(bytes: Buffer): void;
  /** Waits for sole use of a shared line. A `doubtful` turn is for a station that is probably dead. */
  acquire?(doubtful: boolean): Promise<EndTurn>;
  /** Tells a shared line that this station answers. */
  markLive?(): void;
  /** Safe at any time and more than once. Never rejects. `abandon` drops what has not been delivered yet. */
  close(abandon?: boolean): Promise<void>;
}

/** None of these is called before the function that opens the channel has returned. */
export interface ChannelListener {
  opened(): void;
  /** `bytes` may be overwritten once this returns. */
  received(bytes: Buffer): void;
  broke(error: PlcError): void;
}
