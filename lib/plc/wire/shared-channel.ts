import { say } from "../../packml/messages/say";
import { PlcError } from "../errors";
import type { Channel, ChannelListener } from "./channel";
import { connectionError } from "./errors";
import { Turns } from "./turns";

export interface ChannelSpec {
  /** The port's path, or the socket's host and port. */
  place: string;
  /** Where the place has several names, the one that they all lead to. */
  realPlace?: string;
  /** What all its stations must agree on, and those settings in words. */
  signature: string;
  agreedOn: string;
  open(listener: ChannelListener): Channel;
  /** A socket can be dead and look open, so it is replaced when nothing comes through. */
  isSocket: boolean;
}

interface Station {
  listener: ChannelListener;
  isLive: boolean;
  /** `chunks` when it last sent. */
  sentAfter: number;
}

/** A serial port or a socket that stays open for as long as one station uses it. Each hears all that comes. */
class SharedChannel {
  /** True once it has broken or lost its last station. It cannot be joined then. */
  retired = false;
  readonly released: Promise<void>;
  private readonly stations = new Set<Station>();
  private readonly turns = new Turns(() => this.anyoneLive());
  private readonly opened: Promise<void>;
  private channel: Channel | undefined;
  private chunks = 0;
  private markReleased: (closing: Promise<void>) => void = () => undefined;

  /** `predecessor` ends when the last use of this line has given it up. */
  constructor(
    readonly spec: ChannelSpec,
    private readonly predecessor: Promise<void> = Promise.resolve(),
  ) {
    this.released = new Promise((resolve) => (this.markReleased = resolve));
    this.opened = predecessor.then(() => new Promise((resolve) => this.open(resolve)));
  }

  join(listener: ChannelListener): Channel {
    const station: Station = { listener, isLive: false, sentAfter: -1 };
    this.stations.add(station);
    void this.opened.then(() => {
      if (this.stations.has(station)) listener.opened();
    });
    return {
      send: (bytes) => {
        station.sentAfter = this.chunks;
        if (!this.retired) this.channel?.send(bytes);
      },
      acquire: (doubtful) => this.turns.acquire(doubtful),
      markLive: () => void (station.isLive = true),
      close: (abandon = false) => this.leave(station, abandon),
    };
  }

  private open(opened: () => void): void {
    if (this.retired) return;
    this.channel = this.spec.open({
      opened,
      received: (bytes) => {
        this.chunks++;
        for (const { listener } of this.stations) listener.received(bytes);
      },
      broke: (error) => this.break(error),
    });
  }

  private anyoneLive(): boolean {
    for (const { isLive } of this.stations) if (isLive) return true;
    return false;
  }

  private async leave(station: Station, abandon: boolean): Promise<void> {
    const { isSocket, place } = this.spec;
    const wasHere = this.stations.delete(station);
    // That a dead station is silent says nothing of the line, for as long as another answers.
    const isSilent = abandon && station.sentAfter === this.chunks && (station.isLive || !this.anyoneLive());
    if (this.stations.size === 0) this.retire(abandon);
    else if (wasHere && isSilent && isSocket) {
      const message = `Nothing came back from ${place}, so its socket is opened anew for all its stations.`;
      this.break(connectionError(message, say("noReply")));
    }
    this.turns.next();
    if (this.retired) await this.released;
  }

  private break(error: PlcError): void {
    const stations = [...this.stations];
    this.stations.clear();
    this.retire(true);
    for (const { listener } of stations) listener.broke(error);
  }

  private retire(abandon: boolean): void {
    if (this.retired) return;
    this.retired = true;
    this.markReleased(this.channel?.close(abandon) ?? this.predecessor);
  }
}

const channels = new Map<string, SharedChannel>();

/** Stations of one `family` at one place get the same line. Throws if they disagree on its settings. */
export function joinLine(family: string, spec: ChannelSpec, listener: ChannelListener): Channel {
  const key = `${family} ${spec.realPlace ?? spec.place}`;
  const existing = channels.get(key);
  if (existing && !existing.retired) {
    if (existing.spec.signature === spec.signature) return existing.join(listener);
    const message = `${spec.place} is already open with another ${spec.agreedOn}. Give all its stations the same.`;
    throw new PlcError("settings", message, "port settings differ");
  }
  const channel = new SharedChannel(spec, existing?.released);
  channels.set(key, channel);
  void channel.released.then(() => {
    if (channels.get(key) === channel) channels.delete(key);
  });
  return channel.join(listener);
}
