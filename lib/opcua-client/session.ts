// The seam between the driver and node-opcua. All that crosses it is plain data. `thread-dialer.ts` leads it to a worker
// thread, and a simulation may bring its own `Dialer`. A session keeps no time, retries nothing and queues nothing.
import type { ClientSettings, Security } from "./settings";

export interface Status {
  readonly code: number;
  /** Such as BadNodeIdUnknown. */
  readonly name: string;
}

export const isGood = ({ code }: Status): boolean => code >>> 30 === 0;
export const isBad = ({ code }: Status): boolean => code >>> 31 === 1;

/** An Int64 or UInt64 is a bigint, a DateTime is milliseconds since 1970, and a NodeId or LocalizedText is its text. */
export type Scalar = boolean | number | bigint | string;

export interface NodeValue {
  readonly status: Status;
  /** The built-in type of what came, such as Int16, or Null. */
  readonly type: string;
  /** Absent for a structure, a matrix and whatever else has no such form. */
  readonly value?: Scalar | readonly Scalar[];
}

/** Its namespace is always given by number. */
type NodeId = string;

export interface NodeRead {
  readonly nodeId: NodeId;
  readonly attribute: "Value" | "DataType" | "UserAccessLevel";
  /** Only this element, as a list of one. */
  readonly index?: number;
}

export interface NodeWrite {
  readonly nodeId: NodeId;
  readonly index?: number;
  readonly type: string;
  readonly value: Scalar;
}

export interface Child {
  readonly nodeId: NodeId;
  /** The browse name, and its namespace. */
  readonly name: string;
  readonly namespace: number;
  readonly isVariable: boolean;
}

/** The objects and variables below one node, without its properties. */
export interface Children {
  readonly status: Status;
  readonly children: readonly Child[];
  /** There are more. Ask for them with `browseNext`. */
  readonly next?: string;
}

export interface ServerCertificate {
  readonly subject: string;
  readonly validTo: string;
  readonly sha256: string;
  /** What most PLC tools call the thumbprint. */
  readonly sha1: string;
}

/** What this gateway shows to a server. */
export interface OwnCertificate {
  readonly file: string;
  readonly sha1: string;
}

/** What a server says of itself before any login. */
export interface Offer {
  readonly securities: readonly Security[];
  /** The rest is about the security that the settings ask for. */
  readonly certificate?: ServerCertificate;
  readonly takesAnonymous: boolean;
  /** Absent if it takes no password. */
  readonly password?: "encrypted" | "clear";
}

/** How long a write may wait on its way to the socket. It is less than the shortest timeout. */
export const FRESH_MS = 50;

/** Each is called only when the one before has ended, and rejects with a `SessionFailure`. */
export interface Services {
  /** Comes first. It sends nothing of the login. */
  reach(): Promise<Offer>;
  /** To the holder of the certificate that `reach` gave, and to nobody else. */
  logIn(): Promise<void>;
  read(nodes: readonly NodeRead[]): Promise<NodeValue[]>;
  /** Gives "stale" if it could not leave within `FRESH_MS` of this call. Then it never leaves. */
  write(nodes: readonly NodeWrite[]): Promise<Status[] | "stale">;
  browse(nodeIds: readonly NodeId[]): Promise<Children[]>;
  /** `release` tells the server that the rest is not wanted. */
  browseNext(next: readonly string[], release: boolean): Promise<Children[]>;
  /** Frees the session's place in the server. */
  logOut(): Promise<void>;
}

export interface Session extends Services {
  /** Final. It resets the socket, so that the system delivers nothing that is still on its way. */
  drop(): void;
}

/** The server refused a whole request, or the connection failed. */
export class SessionFailure extends Error {
  constructor(
    message: string,
    /** `status` is the server's refusal, and `socket` a code such as ECONNREFUSED. */
    readonly details: { readonly status?: Status; readonly socket?: string } = {},
  ) {
    super(message);
  }
}

export interface Dialer {
  /** Resolves when `dial` can be called. That may take seconds, which do not count against the server. */
  prepare(): Promise<void>;
  /** `lost` tells of a connection that broke, also between requests. */
  dial(settings: ClientSettings, lost: (failure: SessionFailure) => void): Session;
}
