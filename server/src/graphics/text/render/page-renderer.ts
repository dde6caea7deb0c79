// A page renderer turns scenes into images, SVG or PDF, as the request asks.
import type { EncodedImage } from "#gen/image_files.js";
import { Document, type RenderTextRequest } from "#gen/text_layout.js";
import { invalidField } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { planOutput } from "../../codecs/output.js";
import { channelsOn, parseColor, toSamples } from "../../raster/color.js";
import { LazyImage } from "../../raster/lazy-image.js";
import { type Area, byteCount, createRaster, type PixelFormat, pixelCount, type Size } from "../../raster/raster.js";
import { checkSize } from "../../raster/size-limits.js";
import type { Appearance } from "./appearance.js";
import { Pdf } from "./documents/pdf.js";
import { writeSvg } from "./documents/svg.js";
import { checkForDocument, vectorLayersOf } from "./documents/vector-page.js";
import { drawScene } from "./draw.js";
import { planPainters } from "./painters.js";
import type { Scene } from "./scene.js";
import type { RenderTools } from "./tools.js";

export interface PageRenderer {
  /** If set, the work grows with the number of pixels in the pages. */
  drawsPixels: boolean;
  /** Checks a page's size, and returns an estimate of the memory for one. */
  check(size: Size): number;
  /** `text` describes the page. For a PDF, the result is empty until `finish`. */
  render(scene: Scene, window: Area, text: string): Promise<{ image?: EncodedImage; document?: Document }>;
  /** Only a PDF has this method, which returns the file of all the pages. */
  finish?(size: Size): Document;
}

/** An image within a document needs this much memory for its pixels and their copies on the way into the file. */
const EMBEDDED_BYTES_PER_PIXEL = 12;

export async function planPageRenderer(
  options: Pick<RenderTextRequest, "background" | "output" | "documentFormat">,
  appearance: Appearance,
  tools: RenderTools,
): Promise<PageRenderer> {
  const { documentFormat: format } = options;
  const { limits, glyphCache } = tools;
  const background = parseColor(options.background, "background");
  let [paintPixels, paintBytes] = [0, 0];
  const paintersFor = (pixelFormat: PixelFormat) =>
    planPainters(appearance, pixelFormat, async (source, field) => {
      const image = await tools.openImage(source, field, pixelFormat.bits);
      paintPixels += pixelCount(image.shape);
      paintBytes += image.memoryBytes;
      checkLimit(limits, "source_pixels", paintPixels, `the number of pixels in the paints, up to ${field},`);
      return image;
    });

  if (format === "DOCUMENT_FORMAT_UNSPECIFIED") {
    const output = planOutput(options.output, "output", limits);
    const pixelFormat = { channels: channelsOn(background, 3), bits: output.bits };
    const painters = await paintersFor(pixelFormat);
    return {
      drawsPixels: true,
      check: (size) =>
        output.check({ ...size, ...pixelFormat }, 1) + byteCount({ ...size, ...pixelFormat }) + paintBytes,
      async render(scene, window) {
        const target = createRaster({ ...window, ...pixelFormat }, toSamples(background, pixelFormat));
        await drawScene(scene, target, window, painters, glyphCache);
        return { image: await output.encodeStill(LazyImage.of(target)) };
      },
    };
  }

  if (options.output) throw invalidField("output", "cannot go with document_format");
  const pdf = format === "DOCUMENT_FORMAT_PDF" ? new Pdf() : undefined;
  checkForDocument(appearance, pdf ? "PDF" : "SVG");
  const painters = await paintersFor({ channels: 4, bits: 8 });
  const drawsPixels = Boolean(appearance.shadow?.blur) || appearance.fills.some((fill) => !fill.color);
  const mimeType = pdf ? "application/pdf" : "image/svg+xml";
  const toDocument = (data: Buffer, { width, height }: Size, pages: number) =>
    Document.create({ data, format, mimeType, width, height, pages });
  return {
    drawsPixels,
    check(size) {
      if (drawsPixels) checkSize(size, 1, "result_pixels", "the page", limits);
      checkLimit(limits, "side_pixels", Math.max(size.width, size.height), "the longer side of the page");
      return paintBytes + (drawsPixels ? EMBEDDED_BYTES_PER_PIXEL * pixelCount(size) : 0);
    },
    async render(scene, window, text) {
      const page = { scene, window, background, layers: vectorLayersOf(scene, window, painters, glyphCache) };
      if (!pdf) return { document: toDocument(await writeSvg(page, text), window, 1) };
      await pdf.addPage(page);
      return {};
    },
    finish: pdf && ((size) => toDocument(pdf.finish(), size, pdf.pages)),
  };
}
