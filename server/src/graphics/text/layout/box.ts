// Checks a block's own fields, and expresses its size in CSS's logical terms, which suit lines and columns alike.
import type { TextBlock } from "#gen/text_layout.js";
import { checkCharacters, checkRange, invalidField, required } from "../../../api/errors.js";
import { MIN_SIZE } from "./content.js";

export const MAX_COORDINATE = 1e9;
const MAX_TAB_STOPS = 1000;

export interface Box extends TextBlock {
  isVertical: boolean;
  /** This is the space along a line. */
  inlineSize: number;
  /** This is the space in which lines are stacked. It may be infinite. */
  blockSize: number;
}

/** `size` is the style's font size. */
export function readBox(block: TextBlock, field: string, size: number): Box {
  const { width, height, tabStops } = block;
  const isVertical = block.direction === "TEXT_DIRECTION_TOP_TO_BOTTOM";
  checkRange(block.left, `${field}.left`, -MAX_COORDINATE, MAX_COORDINATE);
  checkRange(block.top, `${field}.top`, -MAX_COORDINATE, MAX_COORDINATE);
  checkLength(width, `${field}.width`);
  if (isVertical) checkLength(required(height, `${field}.height`), `${field}.height`);
  checkRange(height ?? 0, `${field}.height`, 0, MAX_COORDINATE);
  checkRange(block.lineGap, `${field}.line_gap`, -100_000, 100_000);
  if (block.lineHeight) checkRange(block.lineHeight, `${field}.line_height`, 0.1, 100);
  if (block.minSize) checkRange(block.minSize, `${field}.min_size`, MIN_SIZE, size);
  checkCharacters(block.ellipsis, `${field}.ellipsis`, 100);
  if (height === undefined && ["VERTICAL_ALIGN_CENTER", "VERTICAL_ALIGN_BOTTOM"].includes(block.verticalAlign))
    throw invalidField(`${field}.vertical_align`, "needs a height");
  if (tabStops.length > MAX_TAB_STOPS)
    throw invalidField(`${field}.tab_stops`, `must have at most ${MAX_TAB_STOPS} stops, not ${tabStops.length}`);
  for (const [index, stop] of tabStops.entries()) {
    const before = tabStops[index - 1] ?? 0;
    if (stop <= before) throw invalidField(`${field}.tab_stops[${index}]`, `must be more than ${before}, not ${stop}`);
    checkRange(stop, `${field}.tab_stops[${index}]`, 0, MAX_COORDINATE);
  }
  const [inlineSize, blockSize] = isVertical ? [height as number, width] : [width, height ?? Number.POSITIVE_INFINITY];
  return { ...block, isVertical, inlineSize, blockSize };
}

function checkLength(length: number, field: string): void {
  if (!length) throw invalidField(field, "is required, and must be more than 0");
  if (length < 0 || length > MAX_COORDINATE)
    throw invalidField(field, `must be more than 0, up to ${MAX_COORDINATE}, not ${length}`);
}
