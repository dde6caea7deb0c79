import type { Limits } from "../../../api/limits.js";
import { maskRegion } from "../../raster/mask.js";
import { brushOn, checkMixing } from "../../raster/paint/brush.js";
import type { OpenImage } from "../../raster/paint/paint.js";
import { shifted, tileShader } from "../../raster/paint/tiles.js";
import { type Area, pixelCount, type Raster, type Shape, withBits } from "../../raster/raster.js";
import type { Typeset } from "../typeset.js";
import { boundsOf } from "./areas.js";
import { checkWork, costOf } from "./cost.js";
import { Figures } from "./figures.js";
import type { Look } from "./look.js";
import { type Painters, planPainters } from "./painters.js";
import { rasterize } from "./rasterize.js";
import { type Layer, type Scene, stage } from "./scene.js";
import type { Stamp, Stamps } from "./stamps.js";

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
  look: Look,
  shape: Shape,
  { limits, stamps, openImage }: { limits: Limits; stamps: Stamps; openImage: OpenImage },
): Promise<TextDrawing> {
  const painters = await planPainters(look, shape, openImage);
  const window = { left: 0, top: 0, width: shape.width, height: shape.height };
  const scene = stage(typeset, look, new Figures(look.field), boundsOf(window));
  const { pixels, memoryBytes } = costOf(scene, window);
  checkWork(pixels, `that the glyphs of ${look.field} cover`, limits);

  const kept = new Map<Layer, Stamp[]>();
  let [frames, drawnPixels] = [0, 0];
  return {
    memoryBytes,
    async draw(target) {
      // A still picture keeps nothing: it may have a thousand texts.
      const keeps = frames++ > 0 && drawnPixels <= KEPT_PIXELS;
      drawnPixels = await paintLayers(scene, target, window, painters, (layer) => {
        const pieces = kept.get(layer) ?? rasterize(layer, window, scene.antialias, stamps);
        return keeps ? (kept.set(layer, [...pieces]).get(layer) as Stamp[]) : pieces;
      });
    },
  };
}

/** `window` is the part of the layout that `target` shows. */
export async function drawScene(scene: Scene, target: Raster, window: Area, painters: Painters, stamps: Stamps) {
  await paintLayers(scene, target, window, painters, (layer) => rasterize(layer, window, scene.antialias, stamps));
}

/** Returns the number of pixels in the pieces. */
async function paintLayers(
  { layers }: Scene,
  target: Raster,
  window: Area,
  painters: Painters,
  piecesOf: (layer: Layer) => Iterable<Stamp>,
): Promise<number> {
  let pixels = 0;
  function* onTarget(layer: Layer): Iterable<Stamp> {
    for (const piece of piecesOf(layer)) {
      pixels += pixelCount(piece);
      yield { ...piece, left: piece.left - window.left, top: piece.top - window.top };
    }
  }
  for (const layer of layers) {
    const { fill } = layer;
    if (layer.isColored) {
      const mixing = checkMixing(fill.paint, fill.field, target);
      for (const piece of onTarget(layer)) {
        const colors = tileShader(withBits(piece.colors as Raster, target.bits), target, mixing.blend);
        maskRegion(piece)(brushOn(target, shifted(colors, piece.left, piece.top), mixing));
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
