import type { TextLabel } from "#gen/text_layout.js";
import { maskRegion } from "../../raster/mask.js";
import { colorPainter } from "../../raster/paint/paint.js";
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
      await colorPainter(planned.color)(raster, maskRegion(mask));
      return Picture.of(raster);
    },
  };
};
