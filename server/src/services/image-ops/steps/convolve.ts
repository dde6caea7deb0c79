import type { Convolve } from "#gen/image_filters.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import {
  clamp,
  colorChannels,
  createRaster,
  hasAlpha,
  maxSample,
  pixelCount,
  type Raster,
} from "../../../graphics/raster/raster.js";
import { fromPixels, type Planner } from "./step.js";

export const convolve: Planner<Convolve> = ({ weights }, shape, field) => {
  const name = `${field}.weights`;
  if (!weights.length || weights.length > 255)
    throw invalidField(name, `must have 1 to 255 numbers, not ${weights.length}`);
  const total = weights.reduce((sum, weight) => sum + checkRange(weight, name, -1e6, 1e6), 0);
  if (Math.abs(total) < 1e-9) throw invalidField(name, "must not add up to 0, as the result is divided by their sum");
  const kernel = Float64Array.from(weights, (weight) => weight / total);
  return fromPixels(shape, (raster) => pass(pass(raster, kernel, "across"), kernel, "down"), pixelCount(shape));
};

/**
 * Convolves in one direction, repeating edge pixels. libvips neither clamps between passes nor takes an even kernel.
 */
function pass(source: Raster, kernel: Float64Array, direction: "across" | "down"): Raster {
  const { width, height, channels, data } = source;
  const result = createRaster(source);
  const full = maxSample(source.bits);
  const colors = colorChannels(channels);
  const isWeighted = hasAlpha(channels);
  const sums = new Float64Array(width * channels);
  for (let y = 0; y < height; y++) {
    sums.fill(0);
    for (let tap = 0; tap < kernel.length; tap++) {
      const offset = tap - ((kernel.length - 1) >> 1);
      const row = (direction === "down" ? clamp(y + offset, 0, height - 1) : y) * width;
      const shift = direction === "across" ? offset : 0;
      for (let x = 0, to = 0; x < width; x++, to += channels) {
        const from = (row + clamp(x + shift, 0, width - 1)) * channels;
        const weight = (kernel[tap] as number) * (isWeighted ? (data[from + colors] as number) : 1);
        for (let at = 0; at < colors; at++) (sums[to + at] as number) += weight * (data[from + at] as number);
        if (isWeighted) (sums[to + colors] as number) += weight;
      }
    }
    for (let from = 0, to = y * sums.length; from < sums.length; from += channels, to += channels) {
      const alpha = isWeighted ? (sums[from + colors] as number) : 1;
      if (alpha <= 0) continue;
      for (let at = 0; at < colors; at++)
        result.data[to + at] = clamp((sums[from + at] as number) / alpha + 0.5, 0, full);
      if (isWeighted) result.data[to + colors] = Math.min(alpha + 0.5, full);
    }
  }
  return result;
}
