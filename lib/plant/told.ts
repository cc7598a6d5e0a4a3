import type { Unit } from "../packml";
import type { Codec } from "../store/codec";
import { AMOUNT, TEXT, amount, listOf, recordOf, text } from "../store/members";
import { StoredFile } from "../store/stored-file";

const MAX_FORMER_PLACES = 20;

/** What a unit's plant node has told the world. Instants are milliseconds since 1970. */
export interface ToldSnapshot {
  place: string;
  /** A broker may still keep a summary for each of these. */
  formerPlaces: string[];
  /** The stoppage whose "down" has gone, and whose "up" has not. */
  down?: { since: number; reason: string };
  /** The shifts that end by then have had their notices. */
  shiftsUntil?: number;
}

export const TOLD_CODEC: Codec<ToldSnapshot> = {
  format: 1,
  contents: "the notes of which notices have gone",
  read: recordOf<ToldSnapshot>({
    place: TEXT,
    formerPlaces: [listOf(text), () => []],
    down: [recordOf({ since: AMOUNT, reason: TEXT })],
    shiftsUntil: [amount],
  }),
  isRecognisable: (data) => "place" in data,
};

/** It outlasts a deploy and a restart. No backup holds it, and it has no former generation: an older one would repeat a notice. */
export class Told {
  readonly state: ToldSnapshot;
  private readonly file?: StoredFile<ToldSnapshot>;

  /** With no path, it is kept in memory. */
  constructor(
    private readonly unit: Unit,
    path: string | undefined,
    warn: (message: string) => void,
  ) {
    if (path) this.file = new StoredFile({ current: path, next: `${path}.next` }, TOLD_CODEC, warn);
    this.state = this.file?.stored ?? { place: "", formerPlaces: [] };
  }

  moveTo(place: string): void {
    const { state } = this;
    const formerPlaces = [...state.formerPlaces, state.place].filter((one) => one !== "" && one !== place);
    void this.change({ place, formerPlaces: formerPlaces.slice(-MAX_FORMER_PLACES) });
  }

  /** It holds at once. Resolves when the disk has been tried, and never rejects. With no change it writes only what is owed. */
  async change(change: Partial<ToldSnapshot> = {}): Promise<void> {
    Object.assign(this.state, change);
    await this.file?.save(() => ({ unitName: this.unit.config.name, snapshot: this.state }));
  }
}
