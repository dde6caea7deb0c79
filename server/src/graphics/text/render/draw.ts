import type { Limits } from "../../../api/limits.js";
import { maskRegion } from "../../raster/mask.js";
import { brushOn, checkCompositing } from "../../raster/paint/brush.js";
import type { OpenImage } from "../../raster/paint/paint.js";
import { tileShader, translated } from "../../raster/paint/tiles.js";
import { type Area, pixelCount, type Raster, type Shape, withBits } from "../../raster/raster.js";
import type { Typeset } from "../typeset.js";
import type { Appearance } from "./appearance.js";
import { boundsOf } from "./bounds.js";
import { checkWork, costOf } from "./cost.js";
import { DrawableCache } from "./drawables.js";
import type { GlyphBitmap, GlyphCache } from "./glyph-cache.js";
import { type Painters, planPainters } from "./painters.js";
import { rasterize } from "./rasterize.js";
import { buildScene, type Layer, type Scene } from "./scene.js";

/** A text caches at most this many pixels of masks from one frame to the next. */
const MAX_CACHED_PIXELS = 1_000_000;

export interface TextDrawing {
  /** The estimate excludes the target. */
  memoryBytes: number;
  /** This is called once for each frame. */
  draw(target: Raster): Promise<void>;
}

/** Plans and checks the drawing of a text on images of one shape, whose corner is the layout's origin. */
export async function planDrawing(
  typeset: Typeset,
  appearance: Appearance,
  shape: Shape,
  { limits, glyphCache, openImage }: { limits: Limits; glyphCache: GlyphCache; openImage: OpenImage },
): Promise<TextDrawing> {
  const painters = await planPainters(appearance, shape, openImage);
  const window = { left: 0, top: 0, width: shape.width, height: shape.height };
  const scene = buildScene(typeset, appearance, new DrawableCache(appearance.field), boundsOf(window));
  const { pixels, memoryBytes } = costOf(scene, window);
  checkWork(pixels, `that the glyphs of ${appearance.field} cover`, limits);

  let layerCache: Map<Layer, GlyphBitmap[]> | undefined;
  let [frames, drawnPixels] = [0, 0];
  return {
    memoryBytes,
    async draw(target) {
      // Nothing is cached for a still image, which may have a thousand texts.
      if (frames++ > 0 && drawnPixels <= MAX_CACHED_PIXELS) layerCache ??= new Map();
      drawnPixels = await drawScene(scene, target, window, painters, glyphCache, layerCache);
    },
  };
}

/** Paints the part `window` of the layout on `target`, and returns the number of pixels in the bitmaps. */
export async function drawScene(
  { layers }: Scene,
  target: Raster,
  window: Area,
  painters: Painters,
  glyphCache: GlyphCache,
  layerCache?: Map<Layer, GlyphBitmap[]>,
): Promise<number> {
  let pixels = 0;
  function* onTarget(layer: Layer): Iterable<GlyphBitmap> {
    if (layerCache && !layerCache.has(layer)) layerCache.set(layer, [...rasterize(layer, window, glyphCache)]);
    for (const bitmap of layerCache?.get(layer) ?? rasterize(layer, window, glyphCache)) {
      pixels += pixelCount(bitmap);
      yield { ...bitmap, left: bitmap.left - window.left, top: bitmap.top - window.top };
    }
  }
  for (const layer of layers) {
    const { fill } = layer;
    if (layer.isColored) {
      const compositing = checkCompositing(fill.paint, fill.field, target);
      for (const bitmap of onTarget(layer)) {
        const colors = tileShader(withBits(bitmap.colors as Raster, target.bits), target, compositing.blend);
        maskRegion(bitmap)(brushOn(target, translated(colors, bitmap.left, bitmap.top), compositing));
      }
    } else {
      const paint = await painters(fill, window);
      await paint(target, (brush) => {
        for (const bitmap of onTarget(layer)) maskRegion(bitmap)(brush);
      });
    }
  }
  return pixels;
}
