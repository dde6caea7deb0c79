import { type TextLabel, TextStyle } from "#gen/text_layout.js";
import { countCodePoints } from "../canonical.js";
import { checkRange } from "../errors.js";
import { checkLimit, type Limits } from "../limits.js";
import { drawMask } from "../raster/canvas.js";
import { type Color, parseColor } from "../raster/color.js";
import type { Mask } from "../raster/mask.js";
import { clamp, type Size } from "../raster/raster.js";
import type { Face, Fonts } from "./fonts.js";

export interface PlannedLabel {
  color: Color;
  /** The ink that falls on a picture of this size, if any does. */
  mask(picture: Size): Promise<Mask | undefined>;
}

/** Relative to the pen's start on the baseline, with y downwards. */
interface Extents {
  advance: number;
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Hinting and anti-aliasing reach a little past the outlines. */
const MARGIN = 2;

export function planLabel(label: TextLabel, field: string, fonts: Fonts, limits: Limits): PlannedLabel {
  const style = label.style ?? TextStyle.create();
  // One line: tabs and line ends draw as spaces.
  const text = label.text.replace(/\r\n|[\t\n\v\f\r]/g, " ");
  checkLimit(limits, "label_characters", countCodePoints(text), `the length of ${field}.text`);
  const size = checkRange(style.size || 16, `${field}.style.size`, 0.1, 4096);
  const widthScale = checkRange(style.widthScale || 1, `${field}.style.width_scale`, 0.1, 10);
  const loadFace = fonts.choose(style, `${field}.style`);

  async function mask(picture: Size): Promise<Mask | undefined> {
    const face = await loadFace();
    const ink = measure(face, text, size * widthScale, size);
    if (!ink) return undefined;
    const x = (label.at?.x ?? 0) - horizontalOffset(label, ink);
    const y = (label.at?.y ?? 0) - verticalOffset(label, ink);
    // An em to spare sideways, as canvas may shape a word a little otherwise than fontkit.
    const slack = size * widthScale + MARGIN;
    const left = clamp(Math.floor(x + ink.left - slack), 0, picture.width);
    const top = clamp(Math.floor(y + ink.top - size / 2 - MARGIN), 0, picture.height);
    const width = clamp(Math.ceil(x + ink.right + slack), 0, picture.width) - left;
    const height = clamp(Math.ceil(y + ink.bottom + size / 2 + MARGIN), 0, picture.height) - top;
    if (width <= 0 || height <= 0) return undefined;
    return drawMask({ left, top, width, height }, (context) => {
      context.font = `${size}px ${face.family}`;
      context.textAlign = "left";
      context.translate(x, y);
      context.scale(widthScale, 1);
      context.fillText(text, 0, 0);
    });
  }
  return { color: parseColor(style.color || "black", `${field}.style.color`), mask };
}

/** By fontkit, as the box that canvas gives always includes the pen's start. Undefined if there is no ink. */
function measure({ outlines }: Face, text: string, emWidth: number, emHeight: number): Extents | undefined {
  const { glyphs, positions } = outlines.layout(text);
  const across = emWidth / outlines.unitsPerEm;
  const down = -emHeight / outlines.unitsPerEm;
  const ink = { advance: 0, left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [index, { xAdvance, xOffset, yOffset }] of positions.entries()) {
    // The outline's own box: that of a run counts its spaces.
    const box = glyphs[index]?.path.bbox;
    if (box && box.minX < box.maxX) {
      ink.left = Math.min(ink.left, ink.advance + (xOffset + box.minX) * across);
      ink.right = Math.max(ink.right, ink.advance + (xOffset + box.maxX) * across);
      ink.top = Math.min(ink.top, (yOffset + box.maxY) * down);
      ink.bottom = Math.max(ink.bottom, (yOffset + box.minY) * down);
    }
    ink.advance += xAdvance * across;
  }
  return ink.left < ink.right ? ink : undefined;
}

function horizontalOffset({ horizontal }: TextLabel, ink: Extents): number {
  if (horizontal === "HORIZONTAL_ANCHOR_LEFT") return ink.left;
  if (horizontal === "HORIZONTAL_ANCHOR_CENTER") return (ink.left + ink.right) / 2;
  if (horizontal === "HORIZONTAL_ANCHOR_RIGHT") return ink.right;
  return horizontal === "HORIZONTAL_ANCHOR_END" ? ink.advance : 0;
}

function verticalOffset({ vertical }: TextLabel, ink: Extents): number {
  if (vertical === "VERTICAL_ANCHOR_TOP") return ink.top;
  if (vertical === "VERTICAL_ANCHOR_CENTER") return (ink.top + ink.bottom) / 2;
  return vertical === "VERTICAL_ANCHOR_BOTTOM" ? ink.bottom : 0;
}
