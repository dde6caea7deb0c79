import type { Color } from "../../../raster/color.js";
import { colorKey, colorOfKey } from "./indexed.js";

/** Distances between colours are measured between these vectors. */
export type ColorVector = [number, number, number, number];

/** The vector is premultiplied. Gaps on the alpha axis keep transparent, translucent and opaque colours apart. */
export function vectorOf({ r, g, b, alpha }: Color): ColorVector {
  const weight = alpha / 255;
  return [r * weight, g * weight, b * weight, alpha === 255 ? 1000 : alpha === 0 ? -500 : 2 * alpha];
}

export const distance = (a: ColorVector, b: ColorVector): number =>
  (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 + (a[3] - b[3]) ** 2;

const brightness = (vector: ColorVector) => vector[0] + vector[1] + vector[2];

/** Returns a function that finds the index of the closest of `vectors`. */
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
    // The search moves outwards from the same brightness, until brightness alone puts the rest too far away.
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

/** Works like `searchAmong` on a `colorKey`, with a cache. A colour of the palette always maps to itself. */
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
