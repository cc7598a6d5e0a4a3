import { endCodeError, UNLOCKED_BY_ANOTHER } from "../end-codes";
import { asMelsecError, MelsecError } from "../errors";
import type { Reply, Request } from "../frames/messages";
import { type LineSettings, passwordProblem } from "../settings";
import { canLoseReplies, overdueAfter } from "../timing";
import type { EndTurn } from "../../plc/wire/channel";
import { garbageError } from "../transports/connection-errors";
import { type Exchange, ignoreRefusal, ONE_WORD, probeRequest } from "./exchange";
import { LateReplies } from "./late-replies";
import { exchangeLong, isLongDeviceRequest } from "./long-devices";
import type { Follows } from "../../plc/client/kept-line";
import type { Pace } from "../../plc/client/pace";
import { type Watch, Wire } from "./wire";

interface SessionListener {
  /** The PLC has answered. */
  ready(): void;
  /** Called once, also if it never became ready. */
  ended(error: MelsecError, passwordRefused: boolean): void;
}

export interface Attempt {
  password: string;
  pace: Pace;
  follows: Follows;
}

/** The talk with a PLC from one connect to the next failure. A request's reply is its own, or it fails. */
export class Session {
  private readonly wire: Wire;
  private readonly lateReplies: LateReplies | undefined;
  private isReady = false;
  private passwordRefused = false;
  private endTurn: EndTurn | undefined;

  /** Throws if the settings rule out even trying. */
  constructor(
    private readonly settings: LineSettings,
    private readonly attempt: Attempt,
    private readonly listener: SessionListener,
  ) {
    if (settings.transport !== "serial" && settings.port === 0) {
      throw new MelsecError("settings", "port must be the PLC's, from 1 to 65535.", "check port");
    }
    const problem = this.unlocks ? passwordProblem(attempt.password, settings.series) : undefined;
    if (problem) throw new MelsecError("password", problem, "check password");
    this.lateReplies = LateReplies.arePossibleOn(settings) ? new LateReplies(settings) : undefined;
    this.wire = new Wire(settings, attempt.pace, {
      opened: () => void this.greet(),
      gaveUp: (request) => this.lateReplies?.expect(request),
      failed: (error) => {
        const isAboutPassword = error.kind === "password" && error.endCode !== UNLOCKED_BY_ANOTHER;
        listener.ended(error, this.passwordRefused && isAboutPassword);
      },
    });
  }

  readonly exchange: Exchange = (request, beforeSending) =>
    isLongDeviceRequest(request)
      ? exchangeLong(request, this.settings, (part) => this.exchangeOne(part, beforeSending))
      : this.exchangeOne(request, beforeSending);

  async end(error: MelsecError): Promise<void> {
    this.wire.fail(error);
    await this.wire.channel.close();
  }

  private get unlocks(): boolean {
    return this.attempt.password !== "" && (this.settings.frame === "3E" || this.settings.frame === "4E");
  }

  private async greet(): Promise<void> {
    try {
      // A port that has no password may refuse the command. If it is locked after all, the probe says so.
      if (this.unlocks)
        await this.exchange({ op: "unlock", text: this.attempt.password }).catch(ignoreRefusal);
      await this.exchange(this.lateReplies?.distinctProbe() ?? ONE_WORD).catch(ignoreRefusal);
      if (this.wire.failure) return;
      this.isReady = true;
      this.wire.channel.markLive?.();
      this.listener.ready();
    } catch (error) {
      this.wire.fail(asMelsecError(error));
    }
  }

  private exchangeOne(request: Request, beforeSending?: () => void): Promise<Uint16Array> {
    return this.lateReplies || this.wire.channel.acquire
      ? this.exchangeWarily(request, beforeSending)
      : this.ask(request, (reply) => this.dataOf(request, reply), beforeSending);
  }

  /**
   * Where a reply could be a late one to an earlier request, a probe of another size follows it.
   * Had the wrong one been taken, the right one would arrive ahead of the probe's.
   */
  private async exchangeWarily(request: Request, beforeSending?: () => void): Promise<Uint16Array> {
    const { wire, lateReplies } = this;
    await this.takeTurn();
    const wasSound = !wire.failure;
    try {
      const straysBefore = wire.reader.strays;
      const reply = await this.ask(request, (answer) => answer, beforeSending);
      if (lateReplies?.couldBe(request, reply.endCode !== 0))
        await this.confirm(request, reply, straysBefore, lateReplies);
      return this.dataOf(request, reply);
    } finally {
      this.giveTurn(wasSound && wire.failure !== undefined);
    }
  }

  private async takeTurn(): Promise<void> {
    const doubtful = !this.isReady && this.attempt.follows === "failed attempt";
    this.endTurn ??= await this.wire.channel.acquire?.(doubtful);
  }

  private giveTurn(unanswered: boolean): void {
    this.endTurn?.(unanswered && !this.isReady ? "wasted" : undefined);
    this.endTurn = undefined;
  }

  private async confirm(
    request: Request,
    reply: Reply,
    straysBefore: number,
    lateReplies: LateReplies,
  ): Promise<void> {
    const { wire } = this;
    await this.takeTurn();
    const probe = lateReplies.distinctProbe(request);
    const answer = await this.ask(probe, (second) => second).catch(() => undefined);
    // A refusal has no size to know it by, so the probe's own reply may still come.
    if (answer?.endCode) lateReplies.expect(probe);
    // A port that refuses everything alike, being locked for one, leaves no doubt either.
    const fits = answer?.endCode === 0 || answer?.endCode === reply.endCode;
    if (fits && wire.reader.strays === straysBefore) return;
    const error = wire.failure ?? garbageError(this.settings, "it may be a late reply to an earlier request");
    wire.fail(error);
    throw inDoubt(error, request);
  }

  private ask<T>(request: Request, use: (reply: Reply) => T, beforeSending?: () => void): Promise<T> {
    return new Promise((resolve, reject) => {
      const settle = (outcome: Reply | MelsecError): void => {
        try {
          if (outcome instanceof MelsecError) throw inDoubt(outcome, request);
          if (request.op === "unlock") this.passwordRefused = outcome.endCode !== 0;
          resolve(use(outcome));
        } catch (error) {
          reject(asMelsecError(error));
        }
      };
      beforeSending?.();
      this.wire.send(request, settle, this.watchOver(request));
    });
  }

  /** A station that has not answered yet holds a shared line only briefly, and is not chased. */
  private watchOver(request: Request): Watch | undefined {
    if (!canLoseReplies(this.settings)) return undefined;
    const hasAnswered = this.isReady || (this.attempt.follows === "outage" && request.op !== "unlock");
    return {
      patience: overdueAfter(this.settings) / (this.isReady ? 1 : 2),
      probe: hasAnswered ? () => this.lateReplies?.distinctProbe(request) ?? probeRequest(1) : undefined,
      anyReplyWillDo: !this.isReady,
      overstayed: () => this.giveTurn(true),
    };
  }

  private dataOf(request: Request, reply: Reply): Uint16Array {
    if (reply.endCode === 0) return reply.data;
    const error = endCodeError(this.settings.frame, reply.endCode, reply.abnormalCode, request);
    // The PLC may have been answering noise, with its reply to the request still to come.
    if (error.kind === "garbage") this.lateReplies?.expect(request);
    if (error.lineFailure) this.wire.fail(error);
    throw error;
  }
}

/** The failure of a request that was sent and not surely answered. */
function inDoubt(error: MelsecError, request: Request): MelsecError {
  return error.reworded(error.message, request.op.startsWith("write"));
}
