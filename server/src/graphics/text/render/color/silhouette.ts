import type { Bounds } from "#gen/drawing.js";
import { scaling } from "../../../raster/matrix.js";
import { areaOf } from "../bounds.js";
import { type Path, type Subpath, transformPath } from "../path.js";
import { drawColorGlyph } from "./draw.js";
import type { ColorGlyph } from "./record.js";

const SUPERSAMPLING = 4;
const MAX_SIDE = 1024;
/** The headings are right, down, left and up. */
const [STEP_X, STEP_Y] = [
  [1, 0, -1, 0],
  [0, 1, 0, -1],
] as const;
type Heading = 0 | 1 | 2 | 3;

/** Rasterises a colour glyph at a scale at which it stays sharp when enlarged. `area` is in the scaled pixels. */
export function supersample(glyph: ColorGlyph, { left, top, right, bottom }: Bounds) {
  const scale = Math.min(SUPERSAMPLING, MAX_SIDE / Math.max(right - left, bottom - top));
  const area = areaOf({ left: left * scale, top: top * scale, right: right * scale, bottom: bottom * scale });
  return { pixels: drawColorGlyph(glyph, area, scaling(scale, scale)), area, scale };
}

/** Traces the edge of what a colour glyph covers, for its outline and its shadow. */
export function silhouette(glyph: ColorGlyph, ink: Bounds): Path {
  const { pixels, area, scale } = supersample(glyph, ink);
  const { data, width, height } = pixels;
  const covers = (x: number, y: number) =>
    x >= 0 && x < width && y >= 0 && y < height && (data[4 * (y * width + x) + 3] as number) >= 128;
  const passedTops = new Set<number>();

  /** Walks along the sides of pixels, keeping the covered ones on its right, and joins the sides' middles. */
  function walk(startX: number, startY: number): Subpath {
    const points: Subpath = [];
    let [x, y, heading, last] = [startX, startY, 0 as Heading, -1];
    do {
      const [dx, dy] = [STEP_X[heading], STEP_Y[heading]];
      if (heading === 0) passedTops.add(y * width + x);
      let next = heading;
      if (!covers(x + dx, y + dy)) next = ((heading + 1) % 4) as Heading;
      else if (covers(x + dx + dy, y + dy - dx)) next = ((heading + 3) % 4) as Heading;
      if (heading !== last || heading !== next) points.push([x + (1 + dy) / 2, y + (1 - dx) / 2]);
      if (next === heading) [x, y] = [x + dx, y + dy];
      else if (next === (heading + 3) % 4) [x, y] = [x + dx + dy, y + dy - dx];
      [last, heading] = [heading, next];
    } while (x !== startX || y !== startY || heading !== 0);
    return points;
  }

  const path: Path = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (covers(x, y) && !covers(x, y - 1) && !passedTops.has(y * width + x)) path.push(walk(x, y));
    }
  }
  return transformPath(path, scaling(1 / scale, 1 / scale, area.left / scale, area.top / scale));
}
