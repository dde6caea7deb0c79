import type { Crop } from "#gen/image_steps.js";
import { invalidField } from "../../../api/errors.js";
import type { Area, Size } from "../../../graphics/raster/raster.js";
import type { Planner } from "./step.js";

export const crop: Planner<Crop> = (step, input, field) => {
  const area = cropArea(step, input, field);
  return { shape: { ...input, width: area.width, height: area.height }, apply: (image) => image.crop(area) };
};

export function cropArea(step: Crop, input: Size, field: string): Area {
  const [left, right] = span(step.left, step.right, step.width, input.width);
  const [top, bottom] = span(step.top, step.bottom, step.height, input.height);
  if (right <= left || bottom <= top) {
    throw invalidField(field, `leaves nothing of an image of ${input.width}×${input.height}`);
  }
  return { left, top, width: right - left, height: bottom - top };
}

/** Returns the start and the exclusive end on one axis, clipped. As in Imager, an odd pixel is cut from the start. */
function span(start: number | undefined, end: number | undefined, length: number | undefined, total: number) {
  let from = start ?? 0;
  if (start === undefined && length !== undefined)
    from = end === undefined ? Math.ceil((total - length) / 2) : end - length;
  const to = end ?? (length === undefined ? total : from + length);
  return [Math.max(from, 0), Math.min(to, total)] as const;
}
