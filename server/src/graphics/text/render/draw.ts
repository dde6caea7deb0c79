import type { Limits } from "../../../api/limits.js";
import { maskRegion } from "../../raster/mask.js";
import { brushOn, checkCompositing } from "../../raster/paint/brush.js";
import type { OpenImage } from "../../raster/paint/paint.js";
import { tileShader, translated } from "../../raster/paint/tiles.js";
import { type Area, pixelCount, type Raster, type Shape, withBits } from "../../raster/raster.js";
import type { Typeset } from "../typeset.js";
import type { Appearance } from "./appearance.js";
import { boundsOf } from "./areas.js";
import { checkWork, costOf } from "./cost.js";
import { Figures } from "./figures.js";
import type { GlyphBitmap, GlyphCache } from "./glyph-cache.js";
import { type Painters, planPainters } from "./painters.js";
import { rasterize } from "./rasterize.js";
import { type Layer, type Scene, stage } from "./scene.js";

/** The most pixels of masks that a text keeps from one frame to the next. */
const KEPT_PIXELS = 1_000_000;

export interface TextDrawing {
  /** Besides the target. */
  memoryBytes: number;
  /** Called for each frame. */
  draw(target: Raster): Promise<void>;
}

/** Checks the drawing of a text on pictures of one shape, whose corner is the layout's origin. */
export async function planDrawing(
  typeset: Typeset,
  appearance: Appearance,
  shape: Shape,
  { limits, glyphCache, openImage }: { limits: Limits; glyphCache: GlyphCache; openImage: OpenImage },
): Promise<TextDrawing> {
  const painters = await planPainters(appearance, shape, openImage);
  const window = { left: 0, top: 0, width: shape.width, height: shape.height };
  const scene = stage(typeset, appearance, new Figures(appearance.field), boundsOf(window));
  const { pixels, memoryBytes } = costOf(scene, window);
  checkWork(pixels, `that the glyphs of ${appearance.field} cover`, limits);

  const kept = new Map<Layer, GlyphBitmap[]>();
  let [frames, drawnPixels] = [0, 0];
  return {
    memoryBytes,
    async draw(target) {
      // A still picture keeps nothing: it may have a thousand texts.
      const keeps = frames++ > 0 && drawnPixels <= KEPT_PIXELS;
      drawnPixels = await paintLayers(scene, target, window, painters, (layer) => {
        const pieces = kept.get(layer) ?? rasterize(layer, window, scene.antialias, glyphCache);
        return keeps ? (kept.set(layer, [...pieces]).get(layer) as GlyphBitmap[]) : pieces;
      });
    },
  };
}

/** `window` is the part of the layout that `target` shows. */
export async function drawScene(
  scene: Scene,
  target: Raster,
  window: Area,
  painters: Painters,
  glyphCache: GlyphCache,
) {
  await paintLayers(scene, target, window, painters, (layer) => rasterize(layer, window, scene.antialias, glyphCache));
}

/** Returns the number of pixels in the pieces. */
async function paintLayers(
  { layers }: Scene,
  target: Raster,
  window: Area,
  painters: Painters,
  piecesOf: (layer: Layer) => Iterable<GlyphBitmap>,
): Promise<number> {
  let pixels = 0;
  function* onTarget(layer: Layer): Iterable<GlyphBitmap> {
    for (const piece of piecesOf(layer)) {
      pixels += pixelCount(piece);
      yield { ...piece, left: piece.left - window.left, top: piece.top - window.top };
    }
  }
  for (const layer of layers) {
    const { fill } = layer;
    if (layer.isColored) {
      const mixing = checkCompositing(fill.paint, fill.field, target);
      for (const piece of onTarget(layer)) {
        const colors = tileShader(withBits(piece.colors as Raster, target.bits), target, mixing.blend);
        maskRegion(piece)(brushOn(target, translated(colors, piece.left, piece.top), mixing));
      }
    } else {
      const paint = await painters(fill, window);
      await paint(target, (brush) => {
        for (const piece of onTarget(layer)) maskRegion(piece)(brush);
      });
    }
  }
  return pixels;
}
