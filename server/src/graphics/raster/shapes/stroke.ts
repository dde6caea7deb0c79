import type { LineCap, LineJoin, Point } from "#gen/drawing.js";
import type { ShapeBudget } from "./budget.js";
import { arcPoints, type Contour, distance, distinctPoints } from "./contour.js";

export interface StrokeStyle {
  width: number;
  cap: LineCap;
  join: LineJoin;
}

/** In line widths, as in SVG. */
const LONGEST_MITER = 4;

/** Rings that, filled by the nonzero rule, give the line that a nib leaves along a contour. */
export function strokeRings(contour: Contour, nib: StrokeStyle, budget: ShapeBudget): Point[][] {
  const points = distinctPoints(contour.points);
  const first = points[0];
  if (!first) return [];
  if (points.length === 1) {
    return [[...cap(first, { x: 1, y: 0 }, nib, budget), ...cap(first, { x: -1, y: 0 }, nib, budget)]];
  }
  if (contour.closed && distinctPoints([first, points.at(-1) as Point]).length === 1) points.pop();
  const sides = [points, points.toReversed()].map((way) => leftSide(way, contour.closed, nib, budget));
  return contour.closed ? sides : [sides.flat()];
}

/** An open side starts after its first point, where the other side's cap ends, and includes its own cap. */
function leftSide(points: Point[], closed: boolean, nib: StrokeStyle, budget: ShapeBudget): Point[] {
  const side: Point[] = [];
  for (let index = closed ? 0 : 1; index < points.length; index++) {
    const before = points.at(index - 1) as Point;
    const at = points[index] as Point;
    const after = points[closed ? (index + 1) % points.length : index + 1];
    side.push(...(after ? join(before, at, after, nib, budget) : cap(at, heading(before, at), nib, budget)));
  }
  return side;
}

function heading(from: Point, to: Point): Point {
  const length = distance(from, to) || 1;
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** From `at`, facing along `way`. */
const moved = (at: Point, way: Point, left: number, ahead = 0): Point => ({
  x: at.x + way.y * left + way.x * ahead,
  y: at.y - way.x * left + way.y * ahead,
});

function rounding(at: Point, way: Point, radius: number, sweep: number, budget: ShapeBudget): Point[] {
  const points = arcPoints(at, radius, Math.atan2(-way.x, way.y), sweep);
  budget("pieces", points.length);
  return points;
}

function cap(at: Point, way: Point, nib: StrokeStyle, budget: ShapeBudget): Point[] {
  const half = nib.width / 2;
  if (nib.cap === "LINE_CAP_ROUND") return rounding(at, way, half, Math.PI, budget);
  const ahead = nib.cap === "LINE_CAP_SQUARE" ? half : 0;
  return [moved(at, way, half, ahead), moved(at, way, -half, ahead)];
}

function join(before: Point, at: Point, after: Point, nib: StrokeStyle, budget: ShapeBudget): Point[] {
  const half = nib.width / 2;
  const wayIn = heading(before, at);
  const wayOut = heading(at, after);
  const turn = Math.atan2(wayIn.x * wayOut.y - wayIn.y * wayOut.x, wayIn.x * wayOut.x + wayIn.y * wayOut.y);
  const toMiter = half * Math.tan(turn / 2);
  const isAboutTurn = Math.abs(turn) > Math.PI - 1e-9;
  if (turn <= 0 && !isAboutTurn) {
    if (-2 * toMiter <= Math.min(distance(before, at), distance(at, after))) return [moved(at, wayIn, half, toMiter)];
    // The inner sides do not meet within the segments; going by the corner keeps both of them covered.
    return [moved(at, wayIn, half), at, moved(at, wayOut, half)];
  }
  if (nib.join === "LINE_JOIN_ROUND") return rounding(at, wayIn, half, Math.abs(turn), budget);
  const isPointed = nib.join !== "LINE_JOIN_BEVEL" && Math.cos(turn / 2) * LONGEST_MITER >= 1;
  return isPointed ? [moved(at, wayIn, half, toMiter)] : [moved(at, wayIn, half), moved(at, wayOut, half)];
}
