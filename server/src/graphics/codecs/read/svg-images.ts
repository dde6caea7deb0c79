import sharp from "sharp";
import { looksLikeSvg, svgText } from "./svg-text.js";

const MAX_DEPTH = 4;
const MAX_NESTED_MIB = 32;
const DATA_REFERENCE = /href\s*=\s*(?:"\s*(data:[^"]*)|'\s*(data:[^']*))/gi;

/** Counts the pixels of an SVG's `data:` images. librsvg decodes each in full, however small it is drawn. */
export function embeddedPixels(document: string): Promise<number> {
  // Nested SVGs are limited together, since each could inflate to far more than the file.
  let nestedLength = 0;

  async function within(text: string, depth: number): Promise<number> {
    if (depth) nestedLength += text.length;
    if (depth > MAX_DEPTH || nestedLength > MAX_NESTED_MIB * 2 ** 20) {
      throw new Error(`the SVGs within it are more than ${MAX_DEPTH} deep, or ${MAX_NESTED_MIB} MiB long`);
    }
    let pixels = 0;
    for (const [, first, second] of text.matchAll(DATA_REFERENCE)) {
      const data = contentOf(first ?? second ?? "");
      pixels += await (looksLikeSvg(data) ? within(svgText(data), depth + 1) : pixelsOf(data));
    }
    return pixels;
  }
  return within(document, 0);
}

function contentOf(attribute: string): Buffer {
  // Inkscape breaks the lines with "&#10;".
  const url = attribute.replace(/&#(x[\da-f]+|\d+);/gi, (_, code) => String.fromCharCode(Number(`0${code}`)));
  const comma = url.indexOf(",");
  const body = url.slice(comma + 1).replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(Number(`0x${code}`)));
  return Buffer.from(body, /base64\s*$/i.test(url.slice(0, comma)) ? "base64" : "latin1");
}

/** Data that is not an image is not drawn, and counts as 0. */
async function pixelsOf(data: Buffer): Promise<number> {
  try {
    const { width, height } = await sharp(data, { failOn: "none", limitInputPixels: false }).metadata();
    return width * height;
  } catch {
    return 0;
  }
}
