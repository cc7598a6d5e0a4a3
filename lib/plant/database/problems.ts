import { quote } from "../../packml/input";
import type { DatabaseSettings } from "./settings";

export const GET_SCRIPT = "Have an administrator run the script from the database's dialog";

/** Its message names the cause and the cure. */
export class DatabaseProblem extends Error {
  constructor(
    /** A few words, for a node's status. */
    readonly title: string,
    message: string,
    /** PostgreSQL's or the system's. */
    readonly code?: string,
  ) {
    super(message);
  }
}

type Explanation = readonly [cause: RegExp, title: string, text: string];

function explanations({ host, port, database, user }: DatabaseSettings, said: string): Explanation[] {
  const [server, who, name] = [`${host}:${port}`, quote(user), quote(database)];
  const away = "database is away";
  return [
    [
      /^ECONNREFUSED/,
      away,
      `Nothing listens on ${server}. Start PostgreSQL, and check the port and its listen_addresses`,
    ],
    [/^(ENOTFOUND|EAI_)/, away, `The name ${quote(host)} is not known. Check it, or give the IP address`],
    [/^E(HOST|NET)(UNREACH|DOWN)/, away, `There is no route to ${server}. Check the address and the network`],
    [/^ETIMEDOUT/, away, `${server} did not answer in time. Check the address, the port and the firewall`],
    [/^(57014|55P03)/, "database is slow", `${server} took too long. Look for a lock or a heavy query there`],
    [
      /^53300/,
      "database is busy",
      `${server} has no connection free. If that lasts, raise its max_connections`,
    ],
    [/^53100/, "database is full", `The disk of ${server} is full. Free some space there`],
    [
      /^GARBLED/,
      "database fails",
      `The answer of ${server} cannot be read: ${said}. Check that it is PostgreSQL`,
    ],
    [/^57P0/, away, `${server} is starting or shutting down. Wait for it`],
    [
      /^25006/,
      "database is read-only",
      `${server} is read-only. Use the primary server, and a user that may write`,
    ],
    [/^NO_PASSWORD|^ +SASL/, "login refused", `${server} wants a password for ${who}. Enter it`],
    [
      /^28P01/,
      "login refused",
      `${server} refused the password of ${who}, or has no such user. Check both. A new user needs the administrator's script, and then a password`,
    ],
    [
      /^28000.*pg_hba.*(no encryption|SSL off)/,
      "login refused",
      `${said}. Switch TLS on, or add a line for this gateway to the server's pg_hba.conf`,
    ],
    [/^28000.*pg_hba/, "login refused", `${said}. Add a line for this gateway to the server's pg_hba.conf`],
    [/^28000/, "login refused", `${server} refused the user ${who}: ${said}. ${GET_SCRIPT}`],
    [
      /^3D000/,
      "no such database",
      `${server} has no database ${name}. Check the name, or have it made with CREATE DATABASE`,
    ],
    [
      /^42501/,
      "needs the administrator's script",
      `The user ${who} lacks a right in ${name}: ${said}. ${GET_SCRIPT}`,
    ],
    [
      /does not support SSL/,
      "TLS fails",
      `${server} does not offer TLS. Set ssl = on there, or switch TLS off here`,
    ],
    [
      /^ERR_TLS_CERT_ALTNAME/,
      "TLS fails",
      `The server's certificate is not for ${quote(host)}. Enter the name that it is for as the host`,
    ],
    [
      /^CERT_(HAS_EXPIRED|NOT_YET)/,
      "TLS fails",
      `The server's certificate is out of date. Check this gateway's clock, or renew the certificate`,
    ],
    [
      /^\w*(SELF_SIGNED|UNABLE_TO_|CERT_)/,
      "TLS fails",
      `The server's certificate is not trusted. Paste the certificate of its issuer into CA`,
    ],
    [
      /^(ECONNRESET|EPIPE)|^ +.*(terminated|connection error|SSL connection)/i,
      away,
      `${server} ended the connection. Check that it is PostgreSQL, and that it runs`,
    ],
  ];
}

export function asProblem(thrown: unknown, settings: DatabaseSettings): DatabaseProblem {
  if (thrown instanceof DatabaseProblem) return thrown;
  const { code, message = String(thrown) } = thrown as { code?: string; message?: string };
  const [
    ,
    title = "database fails",
    text = `${settings.host}:${settings.port} failed: ${message}. See the server's log`,
  ] = explanations(settings, message).find(([cause]) => cause.test(`${code ?? ""} ${message}`)) ?? [];
  return new DatabaseProblem(title, `${text}.`, code);
}
