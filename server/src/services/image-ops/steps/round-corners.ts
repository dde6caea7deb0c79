import type { RoundCorners } from "#gen/image_steps.js";
import { invalidField } from "../../../api/errors.js";
import { channelsOn, parseColor, toSamples } from "../../../graphics/raster/color.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import { hasAlpha, type Raster, withChannels } from "../../../graphics/raster/raster.js";
import { storePremultiplied } from "../../../graphics/raster/resample.js";
import type { Planner } from "./step.js";

export const roundCorners: Planner<RoundCorners> = (step, input, field) => {
  if (step.radius <= 0) throw invalidField(`${field}.radius`, `must be more than 0, not ${step.radius}`);
  const background = parseColor(step.background || "transparent", `${field}.background`);
  const shape = { ...input, channels: channelsOn(background, input.channels) };
  return {
    shape,
    async apply(image) {
      const raster = withChannels(await image.writablePixels(), shape.channels);
      cutCorners(raster, Math.min(step.radius, shape.width / 2, shape.height / 2), toSamples(background, shape));
      return LazyImage.of(raster);
    },
  };
};

function cutCorners({ width, height, channels, data }: Raster, radius: number, background: number[]): void {
  const alpha = hasAlpha(channels) ? channels - 1 : -1;
  const sums = new Float64Array(channels);

  function replace(at: number, share: number): void {
    const kept = (1 - share) * (alpha < 0 ? 1 : (data[at + alpha] as number));
    const added = share * (background[alpha] ?? 1);
    for (let channel = 0; channel < channels; channel++) {
      sums[channel] =
        channel === alpha
          ? kept + added
          : kept * (data[at + channel] as number) + added * (background[channel] as number);
    }
    storePremultiplied(sums, alpha, data, at);
  }

  for (let y = 0; y < height; y++) {
    const down = radius - Math.min(y, height - 1 - y) - 0.5;
    for (let x = 0; down > 0 && x + 0.5 < radius; x++) {
      const outside = Math.min(Math.hypot(radius - x - 0.5, down) - radius + 0.5, 1);
      if (outside <= 0) break;
      replace((y * width + x) * channels, outside);
      replace((y * width + width - 1 - x) * channels, outside);
    }
  }
}
