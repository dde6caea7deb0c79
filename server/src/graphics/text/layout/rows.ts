// How much room lines take across their direction.
import { type Look, lookIndexAt } from "./content.js";
import type { Source } from "./shape.js";
import { type Line, TOLERANCE } from "./wrapper.js";

/** A line with its room on either side of the baseline, in pixels as drawn. */
export interface Row {
  line: Line;
  above: number;
  below: number;
}

/** The style gives the least room, and the line's spans may ask for more. `lineHeight` is 0 for the fonts' own. */
export function rowOf(line: Line, { content, isVertical }: Source, scale: number, lineHeight: number): Row {
  const row = { line, above: Number.NEGATIVE_INFINITY, below: Number.NEGATIVE_INFINITY };
  function include(look: Look) {
    const size = look.size * scale * (isVertical ? content.widthScale : 1);
    const [ascent, descent] = [look.stack.primary.ascent * size, look.stack.primary.descent * size];
    const spare = (lineHeight * size - ascent - descent) / 2;
    row.above = Math.max(row.above, lineHeight ? ascent + spare : Math.ceil(ascent - TOLERANCE));
    row.below = Math.max(row.below, lineHeight ? descent + spare : Math.ceil(descent - TOLERANCE));
  }
  include(content.base);
  const last = lookIndexAt(content, Math.max(line.start, line.end - 1));
  for (let index = lookIndexAt(content, line.start); index <= last; index++) include(content.looks[index] as Look);
  return row;
}

/** From a row's top to the next one's. No gap makes lines go backwards. */
export const pitchOf = ({ above, below }: Row, gap: number): number => Math.max(above + below + gap, 0);

/** The last row's gap does not count. */
export function depthOf(rows: Row[], gap: number): number {
  let [top, depth] = [0, 0];
  for (const row of rows) {
    depth = Math.max(depth, top + row.above + row.below);
    top += pitchOf(row, gap);
  }
  return depth;
}
