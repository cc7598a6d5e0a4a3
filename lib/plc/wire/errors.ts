// Why a socket or a serial port failed, with the cure.
import { say, type Wording } from "../../packml/messages/say";
import { PlcError } from "../errors";

/** The far end of a socket. */
export interface Peer {
  /** For messages. */
  readonly name: string;
  readonly host: string;
  readonly port: number;
  /** Milliseconds. */
  readonly timeout: number;
  /** What to check if it refuses the connection, and what else if it closes it. */
  readonly whenRefused: Wording;
  readonly whenClosed?: Wording;
}

export const CHECK_DEVICE_SERVER =
  "Check the port, and that the device server is set to be a raw TCP server.";

export function connectionError(message: Wording, status: Wording): PlcError {
  return new PlcError("connection", message, status);
}

export function socketError(cause: NodeJS.ErrnoException, peer: Peer): PlcError {
  const { name, host, whenRefused } = peer;
  switch (cause.code) {
    case "ECONNREFUSED":
      return connectionError(say("peerRefused", { name, reason: whenRefused }), say("connectionRefused"));
    case "ECONNRESET":
    case "EPIPE":
      return closedByPeerError(peer);
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return connectionError(
        `The name ${host} was not found. Check it, or give an IP address.`,
        say("unknownHost"),
      );
    default:
      return unreachableError(peer, cause.code ?? cause.message);
  }
}

export function unreachableError({ name }: Peer, reason: Wording): PlcError {
  return connectionError(say("cannotBeReached", { name, reason }), say("unreachable"));
}

export function closedByPeerError({ name, whenClosed: reason }: Peer): PlcError {
  const message = reason ? say("peerClosedWithHint", { name, reason }) : say("peerClosed", { name });
  return connectionError(message, say("connectionLost"));
}

export function serialError(cause: unknown, path: string): PlcError {
  const detail = (cause instanceof Error ? cause.message : String(cause)).replace(/^Error:? /, "");
  const fail = (cure: string, status: Wording): PlcError =>
    connectionError(say("serialPortFailed", { name: path, name2: detail, reason: `${cure}.` }), status);
  if (/no such file|not found/i.test(detail))
    return fail("Check the path, and plug in the adapter", say("noSuchPort"));
  if (/permission denied/i.test(detail))
    return fail("Add this user to the port's group, usually dialout", say("noPermission"));
  if (/cannot lock|busy|access denied/i.test(detail))
    return fail("Close the program that is using it", say("portInUse"));
  return fail("Check that the adapter is plugged in", say("portLost"));
}
