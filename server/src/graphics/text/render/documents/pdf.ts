import type { Bounds } from "#gen/drawing.js";
import { type Area, pickChannels } from "../../../raster/raster.js";
import { boundsOf, grown } from "../areas.js";
import type { Figure } from "../figures.js";
import type { Mark } from "../scene.js";
import { numbers, PdfFile, pathOperators, Resources } from "./pdf-file.js";
import { PdfFonts } from "./pdf-fonts.js";
import { isLettered, rgbOf, textOperators } from "./pdf-text.js";
import { type Coat, decimal, type Inset, insetOf, type Sheet } from "./sheet.js";

type Drawing = (resources: Resources) => string;

const GROUP = "/Group<</S/Transparency/CS/DeviceRGB/I true>>";
const rectangle = ({ left, top, width, height }: Area) => `${numbers([left, top, width, height])} re f`;
const inColor = (rgb: string) => `${rgb} rg ${rgb} RG`;

/** Pages share their fonts and shapes. They are drawn in the layout's terms, with y downwards. */
export class Pdf {
  private readonly file = new PdfFile();
  private readonly fonts = new PdfFonts(this.file);
  private readonly tree = this.file.reserve();
  private readonly kids: number[] = [];
  private readonly forms = new Map<Figure, Map<number | "colors", number>>();

  get pages(): number {
    return this.kids.length;
  }

  async addPage({ scene, window, background, coats }: Sheet): Promise<void> {
    const resources = new Resources();
    const content = [`1 0 0 -1 ${-window.left} ${window.top + window.height} cm`];
    if (background.alpha) {
      const ground = () => `${rgbOf(background)} rg ${rectangle(window)}`;
      content.push(this.mixed(ground, { box: window, opacity: background.alpha / 255, blend: undefined }, resources));
    }
    for await (const coat of coats) content.push(this.mixed(this.drawingOf(coat), coat, resources));
    content.push(textOperators(scene.marks, this.fonts, resources));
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

  /** As a group, so that its parts do not show through each other. */
  private mixed(drawing: Drawing, coat: Pick<Coat, "box" | "opacity" | "blend">, resources: Resources): string {
    const { box, opacity, blend = "Normal" } = coat;
    if (opacity === 1 && blend === "Normal") return `q ${drawing(resources)} Q`;
    const state = this.file.add(`<</ca ${decimal(opacity)}/CA ${decimal(opacity)}/BM/${blend}>>`);
    const group = this.form(boundsOf(box), drawing, GROUP);
    return `q ${resources.name("ExtGState", state)} gs ${resources.name("XObject", group)} Do Q`;
  }

  private drawingOf(coat: Coat): Drawing {
    const { marks, holes, spread, fill } = coat.layer;
    const through = (drawing: Drawing) => (resources: Resources) => {
      const shape: Drawing = (own) =>
        `${inColor("1 1 1")}\n${this.place(marks, spread, own)}\n0 g\n${this.place(holes, 0, own)}`;
      const state = this.file.add(`<</SMask<</S/Luminosity/G ${this.form(boundsOf(coat.box), shape, GROUP)} 0 R>>>>`);
      // In a group, as a picture's own alpha would take the mask's place.
      const content = this.form(boundsOf(coat.box), drawing, GROUP);
      return `${resources.name("ExtGState", state)} gs ${resources.name("XObject", content)} Do`;
    };
    switch (coat.kind) {
      case "colorGlyphs":
        return (resources) => this.place(marks, "colors", resources);
      case "picture":
        return this.picture(coat.inset);
      case "paint":
        return through(this.picture(coat.inset));
      case "color": {
        const color = inColor(rgbOf(coat.color));
        if (holes.length) return through(() => `${color} ${rectangle(coat.box)}`);
        const shapes = marks.filter((mark) => mark.fill !== fill || !isLettered(mark));
        return (resources) => `${color}\n${this.place(shapes, spread, resources)}`;
      }
    }
  }

  /** `way` is the pixels to grow by, or else the figures' own colours. */
  private place(marks: Mark[], way: number | "colors", resources: Resources): string {
    const placed = ({ figure, x, y }: Mark) =>
      `q 1 0 0 1 ${numbers([x, y])} cm ${resources.name("XObject", this.figure(figure, way))} Do Q`;
    return marks.map(placed).join("\n");
  }

  private figure(figure: Figure, way: number | "colors"): number {
    const ways = this.forms.get(figure) ?? new Map<number | "colors", number>();
    if (!ways.has(way)) {
      const spread = way === "colors" ? 0 : way;
      const shape = () =>
        spread
          ? `${decimal(2 * spread)} w 1 j\n${pathOperators(figure.path())} B`
          : `${pathOperators(figure.path())} f`;
      const drawing = way === "colors" ? this.picture(insetOf(figure)) : shape;
      this.forms.set(figure, ways.set(way, this.form(grown(figure.ink as Bounds, spread + 1), drawing)));
    }
    return ways.get(way) as number;
  }

  private form({ left, top, right, bottom }: Bounds, drawing: Drawing, entries = ""): number {
    const resources = new Resources();
    const content = drawing(resources);
    const box = numbers([left, top, right, bottom]);
    return this.file.addStream(`/Subtype/Form/BBox[${box}]${entries}${resources}`, content);
  }

  private picture({ pixels, box }: Inset): Drawing {
    const image = `/Subtype/Image/Width ${pixels.width}/Height ${pixels.height}/BitsPerComponent 8`;
    const alpha = this.file.addStream(`${image}/ColorSpace/DeviceGray`, pickChannels(pixels, [3]).data as Uint8Array);
    const colors = pickChannels(pixels, [0, 1, 2]).data as Uint8Array;
    const id = this.file.addStream(`${image}/ColorSpace/DeviceRGB/SMask ${alpha} 0 R`, colors);
    const matrix = numbers([box.width, 0, 0, -box.height, box.left, box.top + box.height]);
    return (resources) => `${matrix} cm ${resources.name("XObject", id)} Do`;
  }
}
