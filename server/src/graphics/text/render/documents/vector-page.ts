// A page as SVG and PDF both need it. What neither holds as shapes is made a picture here.
import type { Blend, Bounds } from "#gen/drawing.js";
import { invalidField } from "../../../../api/errors.js";
import type { Color } from "../../../raster/color.js";
import { type Area, createRaster, type Raster } from "../../../raster/raster.js";
import { type Appearance, blendsNormally } from "../appearance.js";
import { areaOf, boundsOf, intersection, outset } from "../bounds.js";
import type { ColorGlyph } from "../color/record.js";
import { supersample } from "../color/silhouette.js";
import { drawScene } from "../draw.js";
import type { Drawable } from "../drawables.js";
import type { GlyphCache } from "../glyph-cache.js";
import type { Painters } from "../painters.js";
import { extentOf, type Layer, type Scene } from "../scene.js";

/** RGBA pixels, stretched over a box. */
export interface EmbeddedImage {
  pixels: Raster;
  box: Area;
}

/** A layer, laid on the page as one group. */
export type VectorLayer = { layer: Layer; box: Area; opacity: number; blend: string | undefined } & (
  | { kind: "color"; color: Color }
  | { kind: "colorGlyphs" }
  // A paint, which shows through the layer's shape; and a blurred layer, whole.
  | { kind: "paint" | "image"; embedded: EmbeddedImage }
);

export interface VectorPage {
  scene: Scene;
  window: Area;
  background: Color;
  /** From the lowest up. One picture at a time is in memory. */
  layers: AsyncIterable<VectorLayer>;
}

/** The blends that both formats have, by their names in PDF. */
const BLENDS: Partial<Record<Blend, string>> = {
  BLEND_MULTIPLY: "Multiply",
  BLEND_DIFFERENCE: "Difference",
  BLEND_LIGHTEN: "Lighten",
  BLEND_DARKEN: "Darken",
};
const RGBA = { channels: 4, bits: 8 } as const;

export const decimal = (value: number, places = 3): string => String(Number(value.toFixed(places)));

export function checkForDocument({ fills, antialias, field }: Appearance, format: "SVG" | "PDF"): void {
  for (const { paint, field } of fills) {
    if (paint.channelIndexes.length)
      throw invalidField(`${field}.channel_indexes`, `cannot go with ${format}, which has no channels`);
    if (blendsNormally(paint) || BLENDS[paint.blend]) continue;
    const others = Object.keys(BLENDS).join(", ");
    throw invalidField(`${field}.blend`, `must be BLEND_NORMAL, ${others} in ${format}, not ${paint.blend}`);
  }
  if (!antialias && format === "PDF")
    throw invalidField(`${field}.style.antialias`, "cannot be false in PDF, whose reader decides that");
}

/** A colour glyph, from its origin. */
export function colorGlyphImage({ ink, colorGlyph }: Drawable): EmbeddedImage {
  const { pixels, area, scale } = supersample(colorGlyph as ColorGlyph, ink as Bounds);
  const { left, top, width, height } = area;
  return { pixels, box: { left: left / scale, top: top / scale, width: width / scale, height: height / scale } };
}

export async function* vectorLayersOf(
  scene: Scene,
  window: Area,
  painters: Painters,
  glyphCache: GlyphCache,
): AsyncIterable<VectorLayer> {
  for (const layer of scene.layers) {
    // The box has a margin, as viewers fade an image's edge.
    const visible = intersection(outset(extentOf(layer, scene.antialias), 1), boundsOf(window));
    if (!visible) continue;
    const { paint, color } = layer.fill;
    const box = areaOf(visible);
    const vector = { layer, box, opacity: paint.opacity ?? 1, blend: BLENDS[paint.blend] };
    if (layer.isColored) yield { ...vector, kind: "colorGlyphs" };
    else if (layer.blur) {
      const { r = 0, g = 0, b = 0 } = color ?? {};
      const pixels = createRaster({ ...box, ...RGBA }, [r, g, b, 0]);
      await drawScene({ ...scene, layers: [layer] }, pixels, box, painters, glyphCache);
      yield { ...vector, kind: "image", embedded: { pixels, box } };
    } else if (color) yield { ...vector, kind: "color", color, opacity: (vector.opacity * color.alpha) / 255 };
    else yield { ...vector, kind: "paint", embedded: await rasterizePaint(layer, box, painters) };
  }
}

async function rasterizePaint({ fill }: Layer, box: Area, painters: Painters): Promise<EmbeddedImage> {
  const pixels = createRaster({ ...box, ...RGBA });
  const paint = await painters({ ...fill, paint: { ...fill.paint, blend: "BLEND_NORMAL", opacity: 1 } }, box);
  await paint(pixels, (brush) => {
    for (let y = 0; y < box.height; y++) brush(y, 0, box.width, 1);
  });
  return { pixels, box };
}
