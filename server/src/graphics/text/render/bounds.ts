import type { Bounds } from "#gen/drawing.js";
import type { Area } from "../../raster/raster.js";

/** Rounding errors must not cost a row of pixels. */
const EPSILON = 1e-6;

export function outset({ left, top, right, bottom }: Bounds, by: number, dx = 0, dy = 0): Bounds {
  return { left: left - by + dx, top: top - by + dy, right: right + by + dx, bottom: bottom + by + dy };
}

export function union(a: Bounds | undefined, b: Bounds): Bounds {
  if (!a) return b;
  const [left, top] = [Math.min(a.left, b.left), Math.min(a.top, b.top)];
  return { left, top, right: Math.max(a.right, b.right), bottom: Math.max(a.bottom, b.bottom) };
}

export function intersection(a: Bounds, b: Bounds): Bounds | undefined {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  const [right, bottom] = [Math.min(a.right, b.right), Math.min(a.bottom, b.bottom)];
  return left < right && top < bottom ? { left, top, right, bottom } : undefined;
}

/** Returns the whole pixels that the bounds touch, and at least one. */
export function areaOf(bounds: Bounds): Area {
  const [left, top] = [Math.floor(bounds.left + EPSILON), Math.floor(bounds.top + EPSILON)];
  const [right, bottom] = [Math.ceil(bounds.right - EPSILON), Math.ceil(bounds.bottom - EPSILON)];
  return { left, top, width: Math.max(right - left, 1), height: Math.max(bottom - top, 1) };
}

export function boundsOf({ left, top, width, height }: Area): Bounds {
  return { left, top, right: left + width, bottom: top + height };
}
