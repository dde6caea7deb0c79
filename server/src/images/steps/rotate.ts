import type { Rotate } from "#gen/image_steps.js";
import { parseColor } from "../../raster/color.js";
import { planWholeWarp } from "./affine.js";
import { type Planner, unchanged } from "./step.js";

export const rotate: Planner<Rotate> = (step, input, field) => {
  const background = parseColor(step.background || "transparent", `${field}.background`);
  const degrees = ((step.degrees % 360) + 360) % 360;
  if (degrees === 0) return unchanged(input);
  if (degrees % 90 === 0) {
    const shape = degrees === 180 ? input : { ...input, width: input.height, height: input.width };
    return { shape, apply: (picture) => picture.turn(degrees / 90) };
  }

  const cos = Math.cos((degrees * Math.PI) / 180);
  const sin = Math.sin((degrees * Math.PI) / 180);
  return planWholeWarp(input, { a: cos, b: sin, c: -sin, d: cos }, background);
};
