import type { Cancel } from "../clock";
import { Emitter } from "../emitter";
import type { JobFacts } from "./job";

export const OEE_COUNTS = ["all", "first"] as const;
export type OeeCounts = (typeof OEE_COUNTS)[number];

/** What the unit is making. */
export interface CurrentProduct {
  /** Empty if none is selected. */
  readonly name: string;
  /** The product's own, or else the unit's. Units a minute, or 0 if there is none. */
  readonly designSpeed: number;
}

/** One step of a count that OEE uses. No reset of counts or times makes one. */
export interface Counted {
  readonly processed: number;
  readonly defective: number;
  /** Made while the gateway was off, or a followed PLC out of reach. */
  readonly unseen: boolean;
  /** The Count tag. */
  readonly tag: string;
  /** All its steps so far, this one included. After a power cut it tells which steps come a second time. */
  readonly sum: number;
}

/**
 * After a kill the unit's file may be older than another record of its counts, and its first step then repeats what
 * that has. `known` is the last sum that the record has heard of.
 */
export function newPartOf<Step extends Pick<Counted, "processed" | "defective" | "unseen">>(
  step: Step,
  sum: number,
  known: number | undefined,
): Step {
  if (!step.unseen || known === undefined || known > sum) return step;
  const [processed, defective] = [step.processed, step.defective].map((part) => Math.min(part, sum - known));
  return { ...step, processed, defective };
}

/** What is known of the units in one Count. */
export interface Share {
  /** All its steps, which nothing resets. */
  sum: number;
  /** Of the Count, the units that were made in time which was not counted. */
  unseen: number;
  /** Of the Count, the units of products that have their own design speed, and the minutes that those allow. */
  rated: number;
  ratedMinutes: number;
}

/** The counts since the last reset. */
export interface Totals {
  processed: number;
  defective: number;
  /** Of `processed`. */
  unseen: number;
  /** The processed units that were seen, in minutes at design speed. Absent if some have no design speed. */
  idealMinutes?: number;
}

interface Settings {
  readonly designSpeed: number;
  readonly oeeCounts: OeeCounts;
  readonly limits: { readonly processedCounts: number; readonly defectiveCounts: number };
}

interface Events {
  counted: Counted;
  product: CurrentProduct;
  job: JobFacts | null;
}

const STREAM = /^Admin\.Prod(Processed|Defective)Count\[(\d+)\]\.Count$/;
const EMPTY = { unseen: 0, rated: 0, ratedMinutes: 0 };

/** Which product is being made, and what the counts mean for OEE. */
export class Production {
  /** Null while none runs. It is absent until a jobs node has said which. */
  job?: JobFacts | null;
  private readonly events: Emitter<Events>;
  private shares = new Map<string, Share>();
  private selected: CurrentProduct = { name: "", designSpeed: 0 };
  private announced: CurrentProduct;

  constructor(
    private readonly settings: () => Settings,
    onFault: (thrown: unknown) => void,
    stored: Record<string, Share> = {},
  ) {
    this.events = new Emitter(onFault);
    this.restore(stored);
    this.announced = this.product;
  }

  get product(): CurrentProduct {
    return {
      name: this.selected.name,
      designSpeed: this.selected.designSpeed || this.settings().designSpeed,
    };
  }

  on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): Cancel {
    return this.events.on(name, listener);
  }

  /** A design speed of 0 stands for the unit's. */
  select(product: CurrentProduct): void {
    this.selected = product;
    this.announce();
  }

  setJob(job: JobFacts | null): void {
    this.job = job;
    this.events.emit("job", job);
  }

  /** Tells the listeners if the product or its design speed is another. */
  announce(): void {
    const { product, announced } = this;
    this.announced = product;
    if (product.name !== announced.name || product.designSpeed !== announced.designSpeed)
      this.events.emit("product", product);
  }

  /** Whether this tag counts the units that the design speed is given in. */
  isForOee(tag: string): boolean {
    const index = STREAM.exec(tag)?.[2];
    return index !== undefined && (index === "0" || this.settings().oeeCounts === "all");
  }

  hasCounted(tag: string): boolean {
    return this.shares.has(tag);
  }

  record(tag: string, amount: number, unseen: boolean): void {
    const stream = STREAM.exec(tag)?.[1];
    if (!stream || amount === 0) return;
    const share = this.shares.get(tag) ?? { sum: 0, ...EMPTY };
    this.shares.set(tag, share);
    share.sum += amount;
    if (unseen) share.unseen += amount;
    else if (this.selected.designSpeed > 0) {
      share.rated += amount;
      share.ratedMinutes += amount / this.selected.designSpeed;
    }
    if (!this.isForOee(tag)) return;
    const [processed, defective] = stream === "Processed" ? [amount, 0] : [0, amount];
    this.events.emit("counted", { processed, defective, unseen, tag, sum: share.sum });
  }

  /** For a Count that starts again. */
  restart(tag: string): void {
    const share = this.shares.get(tag);
    if (share) Object.assign(share, EMPTY);
  }

  output(countOf: (tag: string) => number): Totals {
    const { limits, designSpeed } = this.settings();
    const tagsOf = (stream: string, length: number): string[] =>
      Array.from({ length }, (_, index) => `Admin.Prod${stream}Count[${index}].Count`).filter((tag) =>
        this.isForOee(tag),
      );
    const sum = (tags: string[], of: (tag: string) => number): number =>
      tags.reduce((total, tag) => total + of(tag), 0);
    const made = tagsOf("Processed", limits.processedCounts);
    const shared = (member: keyof Share): number => sum(made, (tag) => this.shares.get(tag)?.[member] ?? 0);
    const processed = sum(made, countOf);
    const unseen = Math.min(processed, shared("unseen"));
    const unrated = Math.max(0, processed - unseen - shared("rated"));
    const unratedMinutes = unrated === 0 ? 0 : designSpeed > 0 ? unrated / designSpeed : undefined;
    return {
      processed,
      defective: sum(tagsOf("Defective", limits.defectiveCounts), countOf),
      unseen,
      idealMinutes: unratedMinutes === undefined ? undefined : unratedMinutes + shared("ratedMinutes"),
    };
  }

  restore(stored: Record<string, Share> = {}): void {
    this.shares = new Map(Object.entries(structuredClone(stored)));
  }

  snapshot(): Record<string, Share> {
    return structuredClone(Object.fromEntries(this.shares));
  }
}
