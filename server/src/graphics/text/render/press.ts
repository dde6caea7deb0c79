// Makes pages of scenes, in the format that a request asks for.
import type { EncodedImage, ImageOutput } from "#gen/image_files.js";
import type { Document, DocumentFormat } from "#gen/text_layout.js";
import { invalidField } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { planOutput } from "../../codecs/output.js";
import { channelsOn, parseColor, toSamples } from "../../raster/color.js";
import { LazyImage } from "../../raster/lazy-image.js";
import { type Area, byteCount, createRaster, type PixelFormat, pixelCount, type Size } from "../../raster/raster.js";
import { checkSize } from "../../raster/size-limits.js";
import type { Appearance } from "./appearance.js";
import { Pdf } from "./documents/pdf.js";
import { checkForDocument, Sheets } from "./documents/sheet.js";
import { writeSvg } from "./documents/svg.js";
import { drawScene } from "./draw.js";
import { planPainters } from "./painters.js";
import type { Scene } from "./scene.js";
import type { RenderTools } from "./tools.js";

export interface Order {
  background: string;
  output?: ImageOutput | undefined;
  documentFormat: DocumentFormat;
}

export interface Press {
  /** Whether its work grows with the pages' pixels. */
  drawsPixels: boolean;
  /** Checks a page's size, and returns an estimate of the memory for one. */
  check(size: Size): number;
  /** `text` describes the page. A PDF's pages give nothing. */
  print(scene: Scene, window: Area, text: string): Promise<{ image?: EncodedImage; document?: Document }>;
  /** Set for a PDF: the file of all the pages. */
  finish?(size: Size): Document;
}

/** For a picture within a document: its pixels, and their copies on the way into the file. */
const EMBEDDED_BYTES_PER_PIXEL = 12;

export async function planPress(order: Order, appearance: Appearance, tools: RenderTools): Promise<Press> {
  const { documentFormat: format } = order;
  const { limits, glyphCache } = tools;
  const background = parseColor(order.background, "background");
  let [paintPixels, paintBytes] = [0, 0];
  const paintersFor = (kind: PixelFormat) =>
    planPainters(appearance, kind, async (source, field) => {
      const picture = await tools.openImage(source, field, kind.bits);
      paintPixels += pixelCount(picture.shape);
      paintBytes += picture.memoryBytes;
      checkLimit(limits, "source_pixels", paintPixels, `the number of pixels in the paints, up to ${field},`);
      return picture;
    });

  if (format === "DOCUMENT_FORMAT_UNSPECIFIED") {
    const output = planOutput(order.output, "output", limits);
    const kind = { channels: channelsOn(background, 3), bits: output.bits };
    const painters = await paintersFor(kind);
    return {
      drawsPixels: true,
      check: (size) => output.check({ ...size, ...kind }, 1) + byteCount({ ...size, ...kind }) + paintBytes,
      async print(scene, window) {
        const target = createRaster({ ...window, ...kind }, toSamples(background, kind));
        await drawScene(scene, target, window, painters, glyphCache);
        return { image: await output.encodeStill(LazyImage.of(target)) };
      },
    };
  }

  if (order.output) throw invalidField("output", "cannot go with document_format");
  const pdf = format === "DOCUMENT_FORMAT_PDF" ? new Pdf() : undefined;
  checkForDocument(appearance, pdf ? "PDF" : "SVG");
  const sheets = new Sheets(background, await paintersFor({ channels: 4, bits: 8 }), glyphCache);
  const drawsPixels = Boolean(appearance.shadow?.blur) || appearance.fills.some((fill) => !fill.color);
  const described = (data: Buffer, mimeType: string, { width, height }: Size, pages: number): Document => ({
    data,
    format,
    mimeType,
    width,
    height,
    pages,
  });
  return {
    drawsPixels,
    check(size) {
      if (drawsPixels) checkSize(size, 1, "result_pixels", "the page", limits);
      checkLimit(limits, "side_pixels", Math.max(size.width, size.height), "the longer side of the page");
      return paintBytes + (drawsPixels ? EMBEDDED_BYTES_PER_PIXEL * pixelCount(size) : 0);
    },
    async print(scene, window, text) {
      const sheet = sheets.of(scene, window);
      if (!pdf) return { document: described(await writeSvg(sheet, text), "image/svg+xml", window, 1) };
      await pdf.addPage(sheet);
      return {};
    },
    finish: pdf && ((size) => described(pdf.finish(), "application/pdf", size, pdf.pages)),
  };
}
