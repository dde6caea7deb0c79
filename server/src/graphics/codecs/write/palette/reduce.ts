import { type Color, GRAY_WEIGHTS, gray } from "../../../raster/color.js";
import { flatten } from "../../../raster/flatten.js";
import type { LazyImage } from "../../../raster/lazy-image.js";
import { mixChannels } from "../../../raster/levels.js";
import { copyRaster, hasAlpha, pickChannels, type Raster } from "../../../raster/raster.js";
import type { Encoding } from "../encoding.js";
import { chooseColors } from "./choose.js";
import { indexer } from "./dither.js";
import { type Indexed, indexExactly, isGray } from "./indexed.js";
import { type BinaryAlpha, dithers, type PalettePlan } from "./plan.js";

const TRANSPARENT: Color = { r: 0, g: 0, b: 0, alpha: 0 };
const BLACK_AND_WHITE = [gray(0), gray(255)];

/** Quantises 8-bit images to one shared palette. */
export function reduceAll(input: Raster[], plan: PalettePlan, { background, effort = 6 }: Encoding): Indexed[] {
  const { fixed, size, alpha } = plan;
  const hasTransparent = fixed.some((color) => !color.alpha);
  let rasters = input.map((raster) => {
    if (alpha === "none") return flatten(raster, background);
    return alpha === "full" ? raster : withBinaryAlpha(raster, alpha);
  });
  const clear = !hasTransparent && fixed.length < size && rasters.some(hasTransparentPixel) ? [TRANSPARENT] : [];
  const free = plan.chooses ? size - fixed.length - clear.length : 0;
  const colors = [...fixed, ...chooseColors(rasters, fixed, free, Math.ceil(effort / 2)), ...clear];
  // Among grays, the closest by brightness looks right; the closest by distance does not.
  if (colors.every(isGray)) rasters = rasters.map(toGray);
  const toIndexes = indexer(colors, plan.dither);
  return rasters.map((raster) => ({ width: raster.width, height: raster.height, colors, indexes: toIndexes(raster) }));
}

export const reduce = (raster: Raster, plan: PalettePlan, encoding: Encoding): Indexed =>
  reduceAll([raster], plan, encoding)[0] as Indexed;

/** Applies the requested palette, or else indexes an indexed source's opaque colours if they are still few. */
export async function indexedFor(image: LazyImage, encoding: Encoding): Promise<Indexed | undefined> {
  if (encoding.palette) return reduce(await image.pixels(), encoding.palette, encoding);
  return encoding.paletteSource && !hasAlpha(image.shape.channels) ? indexExactly(await image.pixels()) : undefined;
}

function hasTransparentPixel({ data, channels }: Raster): boolean {
  if (!hasAlpha(channels)) return false;
  for (let at = channels - 1; at < data.length; at += channels) if (!data[at]) return true;
  return false;
}

function withBinaryAlpha(raster: Raster, { threshold, dither }: BinaryAlpha): Raster {
  const { channels } = raster;
  if (!hasAlpha(channels)) return raster;
  const plane = pickChannels(raster, [channels - 1]);
  const shown = dithers(dither)
    ? indexer(BLACK_AND_WHITE, dither)(plane)
    : plane.data.map((alpha) => (alpha > threshold ? 1 : 0));
  const result = copyRaster(raster);
  for (let pixel = 0; pixel < shown.length; pixel++) {
    result.data[(pixel + 1) * channels - 1] = shown[pixel] && plane.data[pixel] ? 255 : 0;
  }
  return result;
}

function toGray(raster: Raster): Raster {
  if (raster.channels < 3) return raster;
  return mixChannels(raster, [[...GRAY_WEIGHTS], ...(hasAlpha(raster.channels) ? [[0, 0, 0, 1]] : [])], "nearest");
}
