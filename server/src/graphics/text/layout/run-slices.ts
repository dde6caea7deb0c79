// Cuts the glyphs of one line from the shaped runs of its paragraph.
import { firstIndex, type Range, SAFE_TO_BREAK, TAB } from "./flags.js";
import { continues } from "./itemize.js";
import { ADVANCE, CLUSTER, type ShapedRun, SPACING, STRIDE, shape } from "./shape.js";
import { CHUNK_LENGTH, type ShapedText } from "./shaped-text.js";

/** A slice holds some glyphs of a shaped run, and the range of their text. */
export interface RunSlice extends Range {
  run: ShapedRun;
  level: number;
  /** `from` and `to` are indexes into the run's `glyphs`. */
  from: number;
  to: number;
  width: number;
}

/** Maps the pen's position before a tab to its position after it. */
export type NextTabStop = (pen: number) => number;

/** Returns the slices in logical order. What depended on text beyond the line's ends is shaped again. */
export function slicesOf(text: ShapedText, line: Range, nextTabStop: NextTabStop): RunSlice[] {
  const { runs, flags } = text;
  const slices: RunSlice[] = [];
  if (line.start === line.end) return slices;
  text.analyzeTo(line.end);
  let pen = 0;
  let index = firstIndex(runs.length, (at) => (runs[at] as ShapedRun).end > line.start);
  for (let run = runs[index]; run && run.start < line.end; run = runs[++index]) {
    const start = Math.max(run.start, line.start);
    let { script } = run;
    let last = run;
    // Runs that were split only at a chunk boundary are joined, as the pair there may lack its kerning.
    for (let next = runs[index + 1]; next && next.start < line.end; next = runs[++index + 1]) {
      if (line.end - line.start > CHUNK_LENGTH || !continues(last, next, text)) break;
      last = next;
      script ||= next.script;
    }
    const end = Math.min(last.end, line.end);
    const isCut = (at: number) => (at === line.start || at === line.end) && !flags.has(at, SAFE_TO_BREAK);
    let shaped = run;
    if (flags.has(start, TAB)) shaped = widened(run, nextTabStop(pen) - pen);
    else if (last !== run || isCut(start) || isCut(end))
      shaped = shape(text, { start, end, face: run.face, style: run.style, script, level: run.level }, line);
    const slice = cut(shaped, start, end);
    pen += slice.width;
    slices.push(slice);
  }
  return slices;
}

function widened(tab: ShapedRun, width: number): ShapedRun {
  const glyphs = tab.glyphs.slice(0, STRIDE);
  glyphs[ADVANCE] = width;
  glyphs[SPACING] = 0;
  return { ...tab, glyphs };
}

function cut(run: ShapedRun, start: number, end: number): RunSlice {
  const { glyphs, level } = run;
  const edge = (offset: number) =>
    STRIDE *
    firstIndex(
      glyphs.length / STRIDE,
      (index) => (glyphs[index * STRIDE + CLUSTER] as number) < offset === (level % 2 === 1),
    );
  const [from, to] = level % 2 ? [edge(end), edge(start)] : [edge(start), edge(end)];
  let width = 0;
  for (let glyph = from; glyph < to; glyph += STRIDE) width += glyphs[glyph + ADVANCE] as number;
  return { run, level, start, end, from, to, width };
}

/** The slices must be in visual order. Letter spacing lies between letters, and not after the last. */
export function widthOf(slices: RunSlice[]): number {
  const last = slices.findLast(({ from, to }) => to > from);
  const spacing = last?.run.glyphs[last.to - STRIDE + SPACING] ?? 0;
  return slices.reduce((sum, { width }) => sum + width, 0) - spacing;
}
