// A hairline is one pixel wide, without anti-aliasing. It takes the same pixels as Imager's lines.
import type { Point } from "#gen/drawing.js";
import type { Region } from "../mask.js";
import type { Size } from "../raster.js";
import type { ShapeBudget } from "./budget.js";
import { type Contour, eachSegment } from "./contour.js";

export type Plot = (x: number, y: number) => void;

/** Returns the pixels that `trace` plots, clipped to the image and without duplicates. */
export function plotRegion({ width, height }: Size, trace: (plot: Plot) => void): Region {
  return (brush) => {
    const listed: number[] = [];
    trace((x, y) => {
      if (x >= 0 && x < width && y >= 0 && y < height) listed.push(y * width + x);
    });
    const pixels = new Int32Array(listed).sort();
    for (let index = 0; index < pixels.length; ) {
      const start = pixels[index] as number;
      const y = Math.floor(start / width);
      const row = y * width;
      let end = start + 1;
      while (++index < pixels.length && (pixels[index] as number) <= Math.min(end, row + width - 1)) {
        end = (pixels[index] as number) + 1;
      }
      brush(y, start - row, end - row, 1);
    }
  };
}

/** Joins the pixels in which the points lie. With `skipEnd`, the last segment stops short of its end. */
export function hairlines(contours: Contour[], skipEnd: boolean, size: Size, budget: ShapeBudget): Region {
  const pixelOf = ({ x, y }: Point) => ({ x: Math.floor(x), y: Math.floor(y) });
  const segments: [Point, Point][] = [];
  for (const contour of contours) eachSegment(contour, (from, to) => segments.push([pixelOf(from), pixelOf(to)]));
  for (const [from, to] of segments) {
    const span = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
    budget("pixels", Math.min(span, Math.max(size.width, size.height)));
  }
  return plotRegion(size, (plot) => {
    for (const [index, [from, to]] of segments.entries()) {
      traceSegment(from, to, size, plot);
      if (!skipEnd || index < segments.length - 1) plot(to.x, to.y);
    }
  });
}

/** Plots one pixel for each step along the longer axis, excluding `to` and the steps outside the image. */
function traceSegment(from: Point, to: Point, size: Size, plot: Plot): void {
  const isFlat = Math.abs(to.x - from.x) > Math.abs(to.y - from.y);
  const turned = (point: Point) => (isFlat ? point : { x: point.y, y: point.x });
  const [start, end] = [turned(from), turned(to)];
  // Halves round the same way whichever end the line starts from.
  const [low, high] = start.x < end.x ? [start, end] : [end, start];
  const run = high.x - low.x;
  const rise = Math.abs(high.y - low.y);
  const sign = Math.sign(high.y - low.y);
  const last = Math.min(high.x, (isFlat ? size.width : size.height) - 1);
  for (let along = Math.max(low.x, 0); along <= last; along++) {
    if (along === end.x) continue;
    const across = low.y + sign * Math.floor((2 * (along - low.x) * rise + run) / (2 * run));
    if (isFlat) plot(along, across);
    else plot(across, along);
  }
}
