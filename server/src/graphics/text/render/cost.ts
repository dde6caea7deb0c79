import { checkLimit, type Limits } from "../../../api/limits.js";
import { type Area, pixelCount } from "../../raster/raster.js";
import { areaOf, boundsOf, intersection } from "./bounds.js";
import { GLYPH_CACHE_PIXELS } from "./glyph-cache.js";
import { blurArea } from "./rasterize.js";
import { itemBounds, type Scene } from "./scene.js";

/** A text's glyph boxes may cover, and a flow's pages may hold, this many times `result_pixels`. */
const MAX_OVERDRAW = 5;

export interface Cost {
  /** This counts the pixels in the visible items' boxes. Wide outlines and tight lines cover a pixel many times. */
  pixels: number;
  memoryBytes: number;
}

export function costOf({ layers, antialias }: Scene, window: Area): Cost {
  let [pixels, blurredPixels] = [0, 0];
  for (const layer of layers) {
    const area = layer.blur ? blurArea(layer, window) : window;
    if (!area) continue;
    if (layer.blur) blurredPixels += pixelCount(area);
    const bounds = boundsOf(area);
    for (const item of layer.items) {
      const visible = intersection(itemBounds(item, layer.spread, antialias), bounds);
      if (visible) pixels += pixelCount(areaOf(visible));
    }
  }
  return { pixels: pixels + blurredPixels, memoryBytes: blurredPixels + 4 * Math.min(pixels, GLYPH_CACHE_PIXELS) };
}

/** `what` continues the phrase "the number of pixels". */
export function checkWork(pixels: number, what: string, limits: Limits): void {
  checkLimit(limits, "result_pixels", Math.ceil(pixels / MAX_OVERDRAW), `a fifth of the number of pixels ${what}`);
}
