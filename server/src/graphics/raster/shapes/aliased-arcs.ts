// Draws circles and pie slices without anti-aliasing, on the same pixels as Imager.
import type { Point } from "#gen/drawing.js";
import type { Region } from "../mask.js";
import { radians } from "../matrix.js";
import type { Size } from "../raster.js";
import { plotRegion } from "./hairlines.js";

/** Angles are in degrees: `start` from 0 up to 360, and `sweep` up to 360. */
export interface Slice {
  center: Point;
  radius: number;
  start: number;
  sweep: number;
}

/** Fills every pixel that the circle touches between the slice's two sides. */
export function aliasedSlice(slice: Slice, size: Size): Region {
  const { center, radius } = slice;
  const isWithin = slice.sweep < 360 ? sidesOf(slice) : undefined;
  return (brush) => {
    const bottom = Math.min(Math.ceil(center.y + radius), size.height);
    for (let y = Math.max(Math.floor(center.y - radius), 0); y < bottom; y++) {
      const reach = Math.sqrt(Math.max(radius ** 2 - Math.max(y - center.y, center.y - y - 1, 0) ** 2, 0));
      const right = Math.min(Math.ceil(center.x + reach), size.width);
      for (let left = Math.max(Math.floor(center.x - reach), 0); left < right; ) {
        let end = isWithin ? left : right;
        while (end < right && isWithin?.(end + 0.5 - center.x, y + 0.5 - center.y)) end++;
        if (end > left) brush(y, left, end, 1);
        left = end + 1;
      }
    }
  };
}

/** Returns a test of whether a pixel, relative to the centre, lies between the sides or on one of them. */
function sidesOf({ radius, start, sweep }: Slice): (x: number, y: number) => boolean {
  const tip = (degrees: number) => {
    const x = Math.round(Math.max(radius, 1) * Math.cos(radians(degrees)));
    const y = Math.round(Math.max(radius, 1) * Math.sin(radians(degrees)));
    return { x, y, slack: Math.max(Math.abs(x), Math.abs(y)) / 2 };
  };
  const [first, last, middle] = [tip(start), tip(start + sweep), tip(start + sweep / 2)];
  return (across, down) => {
    // A side that passes between two pixels takes the right or lower one.
    const x = across - 1e-7;
    const y = down - 1e-7;
    const isAfterFirst = first.x * y - first.y * x >= -first.slack;
    const isBeforeLast = last.x * y - last.y * x <= last.slack;
    if (sweep > 180) return isAfterFirst || isBeforeLast;
    return isAfterFirst && isBeforeLast && (sweep > 90 || middle.x * x + middle.y * y >= -middle.slack);
  };
}

/** Draws only the curve. Around each of the four axes, it plots one pixel for each row or column. */
export function aliasedArc({ center, radius, start, sweep }: Slice, size: Size): Region {
  // A position on the curve is counted in pixels from the nearest axis, and the axes are this far apart.
  const quarter = 2 * (radius + 1);
  const positionOf = (degrees: number) => {
    const axis = Math.round(degrees / 90);
    return Math.floor(quarter * (axis + Math.sin(radians(degrees - 90 * axis)) / 2));
  };
  const [first, last] = [positionOf(start), positionOf(start + sweep)];
  const isDrawn = (position: number) =>
    sweep === 360 ||
    [0, 4, 8].some((turns) => position + turns * quarter >= first && position + turns * quarter <= last);

  return plotRegion(size, (plot) => {
    for (let axis = 0; axis < 4; axis++) {
      const byRows = axis % 2 === 0;
      const [middle, base, count] = byRows ? [center.y, center.x, size.height] : [center.x, center.y, size.width];
      const end = Math.min(middle + radius, count);
      for (let line = Math.max(Math.floor(middle - radius), 0); line < end; line++) {
        const offset = line + 0.5 - middle;
        const reach = Math.sqrt(Math.max(radius ** 2 - offset ** 2, 0));
        if (Math.abs(offset) > reach + 0.5) continue;
        if (!isDrawn(axis * quarter + (axis === 0 || axis === 3 ? offset : -offset))) continue;
        const across = axis < 2 ? Math.ceil(base + reach) - 1 : Math.floor(base - reach);
        if (byRows) plot(across, line);
        else plot(line, across);
      }
    }
  });
}
