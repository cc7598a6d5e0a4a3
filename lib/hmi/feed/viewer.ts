import type { ServerResponse } from "node:http";
import type { Author } from "../log/entry";
import { RECEIPT_MS } from "../protocol";
import type { Bulletin } from "./bulletin";

export const MAX_STALL_MS = 10_000;
export const MAX_RECEIPT_GAP_MS = 2.5 * RECEIPT_MS;

/** Who asks to see the panel. */
export interface Visitor {
  /** A page of ours names itself, and sends receipts. Another program does neither. */
  id?: string;
  isLoggedIn(): boolean;
  who(): Author;
}

/** One open event stream. While it has not taken the last batch it gets no other, so nothing piles up. */
export class Viewer {
  private seen = 0;
  private stalledSince?: number;

  constructor(
    readonly response: ServerResponse,
    readonly visitor: Visitor,
    /** When it last said that it reads. */
    public heard: number,
  ) {
    response.writeHead(200, {
      "content-type": "text/event-stream; charset=utf-8",
      // Both keep a proxy from holding events back.
      "cache-control": "no-store, no-transform",
      "x-accel-buffering": "no",
    });
  }

  update(bulletin: Bulletin, now: number): void {
    const { response, visitor } = this;
    this.stalledSince = response.writableNeedDrain ? (this.stalledSince ?? now) : undefined;
    const isSilent = visitor.id !== undefined && now - this.heard >= MAX_RECEIPT_GAP_MS;
    if (isSilent || now - (this.stalledSince ?? now) >= MAX_STALL_MS) response.destroy();
    else if (this.stalledSince === undefined) {
      response.write(bulletin.batchAfter(this.seen, visitor.who()));
      this.seen = bulletin.version;
    }
  }

  end(): void {
    if (this.response.writableLength > 0) this.response.destroy();
    else this.response.end();
  }
}
