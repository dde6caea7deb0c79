import { type Context, closeLayer, decodePng, openLayer, pixelsOfLayer } from "../../../raster/canvas.js";
import { type Matrix, product, scaling } from "../../../raster/matrix.js";
import type { Area, Raster } from "../../../raster/raster.js";
import { tracePath, transformPath } from "../path.js";
import { css, fillLinear, fillRadial, fillSweep } from "./gradients.js";
import type { ColorGlyph, PaintSource } from "./record.js";

/** These are canvas's composite modes, indexed by HarfBuzz's numbers for them. */
const MODES = `clear copy destination source-over destination-over source-in destination-in source-out destination-out
  source-atop destination-atop xor lighter screen overlay darken lighten color-dodge color-burn hard-light soft-light
  difference exclusion multiply hue saturation color luminosity`.split(/\s+/) as Context["globalCompositeOperation"][];
const GRADIENTS = { linear: fillLinear, radial: fillRadial, sweep: fillSweep };
const PNG_START = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");
const MAX_PNG_SIDE = 2048;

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
        fill(layer, operation.source, product(toLayer, operation.matrix), colorGlyph);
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
function fill(layer: Context, source: PaintSource, { a, b, c, d, e, f }: Matrix, { refuse }: ColorGlyph): void {
  // After a matrix that has no inverse, canvas would draw nothing more.
  if (!(Math.abs(a * d - b * c) > 1e-20)) return;
  layer.save();
  layer.beginPath();
  layer.rect(0, 0, layer.canvas.width, layer.canvas.height);
  layer.transform(a, b, c, d, e, f);
  if (source.kind === "color") {
    layer.fillStyle = css(source.color);
    layer.fill();
  } else if (source.kind === "png") {
    const { file, box } = source;
    const isPng = file.length > 24 && PNG_START.equals(file.subarray(0, 16));
    if (isPng && Math.max(file.readUInt32BE(16), file.readUInt32BE(20)) > MAX_PNG_SIDE)
      refuse(`is an image of more than ${MAX_PNG_SIDE} pixels a side`);
    const image = (isPng ? decodePng(file) : undefined) ?? refuse("is a damaged image");
    layer.transform(box.width / image.width, 0, 0, box.height / image.height, box.xBearing, box.yBearing);
    layer.fillStyle = layer.createPattern(image, "no-repeat");
    layer.fill();
  } else GRADIENTS[source.kind](layer, source.line, source.numbers);
  layer.restore();
}
