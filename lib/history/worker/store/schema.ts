// The stored formats. A file of each must open for ever, so a change needs a new step in MIGRATIONS.
import { STATES } from "../../../packml/model/states";
import { CLASS, FIRST_LOSS, TIME_CLASSES } from "../../classes";
import { RECORD_KINDS } from "../../outbox";
import { keysOf } from "./changes";

/** "PkML" */
export const APPLICATION_ID = 0x506b4d4c;

/** The class of a `span` that is joined to its `stop`: an operator's reason or a short stop may change it. */
export const SPAN_CLASS = `CASE WHEN span.class < ${FIRST_LOSS} THEN span.class
  WHEN stop.class IS NOT NULL THEN stop.class
  WHEN stop.short AND span.class IN (${CLASS.ownStop}, ${CLASS.idle}) THEN ${CLASS.shortStop}
  ELSE span.class END`;

/** SQL for the id of the edit that an undo of a stop would take back. */
export const lastEditOf = (start: string): string =>
  `(SELECT max(id) FROM stop_edit WHERE stop_edit.stop = ${start} OR stop_edit.part = ${start})`;

const numbered = (names: readonly string[], first: number): string =>
  names.map((name, index) => `(${first + index}, '${name}')`).join(", ");

const totalTable = (name: string): string =>
  `CREATE TABLE ${name} (start INTEGER PRIMARY KEY, finish INTEGER NOT NULL, tally TEXT NOT NULL);`;

/** Instants are milliseconds since 1970. Each table is in the order of time, so that it needs no index for that. */
const TABLES = `
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE state (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE mode (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE class (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE reason (id INTEGER PRIMARY KEY, code INTEGER NOT NULL, text TEXT NOT NULL, UNIQUE (code, text));
CREATE TABLE product (id INTEGER PRIMARY KEY, name TEXT NOT NULL, speed REAL NOT NULL, UNIQUE (name, speed));
CREATE TABLE product_change (start INTEGER PRIMARY KEY, product INTEGER NOT NULL);
CREATE TABLE calendar (start INTEGER PRIMARY KEY, settings TEXT NOT NULL);
CREATE TABLE span (
  start INTEGER PRIMARY KEY, length INTEGER NOT NULL CHECK (length > 0),
  state INTEGER NOT NULL, mode INTEGER NOT NULL, class INTEGER NOT NULL, product INTEGER NOT NULL, stop INTEGER
);
CREATE TABLE count (
  start INTEGER NOT NULL, product INTEGER NOT NULL, timed INTEGER NOT NULL,
  processed INTEGER NOT NULL, defective INTEGER NOT NULL,
  PRIMARY KEY (start, product, timed)
) WITHOUT ROWID;
CREATE TABLE stop (
  start INTEGER PRIMARY KEY, length INTEGER NOT NULL CHECK (length > 0), short INTEGER NOT NULL,
  lost_after INTEGER, failed_after INTEGER,
  cause INTEGER, reason INTEGER, class INTEGER, comment TEXT, record INTEGER, revision INTEGER
);
CREATE INDEX stop_revision ON stop (revision) WHERE revision IS NOT NULL;
CREATE TABLE shift (
  start INTEGER PRIMARY KEY, finish INTEGER NOT NULL, name TEXT NOT NULL, date TEXT NOT NULL,
  breaks TEXT NOT NULL, record INTEGER, revision INTEGER
);
CREATE INDEX shift_revision ON shift (revision);
CREATE TABLE alarm (
  start INTEGER NOT NULL, serial INTEGER NOT NULL, length INTEGER, cut INTEGER NOT NULL, acknowledged_after INTEGER,
  reason INTEGER NOT NULL, value NUMERIC NOT NULL, category INTEGER NOT NULL, reaction TEXT, test INTEGER NOT NULL,
  PRIMARY KEY (start, serial)
) WITHOUT ROWID;
CREATE INDEX alarm_on ON alarm (serial) WHERE length IS NULL;
${totalTable("hour_total")}
${totalTable("part_total")}
INSERT INTO state VALUES ${numbered(STATES, 1)};
INSERT INTO class VALUES ${numbered(TIME_CLASSES, 0)};`;

/**
 * `stop.whole` is the start of the stop that a part was split off. A `stop_edit` holds what an edit replaced, or in
 * `part` the start of what it split off. A `withdrawn_stop` is a part whose record had gone out before it was joined again.
 * A `job` has the time from `start`, which takes in its changeover, and the counts from `began`.
 */
const FORMAT_2 = `
ALTER TABLE stop ADD COLUMN whole INTEGER;
CREATE INDEX stop_whole ON stop (whole) WHERE whole IS NOT NULL;
CREATE TABLE stop_edit (
  id INTEGER PRIMARY KEY AUTOINCREMENT, stop INTEGER NOT NULL, part INTEGER, reason INTEGER, class INTEGER, comment TEXT
);
CREATE INDEX stop_edit_stop ON stop_edit (stop);
CREATE INDEX stop_edit_part ON stop_edit (part) WHERE part IS NOT NULL;
CREATE TABLE evidence (
  start INTEGER PRIMARY KEY, last INTEGER NOT NULL, origin INTEGER NOT NULL, mark INTEGER NOT NULL UNIQUE,
  chatter INTEGER NOT NULL, bytes INTEGER NOT NULL, data TEXT
);
CREATE INDEX evidence_size ON evidence (chatter, start, bytes);
CREATE TABLE withdrawn_stop (revision INTEGER PRIMARY KEY, record INTEGER NOT NULL, start INTEGER NOT NULL);
CREATE TABLE job (
  id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT NOT NULL, start INTEGER NOT NULL, began INTEGER NOT NULL, finish INTEGER,
  name TEXT NOT NULL, product TEXT NOT NULL, lot TEXT NOT NULL, quantity INTEGER NOT NULL,
  record INTEGER, revision INTEGER, facts TEXT NOT NULL
);
CREATE INDEX job_finish ON job (finish);
CREATE INDEX job_revision ON job (revision);`;

/**
 * See changes.ts. `job.born` is the first `began`, which a clock may later move. A file that has records already gets
 * the origin 0, since each of its backups is migrated by itself, and must still be the same history.
 * The `pruned_` columns hold what pruning took from a job or a stop that is still there.
 */
const FORMAT_3 = `
ALTER TABLE job ADD COLUMN born INTEGER;
UPDATE job SET born = began;
ALTER TABLE job ADD COLUMN pruned_processed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE job ADD COLUMN pruned_defective INTEGER NOT NULL DEFAULT 0;
ALTER TABLE stop ADD COLUMN pruned_lost INTEGER NOT NULL DEFAULT 0;
CREATE TABLE change (
  number INTEGER PRIMARY KEY AUTOINCREMENT, kind INTEGER NOT NULL, start INTEGER NOT NULL, serial INTEGER NOT NULL,
  UNIQUE (kind, start, serial)
);
CREATE TABLE opening (id INTEGER PRIMARY KEY, name TEXT NOT NULL, last_change INTEGER NOT NULL, time INTEGER NOT NULL);
INSERT INTO change (kind, start, serial) ${RECORD_KINDS.map(keysOf).join(" UNION ALL ")} ORDER BY 2;
INSERT INTO meta SELECT 'origin', CASE WHEN count(*) = 0 THEN 1 + (random() & 0xffffffffffff) ELSE 0 END
FROM meta WHERE key = 'recorder';`;

const utc = (column: string): string => `strftime('%Y-%m-%dT%H:%M:%fZ', (${column}) / 1000.0, 'unixepoch')`;
const instants = (table: string, finish = `${table}.start + ${table}.length`): string =>
  `${table}.start AS start_ms, ${finish} AS end_ms, ${utc(`${table}.start`)} AS start_utc`;

const ofShift = (sum: string, view: string, time: string): string =>
  `(SELECT ${sum} FROM ${view} WHERE ${time} >= shift.start AND ${time} < shift.finish)`;
const spansOfShift = (sum: string): string => ofShift(sum, "spans", "start_ms");
const countsOfShift = (sum: string): string => ofShift(sum, "counts", "time_ms");
export const countsOfJob = (column: string): string =>
  `(SELECT total(${column}) FROM count WHERE count.start >= job.began AND count.start < coalesce(job.finish, 9e15))`;

/** The GROUP BY in `shifts` has each sum worked out once, and only for the shifts that a query asks for. */
const VIEWS = `
CREATE VIEW spans AS
SELECT ${instants("span")}, span.length / 1000.0 AS seconds, state.name AS state, span.mode AS mode_number,
  mode.name AS mode, class.name AS class, product.name AS product, product.speed AS design_speed,
  span.stop AS stop_ms
FROM span LEFT JOIN stop ON stop.start = span.stop LEFT JOIN state ON state.id = span.state
  LEFT JOIN mode ON mode.id = span.mode LEFT JOIN product ON product.id = span.product
  LEFT JOIN class ON class.id = ${SPAN_CLASS};

CREATE VIEW counts AS
SELECT count.start AS time_ms, ${utc("count.start")} AS time_utc, product.name AS product,
  product.speed AS design_speed, processed, defective, timed
FROM count LEFT JOIN product ON product.id = count.product;

CREATE VIEW stops AS
SELECT stop.record AS id, ${instants("stop")}, stop.length / 1000.0 AS seconds,
  (SELECT total(span.length) / 1000 FROM span WHERE span.start >= stop.start
    AND span.start < stop.start + stop.length AND ${SPAN_CLASS} >= ${FIRST_LOSS}) AS lost_seconds,
  reason.code AS reason_id, reason.text AS reason, cause.code AS cause_id, cause.text AS cause, short, comment
FROM stop LEFT JOIN reason ON reason.id = coalesce(stop.reason, stop.cause)
  LEFT JOIN reason AS cause ON cause.id = stop.cause;

CREATE VIEW alarms AS
SELECT ${instants("alarm")}, alarm.start + acknowledged_after AS acknowledged_ms, cut,
  reason.code AS id, reason.text AS message, value, category, coalesce(reaction, 'none') AS reaction, test
FROM alarm LEFT JOIN reason ON reason.id = alarm.reason;

CREATE VIEW product_changes AS
SELECT start AS time_ms, ${utc("start")} AS time_utc, product.name AS product, product.speed AS design_speed
FROM product_change LEFT JOIN product ON product.id = product_change.product;

CREATE VIEW jobs AS
SELECT id, start_ms, end_ms, start_utc, started_ms, job, product, lot, quantity,
  processed, defective, processed - defective AS good
FROM (
  SELECT record AS id, ${instants("job", "job.finish")}, began AS started_ms, name AS job, product, lot, quantity,
    ${countsOfJob("processed")} AS processed, ${countsOfJob("defective")} AS defective
  FROM job
);

CREATE VIEW shifts AS
SELECT id, start_ms, end_ms, start_utc, name, date, planned_seconds, run_seconds, no_data_seconds,
  processed, defective, good, availability, performance, quality,
  CASE WHEN availability = 0 OR performance = 0 THEN 0 ELSE availability * performance * quality END AS oee
FROM (
  SELECT *, processed - defective AS good, run_seconds / nullif(planned_seconds, 0) AS availability,
    ideal_seconds / nullif(rated_seconds, 0) AS performance,
    max(0, processed - defective) / nullif(processed, 0) AS quality
  FROM (
    SELECT record AS id, ${instants("shift", "shift.finish")}, name, date,
      ${spansOfShift("total(seconds * (class NOT IN ('notPlanned', 'plannedDown')))")} AS planned_seconds,
      ${spansOfShift("total(seconds * (class = 'production'))")} AS run_seconds,
      ${spansOfShift("total(seconds * (class = 'production' AND design_speed > 0))")} AS rated_seconds,
      ${spansOfShift("(shift.finish - shift.start - total(end_ms - start_ms)) / 1000")} AS no_data_seconds,
      ${countsOfShift("total(processed)")} AS processed,
      ${countsOfShift("total(defective)")} AS defective,
      ${countsOfShift("total(timed * processed * 60 / nullif(design_speed, 0))")} AS ideal_seconds
    FROM shift GROUP BY shift.start
  )
);`;

/** The step at each place takes a file from that format to the next. A new file takes them all. */
const MIGRATIONS = [TABLES, FORMAT_2, FORMAT_3];
export const SCHEMA_VERSION = MIGRATIONS.length;

/** Views hold no data, so each migration makes them anew. */
export function migrationFrom(version: number): string {
  const drops = [...VIEWS.matchAll(/CREATE VIEW (\w+)/g)].map(([, name]) => `DROP VIEW IF EXISTS ${name};`);
  return `${drops.join("")}${MIGRATIONS.slice(version).join("")}${VIEWS}
PRAGMA application_id = ${APPLICATION_ID};
PRAGMA user_version = ${SCHEMA_VERSION};`;
}
