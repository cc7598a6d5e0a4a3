// What the dialogs are told of a server.
import type { Offer } from "./session";

export interface TestResult {
  /** The cause and the cure. The rest is then absent, but for `offer` if the server was reached. */
  readonly error?: string;
  readonly offer?: Offer;
  readonly milliseconds?: number;
  readonly product?: string;
  readonly namespaces?: readonly string[];
}

export interface ListedNode {
  readonly address: string;
  readonly name: string;
  /** Of a variable, such as Int16 or Int16[10]. */
  readonly type?: string;
  /** As text. A status that is not good stands in its place. */
  readonly value?: string;
  /** Of an array. */
  readonly length?: number;
  /** For this user. A search does not ask. */
  readonly isReadOnly?: boolean;
}

export interface Listing {
  readonly nodes: readonly ListedNode[];
  /** There were more than `MOST_LISTED`, or than `MOST_SEARCHED`. */
  readonly isCut: boolean;
}

export const MOST_LISTED = 1000;
export const MOST_SEARCHED = 10_000;
