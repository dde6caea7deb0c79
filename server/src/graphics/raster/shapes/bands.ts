// A band is a strip of a row within which no edge starts or ends.
import type { CoverageRow } from "./coverage-row.js";

export interface FillRule {
  nonzero: boolean;
  antialias: boolean;
}

export interface Edge {
  top: number;
  bottom: number;
  /** The edge's line meets y = 0 at this x. */
  origin: number;
  slope: number;
  winding: number;
  /** This is the edge's x in the middle of the current band. */
  x: number;
}

/** Each vertex's y is rounded to a multiple of this, which bounds the number of bands in a row. */
export const MIN_BAND_HEIGHT = 1 / 16;

const isInside = (winding: number, nonzero: boolean) => (nonzero ? winding : winding & 1) !== 0;

export function orderAt(edges: Edge[], y: number): void {
  for (const edge of edges) edge.x = edge.origin + edge.slope * y;
  // Few edges change order between bands, so insertion sort is tried first, with a limit on its moves.
  let movesLeft = 16 * edges.length;
  for (let index = 1; index < edges.length && movesLeft > 0; index++) {
    const edge = edges[index] as Edge;
    let position = index;
    for (; position > 0 && (edges[position - 1] as Edge).x > edge.x; position--)
      edges[position] = edges[position - 1] as Edge;
    edges[position] = edge;
    movesLeft -= index - position;
  }
  if (movesLeft <= 0) edges.sort((a, b) => a.x - b.x);
}

export function crossWithin(edges: Edge[], height: number): boolean {
  for (let index = 1; index < edges.length; index++) {
    const left = edges[index - 1] as Edge;
    const right = edges[index] as Edge;
    if ((Math.abs(left.slope - right.slope) * height) / 2 > right.x - left.x + 1e-6) return true;
  }
  return false;
}

export function addBand(row: CoverageRow, edges: Edge[], height: number, { nonzero, antialias }: FillRule): void {
  let winding = 0;
  let wasInside = false;
  // Edges that cross in a band too thin to divide count as vertical, or a trapezoid would turn inside out.
  const slant = antialias && !(height === MIN_BAND_HEIGHT && crossWithin(edges, height)) ? height / 2 : 0;
  for (const edge of edges) {
    winding += edge.winding;
    if (isInside(winding, nonzero) === wasInside) continue;
    wasInside = !wasInside;
    const x = antialias ? edge.x : Math.ceil(edge.x - 0.5);
    const reach = Math.abs(edge.slope) * slant;
    row.addEdge(x - reach, x + reach, wasInside ? height : -height);
  }
}

/** Samples the winding number at even intervals. This avoids sorting a scribble's edges again for each band. */
export function addCrowdedBand(row: CoverageRow, edges: Edge[], top: number, bottom: number, rule: FillRule): void {
  const samplesPerPixel = rule.antialias ? 16 : 1;
  const turns = new Int32Array(row.width * samplesPerPixel);
  const y = (top + bottom) / 2;
  for (const { origin, slope, winding } of edges) {
    const position = Math.max(Math.ceil((origin + slope * y) * samplesPerPixel - 0.5), 0);
    if (position < turns.length) turns[position] = (turns[position] as number) + winding;
  }
  for (let position = 0, winding = 0, wasInside = false; position < turns.length; position++) {
    winding += turns[position] as number;
    if (isInside(winding, rule.nonzero) === wasInside) continue;
    wasInside = !wasInside;
    row.addEdge(position / samplesPerPixel, position / samplesPerPixel, wasInside ? bottom - top : top - bottom);
  }
}
