import type { ImageFormat } from "#gen/image_files.js";
import { PlinthError } from "../../api/errors.js";
import { bmpHeaderIsComplete } from "./read/bmp-header.js";
import { jpegHeaderIsComplete } from "./read/jpeg.js";
import { pngHeaderIsComplete } from "./read/png.js";
import { SGI_HEADER_BYTES } from "./read/sgi.js";
import { binaryNameOfFile, nameOfFile } from "./read/signatures.js";
import { tgaHeaderIsComplete } from "./read/tga-header.js";

export type Format = Exclude<ImageFormat, "IMAGE_FORMAT_UNSPECIFIED" | "UNRECOGNIZED">;

export const MIME_TYPES: Record<Format, string> = {
  IMAGE_FORMAT_JPEG: "image/jpeg",
  IMAGE_FORMAT_PNG: "image/png",
  IMAGE_FORMAT_WEBP: "image/webp",
  IMAGE_FORMAT_AVIF: "image/avif",
  IMAGE_FORMAT_GIF: "image/gif",
  IMAGE_FORMAT_TIFF: "image/tiff",
  IMAGE_FORMAT_BMP: "image/bmp",
  IMAGE_FORMAT_ICO: "image/vnd.microsoft.icon",
  IMAGE_FORMAT_CUR: "image/x-win-bitmap",
  IMAGE_FORMAT_PNM: "image/x-portable-anymap",
  IMAGE_FORMAT_TGA: "image/x-tga",
  IMAGE_FORMAT_SGI: "image/x-sgi",
  IMAGE_FORMAT_RAW: "application/octet-stream",
  IMAGE_FORMAT_SVG: "image/svg+xml",
  IMAGE_FORMAT_HEIC: "image/heic",
  IMAGE_FORMAT_XBM: "image/x-xbitmap",
  IMAGE_FORMAT_XPM: "image/x-xpixmap",
};

export const formatName = (format: Format): string => format.slice("IMAGE_FORMAT_".length);

/** Tells a file's format from its first bytes. It decodes nothing, so the main process may call it. */
export function sniffFormat(data: Uint8Array, field: string): Format {
  const name = nameOfFile(data);
  const format = `IMAGE_FORMAT_${name}`;
  if (format in MIME_TYPES) return format as Format;
  const problem = name
    ? `is ${name}, which is not read`
    : data.length
      ? "is not a picture in a known format"
      : "is empty";
  const message = `${field} ${problem}; send JPEG, PNG, WebP, AVIF, GIF, TIFF or another ImageFormat`;
  throw new PlinthError("IMAGE_UNREADABLE", message, { format: name ?? "" });
}

/**
 * Whether these first bytes of a file tell its size, channels, depth, pages and tags, but for a PNG's text after its
 * pixels. It is never so where pages are counted, or tags may lie, at the end. No pixel data is looked at.
 */
export function headerIsComplete(start: Uint8Array): boolean {
  switch (binaryNameOfFile(start)) {
    case "JPEG":
      return jpegHeaderIsComplete(start);
    case "PNG":
      return pngHeaderIsComplete(start);
    case "BMP":
      return bmpHeaderIsComplete(start);
    case "SGI":
      return start.length >= SGI_HEADER_BYTES;
    case "TGA":
      return tgaHeaderIsComplete(start);
    default:
      return false;
  }
}

/** The words of V8, C++, libjpeg and libvips. Other talk of allocation is of the sizes in a damaged header. */
const NO_MEMORY = /Array buffer allocation failed|std::bad_alloc|Insufficient memory \(case|out of memory -+ size/;

/** For a decoder's complaint. A lack of memory is no fault of the file, and stays the error that it is. */
export function unreadable(format: Format, field: string, error: unknown): Error {
  if (error instanceof Error && NO_MEMORY.test(error.message)) return error;
  const [detail] = String(error instanceof Error ? error.message : error).split("\n");
  const name = formatName(format);
  return new PlinthError("IMAGE_UNREADABLE", `${field} cannot be read as ${name}: ${detail}`, { format: name });
}
