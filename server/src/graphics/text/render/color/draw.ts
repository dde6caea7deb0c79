import { type Context, closeLayer, openLayer, pixelsOfLayer } from "../../../raster/canvas.js";
import { type Matrix, product, scaling } from "../../../raster/matrix.js";
import type { Area, Raster } from "../../../raster/raster.js";
import { tracePath, transformPath } from "../path.js";
import type { ColorGlyph, PaintSource } from "./record.js";

/** These are canvas's composite modes, indexed by HarfBuzz's numbers for them. */
const MODES = `clear copy destination source-over destination-over source-in destination-in source-out destination-out
  source-atop destination-atop xor lighter screen overlay darken lighten color-dodge color-burn hard-light soft-light
  difference exclusion multiply hue saturation color luminosity`.split(/\s+/) as Context["globalCompositeOperation"][];

/** Returns the pixels of `area`, after `transform` has been applied to the glyph. */
export function drawColorGlyph(colorGlyph: ColorGlyph, area: Area, transform: Matrix): Raster {
  const toLayer = product(scaling(1, 1, -area.left, -area.top), transform);
  const beneath: Context[] = [];
  let layer = openLayer(area);
  for (const operation of colorGlyph.operations()) {
    switch (operation.kind) {
      case "clip":
        layer.save();
        tracePath(layer, transformPath(operation.path, toLayer));
        layer.clip();
        break;
      case "unclip":
        layer.restore();
        break;
      case "fill":
        fill(layer, operation.source, product(toLayer, operation.matrix));
        break;
      case "group":
        beneath.push(layer);
        layer = openLayer(area);
        break;
      case "ungroup": {
        const group = layer;
        layer = beneath.pop() as Context;
        layer.globalCompositeOperation = MODES[operation.mode] ?? "source-over";
        layer.drawImage(group.canvas, 0, 0);
        layer.globalCompositeOperation = "source-over";
        closeLayer(group);
      }
    }
  }
  const pixels = pixelsOfLayer(layer);
  closeLayer(layer);
  return pixels;
}

/** Fills the current clip region. */
function fill(layer: Context, source: PaintSource, { a, b, c, d, e, f }: Matrix): void {
  // After a matrix that has no inverse, canvas would draw nothing more.
  if (!(Math.abs(a * d - b * c) > 1e-20)) return;
  layer.save();
  layer.beginPath();
  layer.rect(0, 0, layer.canvas.width, layer.canvas.height);
  layer.transform(a, b, c, d, e, f);
  source(layer);
  layer.restore();
}
