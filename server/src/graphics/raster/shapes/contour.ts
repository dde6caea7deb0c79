import type { Point } from "#gen/drawing.js";
import { checkRange } from "../../../api/errors.js";

/** A contour is a polyline. A pixel's centre is at x.5. */
export interface Contour {
  points: Point[];
  closed: boolean;
}

/** The product of two such coordinates is still exact. */
export const MAX_COORDINATE = 10_000_000;
/** A flattened curve stays within this many pixels of the true curve. */
export const FLATNESS = 0.03;

export const checkCoordinate = (value: number, field: string): number =>
  checkRange(value, field, -MAX_COORDINATE, MAX_COORDINATE);

export function checkPoint(point: Point, field: string): Point {
  checkCoordinate(point.x, `${field}.x`);
  checkCoordinate(point.y, `${field}.y`);
  return point;
}

export const distance = (a: Point, b: Point): number => Math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2);

export const interpolate = (a: Point, b: Point, fraction: number): Point => ({
  x: a.x + (b.x - a.x) * fraction,
  y: a.y + (b.y - a.y) * fraction,
});

/** Drops the points that are too near the previous one to give a direction. */
export function distinctPoints(points: Point[]): Point[] {
  const kept = points.slice(0, 1);
  for (const point of points) if (distance(kept.at(-1) as Point, point) > 1e-6) kept.push(point);
  return kept;
}

export function eachSegment({ points, closed }: Contour, visit: (from: Point, to: Point) => void): void {
  for (let index = 1; index < points.length; index++) visit(points[index - 1] as Point, points[index] as Point);
  if (closed && points.length) visit(points.at(-1) as Point, points[0] as Point);
}

/** Flattens an arc, including both ends. Angles are in radians, and a positive sweep is clockwise. */
export function arcPoints(center: Point, radius: number, start: number, sweep: number): Point[] {
  const maxStep = Math.min(Math.sqrt((8 * FLATNESS) / radius), Math.PI / 8);
  const steps = Math.max(Math.ceil(Math.abs(sweep) / maxStep), 1);
  const points: Point[] = [];
  for (let step = 0; step <= steps; step++) {
    const angle = start + (sweep * step) / steps;
    points.push({ x: center.x + radius * Math.cos(angle), y: center.y + radius * Math.sin(angle) });
  }
  return points;
}
