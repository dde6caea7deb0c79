import type { Bounds } from "#gen/drawing.js";
import { drawMask } from "../../raster/canvas.js";
import type { Mask } from "../../raster/mask.js";
import { type Area, bytesOf, pickChannels, pixelCount, type Raster } from "../../raster/raster.js";
import { areaOf, boundsOf, grown, shared } from "./areas.js";
import { drawArtwork } from "./color/draw.js";
import type { Figure } from "./figures.js";
import { scaling, tracePath } from "./path.js";
import { type Mark, snap } from "./scene.js";

/** What a figure covers; and the RGB of those pixels, if it has colours of its own. */
export interface Stamp extends Mask {
  colors?: Raster;
}

const LARGEST_KEPT = 256 * 256;
export const KEPT_STAMP_PIXELS = 4_000_000;

/** Has canvas draw each small figure once for each place within a pixel. */
export class Stamps {
  private readonly kept = new Map<Figure, Map<number, Stamp>>();
  private keptPixels = 0;

  /** Gives at least what lies within `area`, and the whole pixels by which to move it. One text has one `spread` besides 0. */
  of(mark: Mark, area: Area, options: { spread: number; isColored: boolean; antialias: boolean }) {
    const { figure } = mark;
    const { spread, isColored, antialias } = options;
    const [x, y] = [snap(mark.x, antialias), snap(mark.y, antialias)];
    const [dx, dy] = [Math.floor(x), Math.floor(y)];
    const key = 4 * (x - dx) + 16 * (y - dy) + (spread ? 16 : 0) + (isColored ? 32 : 0);
    let stamp = this.kept.get(figure)?.get(key);
    if (!stamp) {
      const ink = grown(figure.ink as Bounds, spread, x - dx, y - dy);
      const whole = areaOf(ink);
      const isKept = pixelCount(whole) <= LARGEST_KEPT;
      const part = isKept ? whole : areaOf(shared(ink, grown(boundsOf(area), 0, -dx, -dy)) ?? boundsOf(area));
      stamp = isColored ? inColor(figure, part, x - dx, y - dy) : covered(figure, part, x - dx, y - dy, spread);
      if (isKept) this.keep(figure, key, stamp);
    }
    return { stamp, dx, dy };
  }

  private keep(figure: Figure, key: number, stamp: Stamp): void {
    this.keptPixels += pixelCount(stamp);
    if (this.keptPixels > KEPT_STAMP_PIXELS) {
      this.kept.clear();
      this.keptPixels = pixelCount(stamp);
    }
    this.kept.set(figure, (this.kept.get(figure) ?? new Map<number, Stamp>()).set(key, stamp));
  }
}

function covered(figure: Figure, area: Area, x: number, y: number, spread: number): Stamp {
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

function inColor({ artwork }: Figure, area: Area, x: number, y: number): Stamp {
  const pixels = drawArtwork(artwork as NonNullable<Figure["artwork"]>, area, scaling(1, 1, x, y));
  const data = bytesOf(pickChannels(pixels, [3]).data);
  return { ...area, data, stride: area.width, colors: pickChannels(pixels, [0, 1, 2]) };
}
