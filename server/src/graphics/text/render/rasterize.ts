// Turns a layer into masks, a tile at a time, so that work and memory follow the ink that shows.
import type { Bounds } from "#gen/drawing.js";
import { emptyMask, type Mask, mergeMask } from "../../raster/mask.js";
import { type Area, createRaster, pixelCount } from "../../raster/raster.js";
import { areaOf, around, boundsOf, grown, shared } from "./areas.js";
import { blurMask, blurReach } from "./blur.js";
import type { GlyphBitmap, GlyphCache } from "./glyph-cache.js";
import { extentOf, type Layer, type Mark, placeOf } from "./scene.js";

const TILE = 512;
/** Less than half, so that thin strokes between two pixels keep one. */
const MIN_HARD_COVERAGE = 104;

interface Tile {
  bounds: Bounds;
  marks: Mark[];
}

/** The pieces lie within `window`. Only those of colour glyphs may overlap. */
export function* rasterize(
  layer: Layer,
  window: Area,
  antialias: boolean,
  glyphCache: GlyphCache,
): Iterable<GlyphBitmap> {
  if (layer.isColored) yield* colorPieces(layer, window, antialias, glyphCache);
  else if (layer.blur) yield* blurred(layer, window, antialias, glyphCache);
  else yield* masks(layer, window, antialias, glyphCache);
}

/** What a blurred layer must be drawn on, for its part in `window` to be right. */
export function blurArea(layer: Layer, window: Area, antialias: boolean): Area | undefined {
  const bounds = shared(extentOf(layer, antialias), grown(boundsOf(window), blurReach(layer.blur)));
  return bounds && areaOf(bounds);
}

function* masks(
  { marks, holes, spread }: Layer,
  window: Area,
  antialias: boolean,
  glyphCache: GlyphCache,
): Iterable<Mask> {
  const holesByTile = tilesOf(holes, 0, window, antialias);
  for (const [key, tile] of tilesOf(marks, spread, window, antialias)) {
    const mask = emptyMask(areaOf(tile.bounds));
    for (const mark of tile.marks) {
      const { bitmap, dx, dy } = glyphCache.of(mark, mask, { spread, isColored: false, antialias });
      mergeMask(mask, bitmap, dx, dy, spread ? "unite" : "add");
    }
    for (const mark of holesByTile.get(key)?.marks ?? []) {
      const { bitmap, dx, dy } = glyphCache.of(mark, mask, { spread: 0, isColored: false, antialias });
      mergeMask(mask, bitmap, dx, dy, "remove");
    }
    yield antialias ? mask : hardened(mask);
  }
}

function* blurred(layer: Layer, window: Area, antialias: boolean, glyphCache: GlyphCache): Iterable<Mask> {
  const area = blurArea(layer, window, antialias);
  const seen = area && shared(boundsOf(area), boundsOf(window));
  if (!area || !seen) return;
  const whole = emptyMask(area);
  for (const mask of masks(layer, area, antialias, glyphCache)) mergeMask(whole, mask, 0, 0, "add");
  blurMask(whole, layer.blur);
  const start = (seen.top - area.top) * whole.stride + seen.left - area.left;
  yield { ...areaOf(seen), data: whole.data.subarray(start), stride: whole.stride };
}

function* colorPieces(
  { marks }: Layer,
  window: Area,
  antialias: boolean,
  glyphCache: GlyphCache,
): Iterable<GlyphBitmap> {
  for (const mark of marks) {
    for (const { bounds } of tilesOf([mark], 0, window, antialias).values()) {
      const mask = emptyMask(areaOf(bounds));
      const { bitmap, dx, dy } = glyphCache.of(mark, mask, { spread: 0, isColored: true, antialias });
      mergeMask(mask, bitmap, dx, dy, "add");
      const colors = createRaster({ ...mask, channels: 3, bits: 8 });
      for (let y = 0; y < mask.height; y++) {
        const from = 3 * ((mask.top + y - bitmap.top - dy) * bitmap.width + mask.left - bitmap.left - dx);
        colors.data.set(bitmap.colors?.data.subarray(from, from + 3 * mask.width) ?? [], 3 * y * mask.width);
      }
      yield { ...(antialias ? mask : hardened(mask)), colors };
    }
  }
}

/** Each tile is cut down to its marks. */
function tilesOf(marks: Mark[], spread: number, window: Area, antialias: boolean): Map<number, Tile> {
  const tiles = new Map<number, Tile>();
  const whole = boundsOf(window);
  const columns = Math.ceil(window.width / TILE);
  for (const mark of marks) {
    const seen = shared(boundsOf(areaOf(placeOf(mark, spread, antialias))), whole);
    if (!seen) continue;
    for (let row = Math.floor((seen.top - whole.top) / TILE); whole.top + row * TILE < seen.bottom; row++) {
      for (
        let column = Math.floor((seen.left - whole.left) / TILE);
        whole.left + column * TILE < seen.right;
        column++
      ) {
        const square = { left: whole.left + column * TILE, top: whole.top + row * TILE, width: TILE, height: TILE };
        const bounds = shared(seen, boundsOf(square)) as Bounds;
        const tile = tiles.get(row * columns + column) ?? { bounds, marks: [] };
        tile.bounds = around(tile.bounds, bounds);
        tile.marks.push(mark);
        tiles.set(row * columns + column, tile);
      }
    }
  }
  return tiles;
}

function hardened(mask: Mask): Mask {
  const { data } = mask;
  for (let at = pixelCount(mask) - 1; at >= 0; at--) data[at] = (data[at] as number) < MIN_HARD_COVERAGE ? 0 : 255;
  return mask;
}
