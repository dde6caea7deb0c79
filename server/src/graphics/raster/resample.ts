// libvips lacks these two kernels: its "nearest" premultiplies and shrinks on load, and it has no area mean.
import { createRaster, hasAlpha, type Raster, type Samples, type Size } from "./raster.js";

/** Each new pixel is the old one under its top left corner. */
export function resampleNearest(source: Raster, size: Size): Raster {
  const { channels, data } = source;
  const result = createRaster({ ...source, ...size });
  const columns = Int32Array.from(
    { length: size.width },
    (_, x) => Math.floor((x * source.width) / size.width) * channels,
  );
  let to = 0;
  for (let y = 0; y < size.height; y++) {
    const row = Math.floor((y * source.height) / size.height) * source.width * channels;
    for (const column of columns) {
      for (let channel = 0; channel < channels; channel++) result.data[to++] = data[row + column + channel] as number;
    }
  }
  return result;
}

/** Each new pixel is the mean of the area that it covers. Colours are weighted by their alpha. */
export function resampleArea(source: Raster, size: Size): Raster {
  const { channels, data } = source;
  const result = createRaster({ ...source, ...size });
  const alpha = hasAlpha(channels) ? channels - 1 : -1;
  const columns = coverage(source.width, size.width);
  const line = new Float64Array(source.width * channels);
  const sums = new Float64Array(channels);
  let to = 0;
  for (const rows of coverage(source.height, size.height)) {
    line.fill(0);
    for (const [index, fraction] of rows.fractions.entries()) {
      const row = (rows.first + index) * line.length;
      for (let at = 0; at < line.length; at += channels) {
        const weight = alpha < 0 ? fraction : fraction * (data[row + at + alpha] as number);
        for (let channel = 0; channel < channels; channel++) {
          (line[at + channel] as number) += channel === alpha ? weight : weight * (data[row + at + channel] as number);
        }
      }
    }
    for (const { first, fractions } of columns) {
      sums.fill(0);
      for (let index = 0, at = first * channels; index < fractions.length; index++) {
        for (let channel = 0; channel < channels; channel++) {
          (sums[channel] as number) += (fractions[index] as number) * (line[at++] as number);
        }
      }
      storePremultiplied(sums, alpha, result.data, to);
      to += channels;
    }
  }
  return result;
}

/** Stores a premultiplied pixel with straight alpha. `alpha` is the alpha channel's index, or -1 for none. */
export function storePremultiplied(sums: Float64Array, alpha: number, data: Samples, at: number): void {
  const divisor = alpha < 0 ? 1 : (sums[alpha] as number) || 1;
  for (let channel = 0; channel < sums.length; channel++) {
    data[at + channel] = (sums[channel] as number) / (channel === alpha ? 1 : divisor) + 0.5;
  }
}

/** For each new pixel along one axis, returns the first old pixel that it covers and the weight of each. */
function coverage(from: number, to: number): { first: number; fractions: Float64Array }[] {
  return Array.from({ length: to }, (_, index) => {
    const start = (index * from) / to;
    const end = ((index + 1) * from) / to;
    const first = Math.floor(start);
    const fraction = (_: unknown, step: number) =>
      (Math.min(end, first + step + 1) - Math.max(start, first + step)) / (end - start);
    return { first, fractions: Float64Array.from({ length: Math.ceil(end) - first }, fraction) };
  });
}
