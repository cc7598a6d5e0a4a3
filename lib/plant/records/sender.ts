import type { History } from "../../history/history";
import type { Cursor, Parcel, ParcelOrder } from "../../history/outbox";
import { quote } from "../../packml/input";
import type { Database, Query, Visit } from "../database/database";
import { DatabaseProblem, asProblem } from "../database/problems";
import { mayNotWrite } from "../database/script";
import {
  benchOf,
  inheritedUntil,
  mayWrite,
  noteRival,
  readClaim,
  takeTurn,
  type Claim,
  type Gateway,
} from "./claim";
import { cutOpenRecords, writeRecords } from "./rows";

export interface Pace {
  /** The mean time between two parcels while none waits, and the longest between two attempts. */
  readonly intervalMs: number;
  /** After this long, a gateway counts as gone. */
  readonly silenceMs: number;
  readonly parcelSize: number;
}

export const PACE: Pace = { intervalMs: 10_000, silenceMs: 60_000, parcelSize: 1000 };

/** Leaves the server's connections, and the history's process, to others for a moment. */
const BREATH_MS = 20;

export type Standing =
  | ({ readonly kind: "sent"; readonly hasMore: boolean } & Pick<Claim, "rival" | "former">)
  /** Another gateway holds the place. */
  | { readonly kind: "taken"; readonly holder: string; readonly isSilent: boolean }
  | { readonly kind: "failed"; readonly title: string; readonly message: string };

export interface SenderOptions {
  readonly database: Database;
  readonly place: string;
  /** First asked once the server has answered, as a computer that boots may have no network card yet. */
  readonly identify: () => Gateway;
  /** Asked each time, as a deploy makes another. */
  readonly history: () => Pick<History, "parcel"> | undefined;
  /** Called after each attempt. */
  readonly onStanding: (standing: Standing) => void;
  readonly pace?: Partial<Pace>;
}

/** Takes one history's records to the database. It keeps nothing: each parcel is committed together with its cursor. */
export class Sender {
  private readonly pace: Pace;
  private readonly closing = new AbortController();
  private timer?: NodeJS.Timeout;
  private turn: Promise<unknown> = Promise.resolve();
  private failures = 0;
  /** After the last attempt. */
  standing?: Standing;

  constructor(private readonly options: SenderOptions) {
    this.pace = { ...PACE, ...options.pace };
  }

  /** Sends from now on. */
  start(): void {
    this.sendAfter(this.pace.intervalMs / 20);
  }

  /** Sends one parcel. With `takesOver`, it does so whoever holds the place. Never rejects. */
  send(takesOver = false): Promise<Standing> {
    const done = this.turn.then(async () => {
      const standing = await this.attempt(takesOver);
      this.failures = standing.kind === "failed" ? this.failures + 1 : 0;
      if (this.closing.signal.aborted) return standing;
      if (this.timer) this.sendAfter(this.waitAfter(standing));
      this.options.onStanding((this.standing = standing));
      return standing;
    });
    this.turn = done.catch(() => undefined);
    return done;
  }

  /** Waits for nothing. The parcel that is under way is committed whole or not at all. */
  close(): void {
    clearTimeout(this.timer);
    this.closing.abort();
  }

  private waitAfter(standing: Standing): number {
    const { intervalMs } = this.pace;
    if (standing.kind === "failed") return intervalMs * Math.min(1, 2 ** this.failures / 20);
    return standing.kind === "sent" && standing.hasMore ? BREATH_MS : intervalMs;
  }

  /** Give or take a half, so that gateways which start together do not connect together. */
  private sendAfter(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.send(), ms * (0.5 + Math.random())).unref();
  }

  private async attempt(takesOver: boolean): Promise<Standing> {
    const { database, place } = this.options;
    try {
      return await database.visit((visit) => this.deliver(visit, takesOver), this.closing.signal);
    } catch (thrown) {
      const { title, message, code } = thrown as DatabaseProblem;
      if (code !== "22P05") return { kind: "failed", title, message };
      const text = `The database's encoding lacks a character of ${quote(place)}. Use a UTF8 database, or another place.`;
      return { kind: "failed", title: "place cannot be stored", message: text };
    }
  }

  private async deliver(visit: Visit, takesOver: boolean): Promise<Standing> {
    const { database, place, identify } = this.options;
    const gateway = identify();
    await database.prepare(visit);
    const { claim, cursors } = await visit.transaction("READ ONLY", (query) =>
      readClaim(query, place, this.pace.silenceMs),
    );
    const isFree = takesOver || !claim || mayWrite(claim, gateway, false);
    if (!isFree && !mayWrite(claim, gateway, (await this.parcel({ cursors, limit: 0 })).isHeir)) {
      await this.write(visit, (query) => noteRival(query, place, gateway));
      return { kind: "taken", holder: claim.name, isSilent: claim.isSilent };
    }
    const parcel = await this.ownParcel(visit, cursors);
    await this.write(visit, async (query) => {
      if (!(await takeTurn(query, place, gateway, claim, parcel.cursor)))
        throw new DatabaseProblem("place is contested", `Another gateway wrote to ${quote(place)} just now.`);
      if (cursors[0] && !parcel.isHeir) await cutOpenRecords(query, place, cursors[0].until);
      await writeRecords(query, place, parcel);
    });
    const { rival = null, former = null } = claim?.process === gateway.process ? claim : {};
    return { kind: "sent", hasMore: parcel.hasMore, rival, former };
  }

  private async write(visit: Visit, work: (query: Query) => Promise<void>): Promise<void> {
    const { database, place } = this.options;
    await visit.transaction("READ WRITE", work).catch((thrown: unknown) => {
      const { title, code } = asProblem(thrown, database.settings);
      throw code === "42501"
        ? new DatabaseProblem(title, mayNotWrite(database.settings.user, place), code)
        : thrown;
    });
  }

  private async ownParcel(visit: Visit, cursors: readonly Cursor[]): Promise<Parcel> {
    const { place, identify } = this.options;
    const order = { cursors, limit: this.pace.parcelSize };
    const parcel = await this.parcel(order);
    if (parcel.isHeir) return parcel;
    const { since, bench } = await visit.transaction("READ ONLY", async (query) => ({
      since: await inheritedUntil(query, place, identify(), parcel.past),
      bench: await benchOf(query, place, identify(), parcel),
    }));
    return since === 0 && !bench ? parcel : this.parcel({ ...order, since, bench });
  }

  /** Call with no transaction open, as the history may be busy with a year's report. */
  private async parcel(order: ParcelOrder): Promise<Parcel> {
    const history = this.options.history();
    if (!history)
      throw new DatabaseProblem(
        "needs a packml-history",
        "The records come from the history. Give this unit a packml-history node.",
      );
    return history.parcel(order, this.closing.signal).catch((thrown: unknown) => {
      throw new DatabaseProblem("history cannot be read", (thrown as Error).message);
    });
  }
}
