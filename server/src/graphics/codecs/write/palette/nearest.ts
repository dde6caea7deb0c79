import type { Color } from "../../../raster/color.js";
import { colorKey, colorOfKey } from "./indexed.js";

/** Where a colour lies when distances are measured. */
export type Point = [number, number, number, number];

/** Premultiplied, with gaps in alpha that keep clear, translucent and opaque colours from standing for each other. */
export function pointOf({ r, g, b, alpha }: Color): Point {
  const share = alpha / 255;
  return [r * share, g * share, b * share, alpha === 255 ? 1000 : alpha === 0 ? -500 : 2 * alpha];
}

export const distance = (a: Point, b: Point): number =>
  (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 + (a[3] - b[3]) ** 2;

const brightness = (point: Point) => point[0] + point[1] + point[2];

/** Returns a search for the index of the closest of `points`. */
export function searchAmong(points: Point[]): (point: Point) => number {
  const sorted = points
    .map((point, index) => ({ point, index, level: brightness(point) }))
    .sort((a, b) => a.level - b.level);
  const starts = Uint16Array.from(
    { length: 766 },
    (_, level) => sorted.findLastIndex((entry) => entry.level < level) + 1,
  );
  return (point) => {
    const level = brightness(point);
    const start = starts[Math.round(level)] as number;
    let best = 0;
    let least = Number.POSITIVE_INFINITY;
    // Outwards from the same brightness, until that alone puts the rest too far.
    for (let step = -1; step <= 1; step += 2) {
      for (let at = step < 0 ? start - 1 : start; at >= 0 && at < sorted.length; at += step) {
        const entry = sorted[at] as (typeof sorted)[number];
        if ((entry.level - level) ** 2 > 3 * least + 1) break;
        const gap = distance(entry.point, point);
        if (gap >= least) continue;
        best = entry.index;
        least = gap;
      }
    }
    return best;
  };
}

const CACHE_BITS = 16;

/** The same by `colorKey`, remembering recent answers. A colour that is there is always found as itself. */
export function nearestAmong(colors: Color[]): (key: number) => number {
  const search = searchAmong(colors.map(pointOf));
  const exact = new Map(colors.map((color, index) => [colorKey(color), index] as const).reverse());
  const keys = new Int32Array(2 ** CACHE_BITS);
  const answers = new Int16Array(2 ** CACHE_BITS).fill(-1);
  return (key) => {
    const slot = Math.imul(key, 0x9e3779b1) >>> (32 - CACHE_BITS);
    if (keys[slot] !== key || answers[slot] === -1) {
      keys[slot] = key;
      answers[slot] = exact.get(key) ?? search(pointOf(colorOfKey(key)));
    }
    return answers[slot] as number;
  };
}
