import type { Blur } from "#gen/image_filters.js";
import { checkRange } from "../../../api/errors.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import { hasAlpha, pixelCount, type Raster, withBits } from "../../../graphics/raster/raster.js";
import { scale } from "../../../graphics/raster/scale.js";
import { scaleSize } from "./geometry.js";
import { fromPixels, type Planner } from "./step.js";

/** A blur of more than twice this sigma runs at this sigma on a downscaled image, so that its cost does not grow. */
const DOWNSCALED_SIGMA = 8;

export const checkSigma = (sigma: number, field: string): number => checkRange(sigma, `${field}.sigma`, 0.3, 1000);

export const blur: Planner<Blur> = ({ sigma }, shape, field) => {
  checkSigma(sigma, field);
  return fromPixels(shape, (raster) => blurred(raster, sigma), 4 * pixelCount(shape));
};

export async function blurred(raster: Raster, sigma: number): Promise<Raster> {
  // sharp premultiplies at the image's own depth, which at 8 bits ruins faint pixels.
  const start = LazyImage.of(hasAlpha(raster.channels) ? withBits(raster, 16) : raster);
  const factor = sigma > 2 * DOWNSCALED_SIGMA ? DOWNSCALED_SIGMA / sigma : 1;
  const downscaled = await scale(start, scaleSize(raster, factor));
  // The default kernel ends at a fifth of its peak, and looks square.
  const options = { sigma: sigma * factor, minAmplitude: 0.01, precision: "float" } as const;
  const soft = await downscaled.fuse("blur", {}, (pipeline) => pipeline.blur(options));
  return withBits(await (await scale(soft, raster)).pixels(), raster.bits);
}
