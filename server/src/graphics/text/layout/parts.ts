// The glyphs of one line, cut from those of its paragraph.
import { CLEAN_CUT, firstIndex, type Range, TAB } from "./flags.js";
import { continues } from "./items.js";
import { ADVANCE, AT, type Piece, SPACING, STRIDE, shape } from "./shape.js";
import { type ShapedText, STRETCH } from "./shaped-text.js";

/** Some glyphs of a piece, and the range of their text. */
export interface Part extends Range {
  piece: Piece;
  level: number;
  /** Indexes into the piece's `glyphs`. */
  from: number;
  to: number;
  width: number;
}

/** From the pen's place before a tab to that after it. */
export type NextTabStop = (pen: number) => number;

/** In the order of reading. What depended on text beyond the line's ends is shaped again. */
export function partsOf(text: ShapedText, line: Range, nextTabStop: NextTabStop): Part[] {
  const { pieces, flags } = text;
  const parts: Part[] = [];
  if (line.start === line.end) return parts;
  text.reach(line.end);
  let pen = 0;
  let index = firstIndex(pieces.length, (at) => (pieces[at] as Piece).end > line.start);
  for (let piece = pieces[index]; piece && piece.start < line.end; piece = pieces[++index]) {
    const start = Math.max(piece.start, line.start);
    let { script } = piece;
    let last = piece;
    // Where one stretch of study ended, a pair may lack its kerning.
    for (let next = pieces[index + 1]; next && next.start < line.end; next = pieces[++index + 1]) {
      if (line.end - line.start > STRETCH || !continues(last, next, text)) break;
      last = next;
      script ||= next.script;
    }
    const end = Math.min(last.end, line.end);
    const isCut = (at: number) => (at === line.start || at === line.end) && !flags.has(at, CLEAN_CUT);
    let shaped = piece;
    if (flags.has(start, TAB)) shaped = widened(piece, nextTabStop(pen) - pen);
    else if (last !== piece || isCut(start) || isCut(end))
      shaped = shape(text, { start, end, face: piece.face, look: piece.look, script, level: piece.level }, line);
    const part = cut(shaped, start, end);
    pen += part.width;
    parts.push(part);
  }
  return parts;
}

function widened(tab: Piece, width: number): Piece {
  const glyphs = tab.glyphs.slice(0, STRIDE);
  glyphs[ADVANCE] = width;
  glyphs[SPACING] = 0;
  return { ...tab, glyphs };
}

function cut(piece: Piece, start: number, end: number): Part {
  const { glyphs, level } = piece;
  const edge = (offset: number) =>
    STRIDE *
    firstIndex(
      glyphs.length / STRIDE,
      (index) => (glyphs[index * STRIDE + AT] as number) < offset === (level % 2 === 1),
    );
  const [from, to] = level % 2 ? [edge(end), edge(start)] : [edge(start), edge(end)];
  let width = 0;
  for (let glyph = from; glyph < to; glyph += STRIDE) width += glyphs[glyph + ADVANCE] as number;
  return { piece, level, start, end, from, to, width };
}

/** Of parts from left to right. Letter spacing lies between letters, and not after the last. */
export function widthOf(parts: Part[]): number {
  const last = parts.findLast(({ from, to }) => to > from);
  const spacing = last?.piece.glyphs[last.to - STRIDE + SPACING] ?? 0;
  return parts.reduce((sum, { width }) => sum + width, 0) - spacing;
}
