// Aligns and positions lines, and describes them as a Layout message.
import type { Layout, TextLine } from "#gen/text_layout.js";
import type { Typeset } from "../typeset.js";
import type { Box } from "./box.js";
import { asDrawn, type Content } from "./content.js";
import { HANGS, TAB } from "./flags.js";
import { decorationsOf, expandsAfter, measureInk, type PlacedLine, runsOf } from "./glyph-runs.js";
import { blockSizeOf, type LineBox, pitchOf } from "./line-boxes.js";
import type { Line } from "./line-wrapper.js";
import { STRIDE } from "./shape.js";
import type { ShapedText } from "./shaped-text.js";

export interface PlacedLineBox extends PlacedLine {
  textLine: TextLine;
}

/** `along` is the page coordinate of the line's start, and `across` that of its top or a column's right edge. */
export function placeLineBox(lineBox: LineBox, shaped: ShapedText, along: number, across: number): PlacedLineBox {
  const { line, scale, above, below } = lineBox;
  const text = asDrawn(shaped.content.text.slice(line.start, line.end) + line.ending);
  const [width, depth] = [line.width * scale, above + below];
  const [x, y] = shaped.isVertical ? [across - depth / 2, along] : [along, across + above];
  const bounds = shaped.isVertical
    ? { left: across - depth, top: along, right: across, bottom: along + width }
    : { left: along, top: across, right: along + width, bottom: across + depth };
  return { line, x, y, scale, expansion: undefined, textLine: { text, left: x, baseline: y, width, bounds } };
}

export function placeInBox(lineBoxes: LineBox[], shaped: ShapedText, box: Box) {
  const { left, top, inlineSize, isVertical } = box;
  const depth = blockSizeOf(lineBoxes, box.lineGap);
  const factor =
    box.verticalAlign === "VERTICAL_ALIGN_BOTTOM" ? 1 : box.verticalAlign === "VERTICAL_ALIGN_CENTER" ? 0.5 : 0;
  const lead = factor && factor * (box.blockSize - depth);
  const first = isVertical ? left + box.blockSize - lead : top + lead;
  let across = first;
  const placed = lineBoxes.map((lineBox) => {
    const { line, scale } = lineBox;
    const freeSpace = inlineSize - line.width * scale;
    const expansion = box.justify === "JUSTIFY_FILL" ? expansionOf(line, shaped, freeSpace) : undefined;
    const along = (isVertical ? top : left) + (expansion ? 0 : freeSpace * alignmentFactor(box, line));
    const filled = expansion ? { ...lineBox, line: { ...line, width: inlineSize / scale } } : lineBox;
    const one = placeLineBox(filled, shaped, along, across);
    one.expansion = expansion;
    across += pitchOf(lineBox, box.lineGap) * (isVertical ? -1 : 1);
    return one;
  });
  const bounds = isVertical
    ? { left: first - depth, top, right: first, bottom: top + inlineSize }
    : { left, top: first, right: left + inlineSize, bottom: first + depth };
  return { lineBoxes: placed, bounds };
}

function alignmentFactor({ justify }: Box, { paragraph }: Line): number {
  if (justify === "JUSTIFY_CENTER") return 0.5;
  return justify === "JUSTIFY_RIGHT" || (justify !== "JUSTIFY_LEFT" && paragraph.isRightToLeft) ? 1 : 0;
}

/** Justification does not move an indent, or anything before a tab. */
function expansionOf(line: Line, { flags }: ShapedText, freeSpace: number): PlacedLine["expansion"] {
  const hasEllipsis = line.ending !== "" && line.ending !== "-";
  if (line.next === line.paragraph.next || hasEllipsis || freeSpace < 0) return undefined;
  let from = line.end;
  while (from > line.start && !flags.has(from - 1, TAB)) from--;
  while (from < line.end && flags.has(from, HANGS)) from++;
  let count = 0;
  for (const slice of line.slices) {
    for (let glyph = slice.from; glyph < slice.to; glyph += STRIDE) if (expandsAfter(line, slice, glyph, from)) count++;
  }
  return count ? { by: freeSpace / count, from } : undefined;
}

type LayoutFields = Pick<Layout, "bounds" | "consumed" | "size"> & Partial<Layout>;

export function toTypeset(lineBoxes: PlacedLineBox[], { styles }: Content, fields: LayoutFields): Typeset {
  const hasDecorations = styles.some((style) => style.underline || style.strikeThrough);
  const decorations = hasDecorations ? lineBoxes.flatMap((one) => decorationsOf(one, one.textLine.width)) : [];
  const lines = lineBoxes.map((lineBox) => lineBox.textLine);
  const ink = measureInk(lineBoxes, decorations);
  return {
    layout: { lines, remainingText: "", remainingSpans: [], boxTooSmall: false, ...ink, ...fields },
    positionedRuns: () => ({ runs: lineBoxes.flatMap(runsOf), decorations }),
  };
}
