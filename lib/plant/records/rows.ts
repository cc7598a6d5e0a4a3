// Writes a parcel's records. A gateway that is restored from a backup knows less than the database: it cuts the stop,
// the hour, the alarms and the job short that were under way at the backup. So a shorter row replaces no longer one.
import { LOSS_COLUMNS, RECORD_KINDS, type Parcel, type RecordKind } from "../../history/outbox";
import type { Query } from "../database/database";
import { RECORD_KEYS } from "../database/schema";

/** $1 is the place, $2 the origin, and $3 the rows as JSON. */
function upsert(table: RecordKind, changes: Record<string, string>, condition = "true"): string {
  const sets = Object.entries(changes).map(([column, value]) => `${column} = ${value}`);
  return `INSERT INTO packml.${table} AS old
    SELECT * FROM jsonb_populate_recordset(
      jsonb_populate_record(NULL::packml.${table}, jsonb_build_object('place', $1::text, 'origin', $2::bigint)), $3::jsonb)
    ON CONFLICT (place, ${RECORD_KEYS[table]}, origin) DO UPDATE SET ${sets.join(", ")} WHERE ${condition}`;
}

const taken = (columns: string, value = (column: string) => `excluded.${column}`): Record<string, string> =>
  Object.fromEntries(columns.split(", ").map((column) => [column, value(column)]));

const ID = { id: "coalesce(excluded.id, old.id)" };

const HOUR_COLUMNS = `end_ms, shift_ms, recorded_seconds, planned_seconds, run_seconds, rated_seconds, ideal_seconds, processed, defective, target, failures, short_stops, ${Object.values(LOSS_COLUMNS).join(", ")}`;

/** A stop's row also has flags that the table lacks. */
const flagged = (flag: string): string =>
  `old.start_ms IN (SELECT start_ms FROM jsonb_to_recordset($3::jsonb) AS stop (start_ms bigint, ${flag} integer) WHERE ${flag} = 1)`;

/** Where the parts end that were split off the same whole as this stop. */
const lastEndOf = (stop: string): string =>
  `(SELECT max(end_ms) FROM packml.stop AS later
    WHERE (later.place, later.origin, later.whole_ms) = ($1::text, $2::bigint, ${stop}.whole_ms) AND later.whole_ms <> later.start_ms)`;

/** A split shortens a stop too, but then a part follows. */
const IS_CUT_SHORT = `excluded.end_ms < greatest(old.end_ms, ${lastEndOf("old")}) AND ${flagged("is_last")}`;

const unlessCutShort = (column: string): string =>
  `CASE WHEN ${IS_CUT_SHORT} THEN old.${column} ELSE excluded.${column} END`;

const STATEMENTS: Readonly<Record<RecordKind, readonly string[]>> = {
  shift: [upsert("shift", { ...ID, ...taken("end_ms, name, date") })],
  hour: [upsert("hour", taken(HOUR_COLUMNS), "excluded.end_ms >= old.end_ms")],
  stop: [
    // The parts of a split that was undone.
    `DELETE FROM packml.stop AS part 
     USING jsonb_to_recordset($3::jsonb) AS new (start_ms bigint, end_ms bigint, whole_ms bigint, is_last integer)
     WHERE (part.place, part.origin, part.whole_ms) = ($1::text, $2::bigint, new.whole_ms) AND part.whole_ms <> part.start_ms
       AND part.start_ms > new.start_ms AND part.start_ms < new.end_ms
       AND (new.is_last = 0 OR new.end_ms >= ${lastEndOf("new")})`,
    upsert(
      "stop",
      {
        ...ID,
        ...taken("reason_id, reason, cause_id, cause, comment"),
        ...taken("end_ms, short, lost_seconds", unlessCutShort),
      },
      `NOT (${IS_CUT_SHORT}) OR ${flagged("has_remarks")}`,
    ),
  ],
  alarm: [
    upsert("alarm", {
      ...taken("message"),
      ...taken(
        "end_ms, cut",
        (column) =>
          `CASE WHEN excluded.cut = 1 AND excluded.end_ms <= old.end_ms THEN old.${column} ELSE excluded.${column} END`,
      ),
      acknowledged_ms: "coalesce(old.acknowledged_ms, excluded.acknowledged_ms)",
    }),
  ],
  job: [
    upsert(
      "job",
      {
        ...ID,
        ...taken("start_ms, end_ms, started_ms"),
        ...taken("processed, defective", (column) => `greatest(old.${column}, excluded.${column})`),
      },
      "old.id IS NULL OR excluded.processed >= old.processed",
    ),
  ],
};

/** Gives a function that writes each character which the database's encoding lacks as <U+65E5>. */
async function speller(query: Query, texts: readonly string[]): Promise<(text: string) => string> {
  const [server] = await query<{ encoding: string }>("SELECT current_setting('server_encoding') AS encoding");
  if (["UTF8", "SQL_ASCII"].includes(server?.encoding ?? "")) return (text) => text;
  const wide = /\P{ASCII}/gu;
  const characters = [...new Set(texts.join("").match(wide))].map((each) =>
    Buffer.from(each).toString("hex"),
  );
  const sql = "SELECT hex FROM unnest($1::text[]) AS hex WHERE NOT packml.can_store(decode(hex, 'hex'))";
  const rows = await query<{ hex: string }>(sql, characters);
  const lacking = new Set(rows.map(({ hex }) => Buffer.from(hex, "hex").toString()));
  const codeOf = (each: string): string =>
    (each.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return (text) => text.replace(wide, (each) => (lacking.has(each) ? `<U+${codeOf(each)}>` : each));
}

/** The history stores no NUL and no half of a surrogate pair, so its texts need no other care. */
export async function writeRecords(query: Query, place: string, { origin, records }: Parcel): Promise<void> {
  const spell = await speller(query, Object.values(records));
  for (const kind of RECORD_KINDS) {
    const rows = records[kind];
    if (rows === undefined) continue;
    const spelt = spell(rows);
    for (const sql of STATEMENTS[kind]) await query(sql, place, origin, spelt);
  }
}

/** For when another history takes the place. Nobody will see these end. */
export async function cutOpenRecords(query: Query, place: string, until: number): Promise<void> {
  const end = "end_ms = greatest(start_ms, $2) WHERE place = $1 AND end_ms IS NULL";
  await query(`UPDATE packml.alarm SET cut = 1, ${end}`, place, until);
  await query(`UPDATE packml.job SET ${end}`, place, until);
}
