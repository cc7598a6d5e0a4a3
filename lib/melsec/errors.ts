import { wordingOf } from "../packml/messages/say";
import { PlcError, UNEXPLAINED } from "../plc/errors";

export { show, type ErrorKind } from "../plc/errors";

export class MelsecError extends PlcError {
  override readonly name = "MelsecError";

  /** The same as `isOutage`. */
  get lineFailure(): boolean {
    return this.isOutage;
  }
}

export function asMelsecError(cause: unknown): MelsecError {
  if (cause instanceof MelsecError) return cause;
  if (cause instanceof PlcError) return new MelsecError(cause.kind, wordingOf(cause), cause.status, cause);
  return new MelsecError("connection", cause instanceof Error ? cause.message : String(cause), UNEXPLAINED);
}
