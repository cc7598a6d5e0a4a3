// How many tiles of which size fill a screen. It knows no DOM.

/** Tiles `from` to `from + count` of a group. Only a run that is `headed` shows the group's title. */
export interface Run {
  group: number;
  from: number;
  count: number;
  headed: boolean;
}

export interface Layout {
  columns: number;
  rows: Run[][];
  /** In pixels. All of a tile's sizes follow it. */
  fontSize: number;
  tileHeight: number;
  isCompact: boolean;
  /** The screen is too small for them all. */
  scrolls: boolean;
}

/** The least that a tile needs with its gap, in font sizes. */
const SHAPES = { full: { width: 12.5, height: 9.5 }, compact: { width: 10.5, height: 5.6 } };
export const HEADING_HEIGHT = 1.3;
const MIN_FONT = 10.5;
const SCROLLING_FONT = 15;
/** Below this, larger letters are worth more than a line each for the reason and the job. */
const MIN_FULL_FONT = 24;
const MAX_STRETCH = 1.5;
/** What it must gain to break a small group over two rows. */
const BREAK_COST = 0.85;

function rowsOf(sizes: readonly number[], columns: number, mayBreak: boolean, hasTitles: boolean): Run[][] {
  const rows: Run[][] = [];
  let free = 0;
  for (const [group, size] of sizes.entries()) {
    if (!mayBreak && size > free) free = 0;
    for (let from = 0; from < size;) {
      if (free === 0) rows.push([]);
      free ||= columns;
      const count = Math.min(free, size - from);
      rows.at(-1)?.push({ group, from, count, headed: hasTitles && (from === 0 || mayBreak) });
      from += count;
      free -= count;
    }
    if (!mayBreak && size > columns) free = 0;
  }
  return rows;
}

export const isHeaded = (row: readonly Run[]): boolean => row.some(({ headed }) => headed);

interface Room {
  width: number;
  height: number;
  hasTitles: boolean;
}

function best(
  sizes: readonly number[],
  { width, height, hasTitles }: Room,
  isCompact: boolean,
): Layout | undefined {
  const shape = SHAPES[isCompact ? "compact" : "full"];
  const total = sizes.reduce((sum, size) => sum + size, 0);
  let found: { layout: Layout; score: number } | undefined;
  for (let columns = 1; columns <= total && width / columns / shape.width >= MIN_FONT; columns++) {
    for (const mayBreak of [false, true]) {
      const rows = rowsOf(sizes, columns, mayBreak, hasTitles);
      const headings = rows.filter(isHeaded).length * HEADING_HEIGHT;
      const fontSize = Math.min(
        width / columns / shape.width,
        height / (rows.length * shape.height + headings),
      );
      const score = fontSize * (total / rows.length / columns) ** 0.25 * (mayBreak ? BREAK_COST : 1);
      if (fontSize < MIN_FONT || score <= (found?.score ?? 0)) continue;
      const room = (height - headings * fontSize) / rows.length;
      const tileHeight = Math.floor(Math.min(room, MAX_STRETCH * shape.height * fontSize));
      found = { score, layout: { columns, rows, fontSize, tileHeight, isCompact, scrolls: false } };
    }
  }
  return found?.layout;
}

/** `sizes` has the number of machines in each group. Groups keep their order, and small ones share a row. */
export function layoutOf(sizes: readonly number[], room: Room): Layout {
  const [full, compact] = [best(sizes, room, false), best(sizes, room, true)];
  const fitting =
    full && full.fontSize >= Math.min(MIN_FULL_FONT, 0.9 * (compact?.fontSize ?? 0)) ? full : compact;
  if (fitting) return fitting;
  const columns = Math.max(1, Math.floor(room.width / SCROLLING_FONT / SHAPES.compact.width));
  return {
    columns,
    rows: rowsOf(sizes, columns, false, room.hasTitles),
    fontSize: SCROLLING_FONT,
    tileHeight: SCROLLING_FONT * SHAPES.compact.height,
    isCompact: true,
    scrolls: true,
  };
}
