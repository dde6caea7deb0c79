// The widths of a text table's columns, and the lines of its cells. Widths are in code points.
import { countCodePoints } from "../../../../lib/text/code-points.js";
import { plain, type Text } from "../../text/text.js";
import { cutter } from "./pieces.js";

/** A column that has to share is given at least this much, even if the table then grows too wide. */
const NARROWEST_SHARE = 5;

/** Of a column: its longest word, and its longest text. */
export interface Needs {
  least: number;
  most: number;
}

export function needsOf(text: string): Needs {
  const least = text.split(/\s+/).reduce((longest, word) => Math.max(longest, countCodePoints(word)), 0);
  return { least, most: countCodePoints(text) };
}

/** If not all fits, room is shared by the logarithms of the longest texts, so that one long text does not take it all. */
export function shareWidth(columns: Needs[], width: number): number[] {
  if (columns.reduce((sum, { most }) => sum + most, 0) <= width) return columns.map(({ most }) => most);
  const settled = new Map<Needs, number>();
  for (let room = width; ; ) {
    const open = columns.filter((column) => !settled.has(column));
    room = Math.max(room, open.length * NARROWEST_SHARE);
    const weights = open.reduce((sum, { most }) => sum + Math.log(most), 0);
    const shareOf = ({ most }: Needs) => (Math.log(most) * room) / weights || 0;
    const misfit = open.find((column) => shareOf(column) < column.least || shareOf(column) > column.most);
    if (!misfit) return columns.map((column) => settled.get(column) ?? Math.floor(shareOf(column)));
    const own = shareOf(misfit) < misfit.least ? misfit.least : misfit.most;
    settled.set(misfit, own);
    room -= own;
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
