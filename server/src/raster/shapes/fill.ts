import type { Point } from "#gen/drawing.js";
import type { Brush, Region } from "../mask.js";
import type { Size } from "../raster.js";
import type { Budget } from "./budget.js";
import { eachSegment } from "./contour.js";
import { CoverageRow } from "./coverage-row.js";

export interface FillRule {
  nonzero: boolean;
  antialias: boolean;
}

interface Edge {
  top: number;
  bottom: number;
  /** Where its line meets y = 0. */
  origin: number;
  slope: number;
  winding: number;
  /** In the middle of the band at hand. */
  x: number;
}

/** Corners are moved up or down to a multiple of this, which bounds the number of bands in a row. */
const THINNEST_BAND = 1 / 16;
const snap = (y: number) => Math.round(y / THINNEST_BAND) * THINNEST_BAND;

/** The inside of closed rings. Without anti-aliasing, the pixels whose middles are inside. */
export function fillRings(rings: Point[][], rule: FillRule, size: Size, budget: Budget): Region {
  const edges: Edge[] = [];
  const addEdge = (from: Point, to: Point) => {
    const fromY = rule.antialias ? snap(from.y) : from.y;
    const toY = rule.antialias ? snap(to.y) : to.y;
    const limit = (y: number) => (rule.antialias ? y : Math.ceil(y - 0.5));
    const top = Math.max(limit(Math.min(fromY, toY)), 0);
    const bottom = Math.min(limit(Math.max(fromY, toY)), size.height);
    if (top >= bottom) return;
    budget("pixels", bottom - top);
    const slope = (to.x - from.x) / (toY - fromY);
    edges.push({ top, bottom, origin: from.x - fromY * slope, slope, winding: toY > fromY ? 1 : -1, x: from.x });
  };
  for (const points of rings) eachSegment({ points, closed: true }, addEdge);
  return (brush) => sweep(edges, rule, size, brush);
}

/**
 * Goes down in bands within which no edge starts, ends or crosses another. There the inside is a row of trapezoids,
 * whose areas are exact however the rings overlap. Most rows are one band.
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
    orderAt(active, (top + bottom) / 2);
    if (rule.antialias && bottom - top > THINNEST_BAND && crossWithin(active, bottom - top)) {
      bottom = top + THINNEST_BAND;
      orderAt(active, (top + bottom) / 2);
    }
    addBand(row, active, bottom - top, rule);
    if (bottom === y + 1) row.flush(y, brush);
    top = bottom;
    let kept = 0;
    for (const edge of active) if (edge.bottom > top) active[kept++] = edge;
    if (kept < active.length) active.length = kept;
  }
}

function orderAt(edges: Edge[], y: number): void {
  for (const edge of edges) edge.x = edge.origin + edge.slope * y;
  // Few edges change places from one band to the next, so insertion is quickest, until it proves otherwise.
  let movesLeft = 16 * edges.length;
  for (let index = 1; index < edges.length && movesLeft > 0; index++) {
    const edge = edges[index] as Edge;
    let place = index;
    for (; place > 0 && (edges[place - 1] as Edge).x > edge.x; place--) edges[place] = edges[place - 1] as Edge;
    edges[place] = edge;
    movesLeft -= index - place;
  }
  if (movesLeft <= 0) edges.sort((a, b) => a.x - b.x);
}

function crossWithin(edges: Edge[], height: number): boolean {
  for (let index = 1; index < edges.length; index++) {
    const left = edges[index - 1] as Edge;
    const right = edges[index] as Edge;
    if ((Math.abs(left.slope - right.slope) * height) / 2 > right.x - left.x + 1e-6) return true;
  }
  return false;
}

function addBand(row: CoverageRow, edges: Edge[], height: number, { nonzero, antialias }: FillRule): void {
  let winding = 0;
  let wasInside = false;
  // Edges that cross in a band too thin to divide count as upright, or a trapezoid would turn inside out.
  const slant = antialias && !(height === THINNEST_BAND && crossWithin(edges, height)) ? height / 2 : 0;
  for (const edge of edges) {
    winding += edge.winding;
    const isInside = nonzero ? winding !== 0 : (winding & 1) !== 0;
    if (isInside === wasInside) continue;
    wasInside = isInside;
    const x = antialias ? edge.x : Math.ceil(edge.x - 0.5);
    const reach = Math.abs(edge.slope) * slant;
    row.addEdge(x - reach, x + reach, isInside ? height : -height);
  }
}
