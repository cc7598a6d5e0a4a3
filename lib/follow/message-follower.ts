import type { Cancel, TagValue, Unit } from "../packml";
import { quote } from "../packml/input";
import { say } from "../packml/messages/say";
import { troubleOf, Contact, type ContactHealth, type Reports, type Trouble } from "./contact";
import { Follower, type FollowCarrier } from "./follower";
import { readMessage, type Leaf } from "./message";
import { NameBook, type Entry } from "./name-book";
import { HANDSHAKES, MODE, STATE, STOP_REASON } from "./names";
import { Picture } from "./picture";
import { eventOf } from "./plc-event";
import { positionOf } from "./position";
import type { Write } from "./requester";
import type { FollowSettings } from "./settings";
import { StateMap } from "./state-map";

export interface MessageFollowerOptions extends Reports {
  readonly unit: Unit;
  /** Owns the mirrored alarms. */
  readonly owner: string;
  readonly settings: FollowSettings;
  /** Passes on values to write, by the PLC's names. The calls' order matters. */
  readonly send: (values: Record<string, TagValue>) => void;
}

const COMMANDS_OFF = say("followOnlyReads");
const ASKING_INTERVAL_MS = 100;
const MOST_NAMED = 10;
const MOST_WARNINGS = 200;

const isHandshake = (name: string): boolean =>
  HANDSHAKES.some(({ bit, number }) => name === bit || name === number);

/** Follows a PLC of any make, by the messages of the nodes that read and write it. */
export class MessageFollower {
  private readonly contact: Contact;
  private readonly follower: Follower;
  private readonly names: NameBook;
  private readonly picture: Picture;
  private readonly stateMap: StateMap;
  private readonly warned = new Set<string>();
  /** Whether what is known of the state is from after the last outage. */
  private isCurrent = false;
  private readonly talk = { isUnderWay: false, isWanted: false };
  private cancelWait?: Cancel;
  /** Whether a message has said that the connection is down, and none since that it is up. */
  private isCutOff = false;
  private isStopped = false;

  /** Throws if the unit follows something else. The unit is stale from now until its state has come. */
  constructor(private readonly options: MessageFollowerOptions) {
    const { unit, owner, settings, onHealth } = options;
    const contactOwner = { explainSilence: () => this.silence(), onLost: () => this.onLost() };
    const onWarning = (message: string): void => this.warnOnce(message);
    this.contact = new Contact(unit.clock, settings.timeout * 1000, contactOwner, { onHealth, onWarning });
    this.picture = new Picture(this.contact.problems);
    this.stateMap = new StateMap(settings.stateMap);
    const watched = new Set([...this.stateMap.names, settings.heartbeat].filter(Boolean));
    this.names = new NameBook(unit.tags.catalog, settings.map, watched, (name, problem) =>
      this.contact.problems.report(name, problem),
    );
    this.follower = new Follower(unit, owner, this.port(), settings.commandTimeout);
  }

  get health(): ContactHealth {
    return this.contact.health;
  }

  /** The names that have come, for a dialog to offer. */
  get received(): Entry[] {
    return this.names.received;
  }

  start(): void {
    this.contact.start();
    if (!this.isCutOff && !this.follower.isInReach) this.mayBeBack();
  }

  /** Final. A request that may still stand in the PLC is taken back. */
  stop(): void {
    this.contact.stop();
    this.cancelWait?.();
    this.follower.close(say("followStopped"));
    this.write(this.follower.withdrawals);
    this.isStopped = true;
  }

  /** Applies one message as a whole. Throws if it means nothing. */
  take(msg: Record<string, unknown>): void {
    const { leaves, outage, isConnected } = readMessage(msg);
    if (outage) this.cutOff(outage);
    else if (leaves.length > 0) this.apply(leaves);
    if (this.isCutOff && (isConnected || leaves.length > 0)) this.mayBeBack();
  }

  /** For a reader that sends only changes, but can tell that it has read all again. */
  heardNoChange(): void {
    if (this.isCutOff) this.mayBeBack();
    if (!this.options.settings.heartbeat && this.contact.state === "up") this.contact.confirm();
  }

  /** The connection is down. The unit is stale until fresh values come. */
  cutOff(cause: string): void {
    this.isCutOff = true;
    this.disconnect();
    this.contact.lose({ brief: cause, message: `The connection to the PLC is down: ${cause}.` });
  }

  /** The connection may work. That does not end staleness, but an Abort or a Stop is written. */
  private mayBeBack(): void {
    this.isCutOff = false;
    if (!this.follower.isInReach) this.follower.cutOff("silent");
    this.converse();
  }

  private apply(leaves: readonly Leaf[]): void {
    const { heartbeat } = this.options.settings;
    const used = this.note(leaves);
    if (used.length === 0) return;
    const beat = used.find(({ watchedAs }) => watchedAs === heartbeat)?.value ?? undefined;
    const isAlive = !heartbeat || (beat !== undefined && this.contact.hasBeaten(beat));
    const tellsState = ({ tag, watchedAs = "" }: Entry): boolean =>
      tag?.name === STATE || this.stateMap.names.has(watchedAs);
    // A node that sends only changes would have sent a new state before a second beat.
    this.isCurrent ||= heartbeat ? isAlive : used.some(tellsState);
    this.follower.heard(this.picture.values);
    if (this.isCurrent) this.show(isAlive);
    this.converse();
  }

  /** Returns the entries whose values are of use. */
  private note(leaves: readonly Leaf[]): Entry[] {
    const unused: Entry[] = [];
    const used = leaves.flatMap((leaf) => {
      const entry = this.names.entryOf(leaf, (other) => unused.push(other));
      if (!entry) return [];
      entry.value = leaf.value;
      return this.picture.put(entry, leaf.value) ? [entry] : [];
    });
    for (const { name } of unused) this.contact.problems.resolve(name);
    const named = unused.slice(0, MOST_NAMED).map(({ name, whyUnused = "" }) => `${name} (${whyUnused})`);
    const more = unused.length > MOST_NAMED ? ` and ${unused.length - MOST_NAMED} more` : "";
    if (unused.length > 0)
      this.warnOnce(
        `Not used: ${named.join(", ")}${more}. To use one of these names, add it to this node's map`,
      );
    return used;
  }

  private show(isAlive: boolean): void {
    const { contact, picture, follower } = this;
    const decision = this.stateMap.decide(picture.values[STATE], (name) => picture.watched.get(name), STATE);
    if ("needs" in decision) {
      this.miss(decision.needs);
      return;
    }
    const position = positionOf(
      { [MODE]: picture.values[MODE], [STATE]: decision.state },
      this.options.unit,
      contact.problems,
    );
    if ("brief" in position) {
      contact.lose(position);
      if (isAlive) contact.allow();
      return;
    }
    if (isAlive) contact.confirm();
    if (contact.state !== "up") return;
    const alarms = picture.takeAlarms();
    if (alarms) follower.alarms.keepOnly(new Set(alarms.map(({ id }) => id)));
    for (const alarm of alarms ?? []) follower.alarms.show(alarm);
    const stopReason = eventOf(picture.values, STOP_REASON);
    follower.show({ ...position, stopReason, reason: decision.by }, picture.takeTags());
  }

  private miss(name: string): void {
    const value = name === STATE ? this.picture.values[STATE] : this.picture.watched.get(name);
    if (value === undefined) {
      const trouble = {
        brief: `waiting for ${name}`,
        message: `${name} has not come. Send it, or map its name.`,
      };
      if (this.contact.state === "up") this.contact.lose(trouble);
      else this.contact.note(trouble);
      return;
    }
    const brief = `${name} is ${quote(value)}`;
    this.contact.lose({
      brief,
      message: `${brief}, which gives no state. Check its read, and the map of states.`,
    });
  }

  private silence(): Trouble {
    const { heartbeat, timeout } = this.options.settings;
    const { trouble } = this.contact;
    const isHeard = this.picture.watched.has(heartbeat);
    this.disconnect();
    if (trouble) return trouble;
    if (heartbeat && isHeard) {
      const message = `${heartbeat} has not changed for ${timeout} s. Check the connection, and that the PLC runs.`;
      return troubleOf(say("noHeartbeat"), message);
    }
    const awaited = heartbeat || (this.contact.state === "up" ? "value" : "state");
    return {
      brief: `no ${awaited} for ${timeout} s`,
      message: `No ${awaited} has come for ${timeout} s. Check the node that reads the PLC.`,
    };
  }

  private disconnect(): void {
    const { follower } = this;
    const wasOwed = follower.withdrawals.length > 0;
    this.isCurrent = false;
    this.contact.forgetBeat();
    follower.cutOff(this.isCutOff ? "down" : "silent");
    // A node that keeps writes for the connection's return then has these right behind the request. They go again at that return.
    if (!wasOwed) this.write(follower.withdrawals);
  }

  private onLost(): void {
    this.follower.lose();
    this.picture.interrupt();
    this.converse();
  }

  private converse(): void {
    const { talk, follower } = this;
    talk.isWanted = true;
    if (talk.isUnderWay || this.isStopped) return;
    talk.isWanted = false;
    talk.isUnderWay = true;
    this.cancelWait?.();
    void follower.converse(this.picture.values).finally(() => {
      talk.isUnderWay = false;
      if (talk.isWanted) this.converse();
      else if (follower.isAsking && !this.isStopped)
        this.cancelWait = this.options.unit.clock.after(ASKING_INTERVAL_MS, () => this.converse());
    });
  }

  /** One message for each value, so that a request's number is on its way before its bit. */
  private write(writes: readonly Write[]): void {
    const { settings, send } = this.options;
    if (!settings.commands || this.isStopped) return;
    for (const [name, value] of writes) send({ [this.names.nameOf(name) ?? name]: value });
  }

  private port(): FollowCarrier {
    return {
      readsBack: false,
      write: (writes, isWanted = () => true) => {
        const isSent = isWanted();
        if (isSent) this.write(writes);
        return Promise.resolve(isSent);
      },
      whyNotWrite: (name) => {
        if (!this.options.settings.commands) return COMMANDS_OFF;
        return isHandshake(name) || this.names.nameOf(name) ? undefined : say("plcLacks", { name });
      },
      wake: () => this.converse(),
      warn: (message) => this.options.onWarning?.(message),
    };
  }

  /** A value may come a hundred times a second, and be wrong in another way each time. */
  private warnOnce(message: string): void {
    const kind = message.replace(/ is passed over: [^]*/, "");
    if (this.warned.has(kind) || this.warned.size >= MOST_WARNINGS) return;
    this.warned.add(kind);
    this.options.onWarning?.(message);
  }
}
