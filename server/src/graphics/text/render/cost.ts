import { checkLimit, type Limits } from "../../../api/limits.js";
import { type Area, pixelCount } from "../../raster/raster.js";
import { areaOf, boundsOf, shared } from "./areas.js";
import { KEPT_STAMP_PIXELS } from "./glyph-cache.js";
import { blurArea } from "./rasterize.js";
import { placeOf, type Scene } from "./scene.js";

/** How many times `result_pixels` the boxes of a text's glyphs may cover, and a flow's pages hold. */
const TIMES_A_RESULT = 5;

export interface Cost {
  /** In the boxes of the marks that show. Wide outlines and tight lines cover a pixel many times. */
  pixels: number;
  memoryBytes: number;
}

export function costOf({ layers, antialias }: Scene, window: Area): Cost {
  let [pixels, blurredPixels] = [0, 0];
  for (const layer of layers) {
    const area = layer.blur ? blurArea(layer, window, antialias) : window;
    if (!area) continue;
    if (layer.blur) blurredPixels += pixelCount(area);
    const bounds = boundsOf(area);
    for (const mark of layer.marks) {
      const seen = shared(placeOf(mark, layer.spread, antialias), bounds);
      if (seen) pixels += pixelCount(areaOf(seen));
    }
  }
  return { pixels: pixels + blurredPixels, memoryBytes: blurredPixels + 4 * Math.min(pixels, KEPT_STAMP_PIXELS) };
}

/** `what` continues "the number of pixels". */
export function checkWork(pixels: number, what: string, limits: Limits): void {
  checkLimit(limits, "result_pixels", Math.ceil(pixels / TIMES_A_RESULT), `a fifth of the number of pixels ${what}`);
}
