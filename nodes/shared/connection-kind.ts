import type { Notation } from "../../lib/plc/notation";
import type { Addressing } from "../../lib/plc/port";

/** A connection node's properties, as saved or typed: any may be absent, wrong or a variable. */
export type ConnectionProperties = Readonly<Record<string, unknown>>;

/** Addresses for hints, placeholders and messages. Each must resolve. */
export interface Samples {
  readonly bit: string;
  /** The end of a run of bits that begins at `bit`. */
  readonly lastBit: string;
  readonly word: string;
  /** The first of a module's two words. */
  readonly module: string;
  /** For a link's base that has no default. */
  readonly linkBase?: string;
}

/** A field of the builder. Its `name` is that of a property. */
export interface Question {
  readonly name: string;
  readonly label: string;
  /** What it starts with. One that starts empty must be filled in. */
  readonly value: string;
  readonly hint?: string;
  readonly choices?: readonly string[];
}

/** The little that the builder asks for a new connection. Its dialog has the rest. */
export interface Starter {
  readonly questions: readonly Question[];
  /** What the user must still do in the connection's dialog. */
  readonly note?: string;
  propertiesOf(answers: Readonly<Record<string, string>>): ConnectionProperties;
  /** Each gives the cause and the cure. */
  problemsOf(properties: ConnectionProperties): string[];
}

/** What is known of one type of connection node without asking its PLC. It runs in the editor too, and never throws. */
export interface ConnectionKind {
  /** The config node's type. */
  readonly type: string;
  /** Such as "Modbus". */
  readonly make: string;
  readonly samples: Samples;
  /** Each driver has one in its notation.ts. */
  readonly notation: Notation;
  readonly starter: Starter;
  /** The text properties that say where the PLC is. With all of them empty, the connection leads nowhere. */
  readonly placeFields: readonly string[];
  /** Where it leads, such as "127.0.0.1:502", for a node that has no name. Empty if nowhere. */
  label(properties: ConnectionProperties): string;
  /** Equal for two connections of this kind that reach one PLC. Nothing for one that leads nowhere yet. */
  plc(properties: ConnectionProperties): string | undefined;
  /** It takes the default in place of a setting that is wrong. */
  addressing(properties: ConnectionProperties): Addressing;
  /** The addresses that the connection reads by itself, to know whether the CPU runs. */
  statusAddresses?(properties: ConnectionProperties): readonly string[];
}

export interface Connection {
  readonly kind: ConnectionKind;
  readonly properties: ConnectionProperties;
}
