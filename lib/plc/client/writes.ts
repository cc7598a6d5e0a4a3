// For a driver that sends a write as several requests, one after the other.
import { PlcError } from "../errors";
import type { WriteOptions } from "../port";

const MOST_NAMES = 5;

/** What to call just before each request leaves. It throws if the writer has withdrawn the write. */
export function withdrawal(unless: WriteOptions["unless"]): () => void {
  return () => {
    const reason = unless?.();
    if (reason !== undefined) throw new PlcError("refused", reason, "write withdrawn");
  };
}

/** The whole write's failure, when the request with these items failed after `written` others. */
export function failureOfPart<Failure extends PlcError>(
  error: Failure,
  labels: readonly string[],
  written: number,
): Failure {
  const more = labels.length > MOST_NAMES ? ` and ${labels.length - MOST_NAMES} more` : "";
  const told = error.about(labels.slice(0, MOST_NAMES).join(", ") + more);
  return written === 0 ? told : told.reworded(`${told.message} What came before this was written.`, true);
}
