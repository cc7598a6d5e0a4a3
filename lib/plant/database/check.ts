import { quote } from "../../packml/input";
import { RECORD_KINDS } from "../../history/outbox";
import { hasSchema, type Database, type Query } from "./database";
import { DatabaseProblem, GET_SCRIPT } from "./problems";
import { mayNotWrite } from "./script";

interface Facts {
  version: string;
  encoding: string;
  isReadOnly: boolean;
  mayMake: boolean;
}

const FACTS = `
SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_setting('server_encoding') AS encoding,
  current_setting('default_transaction_read_only')::boolean OR pg_is_in_recovery() AS "isReadOnly",
  coalesce((SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = 'packml'),
    has_database_privilege(current_database(), 'CREATE')) AS "mayMake"`;

const BARRED = `
SELECT place FROM unnest($1::text[]) AS wanted (place)
WHERE NOT (${RECORD_KINDS.map((table) => `has_table_privilege('packml.${table}', 'INSERT')`).join(" AND ")})
  OR (row_security_active('packml.stop') AND place NOT IN (SELECT place FROM packml.writer WHERE role = current_user))`;

const refusal = (text: string): Error => new DatabaseProblem("lacks a right", text);

async function rightsOf(
  query: Query,
  facts: Facts,
  user: string,
  places: readonly string[],
): Promise<string> {
  const who = quote(user);
  if (facts.isReadOnly && places.length > 0)
    throw refusal(
      "The server is read-only for this user. Use the primary server, and a user that may write.",
    );
  if (!(await hasSchema(query))) {
    if (facts.mayMake) return "The first gateway that sends will make the schema packml.";
    throw refusal(
      `The login works, but there is no schema packml, and ${who} may not make it. ${GET_SCRIPT}.`,
    );
  }
  const [barred] = await query<{ place: string }>(BARRED, places);
  if (barred) throw refusal(mayNotWrite(user, barred.place));
  return places.length === 0
    ? `${who} may read. No plant node names this database yet, so writing was not checked.`
    : `${who} may write the rows of ${places.map((place) => quote(place)).join(", ")}.`;
}

/** Changes nothing. Says what it found, or rejects with what to change. */
export async function checkDatabase(database: Database, places: readonly string[]): Promise<string> {
  const { user, tls } = database.settings;
  return database.visit((visit) =>
    visit.transaction("READ ONLY", async (query) => {
      const [facts] = (await query<Facts>(FACTS)) as [Facts];
      const said = [
        `PostgreSQL ${facts.version} answered, ${tls === "off" ? "without" : "over"} TLS.`,
        await rightsOf(query, facts, user, places),
      ];
      if (!["UTF8", "SQL_ASCII"].includes(facts.encoding))
        said.push(
          `Its encoding is ${facts.encoding}, so other characters are stored like <U+65E5>. UTF8 has them all.`,
        );
      return said.join(" ");
    }),
  );
}
