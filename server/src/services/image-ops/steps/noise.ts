import type { Noise } from "#gen/image_filters.js";
import { invalidField } from "../../../api/errors.js";
import { hash32 } from "../../../graphics/raster/noise.js";
import { clamp, colorChannels, maxSample } from "../../../graphics/raster/raster.js";
import { inPlace, type Planner } from "./step.js";

export const noise: Planner<Noise> = ({ amount, colored, seed }, shape, field) => {
  if (amount <= 0 || amount > 1)
    throw invalidField(`${field}.amount`, `must be more than 0 and at most 1, not ${amount}`);
  const full = maxSample(shape.bits);
  const start = hash32(seed);
  return inPlace(shape, ({ data, channels }) => {
    for (let pixel = 0; pixel < data.length; pixel += channels) {
      for (let at = pixel; at < pixel + colorChannels(channels); at++) {
        const shift = (hash32(start + (colored ? at : pixel)) / 2 ** 31) * amount * full;
        data[at] = clamp((data[at] as number) + shift + 0.5, 0, full);
      }
    }
  });
};
