// librsvg draws an SVG's shapes, but it knows little of CSS, finds fonts by name in a registry that the whole process
// shares, and silently skips what it does not know. So Plinth parses the document and writes a simpler one for it.
// resolve.ts applies the style sheets, so that each element states its own style in sRGB. The folder text/ lays text
// out with Plinth's own shaper and replaces it with outlines. images.ts decodes the embedded images. What a browser would
// draw and these cannot is refused by name.
//
// The new document has no style sheet, entity, font or text, and no reference but `#` and the `data:` URLs that Plinth
// wrote. librsvg gets it as a buffer with no base URL, so that it could not load a file even if one slipped through.
import sharp, { type Sharp } from "sharp";
import { mapSeries } from "../../../../lib/concurrency/map-series.js";
import { LazyImage } from "../../../raster/lazy-image.js";
import { pixelCount, type Size } from "../../../raster/raster.js";
import { unreadable } from "../../formats.js";
import { checkPage, checkSource, type OpenedImage } from "../../opened-image.js";
import type { InputFile } from "../frame.js";
import { Budget, unsupported } from "./budget.js";
import { lengthOf } from "./css-values.js";
import { dataOf } from "./data-url.js";
import { looksLikeSvg, svgText } from "./decode.js";
import { dataUrl, embedRaster } from "./images.js";
import { numbersOf, resolve, type Styled, viewportOf } from "./resolve.js";
import { StyleSheet } from "./style-sheet.js";
import type { SvgTools } from "./tools.js";
import { type Drawn, drawn, type EmbeddedImage, isElement, parseXml, writeXml, type XmlElement } from "./xml.js";

const MAX_NESTING = 4;
/** A browser gives an image that states no size this one. */
const DEFAULT_VIEWPORT = { width: 300, height: 150 };
/** These estimate what the trees of Plinth and librsvg hold, and the copies of an embedded image on its way there. */
const BYTES_PER = { element: 5000, markupByte: 12, embeddedPixel: 12, pixel: 8 };

interface Reading extends SvgTools {
  field: string;
  budget: Budget;
  openEmbedded(data: Buffer, field: string): Promise<OpenedImage>;
}

type Markup = (Buffer | EmbeddedImage)[];

const imagesIn = (markup: Markup) => markup.filter((piece): piece is EmbeddedImage => "url" in piece);
const pixelsIn = (markup: Markup) => imagesIn(markup).reduce((sum, { pixels }) => sum + pixels, 0);
const withImages = async (markup: Markup) =>
  Buffer.concat(await mapSeries(markup, async (piece) => ("url" in piece ? Buffer.from(await piece.url()) : piece)));

export async function openSvg(
  { data, format, page, field }: InputFile,
  tools: SvgTools,
  openEmbedded: Reading["openEmbedded"],
): Promise<OpenedImage> {
  checkPage(page, 1, field);
  const budget = new Budget();
  const markup = await rewrite(svgText(data), { ...tools, field, budget, openEmbedded }, 0);
  // Plinth has bounded the document, whose images may be longer than libxml2 allows by default.
  const open = (document: Buffer) => sharp(document, { unlimited: true, limitInputPixels: false });
  const withoutImages = Buffer.concat(markup.filter((piece) => Buffer.isBuffer(piece)));
  const { width, height } = await open(withoutImages).metadata();
  const shape = { width, height, channels: 4 } as const;
  const embeddedPixels = pixelsIn(markup);
  const heldBytes =
    budget.spent.elements * BYTES_PER.element +
    withoutImages.length * BYTES_PER.markupByte +
    embeddedPixels * BYTES_PER.embeddedPixel;
  return {
    format,
    shape,
    bitsPerSample: 8,
    pages: 1,
    framesToPicked: 1,
    embeddedPixels,
    bytesPerPixel: BYTES_PER.pixel + heldBytes / pixelCount(shape),
    async frames(_, bits) {
      const document = await withImages(markup);
      const run = <Result>(pipe: (start: Sharp) => Promise<Result>) =>
        pipe(open(document)).catch((error) => Promise.reject(unreadable(format, `${field}.data`, error)));
      // The image is left undrawn, so that it is drawn at the size of the first resize.
      return [LazyImage.reading({ run }, { ...shape, bits })];
    },
  };
}

async function rewrite(text: string, reading: Reading, nesting: number): Promise<Markup> {
  const { budget } = reading;
  const ids = new Map<string, XmlElement>();
  const styles: XmlElement[] = [];
  const source = parseXml(text, (element) => {
    budget.spend("elements");
    const { id, type = "text/css" } = element.attributes;
    if (id !== undefined && !ids.has(id)) ids.set(id, element);
    if (element.name === "style" && /^(text\/css)?$/i.test(type)) styles.push(element);
  });
  const viewport = viewportOf(source.attributes, DEFAULT_VIEWPORT);
  const size = viewportOf({ ...source.attributes, viewBox: "" }, viewport);
  const sheet = new StyleSheet(size, budget);
  for (const { children, attributes } of styles)
    sheet.add(children.filter((child) => !isElement(child)).join(""), attributes.media);
  const { root, texts, images } = resolve(source, { ids, sheet, viewport }, budget);

  for (const [element, url] of images) {
    const data = dataOf(url);
    if (data?.length) element.image = await embed(data, reading, nesting);
  }
  if (texts.length) {
    const { drawTexts } = await import("./text/index.js");
    (root as Drawn).children.push(await drawTexts(texts, { ids, fontFaces: sheet.fontFaces }, reading));
  }
  finishRoot(root, size, viewport);
  return writeXml(root);
}

async function embed(data: Buffer, reading: Reading, nesting: number): Promise<EmbeddedImage> {
  if (!looksLikeSvg(data)) {
    const what = `an image within ${reading.field}`;
    const source = await reading.openEmbedded(data, what);
    checkSource(source, false, what, reading.limits);
    return embedRaster(source);
  }
  if (nesting >= MAX_NESTING) throw new Error(`the SVGs within it are more than ${MAX_NESTING} deep`);
  const text = svgText(data);
  reading.budget.spend("nested", text.length);
  const markup = await rewrite(text, reading, nesting + 1);
  return { pixels: pixelsIn(markup), url: async () => dataUrl("image/svg+xml", await withImages(markup)) };
}

/** Gives the root its background, and a view box if its size is in other units than its content. */
function finishRoot(root: Styled, size: Size, viewport: Size): void {
  const { attributes, style } = root;
  const isAbsolute = (length = "") => /(in|cm|mm|pt|pc)\s*$/.test(length) && lengthOf(length, 0, 0);
  if (isAbsolute(attributes.width) && isAbsolute(attributes.height))
    attributes.viewBox ??= `0 0 ${size.width} ${size.height}`;

  if ((style.own.get("background-image") ?? "none") !== "none") throw unsupported("a background image on <svg>");
  const color = style.own.get("background-color") ?? "transparent";
  if (/^(transparent|none|inherit)$/.test(color)) return;
  // The background also fills the bars beside a view box of another shape.
  const [left = 0, top = 0] = numbersOf(attributes.viewBox ?? "");
  const scale = Math.min(size.width / viewport.width, size.height / viewport.height);
  const reach = (2 * Math.max(size.width, size.height)) / scale;
  const isSized = attributes.viewBox || (attributes.width && attributes.height);
  const box = isSized
    ? { x: left - reach, y: top - reach, width: 2 * reach, height: 2 * reach }
    : { x: 0, y: 0, width: "100%", height: "100%" };
  (root as Drawn).children.unshift(drawn("rect", { ...box, style: `fill:${color};fill-opacity:1;stroke:none` }));
}
