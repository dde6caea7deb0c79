import type { Bounds } from "#gen/drawing.js";
import { drawMask } from "../../raster/canvas.js";
import type { Mask } from "../../raster/mask.js";
import { type Area, bytesOf, pickChannels, pixelCount, type Raster } from "../../raster/raster.js";
import type { Face } from "../fonts/face.js";
import { areaOf, boundsOf, grown, shared } from "./areas.js";
import { drawArtwork } from "./color/draw.js";
import type { Figure } from "./figures.js";
import { scaling, tracePath } from "./path.js";
import { type Mark, snap } from "./scene.js";

/** What a figure covers; and the RGB of those pixels, if it has colours of its own. */
export interface GlyphBitmap extends Mask {
  colors?: Raster;
}

const LARGEST_KEPT = 256 * 256;
/** What keeping one costs besides its pixels. */
const ENTRY_PIXELS = 200;
export const KEPT_STAMP_PIXELS = 4_000_000;

/** Has canvas draw each small figure once for each place within a pixel. A child process keeps one for all its jobs. */
export class GlyphCache {
  /** A plain glyph's are kept by its font, so that the next text finds them; any other's by the figure itself. */
  private kept = new WeakMap<Face | Figure, Map<string, GlyphBitmap>>();
  private keptPixels = 0;

  /** Gives at least what lies within `area`, and the whole pixels by which to move it. */
  of(mark: Mark, area: Area, options: { spread: number; isColored: boolean; antialias: boolean }) {
    const { figure } = mark;
    const { spread, isColored, antialias } = options;
    const [x, y] = [snap(mark.x, antialias), snap(mark.y, antialias)];
    const [dx, dy] = [Math.floor(x), Math.floor(y)];
    const glyph = figure.artwork ? undefined : figure.glyph;
    const owner = glyph?.face ?? figure;
    const key = `${glyph?.id} ${glyph?.size} ${glyph?.widthScale} ${x - dx} ${y - dy} ${spread} ${isColored}`;
    let bitmap = this.kept.get(owner)?.get(key);
    if (!bitmap) {
      const ink = grown(figure.ink as Bounds, spread, x - dx, y - dy);
      const whole = areaOf(ink);
      const isKept = pixelCount(whole) <= LARGEST_KEPT;
      const part = isKept ? whole : areaOf(shared(ink, grown(boundsOf(area), 0, -dx, -dy)) ?? boundsOf(area));
      bitmap = isColored ? inColor(figure, part, x - dx, y - dy) : covered(figure, part, x - dx, y - dy, spread);
      if (isKept) this.keep(owner, key, bitmap);
    }
    return { bitmap, dx, dy };
  }

  private keep(owner: Face | Figure, key: string, bitmap: GlyphBitmap): void {
    const pixels = pixelCount(bitmap) + ENTRY_PIXELS;
    this.keptPixels += pixels;
    if (this.keptPixels > KEPT_STAMP_PIXELS) [this.kept, this.keptPixels] = [new WeakMap(), pixels];
    this.kept.set(owner, (this.kept.get(owner) ?? new Map<string, GlyphBitmap>()).set(key, bitmap));
  }
}

function covered(figure: Figure, area: Area, x: number, y: number, spread: number): GlyphBitmap {
  return drawMask(area, (context) => {
    context.translate(x, y);
    tracePath(context, figure.path());
    context.fill();
    if (!spread) return;
    context.lineWidth = 2 * spread;
    context.lineJoin = "round";
    context.stroke();
  });
}

function inColor({ artwork }: Figure, area: Area, x: number, y: number): GlyphBitmap {
  const pixels = drawArtwork(artwork as NonNullable<Figure["artwork"]>, area, scaling(1, 1, x, y));
  const data = bytesOf(pickChannels(pixels, [3]).data);
  return { ...area, data, stride: area.width, colors: pickChannels(pixels, [0, 1, 2]) };
}
