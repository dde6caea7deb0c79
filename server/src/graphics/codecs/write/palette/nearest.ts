import type { Color } from "../../../raster/color.js";
import { colorKey, colorOfKey } from "./indexed.js";

/** Where a colour lies when distances are measured. */
export type ColorVector = [number, number, number, number];

/** Premultiplied, with gaps in alpha that keep clear, translucent and opaque colours from standing for each other. */
export function vectorOf({ r, g, b, alpha }: Color): ColorVector {
  const weight = alpha / 255;
  return [r * weight, g * weight, b * weight, alpha === 255 ? 1000 : alpha === 0 ? -500 : 2 * alpha];
}

export const distance = (a: ColorVector, b: ColorVector): number =>
  (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 + (a[3] - b[3]) ** 2;

const brightness = (vector: ColorVector) => vector[0] + vector[1] + vector[2];

/** Returns a search for the index of the closest of `points`. */
export function searchAmong(vectors: ColorVector[]): (vector: ColorVector) => number {
  const sorted = vectors
    .map((vector, index) => ({ vector, index, level: brightness(vector) }))
    .sort((a, b) => a.level - b.level);
  const starts = Uint16Array.from(
    { length: 766 },
    (_, level) => sorted.findLastIndex((entry) => entry.level < level) + 1,
  );
  return (vector) => {
    const level = brightness(vector);
    const start = starts[Math.round(level)] as number;
    let best = 0;
    let min = Number.POSITIVE_INFINITY;
    // Outwards from the same brightness, until that alone puts the rest too far.
    for (let step = -1; step <= 1; step += 2) {
      for (let at = step < 0 ? start - 1 : start; at >= 0 && at < sorted.length; at += step) {
        const entry = sorted[at] as (typeof sorted)[number];
        if ((entry.level - level) ** 2 > 3 * min + 1) break;
        const gap = distance(entry.vector, vector);
        if (gap >= min) continue;
        best = entry.index;
        min = gap;
      }
    }
    return best;
  };
}

const CACHE_BITS = 16;

/** The same by `colorKey`, remembering recent answers. A colour that is there is always found as itself. */
export function nearestAmong(colors: Color[]): (key: number) => number {
  const search = searchAmong(colors.map(vectorOf));
  const exact = new Map(colors.map((color, index) => [colorKey(color), index] as const).reverse());
  const keys = new Int32Array(2 ** CACHE_BITS);
  const answers = new Int16Array(2 ** CACHE_BITS).fill(-1);
  return (key) => {
    const slot = Math.imul(key, 0x9e3779b1) >>> (32 - CACHE_BITS);
    if (keys[slot] !== key || answers[slot] === -1) {
      keys[slot] = key;
      answers[slot] = exact.get(key) ?? search(vectorOf(colorOfKey(key)));
    }
    return answers[slot] as number;
  };
}
