// Turns a layer into masks, a tile at a time, so that work and memory are proportional to the visible ink.
import type { Bounds } from "#gen/drawing.js";
import { emptyMask, type Mask, mergeMask } from "../../raster/mask.js";
import { type Area, createRaster, pixelCount } from "../../raster/raster.js";
import { blurMask, blurReach } from "./blur.js";
import { areaOf, boundsOf, intersection, outset, union } from "./bounds.js";
import type { GlyphBitmap, GlyphCache } from "./glyph-cache.js";
import { type DisplayItem, extentOf, itemBounds, type Layer } from "./scene.js";

const TILE = 512;
/** The threshold is less than half, so that a thin stroke between two pixels keeps one of them. */
const ALIASED_THRESHOLD = 104;

interface Tile {
  bounds: Bounds;
  items: DisplayItem[];
}

/** The bitmaps lie within `window`. Only those of colour glyphs may overlap. */
export function* rasterize(layer: Layer, window: Area, glyphCache: GlyphCache): Iterable<GlyphBitmap> {
  if (layer.isColored) yield* colorBitmaps(layer, window, glyphCache);
  else if (layer.blur) yield* blurred(layer, window, glyphCache);
  else yield* masks(layer, window, glyphCache);
}

/** Returns the area that a blurred layer must be drawn on for its part in `window` to be correct. */
export function blurArea(layer: Layer, window: Area): Area | undefined {
  const bounds = intersection(extentOf(layer), outset(boundsOf(window), blurReach(layer.blur)));
  return bounds && areaOf(bounds);
}

function* masks({ items, holes, spread, antialias }: Layer, window: Area, glyphCache: GlyphCache): Iterable<Mask> {
  const holesByTile = tilesOf(holes, 0, window, antialias);
  for (const [key, tile] of tilesOf(items, spread, window, antialias)) {
    const mask = emptyMask(areaOf(tile.bounds));
    for (const item of tile.items) {
      const { bitmap, dx, dy } = glyphCache.of(item, mask, { spread, isColored: false, antialias });
      mergeMask(mask, bitmap, dx, dy, spread ? "unite" : "add");
    }
    for (const item of holesByTile.get(key)?.items ?? []) {
      const { bitmap, dx, dy } = glyphCache.of(item, mask, { spread: 0, isColored: false, antialias });
      mergeMask(mask, bitmap, dx, dy, "remove");
    }
    yield antialias ? mask : threshold(mask);
  }
}

function* blurred(layer: Layer, window: Area, glyphCache: GlyphCache): Iterable<Mask> {
  const area = blurArea(layer, window);
  const visible = area && intersection(boundsOf(area), boundsOf(window));
  if (!area || !visible) return;
  const whole = emptyMask(area);
  for (const mask of masks(layer, area, glyphCache)) mergeMask(whole, mask, 0, 0, "add");
  blurMask(whole, layer.blur);
  const start = (visible.top - area.top) * whole.stride + visible.left - area.left;
  yield { ...areaOf(visible), data: whole.data.subarray(start), stride: whole.stride };
}

function* colorBitmaps({ items, antialias }: Layer, window: Area, glyphCache: GlyphCache): Iterable<GlyphBitmap> {
  for (const item of items) {
    for (const { bounds } of tilesOf([item], 0, window, antialias).values()) {
      const mask = emptyMask(areaOf(bounds));
      const { bitmap, dx, dy } = glyphCache.of(item, mask, { spread: 0, isColored: true, antialias });
      mergeMask(mask, bitmap, dx, dy, "add");
      const colors = createRaster({ ...mask, channels: 3, bits: 8 });
      for (let y = 0; y < mask.height; y++) {
        const from = 3 * ((mask.top + y - bitmap.top - dy) * bitmap.width + mask.left - bitmap.left - dx);
        colors.data.set(bitmap.colors?.data.subarray(from, from + 3 * mask.width) ?? [], 3 * y * mask.width);
      }
      yield { ...(antialias ? mask : threshold(mask)), colors };
    }
  }
}

/** Each tile is cropped to its items. */
function tilesOf(items: DisplayItem[], spread: number, window: Area, antialias: boolean): Map<number, Tile> {
  const tiles = new Map<number, Tile>();
  const whole = boundsOf(window);
  const columns = Math.ceil(window.width / TILE);
  for (const item of items) {
    const visible = intersection(boundsOf(areaOf(itemBounds(item, spread, antialias))), whole);
    if (!visible) continue;
    const [firstRow, firstColumn] = [(visible.top - whole.top) / TILE, (visible.left - whole.left) / TILE];
    for (let row = Math.floor(firstRow); whole.top + row * TILE < visible.bottom; row++) {
      for (let column = Math.floor(firstColumn); whole.left + column * TILE < visible.right; column++) {
        const square = { left: whole.left + column * TILE, top: whole.top + row * TILE, width: TILE, height: TILE };
        const bounds = intersection(visible, boundsOf(square)) as Bounds;
        const tile = tiles.get(row * columns + column) ?? { bounds, items: [] };
        tile.bounds = union(tile.bounds, bounds);
        tile.items.push(item);
        tiles.set(row * columns + column, tile);
      }
    }
  }
  return tiles;
}

function threshold(mask: Mask): Mask {
  const { data } = mask;
  for (let at = pixelCount(mask) - 1; at >= 0; at--) data[at] = (data[at] as number) < ALIASED_THRESHOLD ? 0 : 255;
  return mask;
}
