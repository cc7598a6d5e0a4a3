// How a make counts and writes its places. The editor's tools work on any PLC through this.
import type { Addressing, Point, Span } from "./port";

export interface Run<Own> {
  readonly count: number;
  at(index: number): Own;
}

/** It needs no connection: a point says all that it must know. What throws gives the cause and the cure. */
export interface Notation<Own extends Point = Point> extends Pick<Addressing, "format" | "spanOf"> {
  /** Whether memory is rows of numbered cells, and not nodes with names. */
  readonly isNumbered: boolean;
  /** The names of a span's first and last cell, or bit. `within` is a point in the span. */
  endsOf(span: Span, within: Own): [first: string, last: string];
  /** The next free place of the same type, if places of this sort have an order. */
  after(point: Own): Own | undefined;
  /** Counts on through the words of a list. */
  bitOf(word: Own, index: number): Own;
  /** Each bit from one place to another. The count is below 1 if they are the wrong way round. */
  bitsBetween(first: Own, last: Own): Run<Own>;
  /** Where one memory has several names. */
  deviceOf?(point: Own): string;
}

/** A span that can say where it is. */
export interface Stretch extends Span {
  /** A point within it. */
  readonly address: Point;
  readonly notation: Notation;
}

export function stretchOf(address: Point, notation: Notation): Stretch {
  return { ...notation.spanOf(address), address, notation };
}

/** Such as "D2160–D3209", "HR500.3" or "/PLC/Modules[0]–[3]". */
export function describeStretch(stretch: Stretch): string {
  const [from, to] = stretch.notation.endsOf(stretch, stretch.address);
  const array = from.slice(0, Math.max(0, from.lastIndexOf("[")));
  return from === to ? from : `${from}–${to.startsWith(array) ? to.slice(array.length) : to}`;
}

interface NumberedPoint extends Point {
  readonly number: number;
  readonly bit?: number;
}

interface Cells<Own> {
  format(point: Own): string;
  spanOf(point: Own): Span;
  /** Bits in each cell of the point's memory. */
  widthOf(point: Own): number;
  /** The bare name of the point's cell, with its bit if it has one. */
  nameOf(point: Own): string;
  deviceOf?(point: Own): string;
}

/** For memories that are rows of numbered bits or words. */
export function numberedNotation<Own extends NumberedPoint>(cells: Cells<Own>): Notation<Own> {
  function bitOf(word: Own, index: number): Own {
    const [width, at] = [cells.widthOf(word), cells.spanOf(word).start + index];
    const bit = width === 1 ? undefined : at % width;
    return { ...word, type: "BOOL", count: 1, number: Math.floor(at / width), bit };
  }
  function assertEnd(point: Own): void {
    const isWord = cells.widthOf(point) === 16 && (point.type === "INT" || point.type === "UINT");
    if (point.count > 1 || (point.type !== "BOOL" && !isWord))
      throw new Error(`${cells.format(point)} is neither a bit nor a 16-bit word. Give it with no type.`);
  }
  return {
    ...cells,
    isNumbered: true,
    bitOf,
    endsOf({ start, end }, within) {
      const width = cells.widthOf(within);
      const isWhole = start % width === 0 && end % width === 0;
      const name = (at: number): string =>
        cells.nameOf({ ...within, number: Math.floor(at / width), bit: isWhole ? undefined : at % width });
      return [name(start), name(end - 1)];
    },
    after(point) {
      const [{ end }, width] = [cells.spanOf(point), cells.widthOf(point)];
      return point.bit === undefined
        ? { ...point, number: Math.ceil(end / width) }
        : { ...point, number: Math.floor(end / width), bit: end % width };
    },
    bitsBetween(first, last) {
      [first, last].forEach(assertEnd);
      const [from, to] = [cells.spanOf(first), cells.spanOf(last)];
      if (from.memory !== to.memory || cells.deviceOf?.(first) !== cells.deviceOf?.(last))
        throw new Error(
          `${cells.format(first)} and ${cells.format(last)} are in different memories. Fill one run at a time.`,
        );
      return { count: to.end - from.start, at: (index) => bitOf(first, index) };
    },
  };
}
