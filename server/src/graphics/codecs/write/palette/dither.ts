import type { Dither } from "#gen/image_files.js";
import type { Color } from "../../../raster/color.js";
import { unitNoise } from "../../../raster/noise.js";
import { clamp, pixelCount, type Raster } from "../../../raster/raster.js";
import { keyAt } from "./indexed.js";
import { nearestAmong } from "./nearest.js";
import { dithers } from "./plan.js";

/** These are the error diffusion kernels, in rows of five, with the pixel in the middle of the first row. */
const DIFFUSIONS: Partial<Record<Dither, number[]>> = {
  DITHER_FLOYD: [0, 0, 0, 7, 0, 0, 3, 5, 1, 0],
  DITHER_JARVIS: [0, 0, 0, 7, 5, 3, 5, 7, 5, 3, 1, 3, 5, 3, 1],
  DITHER_STUCKI: [0, 0, 0, 8, 4, 2, 4, 8, 4, 2, 1, 2, 4, 2, 1],
};

/** These give an ordered dither's threshold at each position, from 0 to 1. */
const PATTERNS: Partial<Record<Dither, (x: number, y: number) => number>> = {
  DITHER_ORDERED(x, y) {
    let rank = 0;
    for (let bit = 0; bit < 3; bit++) rank = (rank << 2) | ((((x ^ y) >> bit) & 1) << 1) | ((y >> bit) & 1);
    return (rank + 0.5) / 64;
  },
  DITHER_NOISE: (x, y) => (Math.floor(64 * unitNoise(x + (y << 15))) + 0.5) / 64,
};

type Indexer = (raster: Raster) => Uint8Array;

/** Returns a function that maps each pixel of an image to an index into `colors`. */
export function indexer(colors: Color[], dither: Dither): Indexer {
  const nearest = nearestAmong(colors);
  const pattern = PATTERNS[dither];
  if (dithers(dither) && !pattern) return (raster) => diffuse(raster, colors, nearest, DIFFUSIONS[dither] ?? []);
  const reach = pattern ? spacing(colors) : 0;
  return (raster) => {
    const indexes = new Uint8Array(pixelCount(raster));
    for (let y = 0, pixel = 0; y < raster.height; y++) {
      for (let x = 0; x < raster.width; x++, pixel++) {
        const key = keyAt(raster, pixel);
        const bias = pattern ? (pattern(x, y) - 0.5) * reach : 0;
        indexes[pixel] = nearest(bias ? shifted(key, bias, bias, bias) : key);
      }
    }
    return indexes;
  };
}

const byte = (value: number) => (clamp(value, 0, 255) + 0.5) | 0;

const shifted = (key: number, r: number, g: number, b: number): number =>
  byte((key & 255) + r) |
  (byte(((key >> 8) & 255) + g) << 8) |
  (byte(((key >> 16) & 255) + b) << 16) |
  (key & 0xff000000);

/** Returns the mean distance from a colour to its nearest neighbour. */
function spacing(colors: Color[]): number {
  const visible = colors.filter(({ alpha }) => alpha);
  const gap = (a: Color, b: Color) => Math.max(Math.abs(a.r - b.r), Math.abs(a.g - b.g), Math.abs(a.b - b.b)) || 255;
  return visible.reduce((sum, a) => sum + Math.min(...visible.map((b) => gap(a, b))) / visible.length, 0);
}

function diffuse(raster: Raster, colors: Color[], nearest: (key: number) => number, weights: number[]): Uint8Array {
  const { width, height } = raster;
  const indexes = new Uint8Array(pixelCount(raster));
  // The buffer holds the errors of this row and the next two, with a margin of two pixels.
  const rowLength = (width + 4) * 3;
  const errors = new Float32Array(rowLength * 3);
  const total = weights.reduce((sum, weight) => sum + weight);
  const spread = weights.flatMap((weight, at) =>
    weight ? [{ offset: Math.floor(at / 5) * rowLength + ((at % 5) - 2) * 3, part: weight / total }] : [],
  );
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0, at = 6; x < width; x++, pixel++, at += 3) {
      const wanted = shifted(
        keyAt(raster, pixel),
        errors[at] as number,
        errors[at + 1] as number,
        errors[at + 2] as number,
      );
      const index = nearest(wanted);
      indexes[pixel] = index;
      const { r, g, b, alpha } = colors[index] as Color;
      if (!alpha) continue;
      for (const { offset, part } of spread) {
        const to = at + offset;
        errors[to] = (errors[to] as number) + ((wanted & 255) - r) * part;
        errors[to + 1] = (errors[to + 1] as number) + (((wanted >> 8) & 255) - g) * part;
        errors[to + 2] = (errors[to + 2] as number) + (((wanted >> 16) & 255) - b) * part;
      }
    }
    errors.copyWithin(0, rowLength).fill(0, 2 * rowLength);
  }
  return indexes;
}
