import type { Pad } from "#gen/image_steps.js";
import { type Color, channelsOn, parseColor, toSamples } from "../../../graphics/raster/color.js";
import {
  createRaster,
  paste,
  pixelCount,
  type Raster,
  type Shape,
  type Size,
  sameSize,
  withChannels,
} from "../../../graphics/raster/raster.js";
import { fromPixels, type PlannedStep, type Planner, unchanged } from "./step.js";

export const pad: Planner<Pad> = ({ left, top, right, bottom, background }, input, field) => {
  const size = { width: left + input.width + right, height: top + input.height + bottom };
  return planPadding(input, size, { left, top }, parseColor(background || "transparent", `${field}.background`));
};

export function planPadding(
  input: Shape,
  size: Size,
  at: { left: number; top: number },
  background: Color,
): PlannedStep {
  if (sameSize(input, size)) return unchanged(input);
  const shape = { ...input, width: size.width, height: size.height, channels: channelsOn(background, input.channels) };
  function padded(raster: Raster): Raster {
    const result = createRaster(shape, toSamples(background, shape));
    paste(result, withChannels(raster, shape.channels), at.left, at.top);
    return result;
  }
  return fromPixels(shape, padded, pixelCount(input));
}
