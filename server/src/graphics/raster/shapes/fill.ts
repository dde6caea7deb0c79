import type { Point } from "#gen/drawing.js";
import type { Brush, Region } from "../mask.js";
import type { Size } from "../raster.js";
import { addBand, addCrowdedBand, crossWithin, type Edge, type FillRule, MIN_BAND_HEIGHT, orderAt } from "./bands.js";
import type { ShapeBudget } from "./budget.js";
import { eachSegment } from "./contour.js";
import { CoverageRow } from "./coverage-row.js";

/** A band is crowded, and is not sorted, if it has more edges than this and than it has pixels. */
const MIN_CROWDED_EDGES = 256;
const snap = (y: number) => Math.round(y / MIN_BAND_HEIGHT) * MIN_BAND_HEIGHT;

/** Fills closed rings. Without anti-aliasing, it takes the pixels whose centres are inside. */
export function fillRings(rings: Point[][], rule: FillRule, size: Size, budget: ShapeBudget): Region {
  const edges: Edge[] = [];
  const addEdge = (from: Point, to: Point) => {
    const fromY = rule.antialias ? snap(from.y) : from.y;
    const toY = rule.antialias ? snap(to.y) : to.y;
    const limit = (y: number) => (rule.antialias ? y : Math.ceil(y - 0.5));
    const top = Math.max(limit(Math.min(fromY, toY)), 0);
    const bottom = Math.min(limit(Math.max(fromY, toY)), size.height);
    if (top >= bottom) return;
    const slope = (to.x - from.x) / (toY - fromY);
    budget("pixels", Math.max(bottom - top, Math.min(Math.abs(slope) * (bottom - top), size.width)));
    edges.push({ top, bottom, origin: from.x - fromY * slope, slope, winding: toY > fromY ? 1 : -1, x: from.x });
  };
  for (const points of rings) eachSegment({ points, closed: true }, addEdge);
  return (brush) => sweep(edges, rule, size, brush);
}

/**
 * Scans downwards in bands within which no edge starts, ends or crosses another. In a band, the inside is a row of
 * trapezoids, whose areas are exact however the rings overlap. Most rows are one band.
 */
function sweep(edges: Edge[], rule: FillRule, size: Size, brush: Brush): void {
  const waiting = edges.toSorted((a, b) => b.top - a.top);
  const active: Edge[] = [];
  const row = new CoverageRow(size.width);
  for (let top = Math.floor(waiting.at(-1)?.top ?? 0); waiting.length || active.length || top % 1; ) {
    const y = Math.floor(top);
    while (waiting.length && (waiting.at(-1) as Edge).top <= top) active.push(waiting.pop() as Edge);
    let bottom = Math.min(y + 1, waiting.at(-1)?.top ?? size.height);
    for (const edge of active) bottom = Math.min(bottom, edge.bottom);
    if (active.length > Math.max(size.width, MIN_CROWDED_EDGES)) {
      if (rule.antialias) bottom = top + MIN_BAND_HEIGHT;
      addCrowdedBand(row, active, top, bottom, rule);
    } else {
      orderAt(active, (top + bottom) / 2);
      if (rule.antialias && bottom - top > MIN_BAND_HEIGHT && crossWithin(active, bottom - top)) {
        bottom = top + MIN_BAND_HEIGHT;
        orderAt(active, (top + bottom) / 2);
      }
      addBand(row, active, bottom - top, rule);
    }
    if (bottom === y + 1) row.flush(y, brush);
    top = bottom;
    let kept = 0;
    for (const edge of active) if (edge.bottom > top) active[kept++] = edge;
    if (kept < active.length) active.length = kept;
  }
}
