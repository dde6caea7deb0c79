import type { Resize } from "#gen/image_steps.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { parseColor } from "../../../graphics/raster/color.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import { type Area, pixelCount, type Shape, type Size, sameSize } from "../../../graphics/raster/raster.js";
import { scale } from "../../../graphics/raster/scale.js";
import { fitSize, limitSize, scaledSize } from "./geometry.js";
import { place, placeAround, placeByAttention } from "./gravity.js";
import { planPadding } from "./pad.js";
import type { PlannedStep, Planner } from "./step.js";

export const resize: Planner<Resize> = (step, input, field, { limits }) => {
  checkFields(step, field);
  const scaled = scaledSize(step, input, field);
  if (step.width && step.height && step.fit === "FIT_COVER") return cover(step, input, scaled, limits);
  const scaling = planScaling(step, input, scaled);
  return step.width && step.height && step.fit === "FIT_PAD" ? pad(step, scaling, field) : scaling;
};

/** Refuses fields that contradict each other or would have no effect. */
function checkFields(step: Resize, field: string): void {
  const ways = [step.width || step.height, step.factor || step.yFactor, step.geometry].filter(Boolean).length;
  if (ways !== 1) throw invalidField(field, "must have one, and only one, of a size, a factor and a geometry");
  const needs = (name: string, condition: unknown, what: string) => {
    if (!condition) throw invalidField(`${field}.${name}`, `needs ${what}`);
  };
  if (step.factor < 0) throw invalidField(`${field}.factor`, `must be more than 0, not ${step.factor}`);
  if (step.yFactor < 0) throw invalidField(`${field}.y_factor`, `must be more than 0, not ${step.yFactor}`);
  if (step.fit !== "FIT_UNSPECIFIED") needs("fit", step.width || step.height, "a width or a height");
  if (step.background) needs("background", step.fit === "FIT_PAD", "FIT_PAD");
  if (step.gravity === "GRAVITY_ATTENTION")
    needs("gravity", step.fit === "FIT_COVER", "FIT_COVER for GRAVITY_ATTENTION");
  if (step.gravity !== "GRAVITY_UNSPECIFIED") {
    needs("gravity", step.fit === "FIT_COVER" || step.fit === "FIT_PAD", "FIT_COVER or FIT_PAD");
  }
  if (step.background || step.focalPoint || step.gravity !== "GRAVITY_UNSPECIFIED") {
    needs("fit", step.width && step.height, "both a width and a height to place the image in");
  }
  if (step.focalPoint) {
    needs(
      "focal_point",
      step.fit === "FIT_COVER" && step.gravity === "GRAVITY_UNSPECIFIED",
      "FIT_COVER and no gravity",
    );
    checkRange(step.focalPoint.x, `${field}.focal_point.x`, 0, 1);
    checkRange(step.focalPoint.y, `${field}.focal_point.y`, 0, 1);
  }
}

function planScaling({ kernel }: Resize, input: Shape, scaled: Size): PlannedStep {
  // The other kernels define their result by the exact input pixels, so they cannot start from a scaled version.
  const isLanczos = kernel !== "KERNEL_NEAREST" && kernel !== "KERNEL_AREA";
  return {
    shape: { ...input, ...scaled },
    needs: isLanczos ? scaled : undefined,
    apply: (image) => scale(image, scaled, kernel),
  };
}

function cover(step: Resize, input: Shape, scaled: Size, limits: Limits): PlannedStep {
  const cropped = limitSize(step, scaled, Math.min);
  const shape = { ...input, ...cropped };
  let area: Area | undefined;

  /** Crops a frame. With GRAVITY_ATTENTION the first frame picks the area for all, or an animation would jitter. */
  async function crop(given: LazyImage, size: Size): Promise<LazyImage> {
    if (sameSize(given.shape, size)) return given;
    if (step.gravity !== "GRAVITY_ATTENTION") {
      return given.crop(
        step.focalPoint ? placeAround(size, given.shape, step.focalPoint) : place(size, given.shape, step.gravity),
      );
    }
    const image = LazyImage.of(await given.pixels());
    area ??= await placeByAttention(size, image);
    return image.crop(area);
  }

  // Scaling before cropping is exact, and lets a JPEG shrink on load. But a thin strip would grow past every limit.
  if (pixelCount(scaled) > limits.result_pixels || Math.max(scaled.width, scaled.height) > limits.side_pixels) {
    const part = fitSize(cropped, input, Math.min);
    return { shape, apply: async (image) => scale(await crop(image, part), cropped, step.kernel) };
  }
  const { needs, apply } = planScaling(step, input, scaled);
  return { shape, needs, workingPixels: pixelCount(scaled), apply: async (image) => crop(await apply(image), cropped) };
}

function pad(step: Resize, scaling: PlannedStep, field: string): PlannedStep {
  const background = parseColor(step.background || "transparent", `${field}.background`);
  const { shape, apply } = planPadding(scaling.shape, step, place(scaling.shape, step, step.gravity), background);
  return {
    shape,
    needs: scaling.needs,
    workingPixels: 2 * pixelCount(scaling.shape),
    apply: async (image) => apply(await scaling.apply(image)),
  };
}
