// A page as SVG and PDF both need it. What neither holds as shapes is made a picture here.
import type { Blend, Bounds } from "#gen/drawing.js";
import { invalidField } from "../../../../api/errors.js";
import type { Color } from "../../../raster/color.js";
import { type Area, createRaster, type Raster } from "../../../raster/raster.js";
import { type Appearance, blendsNormally } from "../appearance.js";
import { areaOf, boundsOf, grown, shared } from "../areas.js";
import { drawArtwork } from "../color/draw.js";
import type { Artwork } from "../color/record.js";
import { finely } from "../color/silhouette.js";
import { drawScene } from "../draw.js";
import type { Figure } from "../figures.js";
import type { GlyphCache } from "../glyph-cache.js";
import type { Painters } from "../painters.js";
import { scaling } from "../path.js";
import { extentOf, type Layer, type Scene } from "../scene.js";

/** RGBA pixels, stretched over a box. */
export interface Inset {
  pixels: Raster;
  box: Area;
}

/** A layer, laid on the page as one group. */
export type Coat = { layer: Layer; box: Area; opacity: number; blend: string | undefined } & (
  | { kind: "color"; color: Color }
  | { kind: "colorGlyphs" }
  // A paint, which shows through the layer's shape; and a blurred layer, whole.
  | { kind: "paint" | "picture"; inset: Inset }
);

export interface Sheet {
  scene: Scene;
  window: Area;
  background: Color;
  /** From the lowest up. One picture at a time is in memory. */
  coats: AsyncIterable<Coat>;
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
export function insetOf({ ink, artwork }: Figure): Inset {
  const { area, scale } = finely(ink as Bounds);
  const box = {
    left: area.left / scale,
    top: area.top / scale,
    width: area.width / scale,
    height: area.height / scale,
  };
  return { pixels: drawArtwork(artwork as Artwork, area, scaling(scale, scale)), box };
}

export class Sheets {
  constructor(
    private readonly background: Color,
    private readonly painters: Painters,
    private readonly glyphCache: GlyphCache,
  ) {}

  of(scene: Scene, window: Area): Sheet {
    return { scene, window, background: this.background, coats: this.coats(scene, window) };
  }

  private async *coats(scene: Scene, window: Area): AsyncIterable<Coat> {
    for (const layer of scene.layers) {
      // With a margin, as readers fade a picture's edge.
      const seen = shared(grown(extentOf(layer, scene.antialias), 1), boundsOf(window));
      if (!seen) continue;
      const { paint, color } = layer.fill;
      const box = areaOf(seen);
      const coat = { layer, box, opacity: paint.opacity ?? 1, blend: BLENDS[paint.blend] };
      if (layer.isColored) yield { ...coat, kind: "colorGlyphs" };
      else if (layer.blur) yield { ...coat, kind: "picture", inset: await this.picture(scene, layer, box) };
      else if (color) yield { ...coat, kind: "color", color, opacity: (coat.opacity * color.alpha) / 255 };
      else yield { ...coat, kind: "paint", inset: await this.paint(layer, box) };
    }
  }

  private async picture(scene: Scene, layer: Layer, box: Area): Promise<Inset> {
    const { r = 0, g = 0, b = 0 } = layer.fill.color ?? {};
    const pixels = createRaster({ ...box, ...RGBA }, [r, g, b, 0]);
    await drawScene({ ...scene, layers: [layer] }, pixels, box, this.painters, this.glyphCache);
    return { pixels, box };
  }

  private async paint({ fill }: Layer, box: Area): Promise<Inset> {
    const pixels = createRaster({ ...box, ...RGBA });
    const paint = await this.painters({ ...fill, paint: { ...fill.paint, blend: "BLEND_NORMAL", opacity: 1 } }, box);
    await paint(pixels, (brush) => {
      for (let y = 0; y < box.height; y++) brush(y, 0, box.width, 1);
    });
    return { pixels, box };
  }
}
