import type { Rotate } from "#gen/image_steps.js";
import { channelsOn, parseColor, toSamples } from "../../raster/color.js";
import { Picture } from "../../raster/picture.js";
import { pixelCount, withChannels } from "../../raster/raster.js";
import { rotateRaster } from "../../raster/warp.js";
import type { Planner } from "./step.js";

export const rotate: Planner<Rotate> = (step, input, field) => {
  const background = parseColor(step.background || "transparent", `${field}.background`);
  const degrees = ((step.degrees % 360) + 360) % 360;
  if (degrees === 0) return { shape: input, apply: async (picture) => picture };
  if (degrees % 90 === 0) {
    const shape = degrees === 180 ? input : { ...input, width: input.height, height: input.width };
    return { shape, apply: (picture) => picture.turn(degrees / 90) };
  }

  const radians = (degrees * Math.PI) / 180;
  const cos = Math.abs(Math.cos(radians));
  const sin = Math.abs(Math.sin(radians));
  const shape = {
    ...input,
    width: Math.ceil(input.width * cos + input.height * sin),
    height: Math.ceil(input.width * sin + input.height * cos),
    channels: channelsOn(background, input.channels),
  };
  return {
    shape,
    workingPixels: pixelCount(input),
    async apply(picture) {
      const source = withChannels(await picture.pixels(), shape.channels);
      return Picture.of(rotateRaster(source, radians, shape, toSamples(background, shape)));
    },
  };
};
