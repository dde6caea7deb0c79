import type { Point } from "#gen/drawing.js";
import { wrap } from "../raster.js";
import type { ShapeBudget } from "./budget.js";
import { type Contour, distance, eachSegment, interpolate } from "./contour.js";

/** A dash of no length still needs a direction, for its caps. */
const MIN_DASH = 1e-4;

/** Cuts contours into dashes. `lengths` alternate between dashes and gaps, and their sum must be above 0. */
export function dashContours(contours: Contour[], lengths: number[], offset: number, budget: ShapeBudget): Contour[] {
  const pattern = lengths.length % 2 ? [...lengths, ...lengths] : lengths;
  const period = pattern.reduce((sum, length) => sum + length);
  let first = 0;
  let skipped = wrap(offset, period);
  while (skipped > 0 && first < pattern.length - 1 && skipped >= (pattern[first] as number)) {
    skipped -= pattern[first++] as number;
  }
  return contours.flatMap((contour) => cut(contour, pattern, first, skipped, budget));
}

function cut(contour: Contour, pattern: number[], first: number, skipped: number, budget: ShapeBudget): Contour[] {
  let index = first;
  let left = (pattern[index] as number) - skipped;
  let dash: Point[] | undefined = index % 2 ? undefined : contour.points.slice(0, 1);
  const opening = dash;
  const dashes = dash ? [dash] : [];
  eachSegment(contour, (from, to) => {
    const length = distance(from, to);
    let done = 0;
    while (done + left < length) {
      budget("dashes", 0.5);
      done += left;
      if (dash) {
        dash.push(interpolate(from, to, (done + (pattern[index] ? 0 : MIN_DASH)) / length));
        dash = undefined;
      } else {
        dash = [interpolate(from, to, done / length)];
        dashes.push(dash);
      }
      index = (index + 1) % pattern.length;
      left = pattern[index] as number;
    }
    left -= length - done;
    dash?.push(to);
  });
  if (contour.closed && dash && opening) {
    if (dash === opening) return [contour];
    // A dash continues around the corner where a ring starts.
    dashes[0] = [...(dashes.pop() as Point[]), ...opening];
  }
  return dashes.map((points) => ({ points, closed: false }));
}
