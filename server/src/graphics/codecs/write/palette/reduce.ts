import { type Color, GRAY_WEIGHTS, gray } from "../../../raster/color.js";
import { flatten } from "../../../raster/flatten.js";
import type { LazyImage } from "../../../raster/lazy-image.js";
import { copyRaster, createRaster, hasAlpha, pickChannels, type Raster } from "../../../raster/raster.js";
import type { Encoding } from "../encoding.js";
import { chooseColors } from "./choose.js";
import { translator } from "./dither.js";
import { type Indexed, indexExactly, isGray } from "./indexed.js";
import { type AlphaCut, dithers, type PalettePlan } from "./plan.js";

const CLEAR: Color = { r: 0, g: 0, b: 0, alpha: 0 };
const BLACK_AND_WHITE = [gray(0), gray(255)];

/** Gives 8-bit pictures one palette. */
export function reduceAll(given: Raster[], plan: PalettePlan, { background, effort = 6 }: Encoding): Indexed[] {
  const { fixed, size, alpha } = plan;
  const hasClear = fixed.some((color) => !color.alpha);
  let rasters = given.map((raster) => {
    if (alpha === "none") return flatten(raster, background);
    return alpha === "full" ? raster : withBinaryAlpha(raster, alpha);
  });
  const clear = !hasClear && fixed.length < size && rasters.some(hasClearPixel) ? [CLEAR] : [];
  const free = plan.chooses ? size - fixed.length - clear.length : 0;
  const colors = [...fixed, ...chooseColors(rasters, fixed, free, Math.ceil(effort / 2)), ...clear];
  // Among grays, the closest by brightness looks right; the closest by distance does not.
  if (colors.every(isGray)) rasters = rasters.map(grayed);
  const translate = translator(colors, plan.dither);
  return rasters.map((raster) => ({ width: raster.width, height: raster.height, colors, indexes: translate(raster) }));
}

export const reduce = (raster: Raster, plan: PalettePlan, encoding: Encoding): Indexed =>
  reduceAll([raster], plan, encoding)[0] as Indexed;

/** The palette that was asked for, or else a palette source's opaque colours if they are still few. */
export async function indexedFor(image: LazyImage, encoding: Encoding): Promise<Indexed | undefined> {
  if (encoding.palette) return reduce(await image.pixels(), encoding.palette, encoding);
  return encoding.paletteSource && !hasAlpha(image.shape.channels) ? indexExactly(await image.pixels()) : undefined;
}

function hasClearPixel({ data, channels }: Raster): boolean {
  if (!hasAlpha(channels)) return false;
  for (let at = channels - 1; at < data.length; at += channels) if (!data[at]) return true;
  return false;
}

function withBinaryAlpha(raster: Raster, { threshold, dither }: AlphaCut): Raster {
  const { channels } = raster;
  if (!hasAlpha(channels)) return raster;
  const plane = pickChannels(raster, [channels - 1]);
  const shown = dithers(dither)
    ? translator(BLACK_AND_WHITE, dither)(plane)
    : plane.data.map((alpha) => (alpha > threshold ? 1 : 0));
  const result = copyRaster(raster);
  for (let pixel = 0; pixel < shown.length; pixel++) {
    result.data[(pixel + 1) * channels - 1] = shown[pixel] && plane.data[pixel] ? 255 : 0;
  }
  return result;
}

function grayed(raster: Raster): Raster {
  const { data, channels } = raster;
  if (channels < 3) return raster;
  const result = createRaster({ ...raster, channels: channels === 3 ? 1 : 2 });
  const [red, green, blue] = GRAY_WEIGHTS;
  for (let from = 0, to = 0; from < data.length; from += channels) {
    result.data[to++] =
      red * (data[from] as number) + green * (data[from + 1] as number) + blue * (data[from + 2] as number) + 0.5;
    if (channels === 4) result.data[to++] = data[from + 3] as number;
  }
  return result;
}
