import { isScaled } from "./points";
import type { Point } from "./port";
import { withScaling } from "./values/scaling";

export interface Tag {
  name: string;
  address: string;
  /** A write to this tag's name is refused. */
  readOnly?: boolean;
  /** A flow sees the PLC's number times `scale`, plus `offset`. */
  scale?: number;
  offset?: number;
  /** A read that sends only changes passes over those smaller than this, after scaling. */
  deadband?: number;
  /** For an export alone: the comment of a GX Works label. */
  comment?: string;
}

/** A connection's tags, for the runtime and the editor alike. A faulty tag fails only those who use it. */
export abstract class NamedPoints<Own extends Point> {
  readonly names: readonly string[];
  private readonly byName = new Map<string, Tag[]>();

  constructor(tags: readonly Tag[]) {
    this.names = tags.map(({ name }) => name);
    for (const tag of tags) {
      const key = tag.name.toLowerCase();
      const namesakes = this.byName.get(key);
      if (namesakes) namesakes.push(tag);
      else if (key) this.byName.set(key, [tag]);
    }
  }

  /**
   * Takes a tag's name, in any letter case, or an address. The name wins, so a motor may be called M1.
   * A tag's address carries its scale, offset and deadband.
   */
  resolve(text: string): Own {
    const tag = this.find(text);
    try {
      const address = this.parse(tag?.address ?? text);
      return tag ? withScaling(address, tag) : address;
    } catch (error) {
      if (this.byName.size === 0) throw error;
      const lead = tag ? `Tag "${tag.name}":` : `The connection has no tag "${text}".`;
      throw new Error(`${lead} ${(error as Error).message}`, { cause: error });
    }
  }

  resolveForWrite(text: string): Own {
    if (!this.find(text)?.readOnly) return this.resolve(text);
    throw new Error(`Tag "${text}" is read-only. To write it, change that in the connection.`);
  }

  abstract format(point: Own): string;

  /** Throws cause and cure. */
  protected abstract parse(address: string): Own;

  /** For `wordsAt`. `holdsWords` is whether the point lies in a memory of 16-bit words. */
  protected checkWord(first: Own, count: number, holdsWords: boolean, example: string): void {
    if (!holdsWords || (first.type !== "INT" && first.type !== "UINT") || first.count > count)
      throw new Error(`${this.format(first)} is not a word. Give the first of two, such as ${example}.`);
    if (isScaled(first))
      throw new Error(`The tag at ${this.format(first)} is scaled. A module needs its words as they are.`);
  }

  private find(text: string): Tag | undefined {
    const [tag, namesake] = this.byName.get(text.trim().toLowerCase()) ?? [];
    if (namesake) throw new Error(`Two tags are named "${namesake.name}". Rename one in the connection.`);
    return tag;
  }
}
