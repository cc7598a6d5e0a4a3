// What goes wrong with a server, as a cause and a cure.
import { say, type Wording } from "../packml/messages/say";
import { PlcError } from "../plc/errors";
import { closedByPeerError, socketError } from "../plc/wire/errors";
import { SessionFailure, type Offer, type Status } from "./session";
import { serverOf, type ClientSettings, type Security } from "./settings";

const SECURITY_NAMES: Record<Security, string> = { encrypt: "Sign and encrypt", sign: "Sign", none: "None" };
const BAD_LOGIN = /^Bad(UserAccessDenied|IdentityToken\w+|UserSignatureInvalid)$/;
const BAD_CERTIFICATE = /^Bad(SecurityChecksFailed|Certificate\w+)$/;

const CHECK_PORT = "Check that this port is its OPC UA server's.";

const CURES: Readonly<Record<string, string>> = {
  BadNodeIdUnknown: "Check the address and its namespace's number, and that the PLC publishes this variable.",
  BadNotWritable: "Make the variable writable in the PLC.",
  BadNotReadable: "Make the variable readable in the PLC.",
  // Some servers also say this of a variable that nobody may write.
  BadUserAccessDenied: "In the PLC, allow this for the variable and for the gateway's user.",
  BadWriteNotSupported: "If it is an element of an array, give it a variable of its own.",
  BadOutOfRange: "The variable cannot hold this value.",
  BadTooManySessions: "Close another of its clients.",
};

function answerOf({ name }: Status): Wording {
  const reason = CURES[name];
  return reason ? say("serverAnswersWithCure", { name, reason }) : say("serverAnswers", { name });
}

/** A poll may meet one status in thousands of points, and an error is costly to make. */
let lastStatusError: PlcError | undefined;

/** For one node, or one request. The connection is well. */
export function statusError(status: Status): PlcError {
  if (lastStatusError?.statusText === status.name) return lastStatusError;
  const kind = status.name === "BadNodeIdUnknown" ? "address" : "refused";
  return (lastStatusError = new PlcError(kind, answerOf(status), status.name, { endCode: status.code }));
}

export const addressError = (message: string): PlcError =>
  new PlcError("address", message, say("badAddress"));

/** How far a session has come. */
export type Stage = "reaching" | "logging in" | "open";

export function timeoutError({ endpoint: name }: ClientSettings, number: number, stage: Stage): PlcError {
  const raise = "If the line is slow or the PLC is busy, raise the connection's Timeout.";
  const reason = say("checkCable", { reason: stage === "reaching" ? `${CHECK_PORT} ${raise}` : raise });
  return new PlcError("timeout", say("noReplyWithin", { name, number, reason }), say("noReply"));
}

/** It will not pass until somebody changes a setting, here or in the PLC. */
const barred = (message: string, status: Wording): PlcError => new PlcError("password", message, status);

/** Why the login may not be sent to a server that offers this. */
export function offerError(offer: Offer, settings: ClientSettings): PlcError | undefined {
  const { endpoint, security, trusted, login } = settings;
  const { securities, certificate } = offer;
  if (!securities.includes(security)) {
    const others = securities.map((other) => SECURITY_NAMES[other]).join(" or ");
    const cure = others ? `Choose ${others}, or switch` : "Switch";
    return barred(
      `${endpoint} does not offer the security ${SECURITY_NAMES[security]}. ${cure} on Basic256Sha256 in the PLC.`,
      say("securityDiffers"),
    );
  }
  const needsTrust = security !== "none" || (login && certificate);
  if (trusted ? certificate?.sha256 !== trusted : needsTrust) {
    const cure =
      "In the connection, press Test connection, compare the fingerprint with the PLC's, and press Trust.";
    if (!trusted)
      return barred(`The certificate of ${endpoint} is not trusted yet. ${cure}`, say("notTrusted"));
    const shown = certificate
      ? `another certificate than the trusted one. If it was renewed, trust it again. ${cure}`
      : "no certificate, and one is trusted. If the PLC's was removed, press Forget in the connection.";
    return barred(`${endpoint} shows ${shown}`, say("certificateChanged"));
  }
  if (!login)
    return offer.takesAnonymous
      ? undefined
      : barred(`${endpoint} needs a login. Give a user and a password.`, say("securityDiffers"));
  if (!offer.password)
    return barred(
      `${endpoint} takes no password with this security. Clear the user, or choose another.`,
      say("securityDiffers"),
    );
  if (offer.password === "encrypted" || settings.clearPassword) return undefined;
  return barred(
    `${endpoint} would get the password in clear. Choose Sign and encrypt, or tick Send the password in clear.`,
    say("securityDiffers"),
  );
}

function brokenSocket(code: string, { endpoint: name, timeout }: ClientSettings): PlcError {
  const [, host = "", port] = /\/\/(.*):(\d+)$/.exec(serverOf(name)) ?? [];
  const whenRefused = "Check the port, and that the PLC's OPC UA server is switched on.";
  const peer = { name, host, port: Number(port), timeout, whenRefused };
  return code === "closed"
    ? closedByPeerError(peer)
    : socketError(Object.assign(new Error(), { code }), peer);
}

/** The outage that a session's failure means. */
export function outageError(thrown: unknown, settings: ClientSettings, stage: Stage): PlcError {
  if (thrown instanceof PlcError) return thrown;
  const { endpoint, security } = settings;
  const { status, socket } = thrown instanceof SessionFailure ? thrown.details : {};
  const isLoggingIn = stage === "logging in";
  const trustUs = "Make the PLC trust this gateway's certificate, and check both clocks.";
  if (status && isLoggingIn && BAD_LOGIN.test(status.name)) {
    const message = `${endpoint} refused the login (${status.name}). Check the user and the password.`;
    return new PlcError("password", message, say("loginRefused"), { endCode: status.code });
  }
  if (status && BAD_CERTIFICATE.test(status.name))
    return barred(`${endpoint} refused this gateway (${status.name}). ${trustUs}`, say("gatewayNotTrusted"));
  if (status) return new PlcError("connection", answerOf(status), status.name);
  // Some servers give a client that they do not trust no reason.
  if (socket && isLoggingIn && security !== "none")
    return new PlcError(
      "connection",
      `${endpoint} closed the secure connection. ${trustUs}`,
      say("connectionLost"),
    );
  if (stage === "reaching" && (socket === "closed" || socket === "ECONNRESET"))
    return new PlcError(
      "connection",
      `${endpoint} closed the connection at once. ${CHECK_PORT}`,
      say("connectionLost"),
    );
  if (socket) return brokenSocket(socket, settings);
  return new PlcError(
    "garbage",
    `No connection to ${endpoint}: ${(thrown as Error).message}`,
    say("badReply"),
  );
}
