import type { Crop } from "#gen/image_steps.js";
import { invalidField } from "../../../api/errors.js";
import type { Area, Size } from "../../../graphics/raster/raster.js";
import type { Planner } from "./step.js";

export const crop: Planner<Crop> = (step, input, field) => {
  const area = cropArea(step, input, field);
  return { shape: { ...input, width: area.width, height: area.height }, apply: (picture) => picture.crop(area) };
};

export function cropArea(step: Crop, input: Size, field: string): Area {
  const [left, right] = span(step.left, step.right, step.width, input.width);
  const [top, bottom] = span(step.top, step.bottom, step.height, input.height);
  if (right <= left || bottom <= top) {
    throw invalidField(field, `leaves nothing of a picture of ${input.width}×${input.height}`);
  }
  return { left, top, width: right - left, height: bottom - top };
}

/** The start and the exclusive end along one axis, clipped to the picture. As in Imager, an odd pixel is cut from the start. */
function span(start: number | undefined, end: number | undefined, length: number | undefined, whole: number) {
  let from = start ?? 0;
  if (start === undefined && length !== undefined)
    from = end === undefined ? Math.ceil((whole - length) / 2) : end - length;
  const to = end ?? (length === undefined ? whole : from + length);
  return [Math.max(from, 0), Math.min(to, whole)] as const;
}
