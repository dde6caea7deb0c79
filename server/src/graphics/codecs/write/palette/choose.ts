// Chooses a palette by median cut and k-means. sharp's quantiser takes only some powers of two, and no fixed colours.
import type { Color } from "../../../raster/color.js";
import { clamp, pixelCount, type Raster } from "../../../raster/raster.js";
import { colorKey, colorOfKey, keyAt } from "./indexed.js";
import { type ColorVector, searchAmong, vectorOf } from "./nearest.js";

interface Sample {
  vector: ColorVector;
  weight: number;
}

/** Once there are more colours than a palette holds, about this many pixels are sampled. */
const MAX_SAMPLES = 60_000;
const AXES = [0, 1, 2, 3] as const;

/** Chooses up to `count` colours that, with `fixed`, suit the visible pixels. `rounds` of k-means refine them. */
export function chooseColors(rasters: Raster[], fixed: Color[], count: number, rounds: number): Color[] {
  if (count < 1) return [];
  const weights = countColors(rasters, fixed);
  if (weights.size <= count) return [...weights.keys()].map(colorOfKey);
  const samples = [...weights].map(([key, weight]) => ({ vector: vectorOf(colorOfKey(key)), weight }));
  let centres = split(samples, count).map(meanOf);
  for (let round = 0; round < rounds; round++) {
    const search = searchAmong([...centres, ...fixed.map(vectorOf)]);
    const groups = centres.map((): Sample[] => []);
    for (const sample of samples) groups[search(sample.vector)]?.push(sample);
    centres = centres.map((centre, index) => (groups[index]?.length ? centreOf(groups[index]) : centre));
  }
  // After sorting, neighbouring pixels have close indexes, which compress better.
  return centres.map(colorAt).sort((a, b) => a.alpha - b.alpha || a.r + a.g + a.b - (b.r + b.g + b.b));
}

function countColors(rasters: Raster[], fixed: Color[]): Map<number, number> {
  const known = new Set(fixed.map(colorKey));
  const stride = Math.ceil(rasters.reduce((sum, raster) => sum + pixelCount(raster), 0) / MAX_SAMPLES);
  const weights = new Map<number, number>();
  let seed = 1;
  for (const raster of rasters) {
    for (let pixel = 0, step = 1; pixel < pixelCount(raster); pixel += step) {
      // The steps are pseudo-random, so that they cannot align with a pattern in the image.
      seed = (seed * 48_271) % 0x7fffffff;
      if (weights.size > 256) step = 1 + (seed % (2 * stride - 1));
      const key = keyAt(raster, pixel);
      if (key >>> 24 && !known.has(key)) weights.set(key, (weights.get(key) ?? 0) + step);
    }
  }
  return weights;
}

/** Splits the group with the most variance along its widest axis, until there are `count` groups. */
function split(samples: Sample[], count: number): Sample[][] {
  const groups = [measure(samples)];
  while (groups.length < count) {
    const widest = groups.reduce((a, b) => (b.spread > a.spread ? b : a));
    const { members, axis, middle, spread } = widest;
    if (spread < 1e-6) break;
    const halves = [
      members.filter(({ vector }) => vector[axis] <= middle),
      members.filter(({ vector }) => vector[axis] > middle),
    ];
    groups.splice(groups.indexOf(widest), 1, ...halves.map(measure));
  }
  return groups.map(({ members }) => members);
}

function measure(members: Sample[]) {
  const mean = meanOf(members);
  const byAxis = AXES.map((axis) => {
    const spread = members.reduce((sum, { vector, weight }) => sum + weight * (vector[axis] - mean[axis]) ** 2, 0);
    return { members, axis, middle: mean[axis], spread };
  });
  return byAxis.reduce((a, b) => (b.spread > a.spread ? b : a));
}

/** A colour that makes up most of its group is kept exactly, so that a white page stays white. */
function centreOf(samples: Sample[]): ColorVector {
  const total = samples.reduce((sum, { weight }) => sum + weight, 0);
  return samples.find(({ weight }) => 2 * weight > total)?.vector ?? meanOf(samples);
}

function meanOf(samples: Sample[]): ColorVector {
  const total = samples.reduce((sum, { weight }) => sum + weight, 0);
  return AXES.map(
    (axis) => samples.reduce((sum, { vector, weight }) => sum + weight * vector[axis], 0) / total,
  ) as ColorVector;
}

/** Inverts `vectorOf`. */
function colorAt([r, g, b, level]: ColorVector): Color {
  const alpha = level > 750 ? 255 : clamp(Math.round(level / 2), 1, 254);
  const straight = (sample: number) => Math.min(255, Math.round((sample * 255) / alpha));
  return { r: straight(r), g: straight(g), b: straight(b), alpha };
}
