import type { Bounds } from "#gen/drawing.js";
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { type Area, pickChannels } from "../../../raster/raster.js";
import { boundsOf, outset } from "../bounds.js";
import type { Drawable } from "../drawables.js";
import type { DisplayItem } from "../scene.js";
import { numbers, PdfFile, pathOperators, Resources } from "./pdf-file.js";
import { PdfFonts } from "./pdf-fonts.js";
import { isDrawnByFont, rgbOf, textOperators } from "./pdf-text.js";
import {
  colorGlyphImage,
  decimal,
  type EmbeddedImage,
  type Group,
  type VectorLayer,
  type VectorPage,
} from "./vector-page.js";

type Drawing = (resources: Resources) => string;

const GROUP = "/Group<</S/Transparency/CS/DeviceRGB/I true>>";
const rectangle = ({ left, top, width, height }: Area) => `${numbers([left, top, width, height])} re f`;
const inColor = (rgb: string) => `${rgb} rg ${rgb} RG`;

/** Builds a PDF whose pages share their fonts and shapes. It draws in the layout's coordinates, with y downwards. */
export class Pdf {
  private readonly file = new PdfFile();
  private readonly fonts = new PdfFonts(this.file);
  private readonly tree = this.file.reserve();
  private readonly kids: number[] = [];
  private readonly forms = new Map<Drawable, Map<number | "colors", number>>();

  get pages(): number {
    return this.kids.length;
  }

  async addPage({ scene, window, background, layers }: VectorPage): Promise<void> {
    const resources = new Resources();
    const content = [`1 0 0 -1 ${-window.left} ${window.top + window.height} cm`];
    if (background.alpha) {
      const ground = () => `${rgbOf(background)} rg ${rectangle(window)}`;
      content.push(this.composited(ground, { box: window, opacity: background.alpha / 255 }, resources));
    }
    for await (const vector of layers) content.push(this.composited(this.drawingOf(vector), vector, resources));
    content.push(textOperators(scene.items, this.fonts, resources));
    const contents = this.file.addStream("", content.join("\n"));
    const page = `/Parent ${this.tree} 0 R/MediaBox[0 0 ${window.width} ${window.height}]${resources}`;
    this.kids.push(this.file.add(`<</Type/Page${page}/Contents ${contents} 0 R>>`));
  }

  finish(): Buffer {
    this.fonts.finish();
    const kids = this.kids.map((id) => `${id} 0 R`).join(" ");
    this.file.set(this.tree, `<</Type/Pages/Count ${this.pages}/Kids[${kids}]>>`);
    return this.file.finish(this.file.add(`<</Type/Catalog/Pages ${this.tree} 0 R>>`));
  }

  /** Applies opacity and blend mode to a transparency group, so that its parts do not show through each other. */
  private composited(drawing: Drawing, { box, opacity, blend = "Normal" }: Group, resources: Resources): string {
    if (opacity === 1 && blend === "Normal") return `q ${drawing(resources)} Q`;
    const state = this.file.add(`<</ca ${decimal(opacity)}/CA ${decimal(opacity)}/BM/${blend}>>`);
    const group = this.form(boundsOf(box), drawing, GROUP);
    return `q ${resources.name("ExtGState", state)} gs ${resources.name("XObject", group)} Do Q`;
  }

  private drawingOf(vector: VectorLayer): Drawing {
    const { items, holes, spread, fill } = vector.layer;
    const through = (drawing: Drawing) => (resources: Resources) => {
      const shape: Drawing = (own) =>
        `${inColor("1 1 1")}\n${this.place(items, spread, own)}\n0 g\n${this.place(holes, 0, own)}`;
      const state = this.file.add(`<</SMask<</S/Luminosity/G ${this.form(boundsOf(vector.box), shape, GROUP)} 0 R>>>>`);
      // The content is a group, as an image's own alpha would otherwise replace the soft mask.
      const content = this.form(boundsOf(vector.box), drawing, GROUP);
      return `${resources.name("ExtGState", state)} gs ${resources.name("XObject", content)} Do`;
    };
    switch (vector.kind) {
      case "colorGlyphs":
        return (resources) => this.place(items, "colors", resources);
      case "image":
        return this.image(vector.embedded);
      case "paint":
        return through(this.image(vector.embedded));
      case "color": {
        const color = inColor(rgbOf(vector.color));
        if (holes.length) return through(() => `${color} ${rectangle(vector.box)}`);
        const shapes = items.filter((item) => item.fill !== fill || !isDrawnByFont(item));
        return (resources) => `${color}\n${this.place(shapes, spread, resources)}`;
      }
    }
  }

  /** `variant` is the number of pixels by which the shapes grow, or "colors" for colour glyphs. */
  private place(items: DisplayItem[], variant: number | "colors", resources: Resources): string {
    const placed = ({ drawable, x, y }: DisplayItem) =>
      `q 1 0 0 1 ${numbers([x, y])} cm ${resources.name("XObject", this.drawable(drawable, variant))} Do Q`;
    return items.map(placed).join("\n");
  }

  private drawable(drawable: Drawable, variant: number | "colors"): number {
    const variants = getOrInsert(this.forms, drawable, () => new Map());
    return getOrInsert(variants, variant, () => {
      const spread = variant === "colors" ? 0 : variant;
      const shape = () =>
        spread
          ? `${decimal(2 * spread)} w 1 j\n${pathOperators(drawable.path())} B`
          : `${pathOperators(drawable.path())} f`;
      const drawing = variant === "colors" ? this.image(colorGlyphImage(drawable)) : shape;
      return this.form(outset(drawable.ink as Bounds, spread + 1), drawing);
    });
  }

  private form({ left, top, right, bottom }: Bounds, drawing: Drawing, entries = ""): number {
    const resources = new Resources();
    const content = drawing(resources);
    const box = numbers([left, top, right, bottom]);
    return this.file.addStream(`/Subtype/Form/BBox[${box}]${entries}${resources}`, content);
  }

  private image({ pixels, box }: EmbeddedImage): Drawing {
    const entries = `/Subtype/Image/Width ${pixels.width}/Height ${pixels.height}/BitsPerComponent 8`;
    const alpha = this.file.addStream(`${entries}/ColorSpace/DeviceGray`, pickChannels(pixels, [3]).data as Uint8Array);
    const colors = pickChannels(pixels, [0, 1, 2]).data as Uint8Array;
    const id = this.file.addStream(`${entries}/ColorSpace/DeviceRGB/SMask ${alpha} 0 R`, colors);
    const matrix = numbers([box.width, 0, 0, -box.height, box.left, box.top + box.height]);
    return (resources) => `${matrix} cm ${resources.name("XObject", id)} Do`;
  }
}
