import type { Rotate } from "#gen/image_steps.js";
import { parseColor } from "../../../graphics/raster/color.js";
import { radians } from "../../../graphics/raster/matrix.js";
import { wrap } from "../../../graphics/raster/raster.js";
import { planFittedWarp } from "./affine.js";
import { type Planner, unchanged } from "./step.js";

export const rotate: Planner<Rotate> = (step, input, field) => {
  const background = parseColor(step.background || "transparent", `${field}.background`);
  const degrees = wrap(step.degrees, 360);
  if (degrees === 0) return unchanged(input);
  if (degrees % 90 === 0) {
    const shape = degrees === 180 ? input : { ...input, width: input.height, height: input.width };
    return { shape, apply: (image) => image.rotate(degrees / 90) };
  }

  const cos = Math.cos(radians(degrees));
  const sin = Math.sin(radians(degrees));
  return planFittedWarp(input, { a: cos, b: sin, c: -sin, d: cos }, background);
};
