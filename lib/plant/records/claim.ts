// Who may write a place's rows, and how far that gateway has got. The tables `claim` and `progress`.
import { createHash, randomUUID } from "node:crypto";
import { hostname, networkInterfaces, type NetworkInterfaceInfo } from "node:os";
import type { Bench, Cursor, Parcel } from "../../history/outbox";
import type { Query } from "../database/database";

const MAX_CURSORS = 200;

export interface Gateway {
  /** For people. */
  readonly name: string;
  /** The same after a restart or a restore, and another for a card that was cloned into another computer. */
  readonly fingerprint: string;
  /** Lasts as long as the unit runs. */
  readonly process: string;
}

function networkCards(): NetworkInterfaceInfo[] {
  try {
    return Object.values(networkInterfaces()).flatMap(
      (each) => each?.filter(({ internal }) => !internal) ?? [],
    );
  } catch {
    // A hardened service may not ask.
    return [];
  }
}

/** `file` is the history's path, which tells the units and the Node-REDs of one computer apart. */
export function thisGateway(file: string): Gateway {
  const cards = networkCards();
  const address = cards.find(({ family }) => family === "IPv4")?.address;
  const marks = [hostname(), file, ...[...new Set(cards.map(({ mac }) => mac))].sort()];
  return {
    name: (address ? `${hostname()} (${address})` : hostname()).replace(/[^ -~]/g, "?"),
    fingerprint: createHash("sha256").update(JSON.stringify(marks)).digest("hex").slice(0, 32),
    process: randomUUID(),
  };
}

export interface Claim extends Gateway {
  /** Grows with each parcel. */
  readonly turn: number;
  /** Nothing has come from it for a while, although the server was up. */
  readonly isSilent: boolean;
  /** The name of another gateway that was turned away just now. */
  readonly rival: string | null;
  /** Another place under which this gateway has sent the same records. */
  readonly former: string | null;
}

/** Both are by the server's clock, which is the only one that two gateways share. */
export async function readClaim(
  query: Query,
  place: string,
  silenceMs: number,
): Promise<{ claim?: Claim; cursors: Cursor[] }> {
  const lately = "now() - $2 * interval '1 millisecond'";
  const [claim] = await query<Claim>(
    `SELECT turn, gateway AS name, fingerprint, process, greatest(seen, pg_postmaster_start_time()) < ${lately} AS "isSilent",
       CASE WHEN rival_seen > ${lately} THEN rival END AS rival,
       (SELECT min(place) FROM packml.claim AS other WHERE other.fingerprint = claim.fingerprint AND place <> $1) AS former
     FROM packml.claim WHERE place = $1`,
    ...[place, silenceMs],
  );
  const cursors = await query<Cursor>(
    `SELECT opening, sent, settled, newest, until_ms AS until, since_ms AS since,
       bench_from_ms AS "benchFrom", bench_until_ms AS "benchUntil"
     FROM packml.progress WHERE place = $1
     ORDER BY turn DESC LIMIT ${MAX_CURSORS}`,
    place,
  );
  return { claim, cursors };
}

/**
 * The same computer with the history that went on has only restarted. With just one of the two, it was restored or
 * moved, or else it is a clone: that shows in whether the holder still sends. With neither, a person must decide.
 */
export function mayWrite(claim: Claim, gateway: Gateway, isHeir: boolean): boolean {
  if (claim.process === gateway.process) return true;
  const isSameComputer = claim.fingerprint === gateway.fingerprint;
  return (isSameComputer && isHeir) || (claim.isSilent && (isSameComputer || isHeir));
}

/** Holds the place until the transaction ends. False if anybody has written since `claim` was read. */
export async function takeTurn(
  query: Query,
  place: string,
  gateway: Gateway,
  claim: Claim | undefined,
  { opening, sent, settled, newest, until, since, benchFrom, benchUntil }: Cursor,
): Promise<boolean> {
  const turn = (claim?.turn ?? 0) + 1;
  const unlessNew = (column: string): string => `CASE WHEN old.process = $5 THEN old.${column} END`;
  const taken = await query(
    `INSERT INTO packml.claim AS old (place, turn, gateway, fingerprint, process, seen) VALUES ($1, $2, $3, $4, $5, now())
     ON CONFLICT (place) DO UPDATE SET turn = $2, gateway = $3, fingerprint = $4, process = $5, seen = now(),
       rival = ${unlessNew("rival")}, rival_seen = ${unlessNew("rival_seen")}
     WHERE old.turn = $2 - 1 RETURNING turn`,
    ...[place, turn, gateway.name, gateway.fingerprint, gateway.process],
  );
  if (taken.length === 0) return false;
  await query(
    `INSERT INTO packml.progress VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
     ON CONFLICT (place, opening) DO UPDATE SET sent = $3, settled = $4, newest = $5, until_ms = $6, turn = $8`,
    ...[
      place,
      opening,
      sent,
      settled,
      newest,
      until,
      since,
      turn,
      gateway.fingerprint,
      benchFrom,
      benchUntil,
    ],
  );
  return true;
}

/** A card that was cloned for another machine has the first one's records. Gives the time at which those end, or 0. */
export async function inheritedUntil(
  query: Query,
  place: string,
  gateway: Gateway,
  past: Parcel["past"],
): Promise<number> {
  const [row] = await query<{ until: number | null }>(
    `SELECT max(until) AS until FROM jsonb_to_recordset($3) AS past (opening text, until bigint)
     JOIN packml.progress USING (opening) WHERE place <> $1 AND fingerprint <> $2`,
    ...[place, gateway.fingerprint, JSON.stringify(past)],
  );
  return row?.until ?? 0;
}

/**
 * A spare may have been on for days before it takes over. Gives the time in which the holder ran the machine meanwhile.
 * The server's clock says how long ago that ended, as the spare's may be behind.
 * A computer that takes its place back has no such time: it may have lost the place by mistake.
 */
export async function benchOf(
  query: Query,
  place: string,
  gateway: Gateway,
  { sharedUntil, cursor }: Parcel,
): Promise<Bench | undefined> {
  const [bench] = await query<Bench>(
    `SELECT greatest(min(start_ms), $3) AS "benchFrom",
       least(max(end_ms), $4 - floor(extract(epoch FROM now() - seen))::bigint * 1000) AS "benchUntil"
     FROM packml.hour JOIN packml.claim USING (place)
     WHERE place = $1 AND end_ms > $3 AND NOT EXISTS (SELECT FROM packml.progress WHERE place = $1 AND fingerprint = $2)
     GROUP BY seen`,
    ...[place, gateway.fingerprint, sharedUntil, cursor.until],
  );
  return bench;
}

/** So that the holder hears of it too. */
export async function noteRival(query: Query, place: string, gateway: Gateway): Promise<void> {
  await query("UPDATE packml.claim SET rival = $2, rival_seen = now() WHERE place = $1", place, gateway.name);
}
