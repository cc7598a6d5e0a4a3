// What passes between Node-RED and the worker process that owns the file.
import type { OnwardRecord } from "./answers";
import type { Parcel, ParcelOrder } from "./outbox";
import type { Question, StopEdit } from "./questions";
import type { Batch } from "./recording/events";

export interface Opening {
  /** With none, the history is kept in memory. */
  readonly path?: string;
  /** The last worker found the file damaged. */
  readonly setAside?: boolean;
  /** It gets a process to itself, since it may hold up or end one. */
  readonly isApart?: boolean;
}

export type Request =
  | { readonly kind: "write"; readonly batch: Batch }
  /** The answer includes the batch, which is not written for that. */
  | { readonly kind: "ask"; readonly batch: Batch; readonly question: Question; readonly now: number }
  | { readonly kind: "edit"; readonly batch: Batch; readonly edit: StopEdit }
  /** Only what is on the disk. */
  | { readonly kind: "parcel"; readonly order: ParcelOrder }
  /** Reads the whole file, and finds it "damaged" or not. */
  | { readonly kind: "check" }
  | { readonly kind: "backup"; readonly path: string };

export interface Order {
  /** Requests with one number share an open file. */
  readonly store: number;
  readonly opening: Opening;
  readonly request: Request;
}

export type TroubleKind =
  "refused" | "noDriver" | "newer" | "damaged" | "gone" | "crashed" | "locked" | "full" | "failed";

/** Why a request failed. Only "refused" is the asker's fault. */
export class Trouble extends Error {
  constructor(
    readonly kind: TroubleKind,
    message: string,
  ) {
    super(message);
  }
}

export interface Result {
  /** The answer to a question, as `encodeAnswer` writes it. */
  readonly json?: Uint8Array<ArrayBuffer>;
  /** The records that a write finished or corrected. */
  readonly records?: OnwardRecord[];
  /** By how many milliseconds the history is ahead of a clock that was set back. */
  readonly lead?: number;
  /** What an edit changed. */
  readonly changes?: StopChange[];
  readonly parcel?: Parcel;
}

export interface StopChange {
  readonly what: "reason" | "comment" | "split";
  readonly old: string;
  readonly new: string;
}

export interface Reply {
  readonly result?: Result;
  readonly trouble?: { readonly kind: TroubleKind; readonly message: string };
  /** Where a damaged file went. */
  readonly setAsideAs?: string;
}

/** One file in the worker, as Node-RED sees it. It takes one request at a time. */
export interface Store {
  request(request: Request): Promise<Reply>;
  close(): Promise<void>;
}
