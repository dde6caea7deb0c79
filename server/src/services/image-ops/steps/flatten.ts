import type { Flatten } from "#gen/image_filters.js";
import { invalidField, quote } from "../../../api/errors.js";
import { parseColor, toSamples } from "../../../graphics/raster/color.js";
import { flattenImage } from "../../../graphics/raster/flatten.js";
import { colorChannels, hasAlpha } from "../../../graphics/raster/raster.js";
import { type Planner, unchanged } from "./step.js";

export const flatten: Planner<Flatten> = (step, input, field) => {
  const color = parseColor(step.background || "white", `${field}.background`);
  if (color.alpha < 255) throw invalidField(`${field}.background`, `must be opaque, not ${quote(step.background)}`);
  if (!hasAlpha(input.channels)) return unchanged(input);
  const shape = { ...input, channels: colorChannels(input.channels) };
  const [r = 0, g = r, b = r] = toSamples(color, { channels: shape.channels, bits: 8 });
  return { shape, apply: (image) => flattenImage(image, { r, g, b, alpha: 255 }) };
};
