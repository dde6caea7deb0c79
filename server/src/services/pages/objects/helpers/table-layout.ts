// Computes the widths of a text table's columns, and wraps its cells. Widths are in code points.
import { countCodePoints } from "../../../../lib/text/code-points.js";
import { plain, type Text } from "../../text/text.js";
import { cutter } from "./pieces.js";

/** A column gets a share of at least this width, even if the table then grows too wide. */
const MIN_SHARED_WIDTH = 5;

/** A column's `min` is the length of its longest word, and its `max` that of its longest text. */
export interface WidthRange {
  min: number;
  max: number;
}

export function widthRangeOf(text: string): WidthRange {
  const min = text.split(/\s+/).reduce((max, word) => Math.max(max, countCodePoints(word)), 0);
  return { min, max: countCodePoints(text) };
}

/**
 * If the columns do not fit, the width is shared by the logarithms of their `max`, so that no long text takes it all.
 */
export function shareWidth(columns: WidthRange[], width: number): number[] {
  if (columns.reduce((sum, { max }) => sum + max, 0) <= width) return columns.map(({ max }) => max);
  const settled = new Map<WidthRange, number>();
  for (let remaining = width; ; ) {
    const open = columns.filter((column) => !settled.has(column));
    remaining = Math.max(remaining, open.length * MIN_SHARED_WIDTH);
    const weights = open.reduce((sum, { max }) => sum + Math.log(max), 0);
    const shareOf = ({ max }: WidthRange) => (Math.log(max) * remaining) / weights || 0;
    const misfit = open.find((column) => shareOf(column) < column.min || shareOf(column) > column.max);
    if (!misfit) return columns.map((column) => settled.get(column) ?? Math.floor(shareOf(column)));
    const fixed = shareOf(misfit) < misfit.min ? misfit.min : misfit.max;
    settled.set(misfit, fixed);
    remaining -= fixed;
  }
}

/** Breaks at spaces, and within a word only if it is wider than the column. */
export function wrap(cell: Text, width: number): Text[] {
  const cut = cutter(cell);
  const lines: Text[] = [];
  const text = plain(cell);
  let line: { start: number; end: number; width: number } | undefined;
  let lineStart: number | undefined = 0;
  const endLine = () => {
    if (line) lines.push(cut(line.start, line.end));
    line = undefined;
  };
  for (const { 0: word, index } of text.matchAll(/\n|\S+/g)) {
    if (word === "\n") {
      if (lineStart !== undefined) lines.push([]);
      endLine();
      lineStart = index + 1;
      continue;
    }
    const [end, size] = [index + word.length, countCodePoints(word)];
    // A line's own indent is kept, if there is room for it.
    if (lineStart !== undefined) line = { start: lineStart, end: lineStart, width: 0 };
    lineStart = undefined;
    if (line && line.width + index - line.end + size <= width) {
      line = { start: line.start, end, width: line.width + index - line.end + size };
      continue;
    }
    if (line?.width) endLine();
    line = size <= width ? { start: index, end, width: size } : undefined;
    if (line) continue;
    for (const part of word.matchAll(new RegExp(`.{1,${width}}`, "gu")))
      lines.push(cut(index + part.index, index + part.index + part[0].length));
  }
  endLine();
  return lines;
}
