import svgpath from "svgpath";
import { getOrInsert } from "../../../../../lib/get-or-insert.js";
import { openRaster } from "../../../../raster/lazy-image.js";
import { type Matrix, product, scaling } from "../../../../raster/matrix.js";
import type { Face } from "../../../../text/fonts/face.js";
import { pathData } from "../../../../text/render/documents/svg.js";
import { colorGlyphImage } from "../../../../text/render/documents/vector-page.js";
import { type Drawable, DrawableCache } from "../../../../text/render/drawables.js";
import { boxPath, transformPath } from "../../../../text/render/path.js";
import type { Budget } from "../budget.js";
import { dataUrl } from "../images.js";
import { type Drawn, drawn } from "../xml.js";

/** Glyphs are taken at these sizes in pixels. A colour glyph becomes an image with four times as many. */
const [SMALL, LARGE] = [64, 256];

/** Returns the decimal places that make an outline exact to a thousandth of the font size. */
const placesFor = (size: number) => Math.min(Math.max(Math.ceil(3 - Math.log10(size)), 1), 12);

/** Ink is what one piece of text draws: path data for the plain glyphs, and an element for each colour glyph. */
export interface Ink {
  path: string;
  /** The decorations are a path of their own, as they would cut holes in outlines that wind the other way. */
  bars: string;
  images: Drawn[];
}

export const newInk = (): Ink => ({ path: "", bars: "", images: [] });

/** Turns a document's glyphs into path data, and defines each of its colour glyphs once. */
export class Outlines {
  readonly definitions: Drawn[] = [];
  private readonly drawables: DrawableCache;
  /** This holds the relative path data of each glyph, by its scale and rotation. */
  private readonly paths = new Map<Drawable, Map<string, string>>();
  private readonly imageIds = new Map<Drawable, string>();
  private clips = 0;

  constructor(
    field: string,
    private readonly budget: Budget,
  ) {
    this.drawables = new DrawableCache(field);
  }

  /** `placement` moves the glyph from the origin. With `isClip`, a colour glyph gives its silhouette. */
  addGlyph(ink: Ink, face: Face, id: number, size: number, placement: Matrix, isClip = false): void {
    const taken = size > SMALL ? LARGE : SMALL;
    const drawable = this.drawables.of({ face, size: taken, widthScale: 1, span: undefined, glyphs: [] })(id);
    if (!drawable.ink) return;
    const matrix = product(placement, scaling(size / taken, size / taken));
    const { a, b, c, d, e, f } = matrix;
    if (drawable.colorGlyph && !isClip) {
      const href = `#${getOrInsert(this.imageIds, drawable, () => this.defineImage(drawable))}`;
      ink.images.push(drawn("use", { href, transform: `matrix(${[a, b, c, d, e, f]})` }));
      return;
    }
    const forms = getOrInsert(this.paths, drawable, () => new Map<string, string>());
    const relative = getOrInsert(forms, `${a} ${b} ${c} ${d}`, () => {
      const data = pathData(transformPath(drawable.path(), { ...matrix, e: 0, f: 0 }), placesFor(size));
      return svgpath(data).rel().round(placesFor(size)).toString().replace(/^M/, "m");
    });
    ink.path += this.counted(`M${e.toFixed(placesFor(size))} ${f.toFixed(placesFor(size))}${relative}`);
  }

  /** Adds a decoration of text of this size. */
  addBar(ink: Ink, bounds: Parameters<typeof boxPath>[0], size: number, placement: Matrix): void {
    ink.bars += this.counted(pathData(transformPath(boxPath(bounds), placement), placesFor(size)));
  }

  /** Returns the value of `clip-path` that clips to a rectangle at the origin. */
  clipTo(width: number, height: number): string {
    const id = `clip ${this.clips++}`;
    this.definitions.push(drawn("clipPath", { id }, [drawn("rect", { width, height })]));
    return `url("#${id}")`;
  }

  private counted(data: string): string {
    this.budget.spend("outlines", data.length);
    return data;
  }

  private defineImage(drawable: Drawable): string {
    const id = `glyph ${this.imageIds.size}`;
    const { pixels, box } = colorGlyphImage(drawable);
    this.budget.spend("glyphPixels", pixels.width * pixels.height);
    const url = async () => dataUrl("image/png", await openRaster(pixels).png({ compressionLevel: 1 }).toBuffer());
    const { left: x, top: y, width, height } = box;
    const element = drawn("image", { id, x, y, width, height, preserveAspectRatio: "none" });
    this.definitions.push({ ...element, image: { pixels: pixels.width * pixels.height, url } });
    return id;
  }
}
