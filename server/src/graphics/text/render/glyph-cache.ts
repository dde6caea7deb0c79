import type { Bounds } from "#gen/drawing.js";
import { drawMask } from "../../raster/canvas.js";
import type { Mask } from "../../raster/mask.js";
import { scaling } from "../../raster/matrix.js";
import { type Area, bytesOf, pickChannels, pixelCount, type Raster } from "../../raster/raster.js";
import type { Face } from "../fonts/face.js";
import { areaOf, boundsOf, intersection, outset } from "./bounds.js";
import { drawColorGlyph } from "./color/draw.js";
import type { ColorGlyph } from "./color/record.js";
import type { Drawable } from "./drawables.js";
import { tracePath } from "./path.js";
import { type DisplayItem, snap } from "./scene.js";

/** A glyph bitmap is a drawable's coverage mask, and for a colour glyph also the RGB of those pixels. */
export interface GlyphBitmap extends Mask {
  colors?: Raster;
}

const MAX_ENTRY_PIXELS = 256 * 256;
/** An entry's overhead counts as this many pixels. */
const OVERHEAD_PIXELS = 200;
export const GLYPH_CACHE_PIXELS = 4_000_000;
/**
 * Coverage is rounded to a multiple of this, which moves it by at most 2 of 255. Text in up to five colours on a plain
 * background then has at most 256 colours, and its PNG can be indexed without loss.
 */
const COVERAGE_STEP = 5;

/** Rasterises each small drawable once for each subpixel position. All tasks of a worker process share one cache. */
export class GlyphCache {
  /** Plain glyphs are keyed by their face, so that the next text finds them. Others are keyed by the drawable. */
  private cached = new WeakMap<Face | Drawable, Map<string, GlyphBitmap>>();
  private cachedPixels = 0;

  /** Returns a bitmap of at least the part within `area`, and the whole pixels by which to move it. */
  of(item: DisplayItem, area: Area, options: { spread: number; isColored: boolean; antialias: boolean }) {
    const { drawable } = item;
    const { spread, isColored, antialias } = options;
    const [x, y] = [snap(item.x, antialias), snap(item.y, antialias)];
    const [dx, dy] = [Math.floor(x), Math.floor(y)];
    const glyph = drawable.colorGlyph ? undefined : drawable.glyph;
    const owner = glyph?.face ?? drawable;
    const key = `${glyph?.id} ${glyph?.size} ${glyph?.widthScale} ${x - dx} ${y - dy} ${spread} ${isColored}`;
    let bitmap = this.cached.get(owner)?.get(key);
    if (!bitmap) {
      const ink = outset(drawable.ink as Bounds, spread, x - dx, y - dy);
      const whole = areaOf(ink);
      const isCacheable = pixelCount(whole) <= MAX_ENTRY_PIXELS;
      const part = isCacheable
        ? whole
        : areaOf(intersection(ink, outset(boundsOf(area), 0, -dx, -dy)) ?? boundsOf(area));
      bitmap = isColored ? inColor(drawable, part, x - dx, y - dy) : covered(drawable, part, x - dx, y - dy, spread);
      if (isCacheable) this.store(owner, key, bitmap);
    }
    return { bitmap, dx, dy };
  }

  private store(owner: Face | Drawable, key: string, bitmap: GlyphBitmap): void {
    const pixels = pixelCount(bitmap) + OVERHEAD_PIXELS;
    this.cachedPixels += pixels;
    if (this.cachedPixels > GLYPH_CACHE_PIXELS) [this.cached, this.cachedPixels] = [new WeakMap(), pixels];
    this.cached.set(owner, (this.cached.get(owner) ?? new Map<string, GlyphBitmap>()).set(key, bitmap));
  }
}

function covered(drawable: Drawable, area: Area, x: number, y: number, spread: number): GlyphBitmap {
  const mask = drawMask(area, (context) => {
    context.translate(x, y);
    tracePath(context, drawable.path());
    context.fill();
    if (!spread) return;
    context.lineWidth = 2 * spread;
    context.lineJoin = "round";
    context.stroke();
  });
  const { data } = mask;
  for (let at = 0; at < data.length; at++) data[at] = Math.round((data[at] as number) / COVERAGE_STEP) * COVERAGE_STEP;
  return mask;
}

function inColor({ colorGlyph }: Drawable, area: Area, x: number, y: number): GlyphBitmap {
  const pixels = drawColorGlyph(colorGlyph as ColorGlyph, area, scaling(1, 1, x, y));
  const data = bytesOf(pickChannels(pixels, [3]).data);
  return { ...area, data, stride: area.width, colors: pickChannels(pixels, [0, 1, 2]) };
}
