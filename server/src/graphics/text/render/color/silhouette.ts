import type { Bounds } from "#gen/drawing.js";
import type { Area, Raster } from "../../../raster/raster.js";
import { areaOf } from "../areas.js";
import { type Contour, type Path, scaling, transformPath } from "../path.js";

const FINENESS = 4;
const LONGEST_SIDE = 1024;
/** Right, down, left, up. */
const [STEP_X, STEP_Y] = [
  [1, 0, -1, 0],
  [0, 1, 0, -1],
] as const;
type Heading = 0 | 1 | 2 | 3;

/** A scale at which a colour glyph stays sharp when it is enlarged, and its pixels at that scale. */
export function finely({ left, top, right, bottom }: Bounds): { area: Area; scale: number } {
  const scale = Math.min(FINENESS, LONGEST_SIDE / Math.max(right - left, bottom - top));
  return {
    area: areaOf({ left: left * scale, top: top * scale, right: right * scale, bottom: bottom * scale }),
    scale,
  };
}

/** The edge of what a colour glyph covers, for its outline and its shadow. */
export function silhouette(ink: Bounds, draw: (area: Area, scale: number) => Raster): Path {
  const { area, scale } = finely(ink);
  const { data, width, height } = draw(area, scale);
  const covers = (x: number, y: number) =>
    x >= 0 && x < width && y >= 0 && y < height && (data[4 * (y * width + x) + 3] as number) >= 128;
  const passedTops = new Set<number>();

  /** Walks along the sides of pixels, keeping the covered ones on its right, and joins the sides' middles. */
  function walk(startX: number, startY: number): Contour {
    const points: Contour = [];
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
