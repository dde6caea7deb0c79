import type { Draw, Point } from "#gen/drawing.js";
import { invalidField } from "../../../../api/errors.js";
import type { Region } from "../../../../graphics/raster/mask.js";
import type { Size } from "../../../../graphics/raster/raster.js";
import type { ShapeBudget } from "../../../../graphics/raster/shapes/budget.js";
import { type Contour, checkPoint, MAX_COORDINATE } from "../../../../graphics/raster/shapes/contour.js";
import { dashContours } from "../../../../graphics/raster/shapes/dashes.js";
import { fillRings } from "../../../../graphics/raster/shapes/fill.js";
import { hairlines } from "../../../../graphics/raster/shapes/hairlines.js";
import { strokeRings } from "../../../../graphics/raster/shapes/stroke.js";

/** Fills and strokes contours with the line settings of a draw step. */
export class Pen {
  readonly antialias: boolean;
  readonly width: number;
  /** Whether lines are plotted pixel by pixel, instead of being filled as outlines. */
  readonly isHairline: boolean;

  constructor(
    readonly step: Draw,
    readonly size: Size,
    readonly budget: ShapeBudget,
  ) {
    this.antialias = step.antialias ?? true;
    // Without antialiasing, a line thinner than a pixel could miss every pixel's centre.
    this.width = Math.max(step.lineWidth || 1, this.antialias ? 0 : 1);
    this.isHairline = !this.antialias && this.width === 1 && !step.dashes.length;
  }

  checkPoints(points: Point[], field: string, minCount: number): Point[] {
    if (points.length < minCount) throw invalidField(field, `must have at least ${minCount}, not ${points.length}`);
    this.budget("points", points.length);
    const outside = points.findIndex(({ x, y }) => Math.abs(x) > MAX_COORDINATE || Math.abs(y) > MAX_COORDINATE);
    if (outside >= 0) checkPoint(points[outside] as Point, `${field}[${outside}]`);
    return points;
  }

  fill(rings: Point[][], nonzero: boolean): Region {
    return fillRings(rings, { nonzero, antialias: this.antialias }, this.size, this.budget);
  }

  stroke(contours: Contour[], width = this.width): Region {
    const { step, budget } = this;
    if (this.isHairline) return hairlines(contours, false, this.size, budget);
    const parts = step.dashes.length ? dashContours(contours, step.dashes, step.dashOffset, budget) : contours;
    const style = { width, cap: step.lineCap, join: step.lineJoin };
    const rings = parts.flatMap((part) => strokeRings(part, style, budget));
    return this.fill(rings, true);
  }
}
