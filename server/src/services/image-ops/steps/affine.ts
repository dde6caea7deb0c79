import type { Affine } from "#gen/image_steps.js";
import { invalidField } from "../../../api/errors.js";
import { type Color, channelsOn, parseColor, toSamples } from "../../../graphics/raster/color.js";
import { checkMatrix, type Matrix } from "../../../graphics/raster/matrix.js";
import { pixelCount, type Raster, type Shape, type Size, withChannels } from "../../../graphics/raster/raster.js";
import { warp } from "../../../graphics/raster/warp.js";
import { fromPixels, type PlannedStep, type Planner } from "./step.js";

export const affine: Planner<Affine> = ({ matrix, width, height, background }, input, field) => {
  if (!width !== !height) throw invalidField(field, "must have both a width and a height, or neither");
  const checked = checkMatrix(matrix, `${field}.matrix`);
  if ((checked.e || checked.f) && !width)
    throw invalidField(`${field}.matrix`, "needs a width and a height to move the image within");
  const color = parseColor(background || "transparent", `${field}.background`);
  return width ? planWarp(input, checked, { width, height }, color) : planFittedWarp(input, checked, color);
};

/** Plans a warp whose result is just large enough for the corners, with the image in its centre. */
export function planFittedWarp(input: Shape, { a, b, c, d }: Omit<Matrix, "e" | "f">, background: Color): PlannedStep {
  // Floating point must not add a pixel to an exact size.
  const extent = (across: number, down: number) =>
    Math.max(1, Math.ceil(Math.abs(across) * input.width + Math.abs(down) * input.height - 1e-9));
  const size = { width: extent(a, c), height: extent(b, d) };
  const e = (size.width - a * input.width - c * input.height) / 2;
  const f = (size.height - b * input.width - d * input.height) / 2;
  return planWarp(input, { a, b, c, d, e, f }, size, background);
}

function planWarp(input: Shape, matrix: Matrix, size: Size, background: Color): PlannedStep {
  const shape = { ...input, ...size, channels: channelsOn(background, input.channels) };
  const outside = toSamples(background, shape);
  const warped = (raster: Raster) => warp(withChannels(raster, shape.channels), matrix, size, outside);
  return fromPixels(shape, warped, pixelCount(input));
}
