import type { LineCap, LineJoin, Point } from "#gen/drawing.js";
import type { ShapeBudget } from "./budget.js";
import { arcPoints, type Contour, distance, distinctPoints } from "./contour.js";

export interface StrokeStyle {
  width: number;
  cap: LineCap;
  join: LineJoin;
}

/** The limit is in line widths, as in SVG. */
const MITER_LIMIT = 4;

/** Returns rings that give a contour's stroke when they are filled by the nonzero rule. */
export function strokeRings(contour: Contour, style: StrokeStyle, budget: ShapeBudget): Point[][] {
  const points = distinctPoints(contour.points);
  const first = points[0];
  if (!first) return [];
  if (points.length === 1) {
    return [[...cap(first, { x: 1, y: 0 }, style, budget), ...cap(first, { x: -1, y: 0 }, style, budget)]];
  }
  if (contour.closed && distinctPoints([first, points.at(-1) as Point]).length === 1) points.pop();
  const sides = [points, points.toReversed()].map((direction) => leftSide(direction, contour.closed, style, budget));
  return contour.closed ? sides : [sides.flat()];
}

/** An open side starts after its first point, where the other side's cap ends, and includes its own cap. */
function leftSide(points: Point[], closed: boolean, style: StrokeStyle, budget: ShapeBudget): Point[] {
  const side: Point[] = [];
  for (let index = closed ? 0 : 1; index < points.length; index++) {
    const before = points.at(index - 1) as Point;
    const at = points[index] as Point;
    const after = points[closed ? (index + 1) % points.length : index + 1];
    side.push(...(after ? join(before, at, after, style, budget) : cap(at, heading(before, at), style, budget)));
  }
  return side;
}

function heading(from: Point, to: Point): Point {
  const length = distance(from, to) || 1;
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** Moves from `at` to the left and ahead, as seen when facing along `direction`. */
const moved = (at: Point, direction: Point, left: number, ahead = 0): Point => ({
  x: at.x + direction.y * left + direction.x * ahead,
  y: at.y - direction.x * left + direction.y * ahead,
});

function rounding(at: Point, direction: Point, radius: number, sweep: number, budget: ShapeBudget): Point[] {
  const points = arcPoints(at, radius, Math.atan2(-direction.x, direction.y), sweep);
  budget("pieces", points.length);
  return points;
}

function cap(at: Point, direction: Point, style: StrokeStyle, budget: ShapeBudget): Point[] {
  const half = style.width / 2;
  if (style.cap === "LINE_CAP_ROUND") return rounding(at, direction, half, Math.PI, budget);
  const ahead = style.cap === "LINE_CAP_SQUARE" ? half : 0;
  return [moved(at, direction, half, ahead), moved(at, direction, -half, ahead)];
}

function join(before: Point, at: Point, after: Point, style: StrokeStyle, budget: ShapeBudget): Point[] {
  const half = style.width / 2;
  const incoming = heading(before, at);
  const outgoing = heading(at, after);
  const turn = Math.atan2(
    incoming.x * outgoing.y - incoming.y * outgoing.x,
    incoming.x * outgoing.x + incoming.y * outgoing.y,
  );
  const toMiter = half * Math.tan(turn / 2);
  const isReversal = Math.abs(turn) > Math.PI - 1e-9;
  if (turn <= 0 && !isReversal) {
    if (-2 * toMiter <= Math.min(distance(before, at), distance(at, after)))
      return [moved(at, incoming, half, toMiter)];
    // The inner edges do not cross within the segments, so the outline passes through the corner to cover both.
    return [moved(at, incoming, half), at, moved(at, outgoing, half)];
  }
  if (style.join === "LINE_JOIN_ROUND") return rounding(at, incoming, half, Math.abs(turn), budget);
  const isPointed = style.join !== "LINE_JOIN_BEVEL" && Math.cos(turn / 2) * MITER_LIMIT >= 1;
  return isPointed ? [moved(at, incoming, half, toMiter)] : [moved(at, incoming, half), moved(at, outgoing, half)];
}
