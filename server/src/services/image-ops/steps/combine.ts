import type { Combine } from "#gen/image_steps.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import { type Channels, createRaster, type Raster } from "../../../graphics/raster/raster.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import type { Planner } from "./step.js";

export const combine: Planner<Combine> = async ({ channelSources }, input, field, { planInner }) => {
  if (!channelSources.length || channelSources.length > 4) {
    throw invalidField(`${field}.channel_sources`, `must have 1 to 4 entries, not ${channelSources.length}`);
  }
  const parts = await mapSeries(channelSources, async ({ source, steps, channelIndex }, index) => {
    const prefix = `${field}.channel_sources[${index}].`;
    if (steps.length && !source) throw invalidField(`${prefix}steps`, "needs a source");
    const inner = source && (await planInner(source, `${prefix}source`, { steps, prefix }));
    const shape = inner?.shape ?? input;
    return { inner, shape, channel: checkRange(channelIndex, `${prefix}channel_index`, 0, shape.channels - 1) };
  });
  const smallest = (side: "width" | "height") => Math.min(...parts.map((part) => part.shape[side]));
  const shape = { ...input, width: smallest("width"), height: smallest("height"), channels: parts.length as Channels };
  return {
    shape,
    async apply(image) {
      const result = createRaster(shape);
      let own: Raster | undefined;
      for (const [index, { inner, channel }] of parts.entries()) {
        if (!inner) own ??= await image.pixels();
        copyChannel(inner ? await inner.pixels() : (own as Raster), channel, result, index);
      }
      return LazyImage.of(result);
    },
  };
};

function copyChannel(source: Raster, sourceChannel: number, target: Raster, targetChannel: number): void {
  for (let y = 0, to = targetChannel; y < target.height; y++) {
    let from = y * source.width * source.channels + sourceChannel;
    for (let x = 0; x < target.width; x++, from += source.channels, to += target.channels) {
      target.data[to] = source.data[from] as number;
    }
  }
}
