import type { Flatten } from "#gen/image_filters.js";
import { invalidField, quote } from "../../errors.js";
import { parseColor, toSamples } from "../../raster/color.js";
import { Picture } from "../../raster/picture.js";
import { colorChannels, createRaster, fullSample, hasAlpha } from "../../raster/raster.js";
import { type Planner, unchanged } from "./step.js";

export const flatten: Planner<Flatten> = (step, input, field) => {
  const color = parseColor(step.background || "white", `${field}.background`);
  if (color.alpha < 255) throw invalidField(`${field}.background`, `must be opaque, not ${quote(step.background)}`);
  if (!hasAlpha(input.channels)) return unchanged(input);
  const colors = colorChannels(input.channels);
  const shape = { ...input, channels: colors };
  return {
    shape,
    async apply(picture) {
      const { data } = await picture.pixels();
      const result = createRaster(shape, toSamples(color, shape));
      const samples = result.data;
      const full = fullSample(shape.bits);
      for (let from = 0, to = 0; from < data.length; from++) {
        const alpha = (data[from + colors] as number) / full;
        for (const end = to + colors; to < end; to++) {
          samples[to] = (data[from++] as number) * alpha + (samples[to] as number) * (1 - alpha) + 0.5;
        }
      }
      return Picture.of(result);
    },
  };
};
