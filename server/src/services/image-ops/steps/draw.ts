import type { Draw, FloodFill } from "#gen/drawing.js";
import { checkRange, invalidField, required } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { parseColor, toSamples } from "../../../graphics/raster/color.js";
import type { Region } from "../../../graphics/raster/mask.js";
import { planPaint } from "../../../graphics/raster/paint/paint.js";
import { pixelCount, type Raster, type Shape } from "../../../graphics/raster/raster.js";
import { shapeBudget } from "../../../graphics/raster/shapes/budget.js";
import { floodRegion } from "../../../graphics/raster/shapes/flood.js";
import { checkFields, type DrawnShape } from "./draw/fields.js";
import { FIGURES } from "./draw/figures.js";
import { Pen } from "./draw/pen.js";
import { planSamples } from "./draw/samples.js";
import { inPlace, type Planner } from "./step.js";

type Figure = Extract<DrawnShape, { $case: keyof typeof FIGURES }>;

export const draw: Planner<Draw> = async (step, input, field, { limits, planInner }) => {
  const { shape } = step;
  if (!shape) throw invalidField(field, `must have one of ${Object.keys(FIGURES).join(", ")}, flood, samples`);
  checkFields(step, shape, field);
  const shapeField = `${field}.${shape.$case}`;
  if (shape.$case === "samples") return inPlace(input, planSamples(shape.value, shapeField, input));

  const regionOn =
    shape.$case === "flood"
      ? planFlood(shape.value, shapeField, input)
      : planFigure(step, shape, shapeField, input, limits);
  const paint = await planPaint(step.paint, `${field}.paint`, input, planInner);
  const workingPixels = shape.$case === "flood" ? pixelCount(input) : 0;
  return inPlace(input, (target) => paint(target, regionOn(target)), workingPixels);
};

function planFigure(step: Draw, { $case, value }: Figure, field: string, input: Shape, limits: Limits): () => Region {
  const trace = () => FIGURES[$case](value as never, field, new Pen(step, input, shapeBudget(limits, field)));
  // Tracing once runs every check. The edges are not kept, as those of a thousand dashed lines would fill the memory.
  trace();
  return trace;
}

function planFlood(flood: FloodFill, field: string, input: Shape): (target: Raster) => Region {
  const given = required(flood.seed, `${field}.seed`);
  const seed = {
    x: checkRange(Math.round(given.x), `${field}.seed.x`, 0, input.width - 1),
    y: checkRange(Math.round(given.y), `${field}.seed.y`, 0, input.height - 1),
  };
  const border = flood.border ? toSamples(parseColor(flood.border, `${field}.border`), input) : undefined;
  return (target) => floodRegion(target, seed, border);
}
