// A connection's settings, as the runtime and the dialog both read them.
import { quote } from "../packml/input";
import { aFlag, aNumber, oneOf, readProperties, textProperty } from "../packml/properties";

export const SECURITY_MODES = ["encrypt", "sign", "none"] as const;
export type Security = (typeof SECURITY_MODES)[number];

export const CLIENT_PROPERTIES = {
  security: oneOf(SECURITY_MODES, "encrypt"),
  clearPassword: aFlag(false),
  timeout: aNumber("The timeout", { fallback: 1000, min: 100, max: 60_000, whole: true }),
};

export interface ClientSettings {
  /** As `endpointOf` gives it. */
  readonly endpoint: string;
  readonly security: Security;
  /** The SHA-256 fingerprint of the one certificate that the user has trusted, or empty. */
  readonly trusted: string;
  /** The user lets the password go where others can read it. */
  readonly clearPassword: boolean;
  /** Milliseconds to wait for a reply. */
  readonly timeout: number;
  readonly login?: { readonly user: string; readonly password: string };
}

const USUAL_PORT = 4840;
const ENDPOINT = /^(?:opc\.tcp:\/\/)?(\[[\da-f:.]+\]|[\w.-]{1,253})(?::(\d{1,5}))?(\/\S{0,500})?$/i;

/** In one spelling, with its scheme and port. Throws the cause and the cure. */
export function endpointOf(value: unknown): string {
  const text = textProperty("endpoint", value);
  const [, host, digits = USUAL_PORT, path = ""] = ENDPOINT.exec(text) ?? [];
  const port = Number(digits);
  // Without its colon, the scheme would pass for a host.
  const isScheme = /^opc\.?tcp$/i.test(host ?? "");
  if (host && !isScheme && port >= 1 && port <= 65_535)
    return `opc.tcp://${host.toLowerCase()}:${port}${path === "/" ? "" : path}`;
  throw new Error(
    `The endpoint must be the server's address, as in opc.tcp://127.0.0.1:4840, not ${quote(text)}`,
  );
}

/** Equal for endpoints of one server. */
export const serverOf = (endpoint: string): string =>
  endpoint.split("/", 3).join("/").replace("//localhost:", "//127.0.0.1:");

/** In upper case with colons, as Node.js writes it. Throws unless it is empty or a SHA-256 fingerprint. */
export function fingerprintOf(value: unknown): string {
  const digits = textProperty("trusted", value).replace(/[\s:]/g, "").toUpperCase();
  if (/^([\dA-F]{64})?$/.test(digits)) return digits.match(/../g)?.join(":") ?? "";
  throw new Error(
    "The trusted certificate must be a SHA-256 fingerprint. Press Test connection, and then Trust",
  );
}

/** Throws the cause and the cure. */
export function clientSettingsOf(
  config: Readonly<Record<string, unknown>>,
  credentials: { readonly user?: unknown; readonly password?: unknown } = {},
): ClientSettings {
  const user = textProperty("user", credentials.user);
  const password = typeof credentials.password === "string" ? credentials.password : "";
  if (password && !user) throw new Error("The password has no user: give one, or clear the password");
  return {
    endpoint: endpointOf(config.endpoint),
    trusted: fingerprintOf(config.trusted),
    ...readProperties(CLIENT_PROPERTIES, config),
    ...(user && { login: { user, password } }),
  };
}
