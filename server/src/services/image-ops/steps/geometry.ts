import type { Resize } from "#gen/image_steps.js";
import { invalidField, quote } from "../../../api/errors.js";
import { pixelCount, type Size } from "../../../graphics/raster/raster.js";

const NUMBER = String.raw`(\d{1,10}(?:\.\d{1,10})?)`;
const GEOMETRY = new RegExp(`^${NUMBER}?(%?)(?:x${NUMBER}?)?([%!<>^@]{0,4})$`, "i");

const wholePixels = (length: number): number => Math.max(1, Math.round(length));

export function scaleSize(size: Size, across: number, down = across): Size {
  return { width: wholePixels(size.width * across), height: wholePixels(size.height * down) };
}

/** Scales in proportion to fit inside the box (Math.min) or to cover it (Math.max). A box side of 0 is ignored. */
export function fitSize(size: Size, box: Size, pick: typeof Math.min): Size {
  const sides = (["width", "height"] as const).filter((side) => box[side]);
  const factor = pick(...sides.map((side) => box[side] / size[side]));
  // The integers are multiplied first, so that an exact half rounds up despite any floating-point error in the factor.
  const side = sides.find((candidate) => box[candidate] / size[candidate] === factor) ?? "width";
  const scaled = (length: number) => wholePixels((length * box[side]) / size[side]);
  return { width: scaled(size.width), height: scaled(size.height) };
}

export const scaleToWidth = (size: Size, width: number): Size => fitSize(size, { width, height: 0 }, Math.min);

export function limitSize(size: Size, bound: Size, pick: typeof Math.min): Size {
  return { width: pick(size.width, bound.width), height: pick(size.height, bound.height) };
}

/** Returns the size to which a resize step scales an image, before any cropping or padding. */
export function scaledSize(step: Resize, input: Size, field: string): Size {
  const wanted = requestedSize(step, input, field);
  return step.noEnlarge ? limitSize(wanted, input, Math.min) : wanted;
}

function requestedSize(step: Resize, input: Size, field: string): Size {
  if (step.geometry) return sizeByGeometry(input, step.geometry, `${field}.geometry`);
  if (step.factor || step.yFactor) return scaleSize(input, step.factor || 1, step.yFactor || step.factor);
  if (step.fit === "FIT_STRETCH") return { width: step.width || input.width, height: step.height || input.height };
  return fitSize(input, step, step.fit === "FIT_OUTSIDE" || step.fit === "FIT_COVER" ? Math.max : Math.min);
}

/** Returns the size that an ImageMagick geometry gives an image. */
function sizeByGeometry(size: Size, geometry: string, field: string): Size {
  const [, first, percent, second, rest] = GEOMETRY.exec(geometry.trim()) ?? [];
  const flags = `${percent}${rest}`;
  const box = { width: Number(first ?? 0), height: Number(second ?? 0) };
  if (!box.width && !box.height) {
    throw invalidField(
      field,
      `must be a geometry such as "320x200", "320x200!", "25%" or "800x600>", not ${quote(geometry)}`,
    );
  }

  let result: Size;
  if (flags.includes("%")) result = scaleSize(size, (box.width || 100) / 100, (box.height || box.width) / 100);
  else if (flags.includes("@")) {
    const factor = Math.sqrt(((box.width || 1) * (box.height || 1)) / pixelCount(size));
    // The sides are rounded down, because the area is a maximum.
    result = {
      width: wholePixels(Math.floor(size.width * factor)),
      height: wholePixels(Math.floor(size.height * factor)),
    };
  } else if (flags.includes("!")) {
    result = { width: wholePixels(box.width || size.width), height: wholePixels(box.height || size.height) };
  } else result = fitSize(size, box, flags.includes("^") ? Math.max : Math.min);

  if (flags.includes(">")) result = limitSize(result, size, Math.min);
  return flags.includes("<") ? limitSize(result, size, Math.max) : result;
}
