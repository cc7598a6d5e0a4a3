import { quote } from "../../packml/input";
import { aNumber, oneOf, readProperties, textProperty, type ValuesOf } from "../../packml/properties";

/** "verify" checks the server's certificate and its name, and "encrypt" takes any certificate. */
export const TLS_MODES = ["off", "verify", "encrypt"] as const;

export const DATABASE = {
  port: aNumber("Port", { fallback: 5432, min: 1, max: 65_535, whole: true }),
  tls: oneOf(TLS_MODES, "off"),
};

/** PostgreSQL cuts a longer name short. */
const MAX_NAME_BYTES = 63;

export interface DatabaseSettings extends ValuesOf<typeof DATABASE> {
  readonly host: string;
  readonly database: string;
  /** Certificates to trust, as PEM. With none, those that Node.js trusts. */
  readonly ca: string;
  readonly user: string;
  readonly password: string;
}

export function readHost(value: unknown): string {
  const host = textProperty("Host", value).replace(/^\[(.*)\]$/, "$1");
  if (host === "") throw new Error("Give the host of the PostgreSQL server");
  if (/^[\w.-]+$|^[\da-f.]*:[\da-f.]*:[\da-f:.]*(%\w+)?$/i.test(host)) return host;
  throw new Error(
    "Host must be only a name or an IP address. The port, database and user have their own fields",
  );
}

export function readName(field: "Database" | "User", value: unknown): string {
  const name = textProperty(field, value);
  if (name === "") throw new Error(`Give the name of the ${field.toLowerCase()}`);
  if (new TextEncoder().encode(name).length > MAX_NAME_BYTES || /[\p{Cc}\p{Cs}]/u.test(name))
    throw new Error(`${field} must be a name of at most ${MAX_NAME_BYTES} bytes, not ${quote(name)}`);
  return name;
}

export function readCertificates(value: unknown): string {
  const text = textProperty("CA", value);
  if (text.includes("PRIVATE KEY"))
    throw new Error("CA holds a private key. Remove it: flows are not secret");
  if (text === "" || text.includes("-----BEGIN CERTIFICATE-----")) return text;
  throw new Error("CA must be the text of a certificate, from -----BEGIN CERTIFICATE----- on");
}

/** Checks the properties and the credentials of a `packml-database` node. */
export function readDatabaseSettings(given: Readonly<Record<string, unknown>>): DatabaseSettings {
  return {
    host: readHost(given.host),
    ...readProperties(DATABASE, given),
    database: readName("Database", given.database),
    ca: readCertificates(given.ca),
    user: readName("User", given.user),
    password: typeof given.password === "string" ? given.password : "",
  };
}
