// What a PLC of any make but a MELSEC must declare, and the copies between its registers and the program's labels.
import { flatName } from "../../../layout/opcua-scheme";
import { nameRules } from "../../../melsec/tag-files/gx-names";
import { nameGiver } from "../../../melsec/tag-files/names";
import type { Remark } from "../../../melsec/tag-files/types";
import { intersects } from "../../../plc/points";
import type { Notation } from "../../../plc/notation";
import type { DataType, Point, Span } from "../../../plc/port";
import type { Label } from "../labels";

export interface Variable {
  readonly name: string;
  /** Such as "INT" or "ARRAY [0..27] OF INT". */
  readonly type: string;
  readonly comment?: string;
  readonly location?: string;
}

/** An array's type needs a name: not every compiler takes two arrays that are spelt alike for the same type. */
export const typeNameOf = ({ name, type }: Variable): string =>
  type.startsWith("ARRAY") ? `${name}_Type` : type;

export const arraysAmong = (globals: readonly Variable[]): Variable[] =>
  globals.filter((one) => typeNameOf(one) !== one.type);

const TYPES: Partial<Record<DataType, string>> = { UINT: "WORD", BCD: "WORD", UDINT: "DWORD", DATE: "DINT" };
/** The programs' own labels, and names that the blocks' code has. */
const OWN =
  /^(Watchdog|Signals|Started|Pause|HasPaused|Flash|IsLit|Bits|PackML_(In|Out|Main|Watchdog|Signals|Module))$/i;
const LONGEST_NAME = 64;

export const iecType = (type: DataType): string => TYPES[type] ?? type;

/** Plain letters, since few compilers take others. */
export function plainName(name: string): string {
  const plain = nameRules.clean(flatName(name));
  return OWN.test(plain) ? `Tag_${plain}` : plain;
}

/** Collects the declarations and the copies for one machine's labels. */
export class Variables<At extends Point> {
  readonly globals: Variable[] = [];
  /** Statements for before the program, and for after it. */
  readonly copiesIn: string[] = [];
  readonly copiesOut: string[] = [];
  /** What the program writes for each label: a variable, or an element of one. */
  readonly terms = new Map<string, string>();
  readonly skipped: Remark[] = [];
  /** What the programmer must connect by hand. */
  readonly loose: string[] = [];
  readonly validName: (name: string) => string;
  private readonly placed: { label: Label<At>; span: Span }[] = [];

  /** `reserved` are names that variables must have, and that no label may take. */
  constructor(
    readonly labels: readonly Label<At>[],
    readonly notation: Notation<At>,
    reserved: readonly string[] = [],
  ) {
    const names = [...reserved, ...labels.map(({ name }) => name)];
    this.validName = nameGiver(names, { maxLength: LONGEST_NAME, clean: plainName });
  }

  declare(variable: Variable): string {
    this.globals.push(variable);
    return variable.name;
  }

  /** Declares a variable that bears the label's name. */
  own({ name, address, comment }: Label<At>, location?: string): string {
    return this.declare({ name: this.validName(name), type: iecType(address.type), comment, location });
  }

  copy({ flow = "out" }: Label<At>, copyIn: string, copyOut: string): void {
    if (flow !== "out") this.copiesIn.push(copyIn);
    if (flow !== "in") this.copiesOut.push(copyOut);
  }

  /** Standard text has no way to name a bit of a word. `word` is a WORD, or a DWORD. */
  bitIn(label: Label<At>, word: string, bit: number, width = 16): string {
    const name = this.own(label);
    const mask = (value: number): string => `16#${value.toString(16).toUpperCase()}`;
    const [on, off] = [mask(2 ** bit), mask(2 ** width - 1 - 2 ** bit)];
    this.copy(
      label,
      `${name} := (${word} AND ${on}) <> 16#0;`,
      `IF ${name} THEN ${word} := ${word} OR ${on}; ELSE ${word} := ${word} AND ${off}; END_IF;`,
    );
    return name;
  }

  /**
   * `place` gives a label's term, or throws why it can have none. Two labels never get one place, since the copy of one
   * would undo what the program put in the other, and that may be a fault.
   */
  placeEach(place: (label: Label<At>) => string): this {
    // A key must get its copy, also where a lamp shows its bit.
    const rank = ({ flow }: Label<At>): number => Number(flow !== "both");
    for (const label of [...this.labels].sort((one, other) => rank(one) - rank(other))) {
      const span = this.notation.spanOf(label.address);
      const earlier = this.placed.find((one) => intersects(one.span, span))?.label;
      try {
        this.terms.set(label.name, earlier ? this.sharing(label, earlier) : place(label));
        if (!earlier) this.placed.push({ label, span });
      } catch (error) {
        this.skipped.push({ name: label.name, reason: (error as Error).message });
      }
    }
    return this;
  }

  private sharing(label: Label<At>, earlier: Label<At>): string {
    const { notation } = this;
    const term = this.terms.get(earlier.name) ?? "";
    const isSame =
      label.address.type === earlier.address.type &&
      notation.format(label.address) === notation.format(earlier.address);
    if (!isSame) throw new Error(`It shares its address with ${term}. Use that.`);
    if (label.flow !== "in") return term;
    const name = this.own(label);
    this.copiesIn.push(`${name} := ${term};`);
    return name;
  }
}
