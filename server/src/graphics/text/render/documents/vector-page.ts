// A vector page is the form of a scene that the SVG and PDF writers share. What they cannot express is rasterised.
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

/** The RGBA pixels are stretched over the box. */
export interface EmbeddedImage {
  pixels: Raster;
  box: Area;
}

export type Group = { box: Area; opacity: number; blend?: string };

/** A vector layer is composited onto the page as one group. */
export type VectorLayer = Group & { layer: Layer } & (
    | { kind: "color"; color: Color }
    | { kind: "colorGlyphs" }
    // A "paint" shows through the layer's shape. An "image" is a whole blurred layer.
    | { kind: "paint" | "image"; embedded: EmbeddedImage }
  );

export interface VectorPage {
  scene: Scene;
  window: Area;
  background: Color;
  /** The layers come from the bottom up, so that only one image is in memory at a time. */
  layers: AsyncIterable<VectorLayer>;
}

/** Both formats have these blend modes. The names are PDF's. */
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

/** Rasterises a colour glyph. The box is relative to its origin. */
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
    const visible = intersection(outset(extentOf(layer), 1), boundsOf(window));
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
