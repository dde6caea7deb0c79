import type { TextLabel } from "#gen/text_layout.js";
import { paintThrough } from "../../raster/mask.js";
import { Picture } from "../../raster/picture.js";
import { planLabel } from "../../text/index.js";
import type { Planner } from "./step.js";

export const label: Planner<TextLabel> = (step, shape, field, { fonts, limits }) => {
  const planned = planLabel(step, field, fonts, limits);
  return {
    shape,
    async apply(picture) {
      const mask = await planned.mask(shape);
      if (!mask) return picture;
      const raster = await picture.writablePixels();
      paintThrough(raster, mask, planned.color);
      return Picture.of(raster);
    },
  };
};
