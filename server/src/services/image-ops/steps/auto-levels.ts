import type { AutoLevels } from "#gen/image_filters.js";
import { checkRange } from "../../../api/errors.js";
import { lookupTable, mapChannel } from "../../../graphics/raster/levels.js";
import { colorChannels, hasAlpha, maxSample, type Raster } from "../../../graphics/raster/raster.js";
import { inPlace, type Planner } from "./step.js";

export const autoLevels: Planner<AutoLevels> = (step, shape, field) => {
  const clip = checkRange(step.clip ?? 0.0005, `${field}.clip`, 0, 0.49);
  const colors = [0, 1, 2].slice(0, colorChannels(shape.channels));
  const groups = step.perChannel ? colors.map((channel) => [channel]) : [colors];
  return inPlace(shape, (raster) => {
    for (const group of groups) {
      const [low, high] = range(histogram(raster, group), clip);
      if (high <= low) continue;
      const table = lookupTable(shape.bits, (level) => (level - low) / (high - low));
      for (const channel of group) mapChannel(raster, channel, table);
    }
  });
};

function histogram({ data, channels, bits }: Raster, group: number[]): Uint32Array {
  const counts = new Uint32Array(maxSample(bits) + 1);
  for (const channel of group) {
    for (let at = 0; at < data.length; at += channels) {
      if (!hasAlpha(channels) || data[at + channels - 1]) (counts[data[at + channel] as number] as number)++;
    }
  }
  return counts;
}

/** Returns the darkest and the lightest level, from 0 to 1, after the share `clip` is left out at each end. */
function range(counts: Uint32Array, clip: number): [number, number] {
  const clipped = clip * counts.reduce((sum, count) => sum + count, 0);
  const firstPast = (ordered: Uint32Array) => {
    let seen = 0;
    const index = ordered.findIndex((count) => {
      seen += count;
      return seen > clipped;
    });
    return index < 0 ? 1 : index / (counts.length - 1);
  };
  return [firstPast(counts), 1 - firstPast(counts.toReversed())];
}
