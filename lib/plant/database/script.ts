import { quote } from "../../packml/input";
import { MAKE_SCHEMA } from "./schema";

export const READER_ROLE = "packml_reader";

/** A text as SQL, whatever the server's standard_conforming_strings. It stays on one line, so psql finds no command in it. */
export function literal(text: string): string {
  const escaped = text
    .replace(/[\\']/g, "$&$&")
    .replace(/\p{Cs}|\0/gu, "\ufffd")
    // eslint-disable-next-line no-control-regex
    .replace(/[\x01-\x1f\x7f]/g, (each) => `\\x${each.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return `E'${escaped}'`;
}

const grantOf = (user: string, place: string): string =>
  `SELECT packml.add_gateway(${literal(user)}, ${literal(place)});`;

/** For a user who may read the schema. */
export const mayNotWrite = (user: string, place: string): string =>
  `${quote(user)} may read, but not write the rows of ${quote(place)}. Check the user and the place, or have an administrator run: ${grantOf(user, place)}`;

/** For an administrator. It holds no password, and users' text only as values. With no places, `user` only reads. */
export function adminScript(user: string, places: readonly string[]): string {
  const grants = places.map((place) => grantOf(user, place));
  return `-- The plant's database, for node-red-contrib-packml. Run this in that database, as a user who may make roles:
--   psql -d DATABASE -f packml.sql
-- Then give each new role a password, with \\password ROLE in psql. Running it again does no harm.
SET client_encoding = 'UTF8';
BEGIN;

${MAKE_SCHEMA}

-- A role that only reads, for a board, Grafana or Power BI.
SELECT packml.add_reader('${READER_ROLE}');

-- This gateway's role. It reads all, and writes only the rows of the places that are named here.
-- For each further gateway or machine, add: SELECT packml.add_gateway('ROLE', 'PLACE');
${grants.join("\n") || `SELECT packml.add_reader(${literal(user)});`}

COMMIT;
`;
}
