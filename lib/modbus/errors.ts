// What a device's exceptions and its silence mean, with the cure.
import { say } from "../packml/messages/say";
import { isRefusal, PlcError, type ErrorKind } from "../plc/errors";
import type { Request } from "./requests";
import { describeDevice, type ModbusSettings } from "./settings";

type Meaning = readonly [kind: ErrorKind, status: string, causeAndCure: string];

const CHECK_GATEWAY = "Check the unit ID, and the gateway's serial line and settings";

const EXCEPTIONS: Partial<Record<number, Meaning>> = {
  1: ["address", "no such table", "it has no such table. Check whether it wants HR, IR, C or DI"],
  2: [
    "address",
    "no such address",
    "it has no such address. Check its register list, and whether that counts from 0 or from 1",
  ],
  3: [
    "address",
    "bad quantity",
    "it does not take this many at once. Lower the largest request, or read each value whole",
  ],
  4: ["refused", "device failure", "it failed while it served the request. Look at its diagnostics"],
  5: ["refused", "still working", "it has taken the request, and needs more time"],
  6: ["refused", "busy", "it is busy. Poll it less often"],
  10: ["connection", "no gateway path", `the gateway has no way to this unit. ${CHECK_GATEWAY}`],
  11: ["connection", "unit is silent", `the unit behind the gateway did not answer. ${CHECK_GATEWAY}`],
};

const AT_A_WRITE: Partial<Record<number, Meaning>> = {
  1: [
    "refused",
    "function not supported",
    "it does not take this kind of write. Check that it allows writes, and try the other setting of Multiple writes",
  ],
  3: ["refused", "bad value", "it does not take this value, or this many at once. Check its register list"],
};

const UNKNOWN: Meaning = ["refused", "unknown exception", "look this code up in the device's manual"];

/** After these, the device surely holds nothing of a write. */
const CLEAN_REFUSALS = [1, 2, 3, 6, 10];

export function exceptionError(endCode: number, { data, functionCode }: Request): PlcError {
  const [kind, status, causeAndCure] = (data && AT_A_WRITE[endCode]) ?? EXCEPTIONS[endCode] ?? UNKNOWN;
  const message = say("modbusException", {
    number: endCode,
    number2: functionCode,
    reason: `${causeAndCure}.`,
  });
  const mayHaveReached = data !== undefined && !CLEAN_REFUSALS.includes(endCode);
  return new PlcError(kind, message, `exception ${endCode}, ${status}`, { endCode, mayHaveReached });
}

/** The device works, and lacks some of the range. */
export function isBadRange(error: unknown): error is PlcError {
  return isRefusal(error) && error.kind === "address";
}

const USUAL_CAUSES = {
  tcp: "Check the unit ID. If the far end is a device server that only passes bytes, choose RTU over TCP.",
  serial: "Check the unit ID, baud rate and parity against the device, and that A and B are not swapped.",
  "serial-tcp":
    "Check the unit ID, and the baud rate and parity in the device server. If that converts Modbus TCP, choose Modbus TCP.",
};

export function unansweredError(settings: ModbusSettings): PlcError {
  const reason = say("checkCable", { reason: USUAL_CAUSES[settings.transport] });
  const message = say("noReplyWithin", { name: describeDevice(settings), number: settings.timeout, reason });
  return new PlcError("timeout", message, say("noReply"));
}

export function garbageError(settings: ModbusSettings, why: string): PlcError {
  const message = `What ${describeDevice(settings)} sent is not the reply: ${why}. ${USUAL_CAUSES[settings.transport]}`;
  return new PlcError("garbage", message, say("badReply"));
}
