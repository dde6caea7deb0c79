import { inverse, type Matrix } from "./matrix.js";
import { createRaster, hasAlpha, type Raster, type Size } from "./raster.js";
import { storePremultiplied } from "./resample.js";

/**
 * Applies an affine transform onto an image of the given size, sampling bilinearly. `background` is a pixel of the same
 * format. libvips is not used because it picks the size itself, and may cut the corners.
 */
export function warp(source: Raster, matrix: Matrix, size: Size, background: number[]): Raster {
  const { width, height, channels, data } = source;
  const result = createRaster({ ...source, ...size }, background);
  const outside = createRaster({ ...source, width: 1, height: 1 }, background).data;
  const alpha = hasAlpha(channels) ? channels - 1 : -1;
  const sums = new Float64Array(channels);
  const { a, b, c, d, e, f } = inverse(matrix);

  function add(x: number, y: number, fraction: number): void {
    const inside = x >= 0 && y >= 0 && x < width && y < height;
    const samples = inside ? data : outside;
    const at = inside ? (y * width + x) * channels : 0;
    const weight = alpha < 0 ? fraction : fraction * (samples[at + alpha] as number);
    for (let channel = 0; channel < channels; channel++) {
      (sums[channel] as number) += channel === alpha ? weight : weight * (samples[at + channel] as number);
    }
  }

  for (let row = 0; row < size.height; row++) {
    for (let column = 0; column < size.width; column++) {
      const x = a * (column + 0.5) + c * (row + 0.5) + e - 0.5;
      const y = b * (column + 0.5) + d * (row + 0.5) + f - 0.5;
      if (x <= -1 || y <= -1 || x >= width || y >= height) continue;
      const left = Math.floor(x);
      const top = Math.floor(y);
      for (let channel = 0; channel < channels; channel++) sums[channel] = 0;
      add(left, top, (left + 1 - x) * (top + 1 - y));
      add(left + 1, top, (x - left) * (top + 1 - y));
      add(left, top + 1, (left + 1 - x) * (y - top));
      add(left + 1, top + 1, (x - left) * (y - top));
      storePremultiplied(sums, alpha, result.data, (row * size.width + column) * channels);
    }
  }
  return result;
}
