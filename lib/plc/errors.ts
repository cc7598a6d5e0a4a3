import { SaidError, englishOf, say, wordingOf, type Wording } from "../packml/messages/say";

export type ErrorKind =
  /** The text is no address, or the connection cannot reach it, or the PLC says that it has no such place. */
  | "address"
  /** A value does not fit its type, or the PLC's words are no value of the type. */
  | "value"
  | "settings"
  /** The PLC said no for another reason than an address, or the writer withdrew the write. */
  | "refused"
  | "password"
  /** The connection could not be opened, broke, or is still down. */
  | "connection"
  | "timeout"
  | "garbage"
  | "queue-full"
  | "closed";

/** What became of a write that failed. */
export type WriteOutcome =
  /** The PLC answered no, and holds none of it. */
  | "refused"
  /** Nothing left the gateway: it was withdrawn, a value did not fit, or the connection was down. */
  | "unsent"
  /** The PLC may hold all of it, some or none, now or later. */
  | "unknown";

const OUTAGES: readonly ErrorKind[] = ["password", "connection", "timeout", "garbage", "closed"];
/** The messages of these hold an engineer's checklist. */
const WITH_CHECKLIST: readonly ErrorKind[] = ["connection", "timeout", "garbage"];
export const UNEXPLAINED = "failed";

interface ErrorDetails {
  endCode?: number;
  mayHaveReached?: boolean;
}

/** Know it by `kind` and `outcome`. `message` gives the cause and the cure; `statusText` fits under a node. */
export class PlcError extends SaidError {
  override readonly name: string = "PlcError";
  readonly statusText: string;
  readonly #status: Wording;
  /** The PLC's own number for its refusal. A driver must give one with every refusal. */
  readonly endCode: number | undefined;
  /** For a write: whether the PLC may hold some of it. False means that nothing was written. */
  readonly mayHaveReached: boolean;

  constructor(
    readonly kind: ErrorKind,
    message: Wording,
    status: Wording,
    details: ErrorDetails = {},
  ) {
    super(message);
    this.#status = status;
    this.statusText = englishOf(status);
    this.endCode = details.endCode;
    this.mayHaveReached = details.mayHaveReached ?? false;
  }

  /** Whether the connection as a whole is at fault, and not this one request. */
  get isOutage(): boolean {
    return OUTAGES.includes(this.kind);
  }

  get outcome(): WriteOutcome {
    if (this.mayHaveReached) return "unknown";
    return isRefusal(this) ? "refused" : "unsent";
  }

  /** The cause for an operator's alarm. The connection logs the checklist. */
  get alarmText(): string {
    return englishOf(this.alarmWording);
  }

  get alarmWording(): Wording {
    const isBrief = WITH_CHECKLIST.includes(this.kind) && this.statusText !== UNEXPLAINED;
    return isBrief ? this.status : wordingOf(this);
  }

  /** `statusText`, with its code if it has one. */
  get status(): Wording {
    return this.#status;
  }

  /** A copy with other words, since one failure may be told to many callers. */
  reworded(message: Wording, mayHaveReached: boolean = this.mayHaveReached): this {
    const SameClass = this.constructor as new (...args: ConstructorParameters<typeof PlcError>) => this;
    return new SameClass(this.kind, message, this.status, { endCode: this.endCode, mayHaveReached });
  }

  /** The same failure, with the name of the tag that it concerns in front. */
  about(label: string): this {
    return this.reworded(`${label}: ${this.message}`);
  }
}

export function asPlcError(cause: unknown): PlcError {
  if (cause instanceof PlcError) return cause;
  return new PlcError("connection", wordingOf(cause), UNEXPLAINED);
}

/** The PLC answered, and said no. */
export function isRefusal(error: unknown): error is PlcError & { endCode: number } {
  return error instanceof PlcError && error.endCode !== undefined && !error.isOutage;
}

/** A short picture of any input, for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** Adds to a write's failure what became of the write. */
export function withOutcome<Failure extends PlcError>(error: Failure): Failure {
  const outcome = error.mayHaveReached
    ? "The write may have reached the PLC, and is not repeated."
    : "Nothing was written.";
  return error.reworded(`${error.message} ${outcome}`);
}

export function closedError(): PlcError {
  return new PlcError("closed", say("connectionClosed"), "closed");
}

/** For a request that was never sent, because of this outage. */
export function notConnectedError(cause: PlcError): PlcError {
  const kind = cause.isOutage ? cause.kind : "connection";
  return new PlcError(kind, say("notConnected", { reason: wordingOf(cause) }), cause.status, {
    endCode: cause.endCode,
  });
}
