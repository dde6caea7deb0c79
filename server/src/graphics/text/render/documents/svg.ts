import { createHash } from "node:crypto";
import { type Color, toHex } from "../../../raster/color.js";
import { openRaster } from "../../../raster/lazy-image.js";
import type { Area } from "../../../raster/raster.js";
import type { Figure } from "../figures.js";
import type { Path } from "../path.js";
import type { Layer, Mark } from "../scene.js";
import { type Coat, decimal, type Inset, insetOf, type Sheet } from "./sheet.js";

/** Starts every id until the file is whole. No text can hold it. */
const ID = "\0";

/** Each glyph is defined once, as an outline. `text` is for those who cannot see it. */
export async function writeSvg({ scene, window, background, coats }: Sheet, text: string): Promise<Buffer> {
  const definitions = new Definitions();
  const body = background.alpha
    ? [`<rect ${placed(window)} fill="${hex(background)}"${opacityOf(background.alpha / 255)}/>`]
    : [];
  for await (const coat of coats) {
    const blend = coat.blend ? ` style="mix-blend-mode:${coat.blend.toLowerCase()}"` : "";
    body.push(`<g${opacityOf(coat.opacity)}${blend}>${await contentOf(coat, definitions)}</g>`);
  }
  const { left, top, width, height } = window;
  const file = [
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}"` +
      ` viewBox="${left} ${top} ${width} ${height}" role="img"${scene.antialias ? "" : ' shape-rendering="crispEdges"'}>`,
    `<title>${escaped(text)}</title>`,
    `<defs>${definitions.elements.join("")}</defs>`,
    ...body,
    "</svg>\n",
  ].join("\n");
  // Files that are pasted into one web page share their ids.
  const digest = createHash("sha256").update(file).digest("base64url").slice(0, 6);
  return Buffer.from(file.replaceAll(ID, `t${digest}`));
}

class Definitions {
  readonly elements: string[] = [];
  private readonly outlines = new Map<Figure, string>();
  private readonly pictures = new Map<Figure, string>();

  add(tag: string, rest: string): string {
    const id = ID + this.elements.length.toString(36);
    this.elements.push(`<${tag} id="${id}" ${rest}`);
    return id;
  }

  outline(figure: Figure): string {
    const id = this.outlines.get(figure) ?? this.add("path", `d="${pathData(figure.path())}"/>`);
    this.outlines.set(figure, id);
    return id;
  }

  async picture(figure: Figure): Promise<string> {
    const id = this.pictures.get(figure) ?? this.add("image", `${await embedded(insetOf(figure))}/>`);
    this.pictures.set(figure, id);
    return id;
  }
}

async function contentOf(coat: Coat, definitions: Definitions): Promise<string> {
  const { layer, box } = coat;
  const uses = (marks: Mark[]) => marks.map((mark) => use(definitions.outline(mark.figure), mark)).join("");
  const shape = (color: string) => `<g fill="${color}"${strokeOf(layer, color)}>${uses(layer.marks)}</g>`;
  function masked(): string {
    const content = `${shape("#fff")}<g fill="#000">${uses(layer.holes)}</g>`;
    return `mask="url(#${definitions.add("mask", `maskUnits="userSpaceOnUse" ${placed(box)}>${content}</mask>`)})"`;
  }
  switch (coat.kind) {
    case "color":
      return layer.holes.length
        ? `<rect ${placed(box)} fill="${hex(coat.color)}" ${masked()}/>`
        : shape(hex(coat.color));
    case "paint":
      return `<image ${masked()} ${await embedded(coat.inset)}/>`;
    case "picture":
      return `<image ${await embedded(coat.inset)}/>`;
    case "colorGlyphs": {
      let content = "";
      for (const mark of layer.marks) content += use(await definitions.picture(mark.figure), mark);
      return content;
    }
  }
}

const use = (id: string, { x, y }: Mark) => `<use xlink:href="#${id}" x="${decimal(x)}" y="${decimal(y)}"/>`;
const hex = ({ r, g, b }: Color) => toHex([r, g, b]);
const opacityOf = (opacity: number) => (opacity < 1 ? ` opacity="${decimal(opacity)}"` : "");
const strokeOf = ({ spread }: Layer, color: string) =>
  spread ? ` stroke="${color}" stroke-width="${decimal(2 * spread)}" stroke-linejoin="round"` : "";
const placed = ({ left, top, width, height }: Area) =>
  `x="${decimal(left)}" y="${decimal(top)}" width="${decimal(width)}" height="${decimal(height)}"`;

function pathData(path: Path): string {
  const segment = (numbers: number[], index: number) =>
    (index === 0 ? "M" : numbers.length === 2 ? "L" : "C") + numbers.map((value) => decimal(value)).join(" ");
  return path.map((contour) => `${contour.map(segment).join("")}Z`).join("");
}

async function embedded({ pixels, box }: Inset): Promise<string> {
  const png = await openRaster(pixels).png({ adaptiveFiltering: true }).toBuffer();
  return `${placed(box)} preserveAspectRatio="none" xlink:href="data:image/png;base64,${png.toString("base64")}"`;
}

/** XML has no way to write most control characters. */
function escaped(text: string): string {
  return text
    .toWellFormed()
    .replace(/(?![\t\n])[\p{Cc}\uFFFE\uFFFF]/gu, "")
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;");
}
