import type { Arc, Box, Point, Points, Polygon, Polyline, SvgPath } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../../api/errors.js";
import type { Region } from "../../../../graphics/raster/mask.js";
import { radians } from "../../../../graphics/raster/matrix.js";
import { wrap } from "../../../../graphics/raster/raster.js";
import { aliasedArc, aliasedSlice } from "../../../../graphics/raster/shapes/aliased-arcs.js";
import {
  arcPoints,
  checkPoint,
  distance,
  distinctPoints,
  interpolate,
  MAX_COORDINATE,
} from "../../../../graphics/raster/shapes/contour.js";
import { hairlines, plotRegion } from "../../../../graphics/raster/shapes/hairlines.js";
import { pathContours } from "../../../../graphics/raster/shapes/svg-path.js";
import { hasButtCap } from "./fields.js";
import type { Pen } from "./pen.js";

const EMPTY_REGION: Region = () => {};

/** These shapes do not depend on the image's pixels. Each function checks its fields and returns the covered region. */
export const FIGURES = { line, box, arc, polygon, pixels, path };

function line({ points, skipEnd }: Polyline, field: string, pen: Pen): Region {
  const centers = pen.checkPoints(points, `${field}.points`, 2).map(({ x, y }) => ({ x: x + 0.5, y: y + 0.5 }));
  if (pen.isHairline) return hairlines([{ points: centers, closed: false }], skipEnd, pen.size, pen.budget);
  return pen.stroke([{ points: hasButtCap(pen.step) ? toPixelEdges(centers, skipEnd) : centers, closed: false }]);
}

/** Moves a line's ends from the centers of their pixels to the edges. */
function toPixelEdges(centers: Point[], skipEnd: boolean): Point[] {
  const points = distinctPoints(centers);
  const first = points[0] as Point;
  if (points.length === 1) return skipEnd ? [] : [-0.5, 0.5].map((dx) => ({ x: first.x + dx, y: first.y }));
  const beyond = (from: Point, end: Point, by: number) =>
    interpolate(from, end, Math.max(1 + by / distance(from, end), 0));
  const last = beyond(points.at(-2) as Point, points.at(-1) as Point, skipEnd ? -0.5 : 0.5);
  return [beyond(points[1] as Point, first, 0.5), ...points.slice(1, -1), last];
}

function box(given: Box, field: string, pen: Pen): Region {
  const { left = 0, top = 0, right = pen.size.width, bottom = pen.size.height } = given;
  const checkOrder = (start: "left" | "top", end: "right" | "bottom") => {
    if ((given[end] ?? Number.POSITIVE_INFINITY) >= (given[start] ?? Number.NEGATIVE_INFINITY)) return;
    throw invalidField(`${field}.${end}`, `must be at least ${start}, ${given[start]}, not ${given[end]}`);
  };
  checkOrder("left", "right");
  checkOrder("top", "bottom");
  checkRange(given.cornerRadius, `${field}.corner_radius`, 0, MAX_COORDINATE);
  const toMiddle = Math.min(right - left, bottom - top) / 2;
  if (toMiddle <= 0) return EMPTY_REGION;

  const ring = (inset: number): Point[] => {
    const radius = Math.max(Math.min(given.cornerRadius, toMiddle) - inset, 0);
    const margin = inset + radius;
    const centers = [
      { x: left + margin, y: top + margin },
      { x: right - margin, y: top + margin },
      { x: right - margin, y: bottom - margin },
      { x: left + margin, y: bottom - margin },
    ];
    if (!radius) return centers;
    return centers.flatMap((center, corner) => arcPoints(center, radius, radians(180 + 90 * corner), Math.PI / 2));
  };
  const width = Math.min(pen.width, toMiddle);
  if (pen.step.dashes.length) return pen.stroke([{ points: ring(width / 2), closed: true }], width);
  return pen.fill(pen.step.outline && width < toMiddle ? [ring(0), ring(width)] : [ring(0)], false);
}

function arc(given: Arc, field: string, pen: Pen): Region {
  const { width, height } = pen.size;
  const center = checkPoint(given.center ?? { x: width / 2, y: height / 2 }, `${field}.center`);
  const radius = checkRange(given.radius ?? Math.min(width, height) / 3, `${field}.radius`, 0, MAX_COORDINATE);
  const { startDegrees, endDegrees = 360 } = given;
  const start = wrap(startDegrees, 360);
  const sweep = endDegrees - startDegrees >= 360 ? 360 : wrap(wrap(endDegrees, 360) - start, 360);
  if (!radius || !sweep) return EMPTY_REGION;
  const { outline } = pen.step;
  if (outline && pen.isHairline) return aliasedArc({ center, radius, start, sweep }, pen.size);
  if (!outline && !pen.antialias) return aliasedSlice({ center, radius, start, sweep }, pen.size);
  const points = arcPoints(center, radius, radians(start), radians(sweep));
  if (outline) return pen.stroke([{ points, closed: sweep === 360 }]);
  return pen.fill([sweep === 360 ? points : [center, ...points]], true);
}

function polygon({ rings, nonzero }: Polygon, field: string, pen: Pen): Region {
  if (!rings.length) throw invalidField(`${field}.rings`, "is required");
  const checked = rings.map(({ points }, index) => pen.checkPoints(points, `${field}.rings[${index}].points`, 3));
  if (!pen.step.outline) return pen.fill(checked, nonzero);
  return pen.stroke(checked.map((points) => ({ points, closed: true })));
}

function pixels({ points }: Points, field: string, pen: Pen): Region {
  pen.checkPoints(points, `${field}.points`, 1);
  return plotRegion(pen.size, (plot) => {
    for (const { x, y } of points) plot(Math.round(x), Math.round(y));
  });
}

function path({ commands, nonzero = true }: SvgPath, field: string, pen: Pen): Region {
  const contours = pathContours(commands, `${field}.commands`, pen.budget);
  if (pen.step.outline) return pen.stroke(contours);
  const rings = contours.map(({ points }) => points);
  return pen.fill(rings, nonzero);
}
