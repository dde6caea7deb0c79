import { type ResolvedStyle, styleIndexAt } from "./content.js";
import { type Line, TOLERANCE } from "./line-wrapper.js";
import type { ShapingContext } from "./shape.js";

/** A line box is a line with its extent on either side of the baseline, in pixels as drawn. */
export interface LineBox {
  line: Line;
  scale: number;
  above: number;
  below: number;
}

/** The base style sets the minimum extent, and spans may add to it. A `lineHeight` of 0 means the fonts' own. */
export function lineBoxOf(
  line: Line,
  { content, isVertical }: ShapingContext,
  scale: number,
  lineHeight: number,
): LineBox {
  const lineBox = { line, scale, above: Number.NEGATIVE_INFINITY, below: Number.NEGATIVE_INFINITY };
  function include(style: ResolvedStyle) {
    const size = style.size * scale * (isVertical ? content.widthScale : 1);
    const [ascent, descent] = [style.stack.primary.ascent * size, style.stack.primary.descent * size];
    const freeSpace = (lineHeight * size - ascent - descent) / 2;
    lineBox.above = Math.max(lineBox.above, lineHeight ? ascent + freeSpace : Math.ceil(ascent - TOLERANCE));
    lineBox.below = Math.max(lineBox.below, lineHeight ? descent + freeSpace : Math.ceil(descent - TOLERANCE));
  }
  include(content.base);
  const last = styleIndexAt(content, Math.max(line.start, line.end - 1));
  for (let index = styleIndexAt(content, line.start); index <= last; index++)
    include(content.styles[index] as ResolvedStyle);
  return lineBox;
}

/** Returns the distance from a line box's top to the next one's. No gap makes it negative. */
export const pitchOf = ({ above, below }: LineBox, gap: number): number => Math.max(above + below + gap, 0);

/** The gap after the last line does not count. */
export function blockSizeOf(lineBoxes: LineBox[], gap: number): number {
  let [top, depth] = [0, 0];
  for (const lineBox of lineBoxes) {
    depth = Math.max(depth, top + lineBox.above + lineBox.below);
    top += pitchOf(lineBox, gap);
  }
  return depth;
}
