import { PlinthError } from "../../api/errors.js";
import { type Format, MIME_TYPES } from "./formats.js";
import { bmpHeaderIsComplete } from "./read/bmp-header.js";
import { jpegHeaderIsComplete } from "./read/jpeg/segments.js";
import { pngHeaderIsComplete } from "./read/png/chunks.js";
import { SGI_HEADER_BYTES } from "./read/sgi.js";
import { sniffBinaryName, sniffName } from "./read/signatures.js";
import { tgaHeaderIsComplete } from "./read/tga-header.js";

/** Tells a file's format from its first bytes. It decodes nothing, so the main process may call it. */
export function sniffFormat(data: Uint8Array, field: string): Format {
  const name = sniffName(data);
  const format = `IMAGE_FORMAT_${name}`;
  if (format in MIME_TYPES) return format as Format;
  const problem = name
    ? `is ${name}, which is not read`
    : data.length
      ? "is not an image in a known format"
      : "is empty";
  const message = `${field} ${problem}; send JPEG, PNG, WebP, AVIF, GIF, TIFF or another ImageFormat`;
  throw new PlinthError("IMAGE_UNREADABLE", message, { format: name ?? "" });
}

const HEADER_TESTS: Record<string, (start: Uint8Array) => boolean> = {
  JPEG: jpegHeaderIsComplete,
  PNG: pngHeaderIsComplete,
  BMP: bmpHeaderIsComplete,
  SGI: (start) => start.length >= SGI_HEADER_BYTES,
  TGA: tgaHeaderIsComplete,
};

/**
 * Tells whether these first bytes of a file give its size, channels, depth, frame count and tags, except for a PNG's
 * text after its pixels. It is false for formats that count frames, or may keep tags, at the end. It reads no pixels.
 */
export function headerIsComplete(start: Uint8Array): boolean {
  return HEADER_TESTS[sniffBinaryName(start) ?? ""]?.(start) ?? false;
}
