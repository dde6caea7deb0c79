import { createHash } from "node:crypto";
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { type Color, toHex } from "../../../raster/color.js";
import { openRaster } from "../../../raster/lazy-image.js";
import type { Area } from "../../../raster/raster.js";
import type { Drawable } from "../drawables.js";
import type { Path } from "../path.js";
import type { DisplayItem, Layer } from "../scene.js";
import { colorGlyphImage, decimal, type EmbeddedImage, type VectorLayer, type VectorPage } from "./vector-page.js";

/** This placeholder starts every id until the file is complete. No text can contain it. */
const ID = "\0";

/** Each glyph is defined once, as an outline. `text` becomes the title, for screen readers. */
export async function writeSvg({ scene, window, background, layers }: VectorPage, text: string): Promise<Buffer> {
  const definitions = new Definitions();
  const body = background.alpha
    ? [`<rect ${placed(window)} fill="${hex(background)}"${opacityOf(background.alpha / 255)}/>`]
    : [];
  for await (const vector of layers) {
    const blend = vector.blend ? ` style="mix-blend-mode:${vector.blend.toLowerCase()}"` : "";
    body.push(`<g${opacityOf(vector.opacity)}${blend}>${await contentOf(vector, definitions)}</g>`);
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
  // The ids get a unique prefix, since files that are pasted into one web page share a namespace.
  const digest = createHash("sha256").update(file).digest("base64url").slice(0, 6);
  return Buffer.from(file.replaceAll(ID, `t${digest}`));
}

class Definitions {
  readonly elements: string[] = [];
  private readonly outlines = new Map<Drawable, string>();
  private readonly images = new Map<Drawable, Promise<string>>();

  add(tag: string, rest: string): string {
    const id = ID + this.elements.length.toString(36);
    this.elements.push(`<${tag} id="${id}" ${rest}`);
    return id;
  }

  outline(drawable: Drawable): string {
    return getOrInsert(this.outlines, drawable, () => this.add("path", `d="${pathData(drawable.path())}"/>`));
  }

  image(drawable: Drawable): Promise<string> {
    const define = async () => this.add("image", `${await imageAttributes(colorGlyphImage(drawable))}/>`);
    return getOrInsert(this.images, drawable, define);
  }
}

async function contentOf(vector: VectorLayer, definitions: Definitions): Promise<string> {
  const { layer, box } = vector;
  const uses = (items: DisplayItem[]) => items.map((item) => use(definitions.outline(item.drawable), item)).join("");
  const shape = (color: string) => `<g fill="${color}"${strokeOf(layer, color)}>${uses(layer.items)}</g>`;
  function masked(): string {
    const content = `${shape("#fff")}<g fill="#000">${uses(layer.holes)}</g>`;
    return `mask="url(#${definitions.add("mask", `maskUnits="userSpaceOnUse" ${placed(box)}>${content}</mask>`)})"`;
  }
  switch (vector.kind) {
    case "color":
      return layer.holes.length
        ? `<rect ${placed(box)} fill="${hex(vector.color)}" ${masked()}/>`
        : shape(hex(vector.color));
    case "paint":
      return `<image ${masked()} ${await imageAttributes(vector.embedded)}/>`;
    case "image":
      return `<image ${await imageAttributes(vector.embedded)}/>`;
    case "colorGlyphs": {
      let content = "";
      for (const item of layer.items) content += use(await definitions.image(item.drawable), item);
      return content;
    }
  }
}

const use = (id: string, { x, y }: DisplayItem) => `<use xlink:href="#${id}" x="${decimal(x)}" y="${decimal(y)}"/>`;
const hex = ({ r, g, b }: Color) => toHex([r, g, b]);
const opacityOf = (opacity: number) => (opacity < 1 ? ` opacity="${decimal(opacity)}"` : "");
const strokeOf = ({ spread }: Layer, color: string) =>
  spread ? ` stroke="${color}" stroke-width="${decimal(2 * spread)}" stroke-linejoin="round"` : "";
const placed = ({ left, top, width, height }: Area) =>
  `x="${decimal(left)}" y="${decimal(top)}" width="${decimal(width)}" height="${decimal(height)}"`;

export function pathData(path: Path, places = 3): string {
  const segment = (numbers: number[], index: number) =>
    (index === 0 ? "M" : numbers.length === 2 ? "L" : "C") + numbers.map((value) => decimal(value, places)).join(" ");
  return path.map((subpath) => `${subpath.map(segment).join("")}Z`).join("");
}

async function imageAttributes({ pixels, box }: EmbeddedImage): Promise<string> {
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
