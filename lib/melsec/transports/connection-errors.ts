import { say, englishOf, type Said, type Wording } from "../../packml/messages/say";
import { CHECK_DEVICE_SERVER, type Peer } from "../../plc/wire/errors";
import { MelsecError } from "../errors";
import { describeLine, frameCaution, isSerialLine, type LineSettings } from "../settings";

export function connectionError(message: Wording, status: Wording): MelsecError {
  return new MelsecError("connection", message, status);
}

/** GX Works may show ports in hexadecimal, and people copy the digits. */
function portHint({ port }: LineSettings): Said {
  const asHex = parseInt(String(port), 16);
  return asHex <= 65535
    ? say("portMayBeHex", { number: port, name: port, number2: asHex })
    : say("portInHex", { number: port, name: port.toString(16).toUpperCase() });
}

/** The PLC's socket, with what to check when it refuses or closes. */
export function peerOf(settings: LineSettings): Peer {
  const { transport, host, port, timeout, frame, shareSocket } = settings;
  const share = (frame === "3E" || frame === "4E") && !shareSocket ? say("tickShareSocket") : undefined;
  const caution = frameCaution(settings);
  return {
    name: describeLine(settings),
    host,
    port,
    timeout,
    whenRefused:
      transport === "serial-tcp"
        ? CHECK_DEVICE_SERVER
        : say("checkPort", { reason: portHint(settings), name: transport.toUpperCase() }),
    whenClosed: share && caution ? `${englishOf(share)} ${caution}` : (share ?? caution),
  };
}

function serialCauses({ transport, frame, format, messageWait, rts, dtr }: LineSettings): string {
  const notes = [
    `Check the baud rate, parity, frame (${frame}), format (${format}), sum check and station against the PLC's parameters, and the cable.`,
  ];
  if (transport === "serial-tcp") notes.push("The baud rate and parity are set in the device server.");
  else if (rts !== "on" || dtr !== "on") notes.push("Most ports answer only with RTS and DTR on.");
  if (frame === "1C" && messageWait < 70) notes.push("An FX-485PC-IF needs a message wait of 70 ms.");
  return notes.join(" ");
}

function usualCauses(settings: LineSettings): Wording {
  const { transport, frame, encoding, series } = settings;
  if (isSerialLine(settings)) return serialCauses(settings);
  const causes = [
    `the frame (${frame})`,
    `binary or ASCII code (set to ${encoding} here)`,
    portHint(settings),
  ];
  const notes = [`${englishOf(causes)}.`];
  const caution = frameCaution(settings);
  if (caution) notes.push(caution);
  if (series === "FX3" && transport === "udp")
    notes.push("An FX3 replies to a fixed port: set the local port to it.");
  return say("checkParameters", { reason: notes.join(" ") });
}

/** What came in place of a reply. */
export type Heard = "nothing" | "echo" | "noise" | "stray" | "part";

const INSTEAD: Partial<Record<Heard, string>> = {
  noise: "it is no frame of this station",
  stray: "it suits no request in flight",
  part: "it stopped short",
};

/** The timeout has passed. */
export function unansweredError(settings: LineSettings, heard: Heard): MelsecError {
  const instead = INSTEAD[heard];
  if (instead) return garbageError(settings, instead);
  const causes = usualCauses(settings);
  const cure = isSerialLine(settings) ? causes : say("checkCable", { reason: causes });
  const reason =
    heard === "echo" ? `Only the adapter's echo of the request came back. ${englishOf(cure)}` : cure;
  const message = say("noReplyWithin", { name: describeLine(settings), number: settings.timeout, reason });
  return new MelsecError("timeout", message, say("noReply"));
}

/** The station has answered a later request, so the settings are right. */
export function lostReplyError(settings: LineSettings, heard: Heard): MelsecError {
  const wasGarbled = heard in INSTEAD;
  const suspects = isSerialLine(settings) ? "the cable, its shield and its termination" : "the network";
  const message = `A reply from ${describeLine(settings)} was ${wasGarbled ? "garbled" : "lost"} on the line. If this happens often, check ${suspects}.`;
  return wasGarbled
    ? new MelsecError("garbage", message, say("badReply"))
    : new MelsecError("timeout", message, say("replyLost"));
}

export function garbageError(settings: LineSettings, why: string): MelsecError {
  const message = `What ${describeLine(settings)} sent is not the reply: ${why}. ${englishOf(usualCauses(settings))}`;
  return new MelsecError("garbage", message, say("badReply"));
}
