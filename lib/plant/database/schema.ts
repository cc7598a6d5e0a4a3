// The schema `packml`. Its views are the contract. A change to its tables needs a new version, and a step that leads to it.
import { LOSS_COLUMNS, RECORD_KINDS, type RecordKind } from "../../history/outbox";

export const SCHEMA_VERSION = 1;

/** A gateway writes to these, and each has the column `place`. */
const PLACED = ["claim", "progress", ...RECORD_KINDS];

const LOSSES = Object.values(LOSS_COLUMNS);

/** `origin` tells one history of a place from another, so that a spare gateway with a wrong clock replaces no row. */
const FIRST_COLUMNS = `place text NOT NULL, origin bigint NOT NULL, start_ms bigint NOT NULL`;

/** What tells the rows of one place and origin apart. */
export const RECORD_KEYS: Readonly<Record<RecordKind, string>> = {
  shift: "start_ms",
  hour: "start_ms",
  stop: "start_ms",
  alarm: "start_ms, serial",
  job: "born_ms, serial",
};

const keyOf = (table: RecordKind): string => `PRIMARY KEY (place, ${RECORD_KEYS[table]}, origin)`;

/** No index holds a user's text but the place, as PostgreSQL refuses a long one there. */
const TABLES = `
CREATE TABLE packml.version (version integer NOT NULL);
INSERT INTO packml.version VALUES (${SCHEMA_VERSION});
CREATE TABLE packml.writer (role name NOT NULL, place text NOT NULL, PRIMARY KEY (role, place));
CREATE TABLE packml.claim (
  place text PRIMARY KEY, turn bigint NOT NULL, gateway text NOT NULL, fingerprint text NOT NULL, process text NOT NULL,
  seen timestamptz NOT NULL, rival text, rival_seen timestamptz
);
CREATE TABLE packml.progress (
  place text NOT NULL, opening text NOT NULL, sent bigint NOT NULL, settled bigint NOT NULL, newest bigint NOT NULL,
  until_ms bigint NOT NULL, since_ms bigint NOT NULL, turn bigint NOT NULL, fingerprint text NOT NULL,
  bench_from_ms bigint NOT NULL, bench_until_ms bigint NOT NULL,
  PRIMARY KEY (place, opening)
);
CREATE TABLE packml.shift (
  ${FIRST_COLUMNS}, end_ms bigint NOT NULL, id bigint, name text, date text,
  ${keyOf("shift")}
);
CREATE INDEX ON packml.shift (start_ms);
CREATE TABLE packml.hour (
  ${FIRST_COLUMNS}, end_ms bigint NOT NULL, shift_ms bigint,
  recorded_seconds float8, planned_seconds float8, run_seconds float8, rated_seconds float8, ideal_seconds float8,
  processed float8, defective float8, target float8, failures integer, short_stops integer,
  ${LOSSES.map((name) => `${name} float8`).join(", ")},
  ${keyOf("hour")}
);
CREATE INDEX ON packml.hour (start_ms);
CREATE INDEX ON packml.hour (place, shift_ms);
CREATE TABLE packml.stop (
  ${FIRST_COLUMNS}, end_ms bigint NOT NULL, whole_ms bigint NOT NULL, id bigint,
  lost_seconds float8, reason_id bigint, cause_id bigint, short integer, reason text, cause text, comment text,
  ${keyOf("stop")}
);
CREATE INDEX ON packml.stop (start_ms);
CREATE INDEX ON packml.stop (place, whole_ms) WHERE whole_ms <> start_ms;
CREATE TABLE packml.alarm (
  ${FIRST_COLUMNS}, serial bigint NOT NULL, end_ms bigint, acknowledged_ms bigint,
  id bigint, value float8, category bigint, cut integer, test integer, message text, reaction text,
  ${keyOf("alarm")}
);
CREATE INDEX ON packml.alarm (start_ms);
CREATE INDEX ON packml.alarm (place) WHERE end_ms IS NULL;
CREATE TABLE packml.job (
  ${FIRST_COLUMNS}, born_ms bigint NOT NULL, serial bigint NOT NULL, end_ms bigint, started_ms bigint,
  id bigint, quantity float8, processed float8, defective float8, job text, product text, lot text,
  ${keyOf("job")}
);
CREATE INDEX ON packml.job (start_ms);`;

const INSTANTS = "start_ms, end_ms, to_timestamp(start_ms / 1000.0::float8) AS start_utc";

const RATIOS = `processed - defective AS good, run_seconds / nullif(planned_seconds, 0) AS availability,
    ideal_seconds / nullif(rated_seconds, 0) AS performance,
    greatest(0, processed - defective) / nullif(processed, 0) AS quality`;

const OEE = `CASE WHEN availability = 0 OR performance = 0 THEN 0 ELSE availability * performance * quality END AS oee`;

const SHIFT_SUMS = ["recorded", "planned", "run", "rated", "ideal"]
  .map((name) => `${name}_seconds`)
  .concat("processed", "defective")
  .map((name) => `coalesce(sum(${name}), 0) AS ${name}`);

/** A shift is the sum of its hours, so it keeps those that a restored gateway no longer has. */
const VIEWS = `
CREATE VIEW packml.shifts AS
SELECT place, id, ${INSTANTS}, name, date, planned_seconds, run_seconds,
  (end_ms - start_ms) / 1000.0::float8 - recorded_seconds AS no_data_seconds,
  processed, defective, good, availability, performance, quality, ${OEE}
FROM (
  SELECT *, ${RATIOS}
  FROM packml.shift, LATERAL (
    SELECT ${SHIFT_SUMS.join(", ")}
    FROM packml.hour WHERE (hour.place, hour.shift_ms, hour.origin) = (shift.place, shift.start_ms, shift.origin)
  ) AS sums
) AS shift;

CREATE VIEW packml.hours AS
SELECT place, ${INSTANTS}, shift_ms, shift, date, planned_seconds, run_seconds, rated_seconds, ideal_seconds,
  (end_ms - start_ms) / 1000.0::float8 - recorded_seconds AS no_data_seconds,
  processed, defective, good, target, availability, performance, quality, ${OEE},
  failures, short_stops, ${LOSSES.join(", ")}
FROM (
  SELECT hour.*, shift.name AS shift, shift.date, ${RATIOS}
  FROM packml.hour LEFT JOIN packml.shift
    ON (shift.place, shift.start_ms, shift.origin) = (hour.place, hour.shift_ms, hour.origin)
) AS hour;

CREATE VIEW packml.stops AS
SELECT place, id, ${INSTANTS}, (end_ms - start_ms) / 1000.0::float8 AS seconds, lost_seconds,
  reason_id, reason, cause_id, cause, short, comment
FROM packml.stop;

CREATE VIEW packml.alarms AS
SELECT place, ${INSTANTS}, acknowledged_ms, cut, id, message, value, category, reaction, test FROM packml.alarm;

CREATE VIEW packml.jobs AS
SELECT place, id, ${INSTANTS}, started_ms, job, product, lot, quantity,
  processed, defective, processed - defective AS good
FROM packml.job;

CREATE VIEW packml.places AS
SELECT place, gateway, seen AS seen_utc, rival, rival_seen AS rival_seen_utc FROM packml.claim;`;

const IS_OWN = "place IN (SELECT place FROM packml.writer WHERE role = current_user)";

/** They do not bind the schema's owner. A view has its owner's rights, so no role is ever let write to one. */
const POLICIES = PLACED.map(
  (table) => `
ALTER TABLE packml.${table} ENABLE ROW LEVEL SECURITY;
CREATE POLICY read ON packml.${table} FOR SELECT USING (true);
CREATE POLICY write ON packml.${table} USING (${IS_OWN});`,
).join("");

/** What both places have is newer under the new one. */
const MOVES = RECORD_KINDS.map((table) => {
  const key = ["origin", ...RECORD_KEYS[table].split(", ")];
  const of = (row: string): string => key.map((column) => `${row}.${column}`).join(", ");
  return `
  DELETE FROM packml.${table} AS a USING packml.${table} AS b
    WHERE (a.place, b.place) = (former, present) AND (${of("a")}) = (${of("b")});
  DELETE FROM packml.${table} AS a USING packml.progress AS b
    WHERE (a.place, b.place) = (former, present) AND a.start_ms >= b.bench_from_ms AND a.start_ms < b.bench_until_ms;
  UPDATE packml.${table} SET place = present WHERE place = former;`;
}).join("");

const FUNCTIONS = `
CREATE FUNCTION packml.add_reader(who name) RETURNS void LANGUAGE plpgsql AS $body$
BEGIN
  IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = who) THEN EXECUTE format('CREATE ROLE %I LOGIN', who); END IF;
  EXECUTE format('GRANT CONNECT ON DATABASE %I TO %I', current_database(), who);
  EXECUTE format('GRANT USAGE ON SCHEMA packml TO %I', who);
  EXECUTE format('GRANT SELECT ON ALL TABLES IN SCHEMA packml TO %I', who);
END $body$;

CREATE FUNCTION packml.add_gateway(who name, its_place text) RETURNS void LANGUAGE plpgsql AS $body$
BEGIN
  PERFORM packml.add_reader(who);
  EXECUTE format('GRANT INSERT, UPDATE ON ${PLACED.map((table) => `packml.${table}`).join(", ")} TO %I', who);
  EXECUTE format('GRANT DELETE ON packml.stop TO %I', who);
  INSERT INTO packml.writer VALUES (who, regexp_replace(btrim(its_place), ' */ *', '/', 'g')) ON CONFLICT DO NOTHING;
END $body$;

CREATE FUNCTION packml.rename_place(former text, present text) RETURNS void LANGUAGE plpgsql AS $body$
BEGIN
  IF (SELECT count(*) FROM packml.claim WHERE place IN (former, present)) <> 2 THEN
    RAISE 'Give two places of packml.places. Deploy the new one first, and wait until its records are sent.';
  END IF;${MOVES}
  DELETE FROM packml.progress WHERE place = former;
  DELETE FROM packml.claim WHERE place = former;
END $body$;

REVOKE ALL ON FUNCTION packml.add_reader, packml.add_gateway, packml.rename_place FROM PUBLIC;

CREATE FUNCTION packml.can_store(utf8 bytea) RETURNS boolean LANGUAGE plpgsql AS $body$
BEGIN
  RETURN convert_from(utf8, 'UTF8') IS NOT NULL;
EXCEPTION WHEN data_exception THEN RETURN false;
END $body$;`;

/** "PkML". Gateways that start together make the schema one after the other. */
const LOCK = 0x506b4d4c;

/** Makes the schema if it is missing, and fails on one of another version. An empty one may have been made for it. */
export const MAKE_SCHEMA = `DO $schema$
BEGIN
PERFORM pg_advisory_xact_lock(${LOCK});
IF EXISTS (SELECT FROM pg_tables WHERE schemaname = 'packml' AND tablename = 'version') THEN
  IF (SELECT version FROM packml.version) <> ${SCHEMA_VERSION} THEN
    RAISE 'The schema packml is of a newer release. Nothing was changed.';
  END IF;
  RETURN;
END IF;
IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'packml') THEN CREATE SCHEMA packml; END IF;
${TABLES}
${VIEWS}
${POLICIES}
${FUNCTIONS}
END $schema$;`;
