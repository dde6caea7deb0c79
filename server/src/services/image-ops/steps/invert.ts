import type { Invert } from "#gen/image_filters.js";
import { mapColors } from "../../../graphics/raster/levels.js";
import { inPlace, type Planner } from "./step.js";

export const invert: Planner<Invert> = (_, shape) =>
  inPlace(shape, (raster) => mapColors(raster, (level) => 1 - level));
