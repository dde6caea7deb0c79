import type { Noise } from "#gen/image_filters.js";
import { invalidField } from "../../../api/errors.js";
import { clamp, colorChannels, fullSample } from "../../../graphics/raster/raster.js";
import { scramble } from "../../../graphics/raster/scatter.js";
import { inPlace, type Planner } from "./step.js";

export const noise: Planner<Noise> = ({ amount, colored, seed }, shape, field) => {
  if (amount <= 0 || amount > 1)
    throw invalidField(`${field}.amount`, `must be more than 0 and at most 1, not ${amount}`);
  const full = fullSample(shape.bits);
  const start = scramble(seed);
  return inPlace(shape, ({ data, channels }) => {
    for (let pixel = 0; pixel < data.length; pixel += channels) {
      for (let at = pixel; at < pixel + colorChannels(channels); at++) {
        const shift = (scramble(start + (colored ? at : pixel)) / 2 ** 31) * amount * full;
        data[at] = clamp((data[at] as number) + shift + 0.5, 0, full);
      }
    }
  });
};
