import { type Dither, Palette } from "#gen/image_files.js";
import { checkRange, invalidField } from "../../../../api/errors.js";
import { type Color, gray, parseColor } from "../../../raster/color.js";
import { CAPABILITIES, type WritableFormat } from "../capabilities.js";

/** A palette plan is a Palette message that has been checked. */
export interface PalettePlan {
  fixed: Color[];
  /** The palette may have this many entries, including a transparent one. */
  size: number;
  /** If set, colours are chosen from the image to fill the palette. */
  chooses: boolean;
  isMono: boolean;
  dither: Dither;
  alpha: "full" | "none" | BinaryAlpha;
}

/** This says how each pixel is made either transparent or opaque. */
export interface BinaryAlpha {
  threshold: number;
  dither: Dither;
}

const HALFWAY: BinaryAlpha = { threshold: 127, dither: "DITHER_NONE" };

const grays = (count: number) => Array.from({ length: count }, (_, index) => gray((index * 255) / (count - 1)));
const webLevel = (index: number) => (Math.floor(index) % 6) * 51;

const NAMED: Record<string, Color[]> = {
  NAMED_PALETTE_WEB: Array.from({ length: 216 }, (_, at) => ({
    r: webLevel(at / 36),
    g: webLevel(at / 6),
    b: webLevel(at),
    alpha: 255,
  })),
  NAMED_PALETTE_MONO: grays(2),
  NAMED_PALETTE_GRAY: grays(256),
  NAMED_PALETTE_GRAY4: grays(4),
  NAMED_PALETTE_GRAY16: grays(16),
};

export const dithers = (dither: Dither): boolean => dither !== "DITHER_UNSPECIFIED" && dither !== "DITHER_NONE";

/** Plans a palette for a writer that needs one where the request asked for none. */
export const impliedPalette = (format: WritableFormat, palette: Partial<Palette>): PalettePlan =>
  planPalette(Palette.create(palette), format, "palette");

export function planPalette(palette: Palette, format: WritableFormat, field: string): PalettePlan {
  const named = NAMED[palette.named];
  if (named && palette.colors.length) throw invalidField(`${field}.colors`, "cannot go with named");
  if (palette.colors.length > 256)
    throw invalidField(`${field}.colors`, `must hold at most 256 colours, not ${palette.colors.length}`);
  const fixed = named ?? palette.colors.map((color, index) => parseColor(color, `${field}.colors[${index}]`));
  const size = checkRange(palette.maxColors || 256, `${field}.max_colors`, Math.max(2, fixed.length), 256);
  const chooses = !fixed.length || palette.maxColors > fixed.length;
  const isMono = palette.named === "NAMED_PALETTE_MONO" && !chooses;

  const { transparency } = palette;
  const isOpaque = isMono || (transparency?.$case === "opaque" && transparency.value);
  const hasFreeEntry = fixed.length < size || fixed.some(({ alpha }) => alpha < 255);
  const held = isOpaque || !hasFreeEntry ? undefined : CAPABILITIES[format].paletteAlpha;
  const why = isOpaque || !hasFreeEntry ? "the palette is opaque" : `a ${format} palette cannot hold that`;
  const cut = binaryAlphaOf(transparency, field);
  if (cut && !held) throw invalidField(cut.field, `asks for transparency, but ${why}`);
  const unheld = fixed.findIndex(({ alpha }) => alpha < 255 && (!held || (held === "binary" && alpha > 0)));
  if (unheld >= 0) throw invalidField(`${field}.colors[${unheld}]`, `is not opaque, but ${why}`);

  const isFull = held === "full" && !cut && (chooses || fixed.some(({ alpha }) => alpha % 255));
  const alpha = !held ? "none" : isFull ? "full" : (cut ?? HALFWAY);
  return { fixed, size, chooses, isMono, dither: palette.dither, alpha };
}

function binaryAlphaOf(input: Palette["transparency"], palette: string): (BinaryAlpha & { field: string }) | undefined {
  if (input?.$case === "alphaDither") return { ...HALFWAY, dither: input.value, field: `${palette}.alpha_dither` };
  if (input?.$case !== "alphaThreshold") return undefined;
  const field = `${palette}.alpha_threshold`;
  return { ...HALFWAY, threshold: checkRange(input.value, field, 0, 254), field };
}
