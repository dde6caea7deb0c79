// Gives lines their places, and describes the result.
import type { Bounds } from "#gen/drawing.js";
import type { Layout, TextLine } from "#gen/text_layout.js";
import type { Typeset } from "../typeset.js";
import type { Box } from "./box.js";
import { asDrawn, type Content } from "./content.js";
import { HANGS, TAB } from "./flags.js";
import { type PlacedLine, rulesOf, runsOf, stretchesAfter, survey } from "./marks.js";
import { depthOf, pitchOf, type Row } from "./rows.js";
import { STRIDE } from "./shape.js";
import type { ShapedText } from "./shaped-text.js";
import type { Line } from "./wrapper.js";

export interface PlacedRow extends PlacedLine {
  described: TextLine;
}

/** `along` and `across` are the page's coordinates of the row's start and of its top, or of a column's right edge. */
export function placeRow(row: Row, shaped: ShapedText, scale: number, along: number, across: number): PlacedRow {
  const { line, above, below } = row;
  const text = asDrawn(shaped.content.text.slice(line.start, line.end) + line.ending);
  const [width, depth] = [line.width * scale, above + below];
  const [x, y] = shaped.isVertical ? [across - depth / 2, along] : [along, across + above];
  const bounds = shaped.isVertical
    ? { left: across - depth, top: along, right: across, bottom: along + width }
    : { left: along, top: across, right: along + width, bottom: across + depth };
  return { line, x, y, scale, stretch: undefined, described: { text, left: x, baseline: y, width, bounds } };
}

export function placeInBox(
  rows: Row[],
  shaped: ShapedText,
  box: Box,
  scale: number,
): { rows: PlacedRow[]; bounds: Bounds } {
  const { left, top, length, isVertical } = box;
  const depth = depthOf(rows, box.lineGap);
  const share =
    box.verticalAlign === "VERTICAL_ALIGN_BOTTOM" ? 1 : box.verticalAlign === "VERTICAL_ALIGN_CENTER" ? 0.5 : 0;
  const lead = share && share * (box.depth - depth);
  const first = isVertical ? left + box.depth - lead : top + lead;
  let across = first;
  const placed = rows.map((row) => {
    const spare = length - row.line.width * scale;
    const stretch = box.justify === "JUSTIFY_FILL" ? stretchOf(row.line, shaped, spare) : undefined;
    const along = (isVertical ? top : left) + (stretch ? 0 : spare * spareBefore(box, row.line));
    const filled = stretch ? { ...row, line: { ...row.line, width: length / scale } } : row;
    const one = placeRow(filled, shaped, scale, along, across);
    one.stretch = stretch;
    across += pitchOf(row, box.lineGap) * (isVertical ? -1 : 1);
    return one;
  });
  const bounds = isVertical
    ? { left: first - depth, top, right: first, bottom: top + length }
    : { left, top: first, right: left + length, bottom: first + depth };
  return { rows: placed, bounds };
}

function spareBefore({ justify }: Box, { paragraph }: Line): number {
  if (justify === "JUSTIFY_CENTER") return 0.5;
  return justify === "JUSTIFY_RIGHT" || (justify !== "JUSTIFY_LEFT" && paragraph.isRightToLeft) ? 1 : 0;
}

/** An indent, and all before a tab, stays where it is. */
function stretchOf(line: Line, { flags }: ShapedText, spare: number): PlacedLine["stretch"] {
  const hasEllipsis = line.ending !== "" && line.ending !== "-";
  if (line.next === line.paragraph.next || hasEllipsis || spare < 0) return undefined;
  let from = line.end;
  while (from > line.start && !flags.has(from - 1, TAB)) from--;
  while (from < line.end && flags.has(from, HANGS)) from++;
  let count = 0;
  for (const part of line.parts) {
    for (let glyph = part.from; glyph < part.to; glyph += STRIDE) if (stretchesAfter(line, part, glyph, from)) count++;
  }
  return count ? { by: spare / count, from } : undefined;
}

type Facts = Pick<Layout, "bounds" | "consumed" | "size"> & Partial<Layout>;

export function toTypeset(rows: PlacedRow[], { looks }: Content, facts: Facts): Typeset {
  const hasRules = looks.some((look) => look.underline || look.strikeThrough);
  const rules = hasRules ? rows.flatMap((row) => rulesOf(row, row.described.width)) : [];
  const lines = rows.map((row) => row.described);
  return {
    layout: { lines, remainingText: "", remainingSpans: [], boxTooSmall: false, ...survey(rows, rules), ...facts },
    marks: () => ({ runs: rows.flatMap(runsOf), rules }),
  };
}
