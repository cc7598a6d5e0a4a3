import type { Exchange } from "../plc/client/job-queue";
import { closedError, PlcError } from "../plc/errors";
import type { Timers } from "../plc/timing";
import { offerError, outageError, statusError, timeoutError, type Stage } from "./failures";
import { SessionFailure, type Dialer, type Offer, type Services, type Session } from "./session";
import type { ClientSettings } from "./settings";

export type Call = (services: Services) => Promise<unknown>;
export type Ask = Exchange<Call, unknown>;

/** A small PLC computes for seconds on a secure login. */
const SECURE_LOGIN_MS = 15_000;
/** Of the timeout. `reach` and `logIn` are each several requests. */
const OPENING_TIMEOUTS = 3;
const LOG_OUT_MS = 500;
/** The server did nothing of such a request, and the session is well. */
const TOO_MUCH = /^Bad(TooManyOperations|Re(quest|sponse)TooLarge|EncodingLimitsExceeded)$/;

export const isTooMuch = (thrown: unknown): boolean =>
  thrown instanceof PlcError && TOO_MUCH.test(thrown.statusText);

/** One session under our own timer, with one request at a time. Any failure ends it for good. */
export class Line {
  /** What the server said of itself, also if the login then failed. */
  offer: Offer | undefined;
  private session: Session | undefined;
  private failure: PlcError | undefined;
  private interrupt: ((error: PlcError) => void) | undefined;
  private stage: Stage = "reaching";

  constructor(
    private readonly settings: ClientSettings,
    private readonly dialer: Dialer,
    private readonly clock: Timers,
    private readonly ended: (error: PlcError) => void = () => undefined,
  ) {}

  get hasEnded(): boolean {
    return this.failure !== undefined;
  }

  /** Rejects with the outage. Nothing of the login leaves unless the server may have it. */
  async open(): Promise<void> {
    const { settings } = this;
    try {
      await this.dialer.prepare();
      if (this.failure) throw this.failure;
      this.session = this.dialer.dial(settings, (failure) => this.end(failure));
      const patience = settings.timeout * OPENING_TIMEOUTS;
      this.offer = (await this.timed((session) => session.reach(), patience)) as Offer;
      const error = offerError(this.offer, settings);
      if (error) throw error;
      this.stage = "logging in";
      const computes = settings.security !== "none" || settings.login;
      await this.timed((session) => session.logIn(), Math.max(patience, computes ? SECURE_LOGIN_MS : 0));
      this.stage = "open";
    } catch (thrown) {
      throw this.end(thrown);
    }
  }

  readonly ask: Ask = async (call, beforeSending) => {
    if (!this.failure) beforeSending?.();
    return this.timed(call, this.settings.timeout);
  };

  /** Gives the first failure, which is the one that counts. */
  end(thrown: unknown): PlcError {
    if (this.failure) return this.failure;
    const error = (this.failure = outageError(thrown, this.settings, this.stage));
    this.session?.drop();
    this.ended(error);
    this.interrupt?.(error);
    return error;
  }

  /** A PLC has few sessions, so this one is given back if the server is listening. */
  async close(): Promise<void> {
    if (this.offer && !this.interrupt)
      await this.timed((session) => session.logOut(), LOG_OUT_MS).catch(() => undefined);
    this.end(closedError());
  }

  private timed(call: Call, milliseconds: number): Promise<unknown> {
    const { session, failure, clock } = this;
    if (failure || !session) return Promise.reject(failure ?? closedError());
    return new Promise((resolve, reject) => {
      // If this process was busy, the reply may be waiting to be noticed.
      let cancel = clock.after(milliseconds, () => {
        cancel = clock.after(0, () => this.end(timeoutError(this.settings, milliseconds, this.stage)));
      });
      const settle = <Result>(how: (result: Result) => void, result: Result): void => {
        cancel();
        this.interrupt = undefined;
        how(result);
      };
      this.interrupt = (error) => settle(reject, error);
      call(session).then(
        (reply) => settle(resolve, reply),
        (thrown: unknown) => {
          const status = thrown instanceof SessionFailure ? thrown.details.status : undefined;
          if (status && TOO_MUCH.test(status.name)) settle(reject, statusError(status));
          else this.end(thrown);
        },
      );
    });
  }
}
