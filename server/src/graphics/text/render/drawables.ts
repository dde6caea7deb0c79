import type { Bounds } from "#gen/drawing.js";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { type Color, gray } from "../../raster/color.js";
import { scaling } from "../../raster/matrix.js";
import type { Face } from "../fonts/face.js";
import type { GlyphRun } from "../typeset.js";
import { type ColorGlyph, recordColorGlyph } from "./color/record.js";
import { silhouette } from "./color/silhouette.js";
import { boxPath, glyphPath, type Path, transformPath } from "./path.js";

/** A drawable is a glyph at one size, or a decoration. Its coordinates are pixels from its origin. */
export interface Drawable {
  /** The ink bounds are undefined for a blank glyph. */
  ink: Bounds | undefined;
  /** The path of a colour glyph is its silhouette. */
  path(): Path;
  colorGlyph?: ColorGlyph | undefined;
  glyph?: { face: Face; id: number; size: number; widthScale: number };
}

export function decorationDrawable(width: number, height: number): Drawable {
  const ink = { left: 0, top: 0, right: width, bottom: height };
  return { ink, path: () => boxPath(ink) };
}

/** Gives equal glyphs the same drawable, so that whatever is derived from one can be reused. */
export class DrawableCache {
  private readonly faces = new Map<Face, Map<string, Map<number, Drawable>>>();

  /** `field` names the text in errors. */
  constructor(private readonly field: string) {}

  /** A colour glyph may have parts in the text's `color`. */
  of(run: GlyphRun, color = gray(0)): (id: number) => Drawable {
    const { face, size, widthScale } = run;
    const key = `${size} ${widthScale} ${face.isColored ? Object.values(color) : ""}`;
    const sizes = getOrInsert(this.faces, face, () => new Map());
    const drawables = getOrInsert<string, Map<number, Drawable>>(sizes, key, () => new Map());
    return (id) => getOrInsert(drawables, id, () => this.make(run, id, color));
  }

  private make({ face, size, widthScale }: GlyphRun, id: number, color: Color): Drawable {
    const [across, down] = [(size * widthScale) / face.unitsPerEm, size / face.unitsPerEm];
    const toPixels = { ...scaling(across, -down), c: face.slant * across };
    const colorGlyph = face.isColored ? recordColorGlyph(face, id, toPixels, color, this.field) : undefined;
    const ems = face.ink(id);
    const ink =
      colorGlyph?.ink ??
      (ems && {
        left: ems.left * size * widthScale,
        top: ems.top * size,
        right: ems.right * size * widthScale,
        bottom: ems.bottom * size,
      });
    let edge: Path | undefined;
    function path(): Path {
      if (!ink || !colorGlyph) return transformPath(glyphPath(face.font, id), toPixels);
      edge ??= silhouette(colorGlyph, ink);
      return edge;
    }
    return { ink, colorGlyph, glyph: { face, id, size, widthScale }, path };
  }
}
